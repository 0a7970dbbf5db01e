"""Nothing is pooled unsaid or becomes a number that was none, and classes keep their limits."""

import io

import pytest
import xlwt
from odf import opendocument, table, text
from openpyxl import Workbook

from app.errors import InputError
from app.imports.reader import read_file
from app.schemas.imports import ImportOptions
from tests.imports.writing import read, refused, saved, total
from tests.support import codes

CLASSES = " / 20,3,1 / 21,11,9 / 22,24,19 / 23,17,22 / 24,8,10 / 25,2,4"


def message(imported, code):
    return next(warning.message for warning in imported.warnings if warning.code == code)


@pytest.mark.parametrize(
    "header", ["specCode", "SPP", "Valid_Aphia", "sp_code", "Nombre común", "Taxon", "AphiaID"]
)
def test_species_are_kept_apart_and_can_be_picked(header):
    text = f"{header},length / 101,11 / 101,12 / 205,41 / 101,13"
    assert [(each.name, each.fish) for each in read(text).species] == [("101", 3), ("205", 1)]
    assert [s.sample.lengths for s in read(text, where=[f"{header}:205.0"]).samples] == [[41]]
    assert "labels_pooled" in codes(read(text, group_by=["none"]))


def test_a_species_is_its_genus_and_epithet_in_any_case():
    text = "Genus,Species,TL / Lutjanus,vitta,18 / LUTJANUS,Vitta,20 / Choerodon,vitta,10"
    assert {s.name: s.fish for s in read(text).species} == {
        "Lutjanus vitta": 2,
        "Choerodon vitta": 1,
    }
    assert total(read(text, where=["species:lutjanus vitta"])) == 2


def test_where_joins_columns_by_and_and_values_by_or():
    text = "date,gear,sex,length / 2019-05-01,a,F,1.5 / 2020-05-01,b,F,2.5 / 2020-06-01,c,M,3.5"
    assert total(read(text, where=["gear:a", "gear:c"])) == 2
    assert total(read(text, where=["gear:a", "gear:c", "sex:f"])) == 1
    assert total(read(text, where=["year:2020"])) == 2
    assert total(read(f"length,2019,2020{CLASSES}", where=["year:2020"])) == 65
    assert '"a", "b", "c"' in refused(text, where=["gear:d"]).detail
    assert refused(text, where=["port:x"]).code == "unknown_column"
    assert "column:value" in refused(text, where=["gear"]).detail


def test_where_sees_labels_that_stand_only_once():
    text = "year,species,length / 2019,cod,50 / ,,51 / ,,52 / ,hake,30 / ,,31 / 2020,,32"
    found = read(text, where=["species:hake"]).samples
    assert [(s.labels["year"], s.sample.lengths) for s in found] == [(2019, [30, 31]), (2020, [32])]


@pytest.mark.parametrize("header", ["Gear", "Sexo", "survey", "Campaña", "CatchCategory"])
def test_what_is_pooled_is_named(header):
    text = f"year,{header},length / 2020,one,31 / 2020,two,18"
    assert f'"{header}" (one, two)' in message(read(text), "labels_pooled")
    assert "labels_pooled" not in codes(read(text, group_by=[header]))
    assert "labels_pooled" not in codes(read(text.replace("2020,two", "2021,two")))


@pytest.mark.parametrize("header", ["length_type", "measure", "Tipo de talla"])
def test_kinds_of_length_are_never_pooled(header):
    imported = read(f"length,{header} / 31,TL / 25,SL / 33,TL", group_by=["none"])
    assert [s.sample.lengths for s in imported.samples] == [[25], [31, 33]]
    assert "mixed_length_types" in codes(imported)


def xlsx_with(cell):
    book = Workbook()
    for row in (["length", 2019, 2020], [20, 3, 1], [21, 11, 9], [22, 4, cell]):
        book.active.append(row)
    return saved(book)


def xls_with_error():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for i, row in enumerate((["length", 2019, 2020], [20, 3, 1], [21, 11, 9], [22, 4])):
        for j, cell in enumerate(row):
            sheet.write(i, j, cell)
    sheet.row(3).set_cell_error(2, "#REF!")
    return saved(book)


def ods_with_error():
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    for row in ([20, 3, 1], [21, 11, 9], [22, 5, 7], [23, 4]):
        sheet.addElement(line := table.TableRow())
        for cell in row:
            line.addElement(table.TableCell(valuetype="float", value=cell))
    line.addElement(box := table.TableCell(formula="of:=1/0", valuetype="float", value=0))
    box.addElement(text.P(text="#DIV/0!"))
    book.spreadsheet.addElement(sheet)
    return saved(book)


