"""Telling from a sheet's columns where its lengths and counts are."""

import re
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from app.errors import InputError
from app.imports.cells import words
from app.imports.cells.numbers import Numbers
from app.imports.cells.table import Codes, Table
from app.imports.columns import (
    Column,
    numbers_the_rows,
    rises,
    steps_through_classes,
    varies_like_counts,
)
from app.imports.headers import row_numbers
from app.imports.sheet import Sheet
from app.schemas.imports import ImportOptions, Layout
from app.schemas.problems import Warnings

TIME_ROLES = ("date", "year", "month", "day")
NUMERIC = ("numbers", "years", "nothing")
CLASS_PREFIX = re.compile(r"^(x|l|len|length|lc|bin|cl|tl|fl)[ _.]?(?=\d)", re.IGNORECASE)


@dataclass(frozen=True)
class Plan:
    """`data` are the columns of counts, or of fish when there is no `length` column."""

    layout: Layout
    length: Column | None
    data: list[Column]


def header_classes(columns: list[Column], decimal: str | None) -> tuple[Numbers, Codes]:
    """Headers such as 22, X22, L22 and 22-24 as numbers, and each column's code among them."""
    table = Table.of([[CLASS_PREFIX.sub("", column.header) for column in columns]])
    return Numbers.of(table, decimal), table.codes[0]


def detect(sheet: Sheet, options: ImportOptions, warnings: Warnings) -> Plan:
    return _Detector(sheet, options, warnings).plan()


