"""Catch at age in the Lowestoft format: a title, four lines of codes, and a table."""

import re

from app.errors import InputError
from app.imports.cells.table import Table

# The codes for sex and for the kind of file, where 2 is catch numbers; years; ages; a full table.
HEAD = re.compile(r"\d \d+ ((?:19|20)\d\d) ((?:19|20)\d\d) (\d\d?) (\d\d?) 1")
CATCH_NUMBERS = "2"


def as_table(text: str) -> Table | None:
    """With its years and ages written in, each row where it is in the file."""
    top = [line.split() for line in text[:2000].splitlines()[1:5]]
    if list(map(len, top)) != [2, 2, 2, 1]:
        return None
    if not (found := HEAD.fullmatch(" ".join(" ".join(line) for line in top))):
        return None
    first, last, youngest, oldest = map(int, found.groups())
    rows = [line.split() for line in text.rstrip().splitlines()[5:]]
    shape = [oldest - youngest + 1] * (last - first + 1)
    if top[0][1] != CATCH_NUMBERS or list(map(len, rows)) != shape:
        raise InputError(
            "unreadable_file",
            "This Lowestoft file is not of catch numbers (kind 2), with a line for each year and a "
            "number for each age. Send the catch numbers, without blank lines.",
        )
    # The format does not say if the oldest age is a plus group, but it nearly always is.
    header = ["year", *(f"age {age}" for age in range(youngest, oldest)), f"age {oldest}+"]
    years = ([str(year), *row] for year, row in enumerate(rows, first))
    return Table.of([[], [], [], [], header, *years], comma_separated=True)
