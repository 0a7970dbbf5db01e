"""Lengths exported by EventMeasure, from stereo video."""

import numpy as np

from app.imports.cells.words import Role
from app.imports.formats._records import Known, Records
from app.imports.layouts.plan import Plan
from app.imports.sheet import Sheet
from app.schemas.imports import ImportOptions
from app.schemas.problems import Warnings

LENGTH = "length|lengthmm"
# An OpCode names one deployment or dive. Time is minutes into the video, and no date.
ROLES: dict[str, Role] = {
    "opcode": "trip",
    "genus": "genus",
    "species": "stock",
    "date": "date",
    "year": "year",
}


def read(sheet: Sheet, options: ImportOptions, warnings: Warnings) -> Known | None:
    records = Records.under(sheet, LENGTH, "precision|precisionmm", "rms|rmsmm", "species")
    if not records:
        return None
    records.skip(~(records.numbers(LENGTH) > 0), "no length")
    # One measurement may stand for a whole school.
    fish = np.nan_to_num(records.numbers("number"), nan=1)
    made = {"fish length (mm)": records.numbers(LENGTH), "fish": fish, "measured": np.sign(fish)}
    sheet, (length, count, sizes) = records.rewritten(ROLES, made)
    plan = Plan("count-rows", length, [count], sizes=sizes if fish.max() > 1 else None, single=True)
    return Known("EventMeasure", sheet, plan)
