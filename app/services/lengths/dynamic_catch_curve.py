from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from app import limits, progress
from app.errors import InputError
from app.estimators import scoring
from app.estimators.arrays import midpoints
from app.estimators.dynamic_catch_curve import Model, Reported, Start
from app.estimators.dynamic_spr import SprTable
from app.estimators.dynamic_stock import Biology
from app.inference import length_checks as checks
from app.inference.dynamic import Uncertainty
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.results import heading, points, used_classes
from app.resampling.bootstrap import Draw, Values
from app.resampling.schemes import Source
from app.samples.occasions import MOST_OCCASIONS, Record, Timed
from app.samples.times import decimal_year, lengths_with_fish
from app.samples.wording import tidy
from app.schemas.dynamic import (
    Change,
    DynamicCatchCurveRequest,
    DynamicEstimate,
    DynamicYear,
    TimedSample,
    YearFit,
)
from app.schemas.problems import Warnings
from app.schemas.results import Quantity, Used
from app.services import costs, examples
from app.services.entry import Entry
from app.services.lengths._dynamic_checks import check_fit, check_samples

USUAL_M_OVER_K = 1.5
FEWEST_CLASSES, FEWEST_FISH = 5, 20
# No real stock lies outside these, so a fit that does has failed.
CREDIBLE_Z_OVER_K = (0.05, 60)
CHANGE_OVER_YEARS = 5
YEARLY = ("z", "f", "f_over_m", "spr", "recruitment", "l50")


def _time(each: TimedSample) -> float:
    return (each.year or 0) + 0.5 if each.date is None else decimal_year(each.date)


def _read(request: DynamicCatchCurveRequest) -> tuple[list[Timed], list[float]]:
    """The samples with fish, and the times of those without."""
    built = list(
        zip(request.samples, lengths_with_fish(request.samples, request.growth.linf), strict=True)
    )
    empty = [_time(each) if each.year is None else each.year for each, got in built if not got]
    return [Timed(_time(each), got) for each, got in built if got], empty


def _prepare(request: DynamicCatchCurveRequest, samples: list[Timed]) -> tuple[Record, Model]:
    growth, m, dome = request.growth, request.natural_mortality, request.dome
    if not samples:
        raise InputError("empty_sample", "Every count is zero. Send samples with fish.", "/samples")
    years = np.floor([each.time for each in samples])
    if np.ptp(years) >= limits.DYNAMIC_YEARS:
        raise InputError(
            "limit_exceeded",
            f"The samples run from {years.min():.0f} to {years.max():.0f}, and may span at most "
            f"{limits.DYNAMIC_YEARS} years. Look for a mistyped year.",
            "/samples",
        )
    for each in samples:
        name = f"The median length in {np.floor(each.time):.0f}"
        checks.require_below_linf(each.lengths.median, growth.linf, name, "/growth/linf")
    if request.maturity:
        checks.require_below_linf(
            request.maturity.l50, growth.linf, "`maturity.l50`", "/maturity/l50"
        )
    record = Record.of(samples, growth.linf)
    counts = record.occasions.counts
    if (filled := counts.any(axis=0).sum()) < FEWEST_CLASSES or counts.sum() < FEWEST_FISH:
        raise InputError(
            "too_few_classes",
            f"The model needs {FEWEST_FISH} fish in {FEWEST_CLASSES} length classes or more, and "
            f"there are {counts.sum():.0f} in {filled}. Send more fish, or narrower classes. "
            f"{checks.UNIT_HINT}",
            "/samples",
        )
    biology = Biology(
        growth.linf,
        growth.k,
        m.value if m else USUAL_M_OVER_K * growth.k,
        (dome.start, dome.sd) if dome else None,
    )
    start = Start.of(record.occasions, biology, request.linf_cv)
    return record, Model(record.occasions, biology, start)


def _fit(record: Record, model: Model) -> tuple[Record, Model, scoring.Fit]:
    fit = scoring.maximise(model.problem())
    if not record.seasonal:
        return record, model, fit
    # A fish that is small for the year may be large for its month. Ranking by the month's own
    # counts would let the leans copy them, so the first fit does the ranking.
    record = record.ranked_by(model.shares_without_leans(fit.x))
    model = Model(record.occasions, model.biology, model.start)
    return record, model, scoring.maximise(model.problem(), near=fit)


