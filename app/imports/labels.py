"""What sets the rows of a sheet apart: their dates, their other labels and their trips."""

import re

import numpy as np

from app import limits
from app.estimators.arrays import Ints
from app.imports.cells import dates, words
from app.imports.columns import Column
from app.imports.factors import Factor, Labels, require_few
from app.imports.layouts.readings import TIME_ROLES, Plan
from app.imports.sheet import Sheet
from app.schemas.imports import ImportOptions
from app.schemas.problems import Warnings


def header_labels(
    columns: list[Column], sheet: Sheet, options: ImportOptions, warnings: Warnings
) -> list[Labels]:
    """Labels for samples that each have a column."""
    parts = [
        (c.header, "") if dates.readings(c.header, serials=True) else dates.split_header(c.name)
        for c in columns
    ]
    dated = [date for date, _ in parts if date]
    rows = [(sheet.header_row or 0) + 1] * len(dated)
    whens = dict(
        zip(dated, dates.read_dates(dated, rows, options.date_order, warnings), strict=True)
    )
    return [
        {
            **(whens[date].labels() if date else {}),
            **({"sample": rest[: limits.TEXT]} if rest else {}),
        }
        for date, rest in parts
    ]


class RowLabels:
    def __init__(
        self, sheet: Sheet, plan: Plan, options: ImportOptions, warnings: Warnings
    ) -> None:
        self.sheet, self.plan, self.options, self.warnings = sheet, plan, options, warnings
        self.columns = [
            c
            for c in sheet.columns
            if c != plan.length and c not in plan.data and c.holds != "nothing"
        ]
        self.time_columns = self._time_columns()
        self.time = self._time()

    def groups(self) -> Factor:
        if self.options.group_by is not None:
            return self._chosen(self.options.group_by, "group_by")
        wide = self.plan.layout in ("classes-across", "classes-down")
        named = [
            column
            for column in self.columns
            if column not in self.time_columns.values()
            and (self._tells_stocks_apart(column) or (wide and self._labels_wide_rows(column)))
        ]
        return self._product(self.time, named[:20])

    def clusters(self, groups: Factor) -> Factor | None:
        """Trips, or else the port and date, where those differ within a sample."""
        if self.options.cluster_by is not None:
            trips = self._chosen(self.options.cluster_by, "cluster_by")
        else:
            named = [c for c in self.columns if c.role == "trip"]
            dated = any("date" in level for level in self.time.levels)
            named = named or [c for c in self.columns if c.role == "port" and dated]
            trips = self._product(self.time, named)
            if not named and len((groups * trips).levels) == len(groups.levels):
                return None
        if trips.levels == [{}]:
            return None
        # Ports and boats are typed in capitals one day and not the next.
        return Factor.of(trips.numbers, [{"id": _trip_id(level)} for level in trips.levels])

    def _tells_stocks_apart(self, column: Column) -> bool:
        return column.role == "stock" and bool(np.ptp(self.sheet.codes(column)))

    def _labels_wide_rows(self, column: Column) -> bool:
        if self.plan.layout == "classes-down":
            kinds = len(np.unique(self.sheet.codes(column)))
            return column.holds == "text" and 1 < kinds < len(self.sheet.rows) / 2
        return column.role not in ("summary", "sample_size", "count", "unit", "trip")

    def _time_columns(self) -> dict[str, Column]:
        found: dict[str, Column] = {}
        for column in self.columns:
            # "Data" is a date in Portuguese, and anything at all in English.
            other_data = words.plain(column.header) == "data" and column.holds == "text"
            if column.role in TIME_ROLES and not other_data:
                found.setdefault("date" if column.holds == "dates" else column.role, column)
        if self.options.date_column:
            found["date"] = self.sheet.find(self.options.date_column, "date_column")
        return found

    def _time(self) -> Factor:
        columns = self.time_columns
        if "date" in columns:
            return self._dates(columns["date"])
        time = self._product(
            Factor.none(len(self.sheet.rows)), [columns[r] for r in TIME_ROLES if r in columns]
        )
        return Factor.of(time.numbers, [_joined(level) for level in time.levels])

    def _dates(self, column: Column) -> Factor:
        codes, first, numbers = self._distinct(column)
        known = [i for i in np.argsort(first) if not self.sheet.numbers.missing[codes[i]]]
        texts, rows = [self.sheet.text(codes[i]) for i in known], self.sheet.rows[first[known]] + 1
        whens = dates.read_dates(texts, rows.tolist(), self.options.date_order, self.warnings)
        labels = dict(zip(known, whens, strict=True))
        return Factor.of(
            numbers,
            [{**labels[i].labels()} if i in labels else {"year": None} for i in range(len(codes))],
        )

    def _chosen(self, names: list[str], option: str) -> Factor:
        names = [
            part.strip()
            for name in names
            for part in self._split(name)
            if part.strip().casefold() != "none"
        ]
        derived = {"year": {"year"}, "month": {"year", "month"}, "date": {"year", "month", "date"}}
        keys, columns = set[str](), []
        for name in names:
            if name.casefold() in derived and self.time.levels != [{}]:
                keys |= derived[name.casefold()]
            elif (column := self.sheet.find(name, option)) in self.time_columns.values():
                role = next(role for role, found in self.time_columns.items() if found == column)
                keys |= derived.get(role, derived["date"])
            else:
                columns.append(column)
        time = self.time
        if "month" in keys and "date" not in keys:
            time = Factor(time.numbers, [_with_month(level) for level in time.levels])
        return self._product(time.keeping(keys), columns[:20])

    def _split(self, name: str) -> list[str]:
        return (
            [name]
            if any(column.header == name for column in self.sheet.columns)
            else name.split(",")
        )

    def _product(self, start: Factor, columns: list[Column]) -> Factor:
        for column in columns:
            codes, _, numbers = self._distinct(column)
            key = column.role if column in self.time_columns.values() else column.name.casefold()
            start *= Factor.of(
                numbers, [{str(key)[: limits.TEXT]: self._label(code)} for code in codes]
            )
        return start

    def _label(self, code: int) -> str | int | None:
        text = self.sheet.year_or_text(code)
        if self.sheet.numbers.missing[code]:
            return None
        whole = re.fullmatch(r"(0|[1-9][0-9]{0,14})([.,]0+)?", text)
        return int(whole[1]) if whole else text[: limits.TEXT]

    def _distinct(self, column: Column) -> tuple[Ints, Ints, Ints]:
        """The column's distinct codes, the first row of each, and each row's number among them."""
        codes = self.sheet.codes(column).astype(np.intp)
        blank = self.sheet.numbers.missing[codes]
        filled = codes[~blank]
        if (
            blank.any()
            and not blank[0]
            and (codes == 0).mean() >= 0.5
            and (np.diff(filled) != 0).all()
        ):
            codes = codes[np.maximum.accumulate(np.where(codes == 0, 0, np.arange(len(codes))))]
            self.warnings.add(
                "labels_filled_down",
                f'Column "{column.name}" gives each label once, so it was repeated in the blank '
                "cells below.",
            )
        elif blank.any():
            self.warnings.add(
                "labels_missing",
                f'Column "{column.name}" is blank in {blank.sum()} rows, from row '
                f"{self.sheet.rows[blank][0] + 1}. Their fish are kept, under a null label.",
            )
        distinct, first, numbers = np.unique(codes, return_index=True, return_inverse=True)
        require_few(len(distinct))
        return distinct, first, numbers


def _joined(parts: Labels) -> Labels:
    """Year, month and day from columns of their own, as one date where they make one."""
    month = parts.get("month")
    if isinstance(month, str):
        parts = parts | {"month": dates.MONTH_NUMBERS.get(words.plain(month), month)}
    found = dates.readings("-".join(str(parts.get(name)) for name in ("year", "month", "day")))
    return {**found["ymd"].labels()} if "ymd" in found and len(str(parts["year"])) == 4 else parts


def _with_month(level: Labels) -> Labels:
    return level | {"month": int(str(level["date"])[5:7])} if "date" in level else level


def _trip_id(level: Labels) -> str:
    parts = (value for name, value in level.items() if not (name == "year" and "date" in level))
    return " ".join(str(part) for part in parts).casefold()[: limits.TEXT]
