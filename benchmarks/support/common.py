"""What the benchmarks share."""

import json
from pathlib import Path
from typing import Any

from app.schemas.parsing import parse
from app.schemas.results import Quantity
from app.services.catalogue import CATALOGUE


def compute(name: str, request: dict) -> Any:
    entry = CATALOGUE[name]
    return entry.run(parse(entry.request, json.dumps(request).encode()))


def covers(found: Quantity, truth: float) -> bool:
    """One side may have no limit. An estimate with none at all misses."""
    if found.lower is None and found.upper is None:
        return False
    return (found.lower is None or found.lower <= truth) and (
        found.upper is None or truth <= found.upper
    )


def table(headings: str, rows: list[list[object]]) -> str:
    lines = [headings.split(" | "), ["---"] * (headings.count("|") + 1), *rows]
    return "\n".join("| " + " | ".join(map(str, cells)) + " |" for cells in lines)


def publish(page: str, name: str, text: str) -> None:
    """Print the figures, and put them between the markers for `name` on a page of the docs."""
    print(text)
    path = Path(__file__).parents[2] / "docs" / page
    start, end = f"<!-- {name} -->", f"<!-- end of {name} -->"
    before, _, rest = path.read_text(encoding="utf-8").partition(start)
    path.write_text(f"{before}{start}\n{text}\n{end}{rest.partition(end)[2]}", encoding="utf-8")
