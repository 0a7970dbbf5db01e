"""Telling from a sheet's columns where its lengths and counts are."""

import re
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats
from app.imports import dates, words
from app.imports.numbers import Numbers
from app.imports.sheet import Column, Sheet
from app.imports.table import Codes, Table
from app.schemas.imports import ImportOptions, Layout
from app.schemas.problems import Warnings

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
        self.dated = [column for column in self.numeric if dates.readings(column.header)]
        index = sheet.row_numbers()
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
        if not self.unnamed:
            self._give_up("no column that looks like lengths")
        first = self.unnamed[0]
        if not layout and (first in self.dated or self._ragged()):
            return self._fish_columns()
        if len(self.unnamed) > 1 and not self._one_row_a_class(first):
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
        named = [c for c in others if c.role == "count" and not self._only_counts_rows(c)]
        free = [column for column in others if column in self.unnamed]
        if len(named) == 1 and layout != "classes-down" and not self.dated:
            return Plan("count-rows", length, named)
        counts = [
            column for column in others if column in named or column in free or column in self.dated
        ]
        if not counts and self._rises(length):
            counts = [column for column in others if column.role == "summary"]
        if self.dated or layout == "classes-down" or (len(counts) > 1 and self._rises(length)):
            return Plan("classes-down", length, counts or self._give_up("no columns of counts"))
        if len(counts) == 1 and (layout or self._one_row_a_class(length)):
            self.warnings.add(
                "column_assumed",
                f'Column "{counts[0].name}" was taken for the counts. If each row is one fish, '
                "give `layout` as fish-rows.",
            )
            return Plan("count-rows", length, counts)
        if layout or named:
            raise InputError(
                "ambiguous_column",
                f"The counts could be in any of {sheet.column_names(counts or others)}. Name them "
                "with `count_column`, or give `layout` as fish-rows.",
                "/count_column",
            )
        return Plan("fish-rows", length, [])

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
        numbers, codes = header_classes(self.numeric, self.options.decimal)
        values = numbers.value[codes]
        found = [c for c, value in zip(self.numeric, values, strict=True) if np.isfinite(value)]
        if self.options.layout == "classes-across":
            return found
        rest = [column for column in self.numeric if column not in found]
        classes_down = any(c.role is None and c.holds == "numbers" and self._rises(c) for c in rest)
        mostly_dates = sum(column in self.dated for column in found) > len(found) / 2
        if len(found) < 3 or mostly_dates or classes_down:
            return []
        if stray := [c for c in rest if found[0].index < c.index < found[-1].index]:
            self._give_up(f'a header among its classes that is no length, "{stray[0].name[:40]}"')
        return found

    def _known(self, column: Column) -> Floats:
        values = self.sheet.values(column)
        return values[np.isfinite(values)]

    def _rises(self, column: Column) -> bool:
        """Whether the column could list classes: distinct values, in order or evenly spaced."""
        values = self._known(column)
        steps, gaps = np.diff(values), np.diff(np.sort(values))
        if not steps.size or not gaps.all():
            return False
        return bool((steps > 0).all() or (steps < 0).all() or np.allclose(gaps, gaps[0]))

    def _one_row_a_class(self, column: Column) -> bool:
        """Whether lengths do not repeat, but for other dates or labels."""
        labels = [
            c.index
            for c in self.sheet.columns
            if c.holds != "numbers" or c.role in ("month", "other")
        ]
        keys = self.sheet.table.codes[self.sheet.rows[:5000]][:, [column.index, *labels]]
        keys = keys[np.isfinite(self.sheet.numbers.value[keys[:, 0]])]
        distinct = np.unique(self._known(column))
        gaps = np.diff(distinct)
        regular = gaps.size and np.isclose(gaps, gaps.min()).mean() > 0.5
        return self._rises(column) or bool(regular and len(np.unique(keys, axis=0)) == len(keys))

    def _only_counts_rows(self, column: Column) -> bool:
        """A "No." that numbers the fish is no count."""
        values = self._known(column)
        return len(values) > 5 and bool((np.diff(values) == 1).mean() > 0.8)

    def _gapless(self, columns: list[Column]) -> bool:
        """Columns of single fish have no blanks or zeros until they end."""
        filled = np.array([self.sheet.values(column) > 0 for column in columns])
        return bool((filled[:, 1:] <= filled[:, :-1]).all())

    def _ragged(self) -> bool:
        columns = self.unnamed
        if len(columns) < len(self.sheet.columns) or self._rises(columns[0]):
            return False
        return self._gapless(columns) and len({len(self._known(column)) for column in columns}) > 1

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
