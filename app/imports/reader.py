"""A file's bytes to labelled samples."""

import numpy as np

from app.errors import InputError
from app.imports import body
from app.imports.cells.table import Table
from app.imports.classes import find_classes, find_unit
from app.imports.entries import read_entries, stated_units
from app.imports.factors import Factor
from app.imports.headers import find_body
from app.imports.labels import RowLabels, header_labels
from app.imports.layouts import readings as layouts
from app.imports.samples import make_samples, sample_sizes, warn_of_gaps, warn_of_unused_columns
from app.imports.sheet import Sheet
from app.imports.unpacking.delimited import read_delimited
from app.imports.unpacking.encodings import decode
from app.imports.unpacking.workbook import is_workbook, read_workbook
from app.schemas.imports import Imported, ImportOptions
from app.schemas.problems import Warnings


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
    find_body(sheet, options.header)
    plan = layouts.detect(sheet, options, warnings)
    body.clear(sheet, plan, warnings)
    entries = read_entries(sheet, plan, options, warnings)
    heading = plan.length.header if plan.length else ""
    counted = plan.layout not in ("fish-rows", "fish-columns")
    classes = find_classes(entries.lengths, entries.uppers, heading, counted, options, warnings)
    unit = find_unit(stated_units(sheet, heading, entries), classes.lengths, options.unit, warnings)

    labels = RowLabels(sheet, plan, options, warnings)
    by_row = labels.groups()
    trips = labels.clusters(by_row)
    groups = by_row[entries.rows]
    if plan.layout in ("classes-down", "fish-columns"):
        headers = header_labels(plan.data, sheet, options, warnings)
        in_order_of_time = Factor.of if all("year" in each for each in headers) else Factor
        groups *= in_order_of_time(entries.columns, headers)
    sizes = (
        np.full(len(groups.levels), float(options.sample_size))
        if options.sample_size
        else sample_sizes(sheet, plan, by_row, warnings)
    )
    samples = make_samples(groups, trips and trips[entries.rows], classes, entries.counts, sizes)
    warn_of_gaps(sheet, samples, warnings)
    warn_of_unused_columns(sheet, plan, samples, warnings)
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
