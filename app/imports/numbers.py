"""Cells to numbers, whichever way decimals and thousands are marked."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats, Mask
from app.imports.table import Table
from app.imports.words import MISSING

_NUMBER = r"(?:\d[\d.,]*|[.,]\d+)"
_UNIT = r"(?: ?(?P<unit>cm|mm|in))?"
FORMS = re.compile(
    rf"(?P<side><=?|>=?|≥|≤)? ?(?P<low>[-+]?{_NUMBER}(?:e[-+]?\d+)?)(?P<plus> ?\+)?{_UNIT}"
    rf"|[\[(](?P<from>{_NUMBER})(?:[;-] ?|, ?)(?P<to>{_NUMBER})[\[\])]"
    rf"|(?P<start>{_NUMBER}) ?(?:-|–|—|to|a|à) ?<?(?P<end>{_NUMBER})(?: ?(?:cm|mm|in))?",
    re.ASCII,
)
SPACED_THOUSANDS = re.compile(r"(?<=\d)[ '’](?=\d{3}\b)")
EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
PLAIN = re.compile(r"\d{1,15}(\.(\d\d?|\d{4,20}))?", re.ASCII)
_WITH_POINT = re.compile(r"[-+]?(\d*|[1-9]\d{0,2}(,\d{3})+)(\.\d*)?(e[-+]?\d+)?")
_SWAP = str.maketrans(".,", ",.")


@dataclass(frozen=True)
class Numbers:
    """What each of a table's distinct values says as a number or a class; NaN if it is neither."""

    value: Floats
    upper: Floats
    """Of a class such as 6-7. It is +inf for 80+, and −inf for <10, whose `value` is 10."""
    missing: Mask
    doubtful: Mask
    """Such as 1.234, in a file that does not show which mark is the decimal one."""
    units: dict[int, str]

    @classmethod
    def of(cls, table: Table, decimal: str | None) -> "Numbers":
        size = len(table.values)
        value, upper = np.full(size, np.nan), np.full(size, np.nan)
        missing, doubtful = np.zeros(size, bool), np.zeros(size, bool)
        marks, others, units = set(), {}, {}
        for code, cell in enumerate(table.values):
            if isinstance(cell, float):
                value[code] = cell
            elif simple := PLAIN.fullmatch(cell):
                value[code] = float(cell)
                marks.add("point" if simple[1] else None)
            elif (text := unicodedata.normalize("NFKC", cell[:100]).strip().casefold()) in MISSING:
                missing[code] = True
            elif len(text) < 60 and (form := FORMS.fullmatch(_tidy(text))):
                others[code] = form
                marks.update(map(_decimal_mark, _limits(form)))
        marks.discard(None)
        decimal = decimal or (marks.pop() if len(marks) == 1 else None)
        decimal = decimal or ("point" if table.comma_separated and not marks else None)
        for code, form in others.items():
            low, *high = _limits(form)
            value[code] = _number(low, decimal)
            doubtful[code] = not decimal and bool(EITHER_WAY.fullmatch(low))
            if high:
                upper[code] = _number(high[0], decimal)
            elif form["side"] or form["plus"]:
                upper[code] = -np.inf if (form["side"] or ">")[0] in "<≤" else np.inf
            if form["unit"]:
                units[code] = form["unit"]
        value[~np.isfinite(value) | (np.isfinite(upper) & (upper <= value))] = np.nan
        return cls(value, upper, missing, doubtful, units)


def _tidy(text: str) -> str:
    return SPACED_THOUSANDS.sub("", text.lstrip("'").replace("−", "-"))


def _limits(form: re.Match[str]) -> list[str]:
    return [text for text in form.group("low", "from", "to", "start", "end") if text]


def _decimal_mark(text: str) -> str | None:
    """The mark that the text can only be read with, if there is just one."""
    point, comma = (bool(_WITH_POINT.fullmatch(t)) for t in (text, text.translate(_SWAP)))
    return None if point == comma else "point" if point else "comma"


def _number(text: str, decimal: str | None) -> float:
    if (_decimal_mark(text) or decimal) == "comma":
        text = text.translate(_SWAP)
    return float(text.replace(",", "")) if _WITH_POINT.fullmatch(text) else np.nan
