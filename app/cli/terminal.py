"""Printing an assessment. Users' text is never read as markup or control codes."""

import re
from typing import TYPE_CHECKING, NoReturn

import typer
from rich import box
from rich.console import Console
from rich.table import Table

if TYPE_CHECKING:
    from app.schemas.assessments import Assessment

errors = Console(stderr=True, markup=False, highlight=False, emoji=False)


def printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def fail(message: str) -> NoReturn:
    errors.print(f"fishmort: {printable(message)}", soft_wrap=True)
    raise typer.Exit(1)


def show(assessment: "Assessment") -> None:
    from app.figures.tables import interval_text, lines, notes, quantities_in

    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 200
    for stock in assessment.stocks:
        rows, found = lines(stock), notes(stock)
        quantities = quantities_in(rows)
        lc = "" if stock.lc is None else f", Lc {stock.lc:g} {stock.unit}"
        table = Table(
            title=printable(stock.name + lc),
            title_justify="left",
            box=box.SIMPLE_HEAD,
            pad_edge=False,
            collapse_padding=True,
        )
        for heading in ("Sample", "Method", "n", *quantities.values(), "Notes"):
            table.add_column(
                heading, justify="right" if heading == "n" else "left", overflow="fold"
            )
        numbers = {note.code: str(number) for number, note in enumerate(found, 1)}
        previous = None
        for row in rows:
            table.add_row(
                printable(row.sample) if row.sample != previous else "",
                row.method,
                "" if row.n is None else f"{row.n:,.0f}",
                *(interval_text(row.estimates.get(name)) for name in quantities),
                ",".join(numbers[code] for code in row.codes),
            )
            previous = row.sample
        console.print(table)
        if assessment.bootstrap:
            console.print(f"Rates are per year, with {assessment.bootstrap.level:.0%} intervals.")
        for note in found:
            console.print(printable(f"{numbers[note.code]}. {note.code}: {note.summary}"))
        for warning in stock.warnings:
            console.print(printable(f"* {warning.message}"))
