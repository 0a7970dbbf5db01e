"""A file's bytes to labelled samples."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app import limits
from app.errors import InputError
from app.estimators.arrays import Floats, Ints
from app.imports import body, layouts, words
from app.imports.classes import Classes, find_classes, find_unit
from app.imports.delimited import read_delimited
from app.imports.encodings import decode
from app.imports.factors import Factor
from app.imports.labels import RowLabels, header_labels
from app.imports.layouts import Plan
from app.imports.sheet import Sheet
from app.imports.table import Table
from app.imports.workbook import is_workbook, read_workbook
from app.schemas.imports import Imported, ImportOptions, LabelledSample
from app.schemas.problems import Warnings
from app.schemas.samples import LengthSample


@dataclass(frozen=True)
class _Entries:
    """One for each cell that holds a count or a fish, whatever the layout."""

    rows: Ints
    columns: Ints
    lengths: Floats
    uppers: Floats
    counts: Floats
    units: set[str]


def read_file(data: bytes, options: ImportOptions) -> Imported:
    if not data.strip():
        raise InputError("no_lengths", "The file is empty. Send a table of lengths.")
    warnings = Warnings()
    with np.errstate(all="ignore"):
        if is_workbook(data):
            return _read_first_sheet(data, options)
        return _read_table(
            read_delimited(decode(data, options.encoding, warnings), options), options, warnings
        )


def _read_first_sheet(data: bytes, options: ImportOptions) -> Imported:
    workbook = read_workbook(data, options.sheet)
    names = ", ".join(f'"{name}"' for name in workbook.names[:20])
    first_fault = None
    for name, table in workbook.tables.items():
        warnings = Warnings()
        if len(workbook.tables) > 1:
            warnings.add(
                "sheet_assumed",
                f'Of the sheets {names}, only "{name}" was read. `sheet` picks another.',
            )
        try:
            return _read_table(table, options, warnings)
        except InputError as error:
            first_fault = first_fault or error
            # A fault inside a table of lengths must be mended, not passed over.
            if error.code not in ("no_lengths", "ambiguous_column", "unknown_column"):
                raise
    raise first_fault or InputError(
        "no_lengths", f"No such sheet holds data. The sheets are {names}.", "/sheet"
    )


def _read_table(table: Table, options: ImportOptions, warnings: Warnings) -> Imported:
    sheet = Sheet.of(table, options)
    plan = layouts.detect(sheet, options, warnings)
    body.clear(sheet, plan, warnings)
    entries = _entries(sheet, plan, options, warnings)
    heading = plan.length.header if plan.length else ""
    counted = plan.layout not in ("fish-rows", "fish-columns")
    classes = find_classes(entries.lengths, entries.uppers, heading, counted, options, warnings)
    unit = find_unit(
        _stated_units(sheet, heading, entries), classes.lengths, options.unit, warnings
    )

    labels = RowLabels(sheet, plan, options, warnings)
    by_row = labels.groups()
    trips = labels.clusters(by_row)
    groups = by_row[entries.rows]
    if plan.layout in ("classes-down", "fish-columns"):
        groups *= Factor(entries.columns, header_labels(plan.data, sheet, options, warnings))
    sizes = _sample_sizes(sheet, plan, by_row, warnings)
    samples = _samples(groups, trips and trips[entries.rows], classes, entries.counts, sizes)
    _warn_of_gaps(sheet, samples, warnings)
    return Imported(
        layout=plan.layout,
        unit=unit,
        samples=samples,
        rows_read=len(sheet.rows),
        rows_skipped=sum(skipped.count for skipped in sheet.skipped),
        skipped=sheet.skipped,
        columns=[column.name for column in sheet.columns],
        warnings=list({notice.message: notice for notice in warnings}.values()),
    )


def _entries(sheet: Sheet, plan: Plan, options: ImportOptions, warnings: Warnings) -> _Entries:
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
    if plan.layout == "count-rows" and (blanks := np.isnan(counts[:, 0])).any():
        warnings.add(
            "counts_missing",
            f"{blanks.sum()} rows, from row {sheet.rows[blanks][0] + 1}, have no count, which was taken as 0.",
        )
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
    return _Entries(
        rows, columns, numbers.value[codes], numbers.upper[codes], counts[rows, columns], units
    )


def _stated_units(sheet: Sheet, heading: str, entries: _Entries) -> set[str]:
    units = set(entries.units)
    for column in sheet.columns:
        if column.role == "unit":
            cells = np.unique(sheet.codes(column))[:20]
            units |= {unit for code in cells if (unit := words.unit_in(sheet.text(code)))}
    # A title may speak of a mesh in mm, so its unit counts only beside a word for length.
    titled = words.unit_in(sheet.title) if words.speaks_of_length(sheet.title) else None
    stated = words.unit_in(heading) or titled
    return units or ({stated} if stated else set())


def _sample_sizes(sheet: Sheet, plan: Plan, groups: Factor, warnings: Warnings) -> Floats | None:
    named = [column for column in sheet.columns if column.role == "sample_size"]
    if plan.layout != "classes-across" or not named:
        return None
    warnings.add(
        "sample_size_assumed",
        f'Column "{named[0].name}" was taken as `sample_size`, the number of independent fish.',
    )
    sizes = np.nan_to_num(body.read_numbers(sheet, named[:1], "count")[:, 0])
    return np.bincount(groups.numbers, sizes).round().clip(max=limits.FISH).astype(float)


def _samples(
    groups: Factor, trips: Factor | None, classes: Classes, counts: Floats, sizes: Floats | None
) -> list[LabelledSample]:
    """Each length stands once for each trip, with its count, which keeps the answer small."""
    trip_numbers = trips.numbers if trips else np.zeros_like(groups.numbers)
    order = np.lexsort((classes.lengths, trip_numbers, groups.numbers))
    keys = np.array([groups.numbers, trip_numbers, classes.lengths])[:, order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1).any(axis=0))
    if len(groups.levels) > limits.SAMPLES or len(starts) > limits.ENTRIES:
        raise InputError(
            "limit_exceeded",
            f"A file may hold at most {limits.SAMPLES:,} samples, with {limits.ENTRIES:,} entries "
            "in all. Split it, or give `group_by` as year.",
            "/group_by",
        )
    totals, (group, trip, lengths) = np.add.reduceat(counts[order], starts), keys[:, starts]
    samples = []
    for part in np.split(np.arange(len(starts)), np.flatnonzero(np.diff(group)) + 1):
        number = int(group[part[0]])
        fields: dict[str, Any] = {
            "lengths": lengths[part].tolist(),
            "counts": totals[part].clip(max=1e15).tolist(),
        }
        if classes.width:
            fields |= {"class_width": classes.width, "class_label": classes.label}
        if trips:
            fields["clusters"] = [trips.levels[int(each)]["id"] for each in trip[part]]
        if sizes is not None and sizes[number]:
            fields["sample_size"] = int(sizes[number])
        samples.append(LabelledSample(labels=groups.levels[number], sample=LengthSample(**fields)))
    return samples


def _warn_of_gaps(sheet: Sheet, samples: list[LabelledSample], warnings: Warnings) -> None:
    for skipped in sheet.skipped:
        if skipped.reason != "blank":
            rows = ", ".join(map(str, skipped.rows[:8])) + (", …" if skipped.count > 8 else "")
            warnings.add(
                "rows_skipped", f"Rows skipped: {skipped.count}, as {skipped.reason} (row {rows})."
            )
    if empty := [each.labels for each in samples if not any(each.sample.counts or ())]:
        first = ", ".join(f"{name} {value}" for name, value in empty[0].items())
        warnings.add(
            "empty_sample",
            f"Samples without fish: {len(empty)}. The first is {first or 'unlabelled'}.",
        )
    if any(
        count % 1
        for each in samples
        if not each.sample.sample_size
        for count in each.sample.counts or ()
    ):
        warnings.add(
            "no_sample_size",
            "Some counts are not whole, so they are raised or are shares. Intervals need each "
            "sample's `sample_size`, the fish really measured.",
        )
