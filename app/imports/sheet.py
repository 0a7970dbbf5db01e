"""Finding the header and the body in a table, among titles, totals and footers."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from string import digits

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats, Ints, Mask
from app.imports import dates, words
from app.imports.numbers import Numbers
from app.imports.table import Codes, Table
from app.schemas.imports import ImportOptions, SkippedRows

ROWS_LOOKED_AT = 200
ROWS_LISTED = 20
# A title fills fewer of the columns than this.
HEADER_FILL = 0.6


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    role: words.Role | None
    holds: str
    """Mostly "numbers", "years", "dates" or "text"; or else "nothing"."""

    @property
    def name(self) -> str:
        return self.header or str(self.index + 1)


@dataclass
class Sheet:
    """A table, and which of its rows still count as data. Rows are numbered from 0 here."""

    table: Table
    numbers: Numbers
    rows: Ints
    header_row: int | None = None
    title: str = ""
    columns: list[Column] = field(default_factory=list)
    skipped: list[SkippedRows] = field(default_factory=list)

    @classmethod
    def of(cls, table: Table, options: ImportOptions) -> "Sheet":
        numbers = Numbers.of(table, options.decimal)
        if not np.isfinite(numbers.value).any():
            raise InputError("no_lengths", "The file holds no numbers. Send a table of lengths.")
        blank = table.texts == ""
        sheet = cls(table, numbers, np.flatnonzero(~blank[table.codes].all(axis=1)))
        sheet._find_body(options.header)
        return sheet

    def text(self, code: int) -> str:
        cell = self.table.values[code]
        return f"{cell:.15g}" if isinstance(cell, float) else cell.strip()

    def year_or_text(self, code: int) -> str:
        """A spreadsheet may have dressed a year as 2010.0 or 2,010."""
        text = self.text(code)
        digits = re.sub(r"\W", "", text) if re.fullmatch(r"[12]\W[09]\d\d", text) else ""
        value = float(digits) if digits else self.numbers.value[code]
        is_year = 1900 <= value <= dates.LAST_YEAR and value % 1 == 0
        return f"{value:.0f}" if is_year and np.isnan(self.numbers.upper[code]) else text

    def codes(self, column: Column) -> Codes:
        return np.asarray(self.table.codes[self.rows, column.index])

    def values(self, column: Column) -> Floats:
        return self.numbers.value[self.codes(column)]

    @cached_property
    def is_text(self) -> Mask:
        return np.isnan(self.numbers.value) & ~self.numbers.missing

    def matching(self, pattern: re.Pattern[str]) -> Mask:
        """For each distinct value, whether it is text that fits the pattern, numbers aside."""
        codes = np.flatnonzero(self.is_text & (np.strings.str_len(self.table.texts) < 25))
        # Without their numbers, a million ids are a few words.
        stems = np.strings.strip(self.table.texts[codes], digits + " -_/").tolist()
        matches = {stem for stem in set(stems) if pattern.fullmatch(words.plain(stem))}
        found = np.zeros(len(self.is_text), dtype=bool)
        found[codes] = np.fromiter(map(matches.__contains__, stems), bool, len(stems))
        return found

    def skip(self, which: Mask, reason: str) -> None:
        self._account(self.rows[which], reason)
        self.rows = self.rows[~which]

    def find(self, name: str, option: str) -> Column:
        tests: tuple[Callable[[Column], object], ...] = (
            lambda column: column.header == name,
            lambda column: column.header and words.plain(column.header) == words.plain(name),
            lambda column: str(column.index + 1) == name,
            lambda column: column.role == name.casefold(),
        )
        for matches in tests:
            if found := [column for column in self.columns if matches(column)]:
                return found[0]
        raise InputError(
            "unknown_column",
            f'`{option}` names "{name}", and the columns are {self.column_names()}.',
            f"/{option}",
        )

    def column_names(self, columns: list[Column] | None = None) -> str:
        names = [f'"{column.name[:40]}"' for column in columns or self.columns]
        return ", ".join(names[:12]) + (", …" if len(names) > 12 else "")

    def _account(self, rows: Ints, reason: str) -> None:
        if rows.size:
            listed = (rows[:ROWS_LISTED] + 1).tolist()
            self.skipped.append(SkippedRows(reason=reason, count=rows.size, rows=listed))

    def _find_body(self, has_header: bool | None) -> None:
        comments = np.strings.startswith(self.table.texts, "#")
        self.skip((comments & self.is_text)[self.table.codes[self.rows, 0]], "comment")
        start = self._first_row()
        above = self.table.codes[self.rows[:start]]
        self.title = " ".join(self.text(code) for code in above[above > 0][:50])
        self.skip(np.arange(len(self.rows)) < start, "title")
        self.columns = self._describe([""] * self.table.codes.shape[1], self.rows[1:])
        headers = [""] * self.table.codes.shape[1]
        if self.rows.size and (self._starts_with_header() if has_header is None else has_header):
            headers = self._take_header()
        if not self.rows.size:
            raise InputError("no_lengths", "The table has a header and no data under it.")
        self.columns = self._describe(headers, self.rows)
        every = np.arange(self.rows[0], self.rows[-1])
        self._account(every[~self.table.codes[every].any(axis=1)], "blank")

    def _first_row(self) -> int:
        top = self.table.codes[self.rows[:ROWS_LOOKED_AT]]
        filled, numeric = (
            (top > 0).sum(axis=1),
            np.isfinite(self.numbers.value[top]).sum(axis=1) > 0,
        )
        if not numeric.any():
            raise InputError("no_lengths", f"The first {ROWS_LOOKED_AT} rows hold no numbers.")
        wide = filled >= HEADER_FILL * np.median(filled[numeric])
        is_units = np.array([self._is_units(row) for row in top])
        leads = np.append((numeric | is_units)[1:], False) & wide
        captions = [self.text(row[(row > 0).argmax()]).endswith(":") for row in top]
        candidates = np.flatnonzero((leads | (numeric & wide)) & ~np.array(captions)).tolist()
        named = [
            at
            for at in candidates[:10]
            if leads[at]
            and any(
                words.role_of(self.text(code)) == "length"
                for code in top[at]
                if len(self.text(code)) < 30
            )
        ]
        if not candidates:
            return 0
        # A line of notes may look like data, but it is narrower than the table under it.
        first = candidates[0]
        if named and (
            named[0] == first or not numeric[named[0]] or filled[named[0]] > filled[first]
        ):
            return int(named[0]) if named[0] - first < 8 else int(first)
        return int(first)

    def _is_units(self, row: Codes) -> bool:
        texts = [self.text(code) for code in row if code]
        if not texts or np.isfinite(self.numbers.value[row]).any():
            return False
        bracketed = all(re.fullmatch(r"[(\[].*[)\]]", text) for text in texts)
        measures = any(re.fullmatch(r"\W*(cm|mm|in|kg|g)\W*", text, re.I) for text in texts)
        return bracketed or (measures and all(len(text) <= 10 for text in texts))

    def _starts_with_header(self) -> bool:
        first = self.table.codes[self.rows[0]]
        for column in self.columns:
            text = self.year_or_text(first[column.index])
            is_date = bool(dates.readings(text))
            if column.holds in ("numbers", "years") and self.is_text[first[column.index]]:
                return True
            if text and column.holds == "numbers" and is_date and self._stands_out(column, first):
                return True
            if text and column.holds == "dates" and not is_date:
                return True
        run = self.numbers.value[first]
        steps = np.diff(run[np.isfinite(run)][-5:])
        evenly_rising = len(steps) >= 3 and steps[0] > 0 and np.allclose(steps, steps[0])
        return bool(evenly_rising or not np.isfinite(run).any())

    def _stands_out(self, column: Column, first: Codes) -> bool:
        """A year over a column of counts: every other number in its row is a year too."""
        cells = [
            self.year_or_text(code)
            for code in first[column.index :]
            if np.isfinite(self.numbers.value[code])
        ]
        return (
            all(dates.readings(cell) for cell in cells)
            and column.index <= self.columns[0].index + 1
        )

    def _take_header(self) -> list[str]:
        self.header_row, self.rows = int(self.rows[0]), self.rows[1:]
        codes = self.table.codes[self.header_row]
        headers = [self.year_or_text(code) for code in codes]
        if self.rows.size and self._is_units(units := self.table.codes[self.rows[0]]):
            headers = [
                f"{h} {self.text(unit)}".strip() for h, unit in zip(headers, units, strict=True)
            ]
            self.skip(np.arange(len(self.rows)) == 0, "units")
        # R's write.table gives row names no header, so its headers stand one column too far left.
        if (
            not headers[-1]
            and headers[0]
            and self._counts_rows(0)
            and self.table.codes[self.rows, -1].all()
        ):
            headers = ["", *headers[:-1]]
        return headers

    def _counts_rows(self, index: int) -> bool:
        numbers = self.numbers.value[self.table.codes[self.rows[:ROWS_LOOKED_AT], index]]
        return len(numbers) > 1 and numbers[0] in (0, 1) and bool((np.diff(numbers) == 1).all())

    def row_numbers(self) -> Column | None:
        """A first column without a header that only counts the rows, as R and pandas write."""
        first = self.columns[0]
        unnamed = re.fullmatch(r"|x|\.\.\.1|unnamed: 0", first.header.casefold())
        return first if unnamed and self._counts_rows(first.index) else None

    def _describe(self, headers: list[str], rows: Ints) -> list[Column]:
        spread = rows[:: max(1, len(rows) // ROWS_LOOKED_AT)]
        filled = np.asarray(self.table.codes[rows].any(axis=0))
        columns = []
        for index, header in enumerate(headers):
            if header or filled[index]:
                column = Column(
                    index, header, words.role_of(header), self._holds(index, spread, rows)
                )
                if (
                    column.role is None
                    and column.holds in ("years", "dates")
                    and not dates.readings(header)
                ):
                    column = replace(column, role="year" if column.holds == "years" else "date")
                columns.append(column)
        return columns

    def _holds(self, index: int, spread: Ints, rows: Ints) -> str:
        codes = self.table.codes[spread, index]
        if self.numbers.missing[codes].all():
            codes = self.table.codes[rows, index]
        codes = codes[~self.numbers.missing[codes]][: 2 * ROWS_LOOKED_AT]
        if not codes.size:
            return "nothing"
        values = self.numbers.value[codes]
        if np.isfinite(values).mean() >= 0.5:
            values = values[np.isfinite(values)]
            years = (values >= 1900) & (values <= dates.LAST_YEAR) & (values % 1 == 0)
            compact_dates = values.min() > 19e6 and dates.readings(f"{values[0]:.0f}")
            return "years" if years.mean() > 0.9 else "dates" if compact_dates else "numbers"
        return (
            "dates"
            if np.mean([bool(dates.readings(self.text(c))) for c in codes[:30]]) > 0.5
            else "text"
        )
