from dataclasses import dataclass

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats, midpoints, row, tail_sums
from app.estimators.catch_curve import likelihood_curve
from app.estimators.growth import Growth
from app.estimators.seasonal_catch_curve import Seasons, hatching_time, slice_limits
from app.imports.cells.dates import decimal_year
from app.inference import length_checks as checks
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.results import heading, points
from app.inference.sample_checks import check_clusters, check_fish, check_strays
from app.resampling import schemes
from app.resampling.bootstrap import Draw
from app.samples import choices
from app.samples.lengths import CLASSES, Lengths
from app.samples.tally import Tally
from app.samples.times import lengths_with_fish
from app.samples.wording import tidy
from app.schemas.methods.variable_growth import CurvePoint, SeasonalCatchCurveRequest
from app.schemas.problems import Warnings
from app.schemas.results import Estimate, Fit, Used
from app.services import costs, examples
from app.services.entry import Entry

MOST_YEARS = 30
SHORTEST_SPAN = 0.75


@dataclass(frozen=True)
class _Dated:
    """One sample, as the fish from any length up. Fish are spread evenly within a class."""

    date: float
    lengths: Floats
    above: Floats
    measured: float
    sample: Lengths

    @classmethod
    def of(cls, date: float, lengths: Lengths) -> "_Dated":
        tally = lengths.tally
        values, first = np.unique(tally.values, return_index=True)
        half = lengths.recorded.width / 2 if lengths.recorded else 0
        half = min(half, np.diff(values).min(initial=np.inf) / 2)
        limits = (
            lengths.recorded.around(values)
            if lengths.recorded and lengths.classed
            else (values - half, values + half)
        )
        above = np.append(tail_sums(tally.counts)[first], 0)
        knots = np.sort(np.concatenate(limits))
        return cls(date, knots, np.repeat(above, 2)[1:-1], tally.measured or np.inf, lengths)

    def fish_above(self, lengths: Floats) -> Floats:
        return np.asarray(np.interp(lengths, self.lengths, self.above))


def _read(request: SeasonalCatchCurveRequest) -> tuple[list[_Dated], Floats]:
    """The samples with fish, in order of date, and the dates of those without."""
    times = [decimal_year(dated.date) for dated in request.samples]
    built = list(zip(times, lengths_with_fish(request.samples, request.growth.linf), strict=True))
    samples = [_Dated.of(time, lengths) for time, lengths in built if lengths]
    empty = [time for time, lengths in built if not lengths]
    dates = {sample.date for sample in samples}
    if len(dates) < 3:
        raise InputError(
            "too_few_observations",
            f"Samples with fish are needed at 3 dates or more, and there are {len(dates)}.",
            "/samples",
        )
    return sorted(samples, key=lambda sample: (sample.date, sample.above[0])), row(*empty)


def _check_dates(samples: list[_Dated], empty: Floats, warnings: Warnings) -> None:
    checks.check_empty(empty, warnings)
    if samples[-1].date - samples[0].date < SHORTEST_SPAN:
        warnings.add(
            "short_series",
            "The samples span well under a year, so errors in growth do not average out over the "
            "seasons. Add samples from the other months.",
        )


def _anchor(request: SeasonalCatchCurveRequest, growth: Growth, seasons: Seasons) -> Floats:
    anchor = request.seasonality.anchor
    if not isinstance(anchor, CurvePoint):
        return row(anchor)
    checks.require_below_linf(anchor.length, growth.linf[0], "The anchor", "/seasonality/anchor")
    return hatching_time(decimal_year(anchor.date), anchor.length, growth, seasons)


class _Slices:
    """The samples, and the growth curves that cut them into years of age from Lc up."""

    def __init__(
        self, request: SeasonalCatchCurveRequest, samples: list[_Dated], growth: Growth
    ) -> None:
        linf, self.samples = request.growth.linf, samples
        self.seasons = Seasons(request.seasonality.amplitude, request.seasonality.summer_point)
        self.anchor = _anchor(request, growth, self.seasons)
        smallest = min(sample.lengths[0] for sample in samples)
        self.largest = max(sample.lengths[-1] for sample in samples)
        checks.require_below_linf(request.lc or smallest, linf, "Lc", "/lc")
        open_from = min(each.sample.open_from for each in samples)
        # Chosen once: the dates are a design, and resampling them would toss the mode about.
        edges = np.linspace(smallest, min(self.largest, 1.5 * linf), CLASSES + 1)
        pooled = np.sum([sample.fish_above(edges) for sample in samples], axis=0)
        chosen = float(
            edges[choices.full_selection(pooled[None], edges, linf, open_from=open_from)[0]]
        )
        self.lc = chosen if request.lc is None else request.lc
        # Beyond this, length says too little of age: older fish form one plus group.
        oldest = np.diff(growth.age_at(row(self.lc, min(self.largest, choices.HIGHEST_LC * linf))))
        if np.isfinite(open_from):
            # Slices begin up to a season above Lc, and none may begin inside a plus group.
            oldest = np.minimum(oldest, np.diff(growth.age_at(row(self.lc, open_from))) - 0.4)
        self.ages = np.arange(int(np.clip(oldest[0, 0], 1, MOST_YEARS)) + 1.0)

    def of(self, sample: _Dated, growth: Growth, ages: Floats) -> Floats:
        limits = slice_limits(sample.date, self.lc, growth, self.seasons, self.anchor, ages)
        return -np.diff(sample.fish_above(limits), append=0)

    def fit(self, draw: Draw) -> tuple[Floats, Floats]:
        """Z, and the fish in each year of age. The data say how often each sample was drawn."""
        totals = np.zeros((len(draw.data), len(self.ages)))
        for sample, times_drawn in zip(self.samples, draw.data.T, strict=True):
            totals += times_drawn[:, None] * self.of(sample, draw.growth, self.ages)
        starts = np.broadcast_to(self.ages, totals.shape)
        spans = np.where(starts < self.ages[-1], 1, np.inf)
        return likelihood_curve(totals, starts, spans, starts >= 0), totals


