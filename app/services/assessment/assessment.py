from typing import Any

import numpy as np

from app import __version__, limits, progress
from app.errors import InputError
from app.samples.pooling import Group, has_fish, pool
from app.schemas.assessments import (
    Assessment,
    AssessmentRequest,
    Biology,
    FileAssessmentOptions,
    Row,
    Stock,
    StockAssessment,
    describe,
)
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Problem, Warnings
from app.schemas.results import Quantity
from app.schemas.samples import LengthSample
from app.services import costs, examples
from app.services.assessment._from_file import request_from_file
from app.services.assessment._lc import common_lc, sound_samples
from app.services.assessment._trend import FEWEST_YEARS, by_year, trend
from app.services.entry import Entry, FromFile
from app.services.lengths import (
    beverton_holt,
    ehrhardt_ault,
    jones_van_zalinge,
    lbspr,
    length_catch_curve,
    powell_wetherall,
)
from app.services.series import gedamke_hoenig

METHODS: list[Entry[Any, Any]] = [
    beverton_holt.ENTRY,
    ehrhardt_ault.ENTRY,
    length_catch_curve.ENTRY,
    jones_van_zalinge.ENTRY,
    powell_wetherall.ENTRY,
    lbspr.ENTRY,
]
DISAGREEING_RATIO = 1.25
DISAGREEING_RATIO_WITHOUT_INTERVALS = 1.5


def _methods(request: AssessmentRequest, stock: Stock) -> list[Entry[Any, Any]]:
    if request.methods:
        return [entry for entry in METHODS if entry.name in request.methods]
    return [entry for entry in METHODS if not _lacking(entry, stock)]


def _lacking(entry: Entry[Any, Any], stock: Stock) -> list[str]:
    required = (name for name, field in entry.request.model_fields.items() if field.is_required())
    return [name for name in required if getattr(stock, name, True) is None]


def _request(
    entry: Entry[Any, Any],
    stock: Stock,
    sample: LengthSample,
    lc: float | None,
    bootstrap: Bootstrap | None,
) -> Any:
    """Each method takes from the stock the fields that it knows."""
    if lacking := _lacking(entry, stock):
        raise InputError("invalid_request", f"{entry.name} needs the stock's `{lacking[0]}`.")
    fields = entry.request.model_fields
    offered = vars(stock) | {
        "sample": sample,
        "lc": None if stock.range and "range" in fields else lc,
        "k": stock.growth.k,
        "k_se": stock.growth.k_se or _spread_of_k(stock),
        "bootstrap": bootstrap,
    }
    return entry.request.model_construct(
        **{name: offered[name] for name in fields if name in offered}
    )


def _spread_of_k(stock: Stock) -> float | None:
    return float(np.std([draw.k for draw in stock.growth.draws])) if stock.growth.draws else None


def _rows(request: AssessmentRequest, stock: Stock, group: Group, lc: float | None) -> list[Row]:
    rows, methods, sample = [], _methods(request, stock), None
    for number, entry in enumerate(methods):
        with progress.stage(number / len(methods), (number + 1) / len(methods)):
            try:
                sample = sample or group.sample()
                outcome = {
                    "result": entry.run(_request(entry, stock, sample, lc, request.bootstrap))
                }
            except InputError as error:
                outcome = {"problem": Problem.of(error)}
        rows.append(Row(labels=group.labels, method=entry.name, **outcome))
    return rows


def _apart(low: Quantity, high: Quantity) -> bool:
    if low.upper is None or high.lower is None:
        return high.value > DISAGREEING_RATIO_WITHOUT_INTERVALS * low.value
    return high.value > DISAGREEING_RATIO * low.value and high.lower > low.upper


def _check_agreement(rows: list[Row], warnings: Warnings) -> None:
    found = [(row.method, row.result.estimates["z"]) for row in rows if row.result]
    pairs = [(low, high) for low in found for high in found if _apart(low[1], high[1])]
    if pairs:
        (low_name, low), (high_name, high) = max(pairs, key=lambda p: p[1][1].value / p[0][1].value)
        warnings.add(
            "methods_disagree",
            f"{describe(rows[0].labels)}: {low_name} gives Z = {low.value:.3g} and {high_name} "
            f"{high.value:.3g}, further apart than chance explains.",
        )


