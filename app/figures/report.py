"""An assessment as one self-contained HTML file."""

import re
from base64 import b64encode
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from app.figures import tables
from app.figures.drawing import svg
from app.schemas.assessments import Assessment, StockAssessment, describe
from app.services.catalogue import CATALOGUE

# A figure takes a third of a second and 35 kB, and the report must stay fit to send by e-mail.
SAMPLE_FIGURES = 30
STOCKS_WITH_FIGURES, SERIES_WITH_FIGURES = 30, 6

_templates = Environment(
    loader=PackageLoader("app.figures", ""),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters["interval"] = tables.interval_text
# Messages put the names of options between backticks.
_templates.filters["marked"] = lambda text: Markup(
    re.sub("`(.*?)`", r"<code>\1</code>", escape(text))
)


def _image(result: Any) -> str:
    """As an image, nothing in a figure can run, and its ids cannot clash with another's."""
    return "data:image/svg+xml;base64," + b64encode(svg(result).encode()).decode()


def _section(assessment: Assessment, stock: StockAssessment, number: int) -> dict[str, Any]:
    lines, notes = tables.lines(stock), tables.notes(stock)
    rows, answered = len(stock.results), sum(row.result is not None for row in stock.results)
    methods = list(dict.fromkeys(row.method for row in stock.results))
    per_sample = max(len(methods), 1)
    drawn = number < STOCKS_WITH_FIGURES
    budget = SAMPLE_FIGURES // len(assessment.stocks) // per_sample * per_sample
    latest = [line for line in lines[max(rows - budget, 0) : rows] if line.result]
    return {
        "stock": stock,
        "lines": lines,
        "methods": methods,
        "samples": [lines[at : at + per_sample] for at in range(0, rows, per_sample)],
        "quantities": tables.quantities_in(lines),
        "notes": notes,
        "note_numbers": {note.code: at for at, note in enumerate(notes, 1)},
        "overview": drawn
        and stock.results
        and _image(assessment.model_copy(update={"stocks": [stock]})),
        "series": [
            (
                describe(row.labels),
                tables.series_lines(row),
                drawn and at < SERIES_WITH_FIGURES and row.result and _image(row.result),
            )
            for at, row in enumerate(stock.dynamic)
        ],
        "trend": drawn and stock.trend and _image(stock.trend),
        "figures": [(line, _image(line.result)) for line in latest],
        "figures_left_out": answered - len(latest),
    }


def report(assessment: Assessment) -> str:
    sections = [_section(assessment, stock, at) for at, stock in enumerate(assessment.stocks)]
    used = dict.fromkeys(line.method for section in sections for line in section["lines"])
    return _templates.get_template("report.html").render(
        assessment=assessment, sections=sections, methods=[CATALOGUE[name] for name in used]
    )