@pytest.mark.parametrize(
    "data",
    [
        xlsx_with("#REF!"),
        xlsx_with("#N/A"),
        xlsx_with("=B2+B3"),
        xls_with_error(),
        ods_with_error(),
        "talla;2019;2020\n20;3;1\n21;11;9\n22;4;#¡DIV/0!".encode(),
    ],
    ids=["xlsx", "xlsx #N/A", "unsaved formula", "xls", "ods", "csv"],
)
def test_an_error_cell_is_no_zero(data):
    with pytest.raises(InputError, match=r"on row 4, .* spreadsheet's error"):
        read_file(data, ImportOptions())


def test_a_column_of_unsaved_formulas_is_not_passed_over():
    book, out = Workbook(), io.BytesIO()
    for row in (["length", "count"], [20, "=1+1"], [21, "=2+2"], [22, "=1+2"]):
        book.active.append(row)
    book.save(out)
    with pytest.raises(InputError, match="row 2"):
        read_file(out.getvalue(), ImportOptions())


SHUFFLED = zip([7, 3, 8, 1, 4, 2, 6, 5], [212, 187, 243, 198, 265, 221, 174, 236], strict=True)
FISH = "".join(f" / {number},{length}" for number, length in SHUFFLED)
SHARES = " / 20,3,.046 / 21,11,.169 / 22,24,.369 / 23,17,.262 / 24,8,.123 / 25,2,.031"
SUMMED = " / 20,3,3 / 21,11,14 / 22,24,38 / 23,17,55 / 24,8,63 / 25,2,65"
WEIGHTS = " / 20,80,82 / 21,89,91 / 22,98,100 / 23,107,109 / 24,116,118"


@pytest.mark.parametrize(
    ("text", "fish"),
    [
        *((f"{header},length{FISH}", 8) for header in ("fish", "No", "number")),
        (f"length,Bay,p{SHARES}", 65),
        (f"length,Bay,{SHARES}", 65),
        (f"length,Bay,running{SUMMED}", 65),
        (f"length,2019,2020{CLASSES} /  / Mean weight / length,2019,2020{WEIGHTS}", 130),
        (f"length,2019,2020{CLASSES} /  / Percent{WEIGHTS}", 130),
        (f"length,2019,2020{CLASSES} /  / month,boats,days / 1,4,20 / 2,5,22", 130),
        ("length,n / 20,3 / 21,4 / 22,5 / length,n / 23,2 / 24,1", 15),
        ("species,length / cod,NA / cod, / cod,31 / cod,24", 2),
        (f"2019_FISH,1,2 / ,2019-01-01,2019-02-01{CLASSES}", 130),
        ("year,cb,lat,40,41,42 / 2020,300,-12,1,5,9 / 2021,400,-13,2,6,8 / 2022,500,-14,3,7,7", 48),
    ],
)
def test_only_fish_are_counted(text, fish):
    assert total(read(text)) == fish


@pytest.mark.parametrize(
    ("text", "option"),
    [
        ("x,20,21,22 / 5,1,4,2 / 10,3,9,2 / 15,1,1,1", "`layout`"),
        ("year,0,1,2,3 / 2019,5,40,20,3", "`holds`"),
        ("age,20,22,24 / 1,9,2,0 / 2,3,9,2 / 3,0,1,7", "`holds`"),
        ("Length1,Length2,Length3 / 23.2,25.4,30 / 24,26.3,31.2 / 21,22,25", "`length_column`"),
        ("a,b / 31,12 / 28,15 / 35,11 / 28,14 / 44,19 / 23,12", "`length_column`"),
        (f"length,2019,2020{CLASSES} /  / Females / length,2019,2020{CLASSES}", "row 9"),
    ],
)
def test_two_plausible_readings_give_a_question(text, option):
    assert option in refused(text).detail


def test_strays_are_named_by_row():
    text = "length" + "".join(f" / {x}" for x in (24, 27, 2400, 22, 26, 29, 25, 33, 28, 23))
    assert ("2400 on row 4" in message(read(text), "stray_lengths"), total(read(text))) == (
        True,
        10,
    )


@pytest.mark.parametrize("turned", ["44880", "15-Nov", "nov-15", "2022-11-15"])
def test_a_class_turned_into_a_date_is_named(turned):
    imported = read(f"length,n / {turned},4 / 16-20,12 / 21-25,20 / 26-30,14")
    assert f"{turned} on row 2" in message(imported, "stray_lengths")
    assert imported.samples[0].sample.class_width == 5


def rows(labels, counts=None):
    return "".join(f" / {x},{n}" for x, n in zip(labels, counts or [20] * 99, strict=False))


