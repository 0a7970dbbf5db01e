"""The part of an assessment that rests on ages: by year, averaged, and by cohort.

Sparre and Venema (1998), sections 4.4.1 to 4.4.3.
"""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from app import progress
from app.samples.age_tables import Aged, averaged, cohorts, joined
from app.samples.pooling import pooled
from app.schemas.assessments import AgeTable, AssessmentRequest, Row, Stock
from app.schemas.base import Labels
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Warnings
from app.schemas.samples import AgeSample
from app.services.assessment._methods import Methods, attempt, request_for
from app.services.entry import AnyEntry


def aged_samples(stock: Stock) -> list[Aged]:
    return [Aged(s.labels, s.sample) for s in stock.samples if isinstance(s.sample, AgeSample)]


@dataclass(frozen=True)
class _Fitter:
    stock: Stock
    bootstrap: Bootstrap | None

    def row(self, entry: AnyEntry, labels: Labels, sample: AgeSample, **more: Any) -> Row:
        more |= {"fit": self.stock.age_fit} if self.stock.age_fit else {}
        request = request_for(entry, self.stock, self.bootstrap, sample=sample, **more)
        return Row(labels=labels, method=entry.name, **attempt(entry.run, request))

    def table(self, curve: AnyEntry, labels: Labels, years: dict[int, AgeSample]) -> AgeTable:
        span: Labels = {"years": f"{min(years)}–{max(years)}"}
        average = self.row(curve, span | labels, averaged(years))
        first = self.stock.first_age
        first = average.result.used.first_age if first is None and average.result else first
        rows = []
        for hatched, sample in progress.each([] if first is None else list(cohorts(years, first))):
            # Its older ages were not looked for, so they must not count as empty.
            last = min(sample.ages[-1], self.stock.last_age or sample.ages[-1])
            if last > sample.ages[0]:
                own = {"cohort": hatched} | labels
                rows.append(self.row(curve, own, sample, first_age=sample.ages[0], last_age=last))
        return AgeTable(labels=labels, average=average, cohorts=rows)


def assess_ages(
    request: AssessmentRequest, stock: Stock, methods: Methods, warnings: Warnings
) -> dict[str, Any]:
    fitter, entries = _Fitter(stock, request.bootstrap), methods.all_for("each age sample")
    results, tables = [], []
    with progress.stage(0, 0.8):
        for labels, parts in progress.each(pooled(aged_samples(stock), request.pool)):
            sample = joined(parts)
            results += [fitter.row(entry, labels, sample) for entry in progress.each(entries)]
    curve = next((entry for entry in entries if "last_age" in entry.request.model_fields), None)
    with progress.stage(0.8, 1):
        for series, years in progress.each(list(_by_series(stock).items()) if curve else []):
            if curve and len(years) > 1:
                tables.append(fitter.table(curve, dict(series), years))
    if any(table.cohorts for table in tables):
        warnings.add(
            "cohorts_need_catches",
            "The curves by cohort compare counts between years. They hold only if those are total "
            "catches or catch rates, and not the numbers of fish that happened to be aged.",
        )
    return {"results": results} | ({"age_tables": tables} if tables else {})


def _by_series(stock: Stock) -> dict[tuple[Any, ...], dict[int, AgeSample]]:
    found: dict[tuple[Any, ...], dict[int, AgeSample]] = defaultdict(dict)
    for _, parts in pooled(aged_samples(stock), "year"):
        if parts[0].has_fish and (year := parts[0].year):
            found[tuple(sorted(parts[0].series.items()))][year] = joined(parts)
    return found


def ages_cost(request: AssessmentRequest, stock: Stock, methods: Methods) -> float:
    entries = methods.all_for("each age sample")
    # Each year also begins about one cohort.
    return sum(
        entry.cost(request_for(entry, stock, request.bootstrap, sample=joined(parts)))
        for _, parts in pooled(aged_samples(stock), request.pool)
        for entry in entries + entries[:1]
    )
