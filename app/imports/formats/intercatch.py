"""ICES InterCatch numbers at length or at age: SD records, and the table that it gives back."""

import numpy as np

from app.errors import InputError
from app.imports.cells.words import Role
from app.imports.formats._records import Known, Records, shared_out
from app.imports.layouts.plan import Plan
from app.imports.sheet import Sheet
from app.schemas.imports import ImportOptions
from app.schemas.problems import Warnings

NAME = "ICES InterCatch"
STRATUM = (
    *("Country", "Year", "SeasonType", "Season", "Fleet", "AreaType", "FishingArea", "DepthRange"),
    *("Species", "Stock", "CatchCategory", "ReportingCategory", "Sex"),
)
FIELDS = [
    *("RecordType", *STRATUM, "CANUMtype", "AgeLength", "PlusGroup", "SampledCatch"),
    *("NumSamplesLngt", "NumLngtMeas", "NumSamplesAge", "NumAgeMeas", "unitMeanWeight"),
    *("unitCANUM", "UnitAgeOrLength", "UnitMeanLength", "Maturity", "NumberCaught"),
]
ROLES: dict[str, Role] = {"year": "year", "species": "stock"}
FISH_IN_UNIT = {"n": 1, "k": 1e3, "m": 1e6}


def read(sheet: Sheet, options: ImportOptions, warnings: Warnings) -> Known | None:
    if records := Records.under(sheet, "ageorlength", "ageorlengthtype", "canum"):
        return _output(records, options)
    if sheet.table.codes.shape[1] < len(FIELDS):
        return None
    records = Records.at(sheet, sheet.rows, FIELDS)
    is_sample = records.texts("recordtype") == "sd"
    if not (is_sample & np.isin(records.texts("canumtype"), ["lngt", "age"])).any():
        return None
    records.skip(~is_sample, "another type of record")
    aged = _keep_one_kind(records, "canumtype", options)
    records.skip(
        np.isnan(records.numbers("agelength") + records.numbers("numbercaught")), "no count"
    )

    units = records.texts("unitcanum")
    if (unknown := ~np.isin(units, list(FISH_IN_UNIT))).any():
        raise InputError(
            "unreadable_number",
            f'"{units[unknown][0][:20]}" on row {records.sheet.lines[unknown][0]} is no unitCANUM. '
            "Give n, k or m.",
        )
    counts = records.numbers("numbercaught") * [FISH_IN_UNIT[unit] for unit in units]
    strata = records.groups(*(name.casefold() for name in STRATUM))
    measured = shared_out(records.numbers("numagemeas" if aged else "numlngtmeas"), strata, counts)
    values, unit = records.numbers("agelength"), records.texts("unitageorlength")
    in_mm = (unit == "mm").any() and not aged
    plus = values >= records.numbers("plusgroup")
    values = values * np.where(in_mm & (unit == "cm"), 10, 1)
    labels = np.array([f"{v:.15g}{'+' * p}" for v, p in zip(values, plus.tolist(), strict=True)])
    stated = " (mm)" if in_mm else " (cm)" if (unit == "cm").all() else ""
    heading = "age in years" if aged else f"lower length{stated}"
    made = {heading: labels, "number": counts, "fish measured": measured}
    sheet, (length, count, sizes) = records.rewritten(ROLES, made)
    plan = Plan("count-rows", length, [count], "ages" if aged else "lengths", sizes=sizes)
    return Known(NAME, sheet, plan)


def _keep_one_kind(records: Records, field: str, options: ImportOptions) -> bool:
    """True if that is ages."""
    of_ages = records.texts(field) == "age"
    aged = options.holds == "ages" or bool(not options.holds and of_ages.all())
    records.skip(of_ages != aged, f"numbers at {'length' if aged else 'age'}, as `holds` can pick")
    return aged


def _output(records: Records, options: ImportOptions) -> Known:
    records.skip(~np.isin(records.texts("ageorlengthtype"), ["lngt", "age"]), "no age or length")
    aged = _keep_one_kind(records, "ageorlengthtype", options)
    made = {"age in years" if aged else "lower length": records.numbers("ageorlength")}
    made["number"] = records.numbers("canum")
    sheet, (length, count) = records.rewritten(ROLES | {"stock": "stock"}, made)
    return Known(NAME, sheet, Plan("count-rows", length, [count], "ages" if aged else "lengths"))
