"""What the benchmarks share."""

import json
from pathlib import Path
from typing import Any

from app.schemas.parsing import parse
from app.services.catalogue import CATALOGUE

START, END = "<!-- measured -->", "<!-- end of measured -->"


def compute(name: str, request: dict) -> Any:
    entry = CATALOGUE[name]
    return entry.run(parse(entry.request, json.dumps(request).encode()))


def publish(page: str, text: str) -> None:
    """Replace what stands between the two markers of a page of the docs."""
    path = Path(__file__).parents[1] / "docs" / page
    before, _, rest = path.read_text(encoding="utf-8").partition(START)
    path.write_text(f"{before}{START}\n{text}\n{END}{rest.partition(END)[2]}", encoding="utf-8")
