"""JSON text to a checked request, with errors that point at the field at fault."""

import re
from typing import TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from app import limits
from app.errors import InputError, TooLargeError

S = TypeVar("S", bound=BaseModel)

FAULTS_SHOWN = 20
# Pydantic puts the member of a union into an error's path; a JSON pointer has no such step.
UNION_MEMBER = re.compile(r"int|float|str|bool|date|[A-Z]\w+|.*[-\[].*")
PLAIN_WORDS = {
    "missing": "This field is required.",
    "extra_forbidden": "There is no such field here. Check its spelling, or leave it out.",
}


def parse(schema: type[S], text: bytes) -> S:
    """Validate strictly, so that "5" or true is never taken for a number."""
    _refuse_oversized(text)
    try:
        return schema.model_validate_json(text.removeprefix(b"\xef\xbb\xbf"), strict=True)
    except ValidationError as error:
        raise explain(error) from None


def explain(error: ValidationError) -> InputError:
    return explain_details(error.errors(include_url=False, include_input=False))


def explain_details(details: list[ErrorDetails]) -> InputError:
    details = details[:FAULTS_SHOWN]
    if details[0]["type"] == "json_invalid":
        return InputError("invalid_json", f"{details[0]['msg']}. Send one JSON object, in UTF-8.")
    faults: dict[str, str] = {}
    for detail in details:
        faults.setdefault(_pointer(detail), _message(detail))
    too_long = any(detail["type"] == "too_long" for detail in details)
    explained = InputError(
        "limit_exceeded" if too_long else "invalid_request",
        " ".join(f"{pointer or 'The request'}: {text}" for pointer, text in faults.items()),
    )
    explained.faults = list(faults.items())
    return explained


def _refuse_oversized(text: bytes) -> None:
    if text.count(b",") > limits.JSON_VALUES:
        excess = f"{limits.JSON_VALUES:,} values"
    elif len(text) - len(text.translate(None, b"[{")) + text.count(b'":') > (
        limits.JSON_CONTAINERS_AND_KEYS
    ):
        excess = f"{limits.JSON_CONTAINERS_AND_KEYS:,} lists, objects and keys"
    else:
        return
    raise TooLargeError(
        "body_too_large",
        f"The request holds over {excess}. Send each length once with its count, "
        "or split the request.",
    )


def _pointer(detail: ErrorDetails) -> str:
    steps = [str(step) for step in detail["loc"]]
    unknown = [steps.pop()[: limits.TEXT]] if detail["type"] == "extra_forbidden" else []
    steps = [step for step in steps if not UNION_MEMBER.fullmatch(step)] + unknown
    if detail["type"] == "fault":
        steps.append(detail["ctx"]["field"])
    return "".join("/" + step.replace("~", "~0").replace("/", "~1") for step in steps)


def _message(detail: ErrorDetails) -> str:
    if detail["type"] == "too_long":
        return f"At most {detail['ctx']['max_length']:,} entries are allowed. Send fewer."
    return PLAIN_WORDS.get(detail["type"]) or detail["msg"].rstrip(".") + "."
