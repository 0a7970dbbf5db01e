"""Printing an assessment. Users' text is never read as markup or control codes."""

import codecs
import io
import re
import sys
from typing import TYPE_CHECKING, NoReturn

import typer
from rich import box
from rich.console import Console
from rich.table import Table

if TYPE_CHECKING:
    from app.schemas.assessments import Assessment, StockAssessment

ROOMY_COLUMNS = 140
SPELLINGS = {"∞": "inf", "−": "-", "–": "-", "λ": "max", "′": "'", "≥": ">=", "×": "x", "…": "..."}

errors = Console(stderr=True, markup=False, highlight=False, emoji=False)


def spell_out_symbols() -> None:
    """Redirected output on Windows is in a code page such as cp1252, which has no ∞."""

    def spelt(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        lacking = error.object[error.start : error.end]
        return "".join(SPELLINGS.get(symbol, "?") for symbol in lacking), error.end

    codecs.register_error("spelt", spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelt")


def printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def in_flags(detail: str) -> str:
    """The service names options as `date_order`; here they are --date-order."""
    from app.schemas.imports import ImportOptions

    names = "|".join([*ImportOptions.model_fields, "species", "file_unit", "lc"])
    return re.sub(rf"`({names})`", lambda found: "--" + found[1].replace("_", "-"), detail)


def fail(message: str) -> NoReturn:
    errors.print(f"fishmort: {printable(message)}", soft_wrap=True)
    raise typer.Exit(1)


def show(assessment: "Assessment") -> None:
    from app.figures.tables import notes

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 1000
    for stock in assessment.stocks:
        lc = "" if stock.lc is None else f", Lc {stock.lc:g} {stock.unit}"
        level = assessment.bootstrap and f", with {assessment.bootstrap.level:.0%} intervals"
        console.print(
            printable(f"{stock.name}{lc}. Rates are per year{level or ''}."), style="bold"
        )
        found = notes(stock)
        numbers = {note.code: str(number) for number, note in enumerate(found, 1)}
        console.print(_table(stock, numbers, roomy=console.width >= ROOMY_COLUMNS))
        for note in found:
            console.print(printable(f"{numbers[note.code]}. {note.code}: {note.summary}"))
        for warning in stock.warnings:
            console.print(printable(f"* {in_flags(warning.message)}"))


def _table(stock: "StockAssessment", note_numbers: dict[str, str], *, roomy: bool) -> Table:
    """A narrow terminal has room for the interval of Z alone."""
    from app.figures.tables import interval_text, lines, quantities_in

    rows, previous = lines(stock), None
    quantities = quantities_in(rows)
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in ("Sample", "Method", "n", *quantities.values(), "Notes"):
        table.add_column(
            heading,
            justify="right" if heading == "n" else "left",
            overflow="fold",
            no_wrap=heading not in ("Sample", "Notes"),
        )
    for row in rows:
        texts = [interval_text(row.estimates.get(name)) for name in quantities]
        table.add_row(
            printable(row.sample) if row.sample != previous else "",
            row.method,
            "" if row.n is None else f"{row.n:,.0f}",
            texts[0],
            *(text if roomy else text.split()[0] for text in texts[1:]),
            ",".join(note_numbers[code] for code in row.codes),
        )
        previous = row.sample
    return table