def _refuse_fit() -> NoReturn:
    raise InputError(
        "fit_failed",
        "No stock with this growth gives these lengths, so the fit failed. Check L∞, K and any "
        f"`dome`, and that the samples are of one species and gear. {checks.UNIT_HINT}",
        "/samples",
    )


@dataclass(frozen=True)
class _Naming:
    """Gives each quantity its name, so that it gets an interval. A yearly one is such as z_0."""

    uncertainty: Uncertainty
    spr: SprTable | None

    @classmethod
    def of(cls, request: DynamicCatchCurveRequest, model: Model, found: Uncertainty) -> "_Naming":
        if not (request.maturity and request.natural_mortality):
            return cls(found, None)
        point = Draw.as_observed(found.centre, found.parameters)
        logs = np.array([each[0, -1] for each in _spr_inputs(point, found.reported(point))])
        maturity = request.maturity.l50, request.maturity.l95
        return cls(found, SprTable.about(logs, model.biology.dome, maturity))

    def __call__(self, draw: Draw) -> Values:
        found = self.uncertainty.reported(draw)
        z, l50, m = found.z, found.l50[:, -1], draw.m[:, None]
        yearly = {"z": z, "recruitment": found.recruitment, "l50": found.l50}
        values = {"z": z[:, -1], "l50": l50, "l95": l50 * (1 + found.width)}
        values |= {"recruitment_sd": found.recruitment_sd, "linf_cv": found.cv}
        if np.isfinite(m[0, 0]):
            yearly |= {"f": z - m, "f_over_m": z / m - 1}
        if self.spr:
            yearly["spr"] = self.spr.spr(yearly["f_over_m"], _spr_inputs(draw, found))
            values["spr"] = yearly["spr"][:, -1]
        values["ratio"] = z[:, -1] / z[:, _compared(z.shape[1])]
        return values | {
            f"{name}_{i}": a for name, by in yearly.items() for i, a in enumerate(by.T)
        }


def _spr_inputs(draw: Draw, found: Reported) -> list[np.ndarray]:
    each = (draw.growth.linf, draw.growth.k, draw.m, found.l50, found.width, found.cv)
    return [np.log(values).reshape(len(found.z), -1) for values in each]


def _compared(years: int) -> int:
    return max(years - 1 - CHANGE_OVER_YEARS, 0)


def _sources(record: Record, fit: scoring.Fit) -> tuple[Source, ...]:
    scattered = (fit.dispersions > 1).any() or not record.occasions.measured.all()
    unit: Source = "clusters" if record.clusters else "fish"
    return (unit, "dispersion") if scattered else (unit,)


def _take_years(estimates: dict[str, Quantity], record: Record, model: Model) -> list[DynamicYear]:
    """Move the yearly quantities out of `estimates`."""
    fish = np.bincount(model.data.years - model.years[0], record.totals)
    return [
        DynamicYear(
            year=year,
            n=tidy(fish[i]),
            **{name: found for name in YEARLY if (found := estimates.pop(f"{name}_{i}", None))},
        )
        for i, year in enumerate(model.years.tolist())
    ]


def _fits(record: Record, model: Model, fit: scoring.Fit) -> list[YearFit]:
    starts, data = record.shown, model.data
    lengths = midpoints(data.edges)[starts]
    scale = (record.totals / data.counts.sum(axis=1))[:, None]
    observed, fitted = (
        np.add.reduceat(counts * scale, np.r_[0, starts[1:]], axis=1)
        for counts in (data.counts, fit.expected)
    )
    return [
        YearFit(
            year=year,
            points=points(
                lengths, observed[own].sum(axis=0).round(9), fitted[own].sum(axis=0), starts >= 0
            ),
        )
        for year, own in zip(
            model.sampled.tolist(), data.years == model.sampled[:, None], strict=True
        )
    ]


