"""Writing small tables, and reading them back."""

import io

import pytest
from openpyxl import Workbook

from app.errors import InputError
from app.imports.reader import read_file
from app.schemas.imports import ImportOptions


def read(text, **options):
    """A slash between spaces ends a row."""
    return read_file(text.replace(" / ", "\n").encode(), ImportOptions(**options))


def refused(text, **options):
    with pytest.raises(InputError) as caught:
        read(text, **options)
    return caught.value


def total(imported):
    return sum(each.sample.fish for each in imported.samples)


def saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xlsx(rows):
    book = Workbook()
    book.active.append(["Notes on the survey"])
    sheet = book.create_sheet("Data")
    for row in rows:
        sheet.append(row)
    return saved(book)
