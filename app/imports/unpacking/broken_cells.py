"""Cells of a workbook that hold an error, or a formula whose value was never saved.

python-calamine gives these as blank, which in a table of counts means zero.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

UNSAVED = "#UNSAVED!"
# The row and column, both from 0, and what the cell shows.
Broken = Iterator[tuple[int, int, str]]


def broken_cells(data: bytes, sheet: str) -> Broken:
    if not data.startswith(b"PK"):
        yield from _in_xls(data, sheet)
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" in archive.namelist():
            yield from _in_xlsx(_xlsx_sheet(archive, sheet))
        elif "content.xml" in archive.namelist():
            yield from _in_ods(archive.read("content.xml"), sheet)


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {name.rpartition("}")[2]: value for name, value in element.attrib.items()}


def _xlsx_sheet(archive: zipfile.ZipFile, sheet: str) -> bytes:
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    link = next(found["id"] for found in map(_attributes, sheets) if found["name"] == sheet)
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    return archive.read(posixpath.normpath(posixpath.join("/xl", target)).lstrip("/"))


def _in_xlsx(xml: bytes) -> Broken:
    if not re.search(rb"t=[\"']e[\"']|[<:]f[ >/]", xml):
        return
    row = 0
    for _, line in ElementTree.iterparse(io.BytesIO(xml)):
        if line.tag.rpartition("}")[2] != "row":
            continue
        row, column = int(line.get("r", row + 1)), 0
        for cell in line.iterfind("{*}c"):
            column = _column_number(cell.get("r", "")) or column + 1
            value, kind = cell.findtext("{*}v"), cell.get("t")
            # A formula may rightly give the empty text.
            saved = value or kind == "inlineStr" or (kind == "str" and value is not None)
            if kind == "e" or (not saved and cell.find("{*}f") is not None):
                yield row - 1, column - 1, value or UNSAVED
        line.clear()


def _column_number(reference: str) -> int:
    letters = reference.rstrip("0123456789").upper()[::-1]
    return sum((ord(letter) - ord("@")) * 26**place for place, letter in enumerate(letters))


def _in_ods(xml: bytes, sheet: str) -> Broken:
    if b"formula=" not in xml:
        return
    tables = ElementTree.fromstring(xml).iterfind(".//{*}table")
    table, row = next(each for each in tables if _attributes(each).get("name") == sheet), 0
    for line in table.iterfind(".//{*}table-row"):
        column, height = 0, int(_attributes(line).get("number-rows-repeated", 1))
        for cell in line:
            given, shown = _attributes(cell), "".join(cell.itertext()).strip()
            width = int(given.get("number-columns-repeated", 1))
            failed = shown.startswith(("#", "Err:")) and shown.strip("#")
            if "formula" in given and (failed or not ("value-type" in given or len(cell))):
                text = shown if shown.startswith("#") else "#ERROR!" if shown else UNSAVED
                yield from (
                    (row + i, column + j, text) for i in range(height) for j in range(width)
                )
            column += width
        row += height


def _in_xls(data: bytes, sheet: str) -> Broken:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, on_demand=True, logfile=io.StringIO(), ignore_workbook_corruption=True
    )
    found = book.sheet_by_name(sheet)
    for row in range(found.nrows):
        for column, kind in enumerate(found.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                code = found.cell_value(row, column)
                yield row, column, xlrd.error_text_from_code.get(code, "#ERROR!")