@pytest.mark.parametrize(
    ("text", "widths", "label"),
    [
        ("length,n" + rows([26, 27, 28, 29, 30, 32, 34, 36]), [1] * 4 + [2] * 4, "lower"),
        (
            "length,n" + rows([26.5, 27.5, 28.5, 29.5, 31, 33, 35, 37]),
            [1] * 4 + [2] * 4,
            "midpoint",
        ),
        ("lower length,n" + rows([10, 12, 15, 20, 30]), [2, 3, 5, 10, 10], "lower"),
        ("length,n" + rows(["10-14", "15-19", "20-29"]), [5, 5, 10], "lower"),
        ("lower,upper,n" + rows(["10,12", "12,15", "15,20"]), [2, 3, 5], "lower"),
        (
            "length,n" + rows([26, 27, 28, 29, 30, 32, 34, 36], [9, 7, 5, 3, 2, 1, 1, 1]),
            None,
            "lower",
        ),
    ],
)
def test_classes_keep_their_limits(text, widths, label):
    sample = read(text).samples[0].sample
    assert (sample.widths, sample.class_label) == (widths, label)


def test_classes_may_change_between_years_and_differ_between_species():
    fine = rows(f"2019,{x}" for x in range(20, 40))
    coarse = rows(f"2020,{x}" for x in range(20, 44, 2))
    assert [s.sample.class_width for s in read(f"year,length,n{fine}{coarse}").samples] == [1, 2]
    text = "species,length,n" + rows(
        ["a,10", "a,11", "a,12", "b,42.5", "b,47.5", "b,52.5", "b,57.5"]
    )
    found = [(s.sample.class_width, s.sample.class_label) for s in read(text).samples]
    assert found == [(1, "lower"), (5, "midpoint")]


def test_boats_and_positions_are_trips_and_no_labels():
    text = "year,port,vessel,hold,lat,39,40,41 / 2020,A,x,320,-14.1,1,5,9 / 2020,B,y,45,-10.3,2,6,8"
    (found,) = read(text).samples
    assert (found.labels, len(set(found.sample.clusters))) == ({"year": 2020}, 2)


@pytest.mark.parametrize("header", ["effn", "#fish", "Nsamp", "n"])
def test_shares_take_their_sample_size(header):
    text = f"year,{header},20,21,22 / 2018,33,0.2,0.5,0.3 / 2019,120,0.1,0.5,0.4"
    found = [(s.labels, s.sample.sample_size) for s in read(text).samples]
    assert found == [({"year": 2018}, 33), ({"year": 2019}, 120)]


def test_years_inside_labels():
    found = read("bins,10,11,12 / Males 2019,1,2,3 / Females 2019,4,5,6").samples
    assert [s.labels for s in found] == [{"year": 2019, "sample": s} for s in ("Females", "Males")]


@pytest.mark.parametrize("headers", [("x" * 300 + "a", "x" * 300 + "b"), ("N 2019", "Catch 2019")])
def test_two_headers_never_become_one(headers):
    first, second = read(f"length,{','.join(headers)}{CLASSES}").samples
    assert first.labels != second.labels


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("edad,n / 0+,5 / 1+,9 / 2+,3", {"ages": [0, 1, 2]}),
        ("age,n / 1,5 / 2,9 / 3+,3", {"ages": [1, 2, 3], "plus_group": True}),
        ("year,age1,age2,age3+ / 2019,5,9,3", {"ages": [1, 2, 3], "plus_group": True}),
        ("age,n / 0-1,5 / 2-3,9 / 4-7,3", {"ages": [0, 2, 4], "widths": [2, 2, 4]}),
        ("age,n / 0.5,5 / 1,9 / 1.5,3", {"ages": [0.5, 1, 1.5], "widths": 0.5}),
        ("age,mean length,number / 1,20,5 / 2,28,9 / 3,33,3", {"ages": [1, 2, 3]}),
    ],
)
def test_ages(text, expected):
    imported = read(text)
    found = imported.samples[0].sample.model_dump(exclude_unset=True)
    assert (imported.holds, found) == ("ages", expected | {"counts": [5, 9, 3]})


def test_a_series_of_mean_lengths():
    imported = read(
        "Year,MeanLength (mm),SD,N,CPUE,Effort / 2001,412,9,50,1.5,3 / 2002,-99,,,1.2,4"
    )
    assert (imported.holds, imported.unit, imported.effort) == ("mean-lengths", "mm", [3, 4])
    assert (imported.series.mean_lengths, imported.series.sample_sizes) == ([412, None], [50, None])
    assert (imported.index.times, imported.index.values) == ([2001, 2002], [1.5, 1.2])


def test_doubts_that_do_not_stop_the_reading():
    assert "holds_assumed" in codes(read("year,2,3,4,5 / 2019,5,40,20,3"))
    assert "labels_pooled" in codes(read("river,age" + " / Ocmulgee,3 / Satilla,5" * 4))
