import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from app.errors import InputError
from app.imports.reader import read_file
from app.schemas.imports import ImportOptions
from tests.imports.writing import read
from tests.support import codes


def fish(imported):
    return [dict(zip(s.sample.lengths, s.sample.counts, strict=True)) for s in imported.samples]


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ("length;n / 10,5;1.234 / 11,5;2", [{10.5: 1234, 11.5: 2}], None),
        ('length,n / 10,"1,234" / 11,2', [{10: 1234, 11: 2}], None),
        ("length;n / 10;1 234 / 11;2", [{10: 1234, 11: 2}], None),
        ("talla / 12,5 / 13 / 12,5", [{12.5: 2, 13: 1}], None),
        ("10 4 / 11 9 / 12 2", [{10: 4, 11: 9, 12: 2}], "column_assumed"),
        ("31.5 / 29 / 40", [{29: 1, 31.5: 1, 40: 1}], "column_assumed"),
        ("size,n / <6,1 / 6-7,5 / 7-8,3 / 8+,2", [{5: 1, 6: 5, 7: 3, 8: 2}], "open_class"),
        ("size,n / 10-12,5 / 12-15,3 / 15-20,1", [{10: 5, 12: 3, 15: 1}], "irregular_classes"),
        ("length / 12 / NA / l3 / -9 / 14 cm", [{12: 1, 14: 1}], "rows_skipped"),
        (
            "length,2019,2020,Total / 10,1,2,3 / 11,4,,9 / Total,5,2,12",
            [{10: 1, 11: 4}, {10: 2, 11: 0}],
            "totals_differ",
        ),
        (
            "year,10,11,12 / 2019,1,2,3 / 2020,1,0,1 / ,2,2,4",
            [{10: 1, 11: 2, 12: 3}, {10: 1, 11: 0, 12: 1}],
            "rows_skipped",
        ),
        (
            "year,length / 2019,10 / ,12 / ,12 / 2020,11 / ,11",
            [{10: 1, 12: 2}, {11: 2}],
            "labels_filled_down",
        ),
        ("length,Number male,Female / 10,2,1 / 11,9,5", [{10: 2, 11: 9}], "columns_skipped"),
        ("length,weight,age / 10,21,1 / 12,35,2", [{10: 1, 12: 1}], None),
        (
            "No.,TL / " + " / ".join(f"{i},{20 + i % 2}" for i in range(1, 9)),
            [{20: 4, 21: 4}],
            None,
        ),
        ("type,length / total,10 / total,11 / total,11", [{10: 1, 11: 2}], None),
        ("length,n / 10,2 / length,n / 11,3 / Mean,10.6", [{10: 2, 11: 3}], "rows_skipped"),
        ("year,length / 2019,10 / 2019,11 / Source: FAO, 2021", [{10: 1, 11: 1}], "rows_skipped"),
        ("length,2019,2020 / 10,1,0 / 11,2,0", [{10: 1, 11: 2}, {10: 0, 11: 0}], "empty_sample"),
        ("length,Jan,Feb / 10,1,5 / 11,NA,6", [{10: 1, 11: 0}, {10: 5, 11: 6}], "counts_missing"),
        ('"2,019",2020.0 / 30,31 / 28,', [{28: 1, 30: 1}, {31: 1}], None),
        ("length,sex / (mm),(-) / 120,F / 130,M", [{120: 1, 130: 1}], "rows_skipped"),
    ],
)
def test_is_read_rightly(text, expected, warning):
    imported = read(text)
    assert fish(imported) == expected
    assert warning is None or warning in codes(imported)


@pytest.mark.parametrize(
    ("text", "code", "cure"),
    [
        ("length;n / 10;1.234 / 11;2", "ambiguous_number", "`decimal`"),
        ("12,5 / 13,5 / 12,5", "ambiguous_number", "`decimal`"),
        ("TL,FL / 12,11 / 14,13", "ambiguous_column", "`length_column`"),
        ("length,n / 10,few / 11,2 / 12,3", "unreadable_number", "row 2"),
        ("length,n / 10,-3 / 11,2", "unreadable_number", "row 2"),
        ("date,length / 13/1/2021,10 / 1/13/2021,11", "unreadable_date", "row 3"),
        ("length,unit / 10,cm / 120,mm", "mixed_units", "one unit"),
        ("length,2019 / 10,1 / 11,1 / length,2020 / 10,4", "several_tables", "row 4"),
        ('site,length / a,10 / "b,11 / c,12 / d,13', "unreadable_file", "quotation mark"),
        ("mean length / 41.2 / 38", "unreadable_date", "`date_column`"),
        ("year,10,1l,12,13 / 2019,1,2,3,4", "ambiguous_column", "1l"),
        ("date,length / 15-Mar,10 / 16-Mar,11", "unreadable_date", "row 2"),
        ("year,X10,X11,X12,X10.1,X11.1,X12.1 / 2019,1,2,3,4,5,6", "ambiguous_column", "twice"),
        ("", "no_lengths", "empty"),
    ],
)
def test_is_refused_with_the_cure(text, code, cure):
    with pytest.raises(InputError) as caught:
        read(text)
    assert (caught.value.code, cure in caught.value.detail) == (code, True)


