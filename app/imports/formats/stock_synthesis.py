"""Stock Synthesis compositions, as a table or inside a data file.

Bins are lower limits, and in the model's own layouts the last is open. With two sexes a row has the
females' bins and then the males'. Its code for sex says which count: 0 the first, as unsexed fish;
1 the females; 2 the males; 3 both.
"""

import re

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats
from app.imports import body
from app.imports.cells.table import Table
from app.imports.cells.words import Role
from app.imports.columns import Column
from app.imports.formats._records import Known, Records
from app.imports.layouts.plan import Plan
from app.imports.sheet import Sheet
from app.schemas.imports import ImportOptions
from app.schemas.problems import Warnings

YEAR, FLEET, SEX = "year|yr", "fleet|fltsvy|flt", "sex|gender"
SIZE, LOW, HIGH = "nsamp|nsamps|inputn", "lbinlo|lbinlow", "lbinhi|lbinhigh"
ROLES: dict[str, Role] = {YEAR: "year", "month": "month", FLEET: "label", SEX: "label"}
BIN = re.compile(r"[a-z]{0,2}[ _.]?(\d+(?:\.\d+)?)\+?", re.IGNORECASE)
FEMALES, MALES, BOTH = 1, 2, 3
LEADING = ["year", "month", "fleet", "sex", "partition"]
COUNT_OF_BINS = {
    False: re.compile(r"\s*\d+\s*#_N_(LengthBins|lbins)\b", re.IGNORECASE),
    True: re.compile(r"\s*\d+\s*#_N_age_?bins\b", re.IGNORECASE),
}


def data_file(text: str, options: ImportOptions) -> Table | None:
    """The compositions under a header, each on the row that it has in the file."""
    if "#_N_" not in text:
        return None
    aged, lines = options.holds == "ages", text.splitlines()
    start = next((at for at, line in enumerate(lines) if COUNT_OF_BINS[aged].match(line)), None)
    if start is None:
        return None
    fields = [line.partition("#")[0].split() for line in lines]
    first = next((at for at in range(start + 1, len(lines)) if fields[at]), start)
    bins, leading = (
        fields[first] or ["0"],
        [*LEADING, *["ageerr", "Lbin_lo", "Lbin_hi"] * aged, "Nsamp"],
    )
    end = next((at for at in range(first, len(lines)) if fields[at][:1] == ["-9999"]), len(lines))
    sizes = {len(leading) + sexes * len(bins) for sexes in (1, 2)}
    # Ageing errors come between the bins and the compositions, and begin with no year.
    rows = {
        at: fields[at]
        for at in range(first + 1, end)
        if len(fields[at]) in sizes
        and re.fullmatch(r"-?\d+", fields[at][0])
        and fields[at][0] != "-1"
    }
    if not rows:
        raise InputError(
            "no_lengths",
            f"This Stock Synthesis file has no {'age' if aged else 'length'} compositions. "
            "`holds` picks ages or lengths.",
            "/holds",
        )
    bins = [*bins[:-1], f"{bins[-1]}+"]
    rows[first] = leading + bins * ((max(map(len, rows.values())) - len(leading)) // len(bins))
    return Table.of((rows.get(at, []) for at in range(end)), comma_separated=True)


def read(sheet: Sheet, options: ImportOptions, warnings: Warnings) -> Known | None:
    if not (records := Records.under(sheet, YEAR, FLEET, SEX, SIZE)):
        return None
    size = records.column(SIZE)
    assert size
    found = [
        (at, BIN.fullmatch(h)) for at, h in enumerate(records.headers) if at > size.index and h
    ]
    if len(found) < 3 or not all(match for _, match in found):
        return None
    columns = [Column(at, records.headers[at], None, "numbers") for at, _ in found]
    bins = np.array([float(match[1]) for _, match in found if match])
    sexes = 2 if len(bins) % 2 == 0 and bins[len(bins) // 2] < bins[len(bins) // 2 - 1] else 1
    if (np.diff(bins := bins[: len(bins) // sexes]) <= 0).any():
        return None
    aged = bool(records.column(LOW)) or records.headers[found[0][0]][0] in "aA"
    _skip_unused(records)

    counts = np.nan_to_num(body.read_numbers(records.sheet, columns, "count"))
    counts, code = counts.reshape(len(counts), sexes, -1), records.numbers(SEX)
    used = np.c_[code != MALES, np.isin(code, [MALES, BOTH])] if sexes == 2 else code[:, None] != -1
    if (counts.any(axis=2) & ~used).any():
        warnings.add(
            "columns_skipped", "Bins that a row's code for sex leaves unused were not read."
        )
    rows, half = np.nonzero(used)
    sizes = records.numbers(SIZE)[rows] * _shares(counts.sum(axis=2) * used)[rows, half]
    headers = [f"{limit:g}" for limit in bins]
    is_open = sexes == 2 or columns[-1].header.endswith("+")
    headers[-1] += "+" * bool(is_open and counts[rows, half, -1].any())
    made = dict(zip(headers, counts[rows, half].T, strict=True)) | {"fish measured": sizes}
    records.headers = records.headers[: size.index + 1]
    if sexes == 2 and (sex := records.column(SEX)):
        records.headers[sex.index] = "code in the file"
        made["sex"] = np.where(code[rows] == BOTH, FEMALES + half, code[rows])
    sheet, added = records.rewritten(ROLES, made, rows)
    data, measured = added[: len(bins)], added[len(bins)]
    warnings.add(
        "sample_size_assumed",
        f'Column "{size.name}" was taken as `sample_size`, the number of independent fish.',
    )
    holds = options.holds if options.holds in ("ages", "lengths") else "ages" if aged else "lengths"
    plan = Plan("classes-across", None, data, holds, sizes=measured, label="lower")
    return Known("Stock Synthesis", sheet, plan)


def _skip_unused(records: Records) -> None:
    left_out = np.isnan(records.numbers(YEAR) + records.numbers(FLEET))
    records.skip(left_out, "a negative year or fleet, which the model leaves out")
    low, high = records.numbers(LOW), records.numbers(HIGH)
    widest = np.nanmax(high, initial=0) - np.nanmin(low, initial=np.inf)
    records.skip((high > 0) & (high - low <= widest / 2), "ages within one length class")


def _shares(fish: Floats) -> Floats:
    return np.asarray(np.nan_to_num(fish / fish.sum(axis=1, keepdims=True), nan=1))
