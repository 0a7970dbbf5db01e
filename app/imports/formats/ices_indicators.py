"""The input of ICES's length-based indicators: MeanLength is a class's midpoint, beside years."""

from app.imports import body
from app.imports.formats._records import Known, Records
from app.imports.layouts.plan import Plan
from app.imports.sheet import Sheet
from app.schemas.imports import ImportOptions
from app.schemas.problems import Warnings


def read(sheet: Sheet, options: ImportOptions, warnings: Warnings) -> Known | None:
    if options.holds == "mean-lengths" or not (records := Records.under(sheet, "meanlength")):
        return None
    sheet = records.sheet
    if not sheet.rows.size:
        return None
    sheet.describe(records.headers, sheet.rows)
    sheet.columns = [c for c in sheet.columns if c.header not in ("", "X")]
    length, *years = sheet.columns
    if length.role != "length" or not years or not all(column.dated for column in years):
        return None
    plan = Plan("classes-down", length, years, label="midpoint")
    body.clear(sheet, plan, warnings)
    return Known("ICES length-based indicators", sheet, plan)