ROWS = " / 10,2,1 / 11,9,5 / 12,25,20 / 13,12,9"
ONE = " / 10,2 / 11,9 / 12,25 / 13,12"
LONG = " / 2019,1,10,5 / 2019,1,11,50 / 2019,1,12,20 / 2019,2,10,7 / 2019,2,11,40 / 2019,2,12,9"
FOUR = " / 120,31 / 121,28 / 85,35 / 85,29"


@pytest.mark.parametrize(
    ("text", "total"),
    [
        *(
            (f"Length,{name}{ONE}", 48)
            for name in ("Frequency (%)", "Total", "Muestra", "Fish number", "Count of ID")
        ),
        *(
            (f"Length,{names}{ROWS}", 83)
            for names in ("Haul 1,Haul 2", "Zone A,Zone B", "Year 2019,Year 2020", "Males,Females")
        ),
        (f"Year,2019,2020{ROWS}", 83),
        (f"Length,2019,Total catch{ROWS}", 48),
        (f"Length,2019,Mean{ROWS}", 48),
        (f"Year,Haul,Length,HLNoAtLngt{LONG}", 131),
        (f"Year,Sex,Length,Total{LONG}", 131),
        ("Year,10,11,12,13 plus / 2019,5,20,9,30", 64),
        ("Length,N" + "".join(f" / {9 + n},{n}" for n in range(1, 8)), 28),
        ("#Yr,Fleet,10,11,12 / 2019,1,5,20,9", 34),
        *((f"{name},Length{FOUR}", 4) for name in ("Specimen number", "Catch (kg)", "#", "Girth")),
        ("Type,Length / Total,31 / Fork,28 / Total,35 / Fork,30 / Fork,30", 5),
        ("Sex,Length / 1,31 / N,28 / 2,35 / 1,30 / N,30", 5),
    ],
)
def test_no_fish_is_lost_or_made_up(text, total):
    assert sum(sum(each.sample.counts) for each in read(text).samples) == total


@pytest.mark.parametrize(
    ("text", "lengths"),
    [
        (
            "Fecha,Latitud,Longitud,LTOT / 2019-03-15,12.1,75.3,31 / 2019-03-15,12.2,75.4,28",
            [28, 31],
        ),
        (
            "Class,Lower limit,Upper limit,Frequency / 1,20,25,5 / 2,25,30,40 / 3,30,35,12",
            [20, 25, 30],
        ),
        ("Length,N / 12-13,5 / 14-15,20 / 16-17,9 / >17,3", [12, 14, 16, 18]),
    ],
)
def test_the_right_column_gives_the_lengths(text, lengths):
    assert read(text).samples[0].sample.lengths == lengths


BY_SEX = [{"year": year, "sample": sex} for year in (2019, 2020) for sex in "FM"]
WIDE = " / 10,1,2,3,4 / 11,5,6,7,8 / 12,2,2,1,1"


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (f"Length,2019,,2020, / ,F,M,F,M{WIDE}", BY_SEX),
        (f",2019,2019,2020,2020 / Length,F,M,F,M{WIDE}", BY_SEX),
        (f",2019,,2020, / Length,F,M,F,M{WIDE}", BY_SEX),
        (f"Year,2019,2019 / Month,1,2{ROWS}", [{"year": 2019, "month": m} for m in (1, 2)]),
        ("Year class,Year,Length / 2015,2019,31 / 2016,2019,25", [{"year": 2019}]),
        (
            "Cruise year,Species code,Length / 2019,COD,61 / 2019,HAD,35",
            [{"year": 2019, "species code": code} for code in ("COD", "HAD")],
        ),
    ],
)
def test_samples_keep_their_labels(text, labels):
    assert [each.labels for each in read(text).samples] == labels


@pytest.mark.parametrize(
    "date",
    [
        *("2021-06-15", "15/6/2021", "6/15/21", "15.06.2021", "20210615", "44362", "15-Jun-21"),
        *('"June 15th, 2021"', "15 de junio de 2021", "15 JUIN 2021", "2021-06-15T08:30:00"),
    ],
)
def test_spellings_of_a_date(date):
    labels = read(f"date,length / {date},10 / {date},11").samples[0].labels
    assert labels == {"year": 2021, "date": "2021-06-15"}


