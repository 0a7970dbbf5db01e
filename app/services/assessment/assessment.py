from functools import partial

from app import __version__, progress
from app.samples.pooling import members_of, pool
from app.schemas.assessments import (
    Assessment,
    AssessmentRequest,
    Biology,
    FileAssessmentOptions,
    Row,
    Stock,
    StockAssessment,
    offering,
)
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Warnings
from app.services import examples
from app.services.assessment._from_file import request_from_file
from app.services.assessment._lc import common_lc, sound_samples
from app.services.assessment._methods import Methods
from app.services.assessment._rows import Shared, check_agreement, rows_of
from app.services.assessment._series import series_rows
from app.services.assessment._size import cost, limit_plotted_points
from app.services.assessment._trend import trend
from app.services.entry import AnyEntry, Entry, FromFile


def _assess_stock(request: AssessmentRequest, stock: Stock, methods: Methods) -> StockAssessment:
    warnings, members = (
        Warnings(stock.import_warnings),
        members_of(stock.samples, stock.growth.linf),
    )
    groups = pool(members, request.pool)
    sound = sound_samples(members, stock.growth.linf, warnings)
    lc = common_lc(stock, sound, request.bootstrap, warnings)
    shared = Shared.of(groups, lc)
    results: list[Row] = []
    # The dynamic catch curve and the trend each take about as long as a few samples.
    steps = len(groups) + 6
    for number, group in enumerate(groups):
        with progress.stage(number / steps, (number + 1) / steps):
            rows = rows_of(group, methods.each_sample, stock, shared, request.bootstrap)
        check_agreement(rows, warnings)
        results += rows
    dynamic, found, fitted = [], None, (len(groups) + 3) / steps
    if methods.each_series:
        with progress.stage(len(groups) / steps, fitted):
            dynamic = series_rows(methods.each_series, stock, sound, request.bootstrap)
    if lc.value is not None and methods.trend:
        with progress.stage(fitted, 1):
            asked = bool(request.methods)
            found = trend(methods.trend, stock, sound, lc.value, request.bootstrap, asked, warnings)
    return StockAssessment(
        name=stock.name,
        unit=stock.unit,
        inputs=Biology(**{name: getattr(stock, name) for name in Biology.model_fields}),
        lc=lc.value,
        results=results,
        dynamic=dynamic,
        warnings=warnings,
        **({"trend": found} if found else {}),
    )


def assess(offered: list[AnyEntry], request: AssessmentRequest) -> Assessment:
    done, total, stocks = 0, sum(len(stock.samples) for stock in request.stocks), []
    for stock in request.stocks:
        with progress.stage(done / total, (done + len(stock.samples)) / total):
            stocks.append(_assess_stock(request, stock, Methods.of(offered, request, stock)))
        done += len(stock.samples)
    return Assessment(
        method="assessment",
        version=__version__,
        pool=request.pool,
        bootstrap=request.bootstrap and Bootstrap(**vars(request.bootstrap)),
        stocks=stocks,
    )


def entry_over(catalogue: list[AnyEntry]) -> Entry[AssessmentRequest, Assessment]:
    """The assessment that runs those of these entries which say that they take part."""
    offered = [entry for entry in catalogue if entry.assesses]
    names = [entry.name for entry in offered]
    return Entry(
        name="assessment",
        kind="assessment",
        title="Assessment with every length method",
        data_needed="Length samples of one or more stocks, with L∞ and K; M and maturity if known.",
        assumptions="Those of each method. Growth and selection stay the same over a stock's "
        "years.",
        citation="See each method.",
        request=offering(AssessmentRequest, names),
        result=Assessment,
        compute=partial(assess, offered),
        cost=partial(cost, offered),
        within_limits=partial(limit_plotted_points, offered),
        from_file=FromFile(
            offering(FileAssessmentOptions, names),
            request_from_file,
            {"growth": examples.GOATFISH["growth"]},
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
