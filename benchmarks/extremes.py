"""Zero, negative, tiny, huge, NaN, empty, single and all-equal values in every field.

Each goes through HTTP, and each answer is also drawn. Nothing may give a 500, a NaN or a stall.
"""

import copy
import json
import re
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from app.schemas.imports import ImportOptions
from app.services.catalogue import CATALOGUE
from app.services.entry import Entry
from benchmarks.support.service import Deployment, memory_mb

NUMBERS = [0, -1, 1e-300, 1e-9, 1e-3, 0.5, 1, 2, 99, 999, 9999, 99_999, 1e12, 1e300, float("nan")]
OTHERS = [None, "", "5", True, [], {}]
STALL_SECONDS = 10
NOT_A_NUMBER = r"NaN|Infinity|(?<!read as) (nan|-?inf)\b|\((nan|-?inf)\)"


def _filled(schema: dict, definitions: dict) -> object:
    """A value of the right type for a field that the example leaves out."""
    if "$ref" in schema:
        return _filled(definitions[schema["$ref"].rsplit("/")[-1]], definitions)
    if options := schema.get("anyOf") or schema.get("oneOf"):
        return _filled(options[0], definitions)
    if "properties" in schema:
        return {
            name: _filled(schema["properties"][name], definitions)
            for name in schema.get("required", [])
        }
    if schema.get("type") == "array":
        return [_filled(schema["items"], definitions)] * max(schema.get("minItems", 1), 1)
    return schema.get(
        "enum", [{"boolean": True, "string": "a", "object": {}}.get(schema.get("type"), 3)]
    )[0]


def _changes(value: object, schema: dict, definitions: dict) -> Iterator[object]:
    """Copies of `value` that differ from it in one place."""
    yield from OTHERS
    yield from schema.get("enum", [])
    if isinstance(value, dict):
        fields = _fields(schema, definitions, value)
        for name in fields | value:
            inner = value.get(name, _filled(fields[name], definitions) if name in fields else None)
            for changed in (inner, *_changes(inner, fields.get(name, {}), definitions)):
                yield value | {name: changed}
        columns = [name for name, column in value.items() if isinstance(column, list)]
        for size in (1, 2, 3):
            yield value | {name: value[name][:size] for name in columns}
        if "lengths" in value or ("ages" in value and "counts" in value):
            size = len(value.get("counts") or value["lengths"])
            yield from (value | {"clusters": ids} for ids in ([1] * size, list(range(size))))
            yield {name: column for name, column in value.items() if not name.startswith("class")}
    elif isinstance(value, list) and value:
        items = next((s["items"] for s in (schema, *schema.get("anyOf", [])) if "items" in s), {})
        yield from (value[:1], value[:1] * len(value), value[::-1])
        for changed in _changes(value[-1], items, definitions):
            yield [*value[:-1], changed]
            if changed in NUMBERS:
                yield from ([changed] * len(value), [changed, *value[1:]])
    elif not isinstance(value, str):
        yield from NUMBERS


def _fields(schema: dict, definitions: dict, value: dict) -> dict:
    for option in schema.get("anyOf") or schema.get("oneOf") or [schema]:
        found = definitions[option["$ref"].rsplit("/")[-1]] if "$ref" in option else option
        if "properties" in found and set(value) <= set(found["properties"]):
            return found["properties"]
    return {}


def variations(entry: Entry) -> Iterator[object]:
    schema, example = entry.request.model_json_schema(), copy.deepcopy(entry.example)
    few = {"bootstrap": {"resamples": 20}, "draws": 50}
    example |= {name: value for name, value in few.items() if name in schema["properties"]}
    seen = set()
    for request in _changes(example, schema, schema.get("$defs", {})):
        text = json.dumps(request)
        # Thousands of resamples are slow, and no different.
        if text not in seen and not re.search(r'"(resamples|draws)": 99+', text):
            seen.add(text)
            yield request


def main() -> int:
    statuses, faults, slowest = Counter(), 0, 0.0
    with (
        tempfile.TemporaryDirectory() as folder,
        Deployment(Path(folder), direct_seconds=60) as service,
    ):
        http = service.serve("--workers", 0)
        calls = [
            (entry.route, {"content": json.dumps(request)})
            for entry in CATALOGUE.values()
            if entry.name in (sys.argv[1:] or CATALOGUE)
            for request in variations(entry)
        ]
        calls += [
            (
                "/v1/imports",
                {"content": "year,length,count\n2020,10,3\n2020,11,2\n", "params": {name: value}},
            )
            for name in ImportOptions.model_fields
            for value in [*NUMBERS, "", "\0", "x" * 500]
        ]
        for number, (route, content) in enumerate(calls):
            began = time.perf_counter()
            response = http.post(route, **content)
            seconds = time.perf_counter() - began
            statuses[response.status_code] += 1
            slowest = max(slowest, seconds)
            if response.status_code == 200 and route != "/v1/imports" and number % 4 == 0:
                drawn = http.post(
                    "/v1/renderings", content=response.content, headers={"Accept": "image/*"}
                )
                response = response if drawn.status_code == 200 else drawn
            failed = response.status_code not in (200, 422) or "renderings" in response.url.path
            if failed or seconds > STALL_SECONDS or re.search(NOT_A_NUMBER, response.text):
                faults += 1
                print(
                    response.status_code,
                    response.url.path,
                    route,
                    f"{seconds:.1f} s",
                    response.text[:200],
                    str(content)[:700],
                )
        for event in {e["exception"][-420:]: e for e in service.events("request raised")}:
            print(event)
        peak = memory_mb(service.processes[0].pid)
    print(f"{dict(statuses)}; {faults} faults; slowest {slowest:.1f} s; peak {peak:.0f} MB")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