def _plot(slices: _Slices, growth: Growth, z: Floats, fish: float) -> Fit:
    # Two or three yearly totals would show nothing of the fit, so the figure has quarters.
    quarters = np.arange(-1, len(slices.ages) + 1.1, 0.25)
    catches = np.sum([slices.of(each, growth, quarters)[0, :-1] for each in slices.samples], axis=0)
    fitted = np.log(-fish * np.diff(np.exp(-z * quarters)))
    return Fit(
        points=points(midpoints(quarters), np.log(catches), fitted, quarters[:-1] >= 0),
        slope=-z[0],
        intercept=fitted[0] + z[0] * midpoints(quarters)[0],
    )


def estimate(request: SeasonalCatchCurveRequest) -> Estimate:
    # Prepare
    parameters = parameters_of(request.growth, request.natural_mortality)
    samples, empty = _read(request)
    slices = _Slices(request, samples, parameters.growth)
    lc = slices.lc

    # Fit
    z, (totals,) = slices.fit(Draw.as_observed(np.ones(len(samples)), parameters))
    if not z[0] > 0:
        raise InputError(
            "too_few_classes",
            f"The fish from Lc ({lc:.4g}) up must span more than one year of age, with some in "
            f"the first. Give a lower `lc`, or check the growth parameters. {checks.UNIT_HINT}",
            "/lc",
        )

    # Resample
    used = np.array([slices.of(each, parameters.growth, slices.ages).sum() for each in samples])
    scheme = schemes.clusters(np.eye(len(samples)), schemes.effective_number(used))
    inference = infer(
        {"z": z}, lambda draw: {"z": slices.fit(draw)[0]}, scheme, parameters, request.bootstrap
    )

    # Judge
    warnings = Warnings()
    _check_dates(samples, empty, warnings)
    together = Tally.joined([each.sample.tally for each in samples])
    check_strays(together, warnings)
    checks.check_size(slices.largest, request.growth.linf, warnings)
    measured = sum(n and n * s.measured / s.above[0] for n, s in zip(used, samples, strict=True))
    check_fish(measured, warnings)
    check_clusters(scheme.units, warnings)
    check_inference(inference, warnings)
    return Estimate(
        estimates=inference.estimates,
        used=Used(
            automatic=["lc"] if request.lc is None else [],
            lc=tidy(lc),
            n=totals.sum(),
            left_out=max(sum(sample.above[0] for sample in samples) - totals.sum(), 0)
            + together.set_aside,
            clusters=len(samples),
            **used_parameters(parameters),
        ),
        interval=inference.interval,
        fit=_plot(slices, parameters.growth, z, totals.sum()),
        **heading(ENTRY.name, request, warnings),
    )


def _cost(request: SeasonalCatchCurveRequest) -> float:
    per_sample = 5e-4 + costs.resamples(request) * (
        4e-7 + 6e-8 * min(2 / request.growth.k, MOST_YEARS)
    )
    entries = sum(len(dated.sample.lengths) for dated in request.samples)
    return costs.OVERHEAD + len(request.samples) * per_sample + entries * costs.PER_ENTRY


ENTRY = Entry(
    name="seasonal-catch-curve",
    title="Catch curve with seasonal growth",
    data_needed="Length samples at many dates over a year or more; seasonal growth parameters.",
    assumptions="Recruitment repeats from year to year, and Z is constant. Fish from Lc up are "
    "equally catchable.",
    citation="Pauly (1990), cited in section 4.4.7 of Sparre and Venema (1998).",
    request=SeasonalCatchCurveRequest,
    result=Estimate,
    estimates=("z",),
    compute=estimate,
    cost=_cost,
    example=examples.SEASONAL,
)
