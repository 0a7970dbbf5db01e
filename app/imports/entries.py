"""The lengths and counts in a sheet, whatever its layout."""

from dataclasses import dataclass

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats, Ints
from app.imports import body
from app.imports.cells import words
from app.imports.layouts import readings as layouts
from app.imports.layouts.readings import Plan
from app.imports.sheet import Sheet
from app.schemas.imports import ImportOptions
from app.schemas.problems import Warnings


@dataclass(frozen=True)
class Entries:
    """One for each cell that holds a count or a fish, whatever the layout."""

    rows: Ints
    columns: Ints
    lengths: Floats
    uppers: Floats
    counts: Floats
    units: set[str]


def read_entries(sheet: Sheet, plan: Plan, options: ImportOptions, warnings: Warnings) -> Entries:
    numbers = sheet.numbers
    if plan.layout == "classes-across":
        numbers, codes = layouts.header_classes(plan.data, options.decimal or "point")
        codes = codes[None]
        if not (
            (numbers.value[codes] >= 0) & (numbers.value[codes] <= body.LARGEST["length"])
        ).all():
            raise InputError(
                "unreadable_number", "The headers cannot be length classes. Check `layout`."
            )
    else:
        holders = [plan.length] if plan.length else plan.data
        body.read_numbers(sheet, holders, "length")
        codes = sheet.table.codes[sheet.rows][:, [column.index for column in holders]]
    counts = np.ones((len(sheet.rows), 1))
    if plan.data and plan.layout != "fish-columns":
        counts = body.read_numbers(sheet, plan.data, "count")
        _warn_of_missing_counts(sheet, plan, counts, warnings)
    codes, counts = np.broadcast_arrays(codes, np.nan_to_num(counts))
    lengths = numbers.value[codes]
    if plan.layout == "fish-columns" and (zeros := int((lengths == 0).sum())):
        warnings.add(
            "zero_lengths", f"{zeros} cells hold 0, and were taken as blanks, not as fish."
        )
    rows, columns = np.nonzero(lengths > 0 if plan.layout == "fish-columns" else lengths >= 0)
    if not rows.size:
        raise InputError("no_lengths", "No cell holds a length. Check `layout`.")
    codes = codes[rows, columns]
    units = {numbers.units[code] for code in np.intersect1d(codes, list(numbers.units)).tolist()}
    return Entries(
        rows, columns, numbers.value[codes], numbers.upper[codes], counts[rows, columns], units
    )


def stated_units(sheet: Sheet, heading: str, entries: Entries) -> set[str]:
    units = set(entries.units)
    for column in sheet.columns:
        if column.role == "unit":
            cells = np.unique(sheet.codes(column))[:20]
            units |= {unit for code in cells if (unit := words.unit_in(sheet.text(code)))}
    # A title may speak of a mesh in mm, so its unit counts only beside a word for length.
    titled = words.unit_in(sheet.title) if words.speaks_of_length(sheet.title) else None
    stated = words.unit_in(heading) or titled
    return units or ({stated} if stated else set())


def _warn_of_missing_counts(sheet: Sheet, plan: Plan, counts: Floats, warnings: Warnings) -> None:
    if not (counts > 0).any():
        raise InputError("no_lengths", "No count is above zero. Check `count_column` and `layout`.")
    missing = np.isnan(counts)
    if plan.layout != "count-rows":
        # In a table of classes, a blank is the usual way to write zero.
        missing &= sheet.table.codes[sheet.rows][:, [column.index for column in plan.data]] > 0
    if missing.any():
        warnings.add(
            "counts_missing",
            f"Missing counts, taken as 0: {missing.sum()}, the first on row "
            f"{sheet.rows[missing.any(axis=1)][0] + 1}.",
        )