def test_an_ambiguous_date_names_the_option_that_settles_it():
    text = "date,length / 1/6/2021,10 / 1/7/2021,11"
    guessed, told = read(text), read(text, date_order="mdy")
    assert any("`date_order`" in warning.message for warning in guessed.warnings)
    assert [each.samples[0].labels["date"] for each in (guessed, told)] == [
        "2021-06-01",
        "2021-01-06",
    ]
    assert "date_order_assumed" not in codes(told)


@pytest.mark.parametrize(
    ("text", "expected", "assumed"),
    [
        ("midlength_mm,n / 10,1 / 12,1 / 16,1", ("mm", 2, "midpoint"), set()),
        ("Length,N / 50-60 mm,5 / 60-70 mm,20", ("mm", 10, "lower"), set()),
        ("Length (in),n / 10-14,1 / 15-19,1", ("in", 5, "lower"), set()),
        (
            "Tallas en cm / / clase,n / 7.5,1 / 12.5,1",
            ("cm", 5, "midpoint"),
            {"class_label_assumed"},
        ),
        ("length,n / 300,1 / 310,1", ("mm", 10, "lower"), {"class_label_assumed", "unit_assumed"}),
    ],
)
def test_unit_and_classes_are_taken_from_the_file_or_flagged(text, expected, assumed):
    imported = read(text.replace("/ /", "/  /"))
    sample = imported.samples[0].sample
    assert (imported.unit, sample.class_width, sample.class_label) == expected
    assert codes(imported) - {"rows_skipped"} == assumed


def test_a_trip_is_a_port_and_a_date_whatever_the_letter_case():
    text = "port,date,sex,length / Prado,2021-01-05,F,10 / PRADO,2021-01-05,M,11"
    text += " / Prado,2021-02-05,F,12"
    (year,) = read(text, group_by=["year"]).samples
    assert year.sample.clusters == ["2021-01-05 prado"] * 2 + ["2021-02-05 prado"]
    by_sex = read(text, group_by=["sex"], cluster_by=["none"]).samples
    assert [(each.labels, each.sample.clusters) for each in by_sex] == [
        ({"sex": s}, None) for s in "FM"
    ]


def test_every_row_is_accounted_for():
    imported = read(
        "Title /  / sex,length / F,10 /  / F, / M,x / M,12 / Total,22 / Made by the office"
    )
    assert (imported.rows_read, imported.rows_skipped) == (2, 6)
    assert sorted(row for skipped in imported.skipped for row in skipped.rows) == [
        1,
        5,
        6,
        7,
        9,
        10,
    ]


def test_a_workbook_cannot_unpack_without_bound():
    book, vast = Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(vast)
    bomb = io.BytesIO()
    with zipfile.ZipFile(bomb, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 2**28 + b" ")
    for data in (vast, bomb):
        with pytest.raises(InputError, match="Save the table alone"):
            read_file(data.getvalue(), ImportOptions())


CELLS = ["length", "n", "date", "year", "Total", "", "NA", "0", "12", "13", "14", "12,5", "1.234"]
CELLS += ["6-7", "80+", "<5", "2020", "1/6/2021", "-1", "1e999", '"', "é", "cm", "²", "\u0663"]
tables = st.builds(
    lambda rows, separator: "\n".join(separator.join(row) for row in rows).encode(),
    st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=7),
    st.sampled_from(",;\t "),
)
options = st.fixed_dictionaries(
    {},
    optional={
        "layout": st.sampled_from(
            ["fish-rows", "count-rows", "classes-down", "classes-across", "fish-columns"]
        ),
        "header": st.booleans(),
        "group_by": st.sampled_from([["1"], ["year"], ["month"]]),
        **dict.fromkeys(("length_column", "count_column", "date_column"), st.sampled_from("123")),
    },
)


@settings(max_examples=1000)
@given(tables | st.binary(max_size=60), st.just({}) | options)
def test_no_bytes_crash_the_reader(data, chosen):
    try:
        assert read_file(data, ImportOptions(**chosen)).samples
    except InputError as error:
        assert error.detail


@settings(max_examples=10)
@given(
    st.sampled_from([b"PK\x03\x04", b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"]), st.binary(max_size=600)
)
def test_a_damaged_workbook_is_refused(signature, rest):
    with pytest.raises(InputError, match="workbook"):
        read_file(signature + rest, ImportOptions())


@pytest.mark.parametrize("length", ["", "about 60"])
def test_a_first_record_with_a_date_and_no_number_keeps_the_header(client, length):
    rows = [f"2020-{n % 12 + 1:02}-15,{30 + 7 * n % 23},{n % 5 + 1}" for n in range(30)]
    text = "\n".join(["date,length (cm),age", f"2020-01-15,{length},", *rows])
    found = client.post("/v1/imports", content=text).json()
    assert len(found["aged"][0]["fish"]["ages"]) == 30
    assert "row 2" in found["warnings"][0]["message"]
