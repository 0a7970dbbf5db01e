"""The input of LBB (Froese and others 2018), whose lengths are in mm whatever the species."""

import numpy as np

from app.imports.cells.words import Role
from app.imports.formats._records import Known, Records
from app.imports.layouts.plan import Plan
from app.imports.sheet import Sheet
from app.schemas.imports import ImportOptions
from app.schemas.problems import Warnings

ROLES: dict[str, Role] = {"stock": "stock", "species": "stock", "year": "year", "month": "month"}


def read(sheet: Sheet, options: ImportOptions, warnings: Warnings) -> Known | None:
    if not (records := Records.under(sheet, "stock", "year", "length", "catchno")):
        return None
    records.skip(np.isnan(records.numbers("length") + records.numbers("catchno")), "no count")
    made = {"length class": records.numbers("length"), "number": records.numbers("catchno")}
    sheet, (length, count) = records.rewritten(ROLES, made)
    return Known("LBB", sheet, Plan("count-rows", length, [count]), usual_unit="mm")