class _Detector:
    def __init__(self, sheet: Sheet, options: ImportOptions, warnings: Warnings) -> None:
        self.sheet, self.options, self.warnings = sheet, options, warnings
        self.numeric = [column for column in sheet.columns if column.holds in NUMERIC]
        self.dated = [column for column in self.numeric if column.dated and not column.role]
        index = row_numbers(sheet)
        if index and self._has_lengths_beside(index):
            self.numeric.remove(index)
            sheet.columns.remove(index)
        taken = [options.date_column, *(options.group_by or ()), *(options.cluster_by or ())]
        self.unnamed = [
            column
            for column in self.numeric
            if column.role is None
            and column.name not in taken
            and (column.header or column.holds != "nothing")
        ]

    def plan(self) -> Plan:
        options, layout = self.options, self.options.layout
        if layout == "fish-columns":
            return self._fish_columns()
        if layout == "classes-across":
            return Plan(
                layout, None, self._classes() or self._give_up("no headers that are classes")
            )
        if options.length_column:
            return self._beside(self.sheet.find(options.length_column, "length_column"))
        if length := self._named_length():
            return self._beside(length)
        if not layout and (classes := self._classes()):
            return Plan("classes-across", None, classes)
        corner = self.sheet.columns[0]
        # "Year" in the corner may name the headers to its right, and not the lengths below.
        if (
            self.dated
            and corner.role in TIME_ROLES
            and corner.holds == "numbers"
            and self._rises(corner)
        ):
            self.unnamed.insert(0, corner)
        if not self.unnamed:
            self._give_up("no column that looks like lengths")
        first = self.unnamed[0]
        if not layout and (first in self.dated or self._ragged()):
            return self._fish_columns()
        if len(self.unnamed) > 1 and not self._lists_classes(first):
            self._give_up("several columns that could be the lengths")
        self.warnings.add(
            "column_assumed",
            f'No header says "length", so column "{first.name}" was taken for the lengths. '
            "`length_column` overrides it.",
        )
        return self._beside(first)

    def _named_length(self) -> Column | None:
        named = [column for column in self.sheet.columns if column.role == "length"]
        usable = [column for column in named if column.holds == "numbers"]
        if any(column.holds == "dates" for column in named) and not usable and not self._classes():
            self._give_up(
                "dates for lengths: a spreadsheet may have turned classes such as 6-7 into dates"
            )
        if len(usable) > 1 and self._classes():
            return None
        if usable and all(words.MEAN_LENGTH.search(words.plain(c.header)) for c in usable):
            raise InputError(
                "no_lengths",
                "The file holds mean lengths, not measurements. Send them to `gedamke-hoenig` as "
                "its `series`, or name the column in `length_column` to read it anyway.",
                "/length_column",
            )
        limits = [column for column in usable if not words.UPPER.search(words.plain(column.header))]
        labelled = [column for column in limits if words.class_label_in(column.header)]
        if len(usable := labelled[:1] or limits or usable) > 1:
            raise InputError(
                "ambiguous_column",
                f"{self.sheet.column_names(usable)} could each be the lengths. Name the one that "
                "L∞ is measured in with `length_column`.",
                "/length_column",
            )
        return usable[0] if usable else None

    def _beside(self, length: Column) -> Plan:
        """The layout, given the column of lengths."""
        layout, sheet = self.options.layout, self.sheet
        if layout == "fish-rows":
            return Plan(layout, length, [])
        if self.options.count_column:
            return Plan(
                "count-rows", length, [sheet.find(self.options.count_column, "count_column")]
            )
        others = [column for column in self.numeric if column != length]
        classed = bool(layout) or self._lists_classes(length) or len(self.dated) > 1
        counts = self._counts_among(others, length, classed)
        if len(counts) > 1 and not classed:
            raise InputError(
                "ambiguous_column",
                f"The counts could be in any of {sheet.column_names(counts)}. Name them with "
                "`count_column`, or give `layout` as fish-rows.",
                "/count_column",
            )
        if not counts:
            return (
                self._give_up("no columns of counts") if layout else Plan("fish-rows", length, [])
            )
        if len(counts) > 1 or counts[0] in self.dated or layout == "classes-down":
            return Plan("classes-down", length, counts)
        if not words.PLAIN_COUNT.fullmatch(words.plain(counts[0].header)):
            self.warnings.add(
                "column_assumed",
                f'Column "{counts[0].name}" was taken for the counts. If each row is one fish, '
                "give `layout` as fish-rows.",
            )
        return Plan("count-rows", length, counts)

    def _counts_among(self, columns: list[Column], length: Column, classed: bool) -> list[Column]:
        """Beside classes, any column that varies as counts do may hold them, whatever its name."""
        known, one_table = self.sheet.known, self._rises(length)
        # Counts may happen to rise by one, but an id seldom follows a column of classes.
        ids = [
            c
            for c in columns
            if numbers_the_rows(known(c)) and not (classed and c.index > length.index)
        ]
        columns = [column for column in columns if column not in ids or column in self.dated]
        named = [column for column in columns if column.role == "count"]
        if not classed:
            return named
        if dated := [column for column in columns if column in self.dated]:
            return dated
        varying = [c for c in columns if c.holds == "numbers" and varies_like_counts(known(c))]
        samples = [
            c for c in varying if c.role in ("trip", "port", "stock", "label", "sample_size")
        ]
        free = [c for c in columns if c in self.unnamed and (one_table or c in varying)]
        if len(named) == 1 and self.options.layout != "classes-down":
            if passed_over := free + samples:
                self.warnings.add(
                    "columns_skipped",
                    f"Columns not read: {self.sheet.column_names(passed_over)}. If they hold "
                    "counts too, give `layout` as classes-down.",
                )
            return named
        last_resort = [c for c in varying if c.role in ("summary", "percent")][:1]
        return [c for c in columns if c in named + free + samples] or last_resort

    def _fish_columns(self) -> Plan:
        columns = [c for c in self.numeric if c in self.unnamed or c.role == "length"]
        if self.options.layout:
            columns = columns or self.numeric
        elif any(c.holds == "nothing" and c not in self.dated for c in columns):
            self._give_up("an empty column where the lengths would be")
        elif not (self.dated and self._gapless(columns)):
            self.warnings.add(
                "column_assumed",
                "Each column was taken for a sample of single fish. If they hold counts, the file "
                "needs a column of lengths. `layout` overrides it.",
            )
        return Plan("fish-columns", None, columns or self._give_up("no columns of numbers"))

    def _classes(self) -> list[Column]:
        """The columns whose headers are length classes, if they are."""
        if not self.numeric:
            return []
        numbers, codes = header_classes(self.numeric, self.options.decimal or "point")
        values = numbers.value[codes]
        found = [c for c, value in zip(self.numeric, values, strict=True) if np.isfinite(value)]
        if self.options.layout == "classes-across":
            return found
        rest = [column for column in self.numeric if column not in found]
        classes_down = any(c.role is None and c.holds == "numbers" and self._rises(c) for c in rest)
        mostly_dates = sum(column in self.dated for column in found) > len(found) / 2
        if len(found) < 3 or mostly_dates or classes_down:
            return []
        listed = values[np.isfinite(values)]
        if (np.diff(listed) < 0).any() and np.isin(listed + 0.1, listed).sum() >= 3:
            self._give_up("its classes twice, the second time ending in .1: keep one set a file")
        among = [c for c in rest if c.index > found[0].index and c.holds == "numbers"]
        if stray := [c for c in among if c.index < found[-1].index or c.role is None]:
            self._give_up(f'a header among its classes that is no length, "{stray[0].name[:40]}"')
        return found

    def _rises(self, column: Column) -> bool:
        return rises(self.sheet.known(column))

    def _lists_classes(self, column: Column) -> bool:
        """Whether a length stands once for each date or label, as a class does and fish do not."""
        sheet, lengths = self.sheet, self.sheet.known(column)
        if rises(lengths) or steps_through_classes(lengths):
            return True
        cells = sheet.table.codes[sheet.rows[:5000]]
        cells = cells[np.isfinite(sheet.numbers.value[cells[:, column.index]])]
        labels = [
            c.index
            for c in sheet.columns
            if (c.holds != "numbers" or c.role in ("month", "trip", "label"))
            and len(np.unique(cells[:, c.index])) <= len(cells) / 3
        ]
        once = len(np.unique(cells[:, [column.index, *labels]], axis=0)) == len(cells)
        return once and steps_through_classes(np.unique(lengths))

    def _gapless(self, columns: list[Column]) -> bool:
        """Columns of single fish have no blanks or zeros until they end."""
        filled = np.array([self.sheet.values(column) > 0 for column in columns])
        return bool((filled[:, 1:] <= filled[:, :-1]).all())

    def _ragged(self) -> bool:
        columns = self.unnamed
        if len(columns) < len(self.sheet.columns) or self._rises(columns[0]):
            return False
        return (
            self._gapless(columns)
            and len({len(self.sheet.known(column)) for column in columns}) > 1
        )

    def _has_lengths_beside(self, index: Column) -> bool:
        if any(column.role in ("length", "year", "date") for column in self.sheet.columns):
            return True
        # Classes from length 1 would be empty somewhere, and single fish are never 0.
        others = [column for column in self.numeric if column != index]
        if not (others and index.header in ("", "X") and self.sheet.header_row is not None):
            return False
        if self.options.layout == "classes-down" or not self._gapless(others):
            return False
        self.warnings.add(
            "column_assumed",
            "The first column was taken for row numbers. If it holds classes, give `layout` as "
            "classes-down.",
        )
        return True

    def _give_up(self, what: str) -> NoReturn:
        raise InputError(
            "ambiguous_column",
            f"The file has {what}. Its columns are {self.sheet.column_names()}. "
            "Give `length_column` or `layout`.",
            "/length_column",
        )