def _wants_trend(request: AssessmentRequest) -> bool:
    return not request.methods or gedamke_hoenig.ENTRY.name in request.methods


def _assess_stock(request: AssessmentRequest, stock: Stock) -> StockAssessment:
    warnings, groups = Warnings(stock.import_warnings), pool(stock.samples, request.pool)
    sound = sound_samples(stock, warnings)
    lc, results, steps = common_lc(stock, sound, warnings), [], len(groups) + 3
    for number, group in enumerate(groups):
        with progress.stage(number / steps, (number + 1) / steps):
            rows = _rows(request, stock, group, lc)
        _check_agreement(rows, warnings)
        results += rows
    found = None
    if lc is not None and _wants_trend(request):
        with progress.stage(len(groups) / steps, 1):
            found = trend(stock, sound, lc, request.bootstrap, bool(request.methods), warnings)
    return StockAssessment(
        name=stock.name,
        unit=stock.unit,
        inputs=Biology(**{name: getattr(stock, name) for name in Biology.model_fields}),
        lc=lc,
        results=results,
        warnings=warnings,
        **({"trend": found} if found else {}),
    )


def assess(request: AssessmentRequest) -> Assessment:
    done, total, stocks = 0, sum(len(stock.samples) for stock in request.stocks), []
    for stock in request.stocks:
        with progress.stage(done / total, (done + len(stock.samples)) / total):
            stocks.append(_assess_stock(request, stock))
        done += len(stock.samples)
    return Assessment(
        method="assessment",
        version=__version__,
        pool=request.pool,
        bootstrap=request.bootstrap and Bootstrap(**vars(request.bootstrap)),
        stocks=stocks,
    )


def _cost(request: AssessmentRequest) -> float:
    """It also refuses an assessment whose result would be too large to hold."""
    seconds = plotted = 0.0
    resamples = request.bootstrap.resamples if request.bootstrap else 0
    for stock in request.stocks:
        methods = [entry for entry in _methods(request, stock) if not _lacking(entry, stock)]
        for group in pool(stock.samples, request.pool):
            sample = max((each.sample for each in group.members), key=lambda s: len(s.lengths))
            entries = sum(len(each.sample.lengths) for each in group.members)
            seconds += entries * costs.PER_ENTRY * len(methods)
            if has_fish(sample):
                plotted += costs.length_classes(sample) * len(methods)
                seconds += sum(
                    e.cost(_request(e, stock, sample, None, request.bootstrap)) for e in methods
                )
        if _wants_trend(request) and (years := len(by_year(stock.samples))) >= FEWEST_YEARS:
            seconds += gedamke_hoenig.seconds(years, 2, resamples)
    if plotted > limits.PLOTTED_POINTS:
        raise InputError(
            "limit_exceeded",
            f"Classes times samples times methods may be at most {limits.PLOTTED_POINTS:,}. "
            "Split the assessment, or use wider classes.",
            "/stocks",
        )
    return seconds


ENTRY = Entry(
    name="assessment",
    kind="assessment",
    title="Assessment with every length method",
    data_needed="Length samples of one or more stocks, with L∞ and K; M and maturity if known.",
    assumptions="Those of each method. Growth and selection stay the same over a stock's years.",
    citation="See each method.",
    request=AssessmentRequest,
    result=Assessment,
    compute=assess,
    cost=_cost,
    from_file=FromFile(
        FileAssessmentOptions, request_from_file, {"growth": examples.GOATFISH["growth"]}
    ),
    example={
        "stocks": [
            {
                "name": "Goatfish, Manila Bay",
                "growth": examples.GOATFISH["growth"],
                "samples": [{"labels": {}, "sample": examples.GOATFISH["sample"]}],
            }
        ]
    },
)
