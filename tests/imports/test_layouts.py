"""One small stock, written in every layout and saved in every ordinary way."""

import csv
import io
from collections import Counter
from itertools import zip_longest

import numpy as np
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from odf import opendocument, table, text

from app.imports.reader import read_file
from app.schemas.imports import ImportOptions
from tests.imports.writing import saved, xlsx
from tests.support import shared

LENGTHS = [10.5, 11.5, 12.5, 13.5, 14.5]
COUNTS = {2019: [3, 12, 7, 0, 1], 2020: [1, 9, 11, 4, 2]}
TRUTH = {(y, length): n for y in COUNTS for length, n in zip(LENGTHS, COUNTS[y], strict=True) if n}
FISH = {
    year: [x for x, n in zip(LENGTHS, COUNTS[year], strict=True) for _ in range(n)]
    for year in COUNTS
}
TABLES = {
    "fish-rows": [["Año", "Talla (cm)"], *([year, x] for year in FISH for x in FISH[year])],
    "count-rows": [["ANNÉE", "LONGUEUR", "EFFECTIF"], *([*key, n] for key, n in TRUTH.items())],
    "classes-down": [
        ["Comprimento", *COUNTS],
        *map(list, zip(LENGTHS, *COUNTS.values(), strict=True)),
    ],
    "classes-across": [["year", *LENGTHS], *([year, *COUNTS[year]] for year in COUNTS)],
    "fish-columns": [list(FISH), *map(list, zip(FISH[2019] + [""] * 4, FISH[2020], strict=True))],
}


def delimited(rows, delimiter=",", encoding="utf-8", mark=".", **style):
    out = io.StringIO()
    cells = [
        [str(c).replace(".", mark) if isinstance(c, float) else c for c in row] for row in rows
    ]
    csv.writer(out, delimiter=delimiter, **style).writerows(cells)
    return out.getvalue().encode(encoding)


def xls(rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    return saved(book)


def ods(rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row:
            kind = (
                {"valuetype": "string"}
                if isinstance(cell, str)
                else {"valuetype": "float", "value": cell}
            )
            line.addElement(box := table.TableCell(**kind))
            box.addElement(text.P(text=str(cell)))
    book.spreadsheet.addElement(sheet)
    return saved(book)


def as_r_writes(rows):
    header = [c if isinstance(c, str) else f"X{c}" for c in rows[0]]
    body = [[str(i), *("NA" if c == "" else c for c in row)] for i, row in enumerate(rows[1:], 1)]
    return delimited([["", *header], *body], quoting=csv.QUOTE_NONNUMERIC)


WAYS = {
    "csv": delimited,
    "excel in france": lambda rows: delimited(rows, ";", "cp1252", ","),
    "unicode text": lambda rows: delimited(rows, "\t", "utf-16"),
    "utf-16 unmarked": lambda rows: delimited(rows, ",", "utf-16-le"),
    "old mac": lambda rows: delimited(rows, ",", "mac_roman", lineterminator="\r"),
    "quoted decimal commas": lambda rows: delimited(
        rows, ",", "utf-8-sig", ",", quoting=csv.QUOTE_ALL
    ),
    "declared separator": lambda rows: b"sep=|\n" + delimited(rows, "|"),
    "report": lambda rows: delimited(
        [["Survey of 2021"], [], *rows, [], ["Source: the harbour office"]]
    ),
    "shifted": lambda rows: delimited([["", *row, ""] for row in rows]),
    "r": as_r_writes,
    "xlsx": xlsx,
    "xls": xls,
    "ods": ods,
}


def tally(imported):
    found = Counter()
    for each in imported.samples:
        values = each.sample.ages if imported.holds == "ages" else each.sample.lengths
        for length, count in zip(values, each.sample.counts, strict=True):
            found[each.labels.get("year"), length] += count
    return dict(+found)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("layout", TABLES)
def test_every_layout_in_every_format(layout, way):
    imported = read_file(WAYS[way](TABLES[layout]), ImportOptions())
    assert (imported.layout, tally(imported)) == (layout, TRUTH)
    assert imported.rows_read == len(TABLES[layout]) - 1


@pytest.mark.parametrize("layout", ["fish-rows", "count-rows"])
def test_without_a_header(layout):
    assert tally(read_file(delimited(TABLES[layout][1:]), ImportOptions())) == TRUTH


@pytest.mark.parametrize(
    ("name", "total", "mean"),
    [
        ("classes-by-month.csv", 28920, 40.1331),
        ("date-length-count.csv", 543, 78.5313),
        ("one-fish-a-row.csv", 2564, 29.8449),
        ("raised-classes-by-year.csv", 52044.05, 38.4862),
        ("report-with-totals.xlsx", 78689, 46.3827),
        ("classes-across.csv", 34160, 47.0129),
        ("fish-in-year-columns.csv", 3661, 63.6411),
    ],
)
def test_real_files(name, total, mean):
    found = tally(read_file(shared(f"files/{name}").read_bytes(), ImportOptions()))
    assert sum(found.values()) == pytest.approx(total, abs=0.01)
    assert sum(length * n for (_, length), n in found.items()) / total == pytest.approx(
        mean, abs=1e-4
    )


@settings(max_examples=400)
@given(
    st.sampled_from(list(TABLES)),
    st.sampled_from(["csv", "excel in france", "unicode text", "report", "shifted", "r"]),
    st.sampled_from([("Length (cm)", 1), ("Length (cm)", 0.5), ("Length (mm)", 20), ("Age", 1)]),
    st.integers(0, 2**32),
)
def test_random_tables_read_back(layout, way, measure, seed):
    rng, (name, width) = np.random.default_rng(seed), measure
    years = sorted(rng.choice(range(1990, 2030), rng.integers(2, 6), replace=False).tolist())
    values = (width * (rng.integers(3, 40) + np.arange(rng.integers(6, 25)))).tolist()
    counts = {year: rng.poisson(rng.uniform(1, 9, len(values))).tolist() for year in years}
    truth = {(y, x): n for y in years for x, n in zip(values, counts[y], strict=True) if n}
    fish = {year: rng.permutation(np.repeat(values, counts[year])).tolist() for year in years}
    rows = {
        "fish-rows": [["Year", name], *([year, x] for year in years for x in fish[year])],
        "count-rows": [["Year", name, "Number"], *([*key, n] for key, n in truth.items())],
        "classes-down": [[name, *years], *zip(values, *counts.values(), strict=True)],
        "classes-across": [["Year", *values], *([year, *counts[year]] for year in years)],
        "fish-columns": [years, *zip_longest(*fish.values(), fillvalue="")],
    }[layout]
    holds = "ages" if name == "Age" else "lengths"
    unsaid = {"holds": holds} if layout in ("classes-across", "fish-columns") else {}
    imported = read_file(WAYS[way](rows), ImportOptions(**unsaid))
    assert (imported.layout, imported.holds, tally(imported)) == (layout, holds, truth)
