"""The part of an assessment that rests on a series of mean lengths."""

from typing import Any

from pydantic import ValidationError

from app import progress
from app.errors import InputError
from app.schemas.assessments import AssessmentRequest, EffortRow, Stock
from app.schemas.methods.series import MeanLengthSeries
from app.schemas.parsing import explain
from app.schemas.problems import Warnings
from app.services.assessment._methods import Methods, attempt, request_for
from app.services.assessment._trend import trend_through
from app.services.entry import AnyEntry


def _on_effort(
    entry: AnyEntry, request: AssessmentRequest, stock: Stock, series: MeanLengthSeries
) -> object:
    asked = request_for(entry, stock, request.bootstrap, **vars(series))
    try:
        checked = entry.request.model_validate(vars(asked))
    except ValidationError as error:
        if None in (stock.effort or ()):
            raise InputError(
                "too_few_observations", f"{entry.name} needs the effort of every year.", "/effort"
            ) from None
        raise explain(error) from None
    return entry.run(checked)


def assess_means(
    request: AssessmentRequest,
    stock: Stock,
    series: MeanLengthSeries,
    methods: Methods,
    warnings: Warnings,
) -> dict[str, Any]:
    found: dict[str, Any] = {}
    with progress.stage(0, 0.7):
        if entry := methods.one_for("the trend"):
            trend = trend_through(series, entry, stock, stock.lc, request.bootstrap, warnings)
            found |= {"trend": trend} if trend else {}
    with progress.stage(0.7, 1):
        rows = [
            EffortRow(method=entry.name, **attempt(_on_effort, entry, request, stock, series))
            for entry in progress.each(methods.all_for("effort"))
        ]
    return found | ({"effort": rows} if rows else {})
