"""What a newer contract would break for a program written against an older one."""

from dataclasses import dataclass

LOWER_BOUNDS = ("minimum", "exclusiveMinimum", "minItems", "minLength")
UPPER_BOUNDS = ("maximum", "exclusiveMaximum", "maxItems", "maxLength", "maxProperties")
# Absent only from the answer to a request without it, which the release refused.
ECHOED = "/stocks/inputs/growth"


@dataclass(frozen=True)
class Comparison:
    """What a program sends may only widen. What it reads may gain fields, and nothing else."""

    old_document: dict
    new_document: dict
    sent: bool

    def breaks(self, old, new, where):
        olds, news = _choices(old, self.old_document), _choices(new, self.new_document)
        if self.sent and "default" in old and old["default"] != new.get("default"):
            yield f"{where}: the default changed"
        if not self.sent and {n.get("type") for n in news} - {o.get("type") for o in olds}:
            yield from [f"{where}: it may now be of another type"] * (not where.endswith(ECHOED))
        for choice in olds:
            named = [n for n in news if "title" in n and n["title"] == choice.get("title")]
            yield from min(
                (list(self._of_choice(choice, n, where)) for n in named or news), key=len
            )

    def _of_choice(self, old, new, where):
        for key in ("type", "pattern", "shape"):
            if old.get(key) != new.get(key) and (key in new or not self.sent):
                yield f"{where}: its {key} changed"
        yield from (self._as_sent if self.sent else self._as_read)(old, new, where)
        for name, field in old.get("properties", {}).items():
            if name in new.get("properties", {}):
                yield from self.breaks(field, new["properties"][name], f"{where}/{name}")
            else:
                yield f"{where}/{name}: removed"
        for key in ("items", "additionalProperties", "contentSchema"):
            if isinstance(old.get(key), dict):
                yield from self.breaks(old[key], new.get(key) or {}, where)

    def _as_sent(self, old, new, where):
        for name in sorted(set(new.get("required", [])) - set(old.get("required", []))):
            yield f"{where}/{name}: newly required"
        if _values(new) and not (_values(old) and _values(old) <= _values(new)):
            yield f"{where}: a value is no longer taken"
        for keys, sign in ((LOWER_BOUNDS, 1), (UPPER_BOUNDS, -1)):
            for key in keys:
                if key in new and (key not in old or sign * (new[key] - old[key]) > 0):
                    yield f"{where}: its {key} is tighter"

    def _as_read(self, old, new, where):
        for name in sorted(set(old.get("required", [])) - set(new.get("required", []))):
            if not f"{where}/{name}".endswith(ECHOED):
                yield f"{where}/{name}: no longer always there"
        if _values(old) and not (_values(new) and _values(new) <= _values(old)):
            yield f"{where}: a closed set has a new value"


def _values(schema):
    return set(schema.get("enum", [schema["const"]] if "const" in schema else []))


def _choices(schema, document):
    if "$ref" in schema:
        return _choices(document["components"]["schemas"][schema["$ref"].split("/")[-1]], document)
    if members := schema.get("anyOf") or schema.get("oneOf"):
        return [choice for member in members for choice in _choices(member, document)]
    return [schema]


def _by_media_type(part):
    return {"properties": {name: each["schema"] for name, each in part.get("content", {}).items()}}


def _sent(operation):
    named = {f"{each['in']} {each['name']}": each for each in operation.get("parameters", [])}
    named["body"] = operation.get("requestBody", {})
    return {
        "properties": {name: p.get("schema") or _by_media_type(p) for name, p in named.items()},
        "required": [name for name, part in named.items() if part.get("required")],
    }


def _read(operation):
    return {"properties": {code: _by_media_type(r) for code, r in operation["responses"].items()}}


def api_breaks(old, new):
    found = []
    for path, operations in old["paths"].items():
        for verb, before in operations.items():
            where = f"{verb.upper()} {path}"
            if not (now := new["paths"].get(path, {}).get(verb)):
                found.append(f"{where}: removed")
                continue
            if before["operationId"] != now["operationId"]:
                found.append(f"{where}: its name in generated clients changed")
            found += Comparison(old, new, True).breaks(_sent(before), _sent(now), f"{where} ")
            found += Comparison(old, new, False).breaks(_read(before), _read(now), f"{where} ")
    return found


def surface_breaks(old, new):
    return list(Comparison(old, new, sent=True).breaks(old, new, ""))