def estimate(
    request: DynamicCatchCurveRequest, built: list[Timed] | None = None
) -> DynamicEstimate:
    # Prepare
    parameters = parameters_of(request.growth, request.natural_mortality)
    samples, empty = (built, []) if built else _read(request)
    record, model = _prepare(request, samples)
    settings = request.bootstrap if record.noise_known else None

    # Fit
    try:
        with progress.stage(0, 0.5):
            record, model, fit = _fit(record, model)
        with progress.stage(0.5, 0.8):
            uncertainty = Uncertainty.of(model, fit, parameters, drawn=settings is not None)
    except scoring.NoOptimumError:
        _refuse_fit()
    observed = Draw.as_observed(uncertainty.centre, parameters)
    theta = uncertainty.reported(observed).z / request.growth.k
    if not CREDIBLE_Z_OVER_K[0] < theta.min() <= theta.max() < CREDIBLE_Z_OVER_K[1]:
        _refuse_fit()

    # Resample
    named, scheme = (
        _Naming.of(request, model, uncertainty),
        uncertainty.scheme(_sources(record, fit)),
    )
    with progress.stage(0.8, 1):
        inference = infer(
            named(observed),
            named,
            scheme,
            parameters,
            settings,
            ceilings=dict.fromkeys(("l50", "l95"), request.growth.linf),
        )

    # Judge
    warnings = Warnings()
    check_samples(request, record, empty, warnings)
    check_fit(model, fit, warnings)
    l50, l95 = (inference.estimates[name].value for name in ("l50", "l95"))
    checks.check_selection(l50, l95, request.growth.linf, warnings)
    check_inference(inference, warnings)
    estimates, latest, earlier = (
        inference.estimates,
        len(model.years) - 1,
        _compared(len(model.years)),
    )
    years, ratio = _take_years(estimates, record, model), estimates.pop("ratio")
    return DynamicEstimate(
        estimates=estimates,
        years=years,
        change=Change(
            years=latest - earlier,
            ratio=ratio,
            probability_rising=uncertainty.chance_above(latest, earlier),
        )
        if latest
        else None,
        fits=_fits(record, model, fit),
        used=Used(
            automatic=["class_width"]
            + ([] if request.natural_mortality else ["natural_mortality"]),
            **used_classes(
                model.data.edges[record.shown[0] : record.shown[-1] + 2], record.pooled.open_from
            ),
            n=tidy(record.totals.sum()),
            left_out=round(record.left_out, 6),
            linf_cv=request.linf_cv,
            **({"clusters": record.clusters} if record.clusters else {}),
            **used_parameters(parameters) | {"natural_mortality": model.biology.m},
        ),
        interval=inference.interval,
        **heading(ENTRY.name, request, warnings),
    )


def _cost(request: DynamicCatchCurveRequest) -> float:
    times = {_time(each) for each in request.samples}
    years = min(max(times) - min(times) + 1, limits.DYNAMIC_YEARS)
    rows = min(len(times), max(MOST_OCCASIONS, years))
    fit = 0.04 + 4e-3 * rows + 1.5e-7 * rows * (40 + 3 * years + 2 * rows) ** 2
    # Samples from several seasons are fitted twice.
    fit *= 2 if len(times) >= 2 * years else 1
    entries = sum(len(each.sample.lengths) for each in request.samples)
    reading = entries * costs.PER_ENTRY + len(request.samples) * 5e-4
    return fit + reading + costs.resamples(request) * (10 + years) * 1e-6


ENTRY = Entry(
    name="dynamic-catch-curve",
    title="Dynamic catch curve",
    data_needed="Length samples of the whole catch from one year or many; L∞ and K.",
    assumptions="Growth stays the same. Selection rises with length and stays high, unless a "
    "dome is stated. Recruitment and Z may vary.",
    citation="After Rudd and Thorson (2018), with the growth groups of Hordyk and others (2016).",
    request=DynamicCatchCurveRequest,
    result=DynamicEstimate,
    compute=estimate,
    assesses="each series",
    cost=_cost,
    example=examples.YEARS,
)
