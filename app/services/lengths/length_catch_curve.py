from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.estimators import catch_curve
from app.estimators.arrays import Floats, Mask, midpoints, total
from app.estimators.growth import Growth
from app.estimators.regression import Line
from app.estimators.selectivity import left_limb_selectivity
from app.inference.estimates import infer, parameters_of
from app.inference.length_checks import refuse_no_decline
from app.inference.results import classical, dispersion, heading, points
from app.resampling.bootstrap import Draw, Values
from app.samples.lengths import Lengths
from app.samples.ranges import LengthRange
from app.samples.wording import listing
from app.schemas.methods.lengths import LengthCatchCurveRequest
from app.schemas.problems import Warnings
from app.schemas.results import Estimate, Fit, Used
from app.services import costs, examples
from app.services.entry import Entry
from app.services.lengths._range import (
    Yardstick,
    judge_range,
    range_trials,
    require_points,
    used_range,
)


@dataclass(frozen=True)
class _Curve:
    z: Floats
    counts: Floats
    starts: Floats
    ages: Floats
    spans: Floats
    used: Mask
    line: Line | None

    def errors(self, fish: Floats) -> tuple[Floats, Floats | float]:
        """The textbook standard error of Z from so many fish, and its degrees of freedom."""
        if self.line:
            return self.line.slope_se, self.line.points - 2
        return catch_curve.likelihood_se(self.z, fish, self.starts, self.spans, self.used), np.inf

    @cached_property
    def expected(self) -> Floats:
        if self.line:
            return np.asarray(np.exp(self.line.at(self.ages)) * self.spans)
        return catch_curve.expected_counts(self.z, self.counts, self.starts, self.spans, self.used)

    def expected_in_first(self, classes: int) -> Floats:
        if self.line:
            return self.expected[:, :classes]
        curve = (self.z, self.counts, self.starts, self.spans, self.used)
        return catch_curve.expected_in_first(classes, *curve)


def _fit(classes: LengthRange, draw: Draw, by_likelihood: bool) -> _Curve:
    above = classes.above(draw.data)
    counts = above[:, :-1] - above[:, 1:]
    used = classes.choose(above, draw.growth.linf, draw.lc_errors, skip_thin_tail=not by_likelihood)
    return _curve(classes, counts, draw.growth, used, by_likelihood)


def _curve(
    classes: LengthRange, counts: Floats, growth: Growth, used: Mask, by_likelihood: bool
) -> _Curve:
    limits = growth.age_at(classes.limits)
    starts, spans = limits[:, :-1], np.diff(limits)
    ages = growth.age_at(midpoints(classes.edges))
    if by_likelihood:
        z = catch_curve.likelihood_curve(counts, starts, spans, used)
        return _Curve(z, counts, starts, ages, spans, used, None)
    line = catch_curve.least_squares_curve(counts, ages, spans, used)
    return _Curve(np.maximum(-line.slope, 0), counts, starts, ages, spans, used, line)


def _values(curve: _Curve, classes: LengthRange) -> Values:
    start = curve.used.argmax(axis=1)
    reach = start.max()
    grown = classes.edges[1 : reach + 1] > classes.lengths.young_until
    l50, l95 = left_limb_selectivity(
        midpoints(classes.edges)[:reach],
        curve.counts[:, :reach],
        curve.expected_in_first(reach),
        (np.arange(reach) < start[:, None]) & grown,
    )
    return {"z": curve.z, "l50": l50, "l95": l95}


def _selectivity_if_sound(curve: _Curve, classes: LengthRange) -> Values:
    """Z, with L50 and L95 only if the left limb really rises through them."""
    values = _values(curve, classes)
    start = classes.edges[curve.used[0].argmax()]
    limb = (classes.edges[:-1] < start) & (curve.counts[0] > 0)
    shortfall = (curve.counts[0] / curve.expected[0])[limb]
    reach = start + 3 * classes.lengths.histogram_width
    plausible = classes.edges[0] < values["l50"][0] < reach and values["l95"][0] < classes.linf
    if limb.sum() >= 3 and shortfall.min() < 0.5 and plausible:
        return values
    return {"z": curve.z}


def _check_left_out(starts: Floats, warnings: Warnings) -> None:
    if starts.size:
        warnings.add(
            "classes_left_out",
            f"The classes from {listing(starts)} are empty, open or reach L∞, so they have no "
            "logarithm and were left out. The `likelihood` fit keeps them.",
        )


def estimate(request: LengthCatchCurveRequest, lengths: Lengths | None = None) -> Estimate:
    # Prepare
    parameters = parameters_of(request.growth, request.natural_mortality, lengths)
    classes = LengthRange(
        request, lengths or Lengths.of(request.sample, request.growth.linf), request.growth.linf
    )
    by_likelihood = request.fit == "likelihood"

    # Fit
    curve = _fit(classes, Draw.as_observed(classes.cells.counts, parameters), by_likelihood)
    log_rates, chosen = np.log(curve.counts / curve.spans)[0], curve.used[0]
    fitted = chosen if by_likelihood else chosen & np.isfinite(log_rates)
    require_points(classes, fitted & (curve.counts[0] > 0), 2 if by_likelihood else 3)
    if not curve.z[0] > 0:
        refuse_no_decline(classes.pointer)
    yardstick = Yardstick.fit(classes, chosen, parameters.growth, cumulative=False)
    point = _selectivity_if_sound(curve, classes)

    # Resample
    scheme, drawn_from = yardstick.scheme(), classes
    if not by_likelihood:
        onward = np.cumsum(fitted) > 0
        predicted = classes.holding(
            np.where(onward & np.isfinite(curve.expected), curve.expected, curve.counts)[0]
        )
        if smooth := yardstick.sampling.about_curve(scheme, predicted.cells):
            scheme, drawn_from = smooth, predicted

    def statistic(draw: Draw) -> Values:
        drawn = _fit(drawn_from, draw, by_likelihood)
        return _values(drawn, classes) if "l50" in point else {"z": drawn.z}

    inference = infer(
        point,
        statistic,
        scheme,
        parameters,
        request.bootstrap,
        ceilings=dict.fromkeys(("l50", "l95"), request.growth.linf),
    )

    # Judge
    warnings = Warnings()
    _check_left_out(classes.edges[:-1][chosen & ~fitted], warnings)
    judge_range(yardstick, inference, request.bootstrap, warnings)
    z, ages = curve.z[0], curve.ages[0] + request.growth.t0
    predicted = np.log(curve.expected / curve.spans)[0]
    line, worth = curve.line, yardstick.sampling.independent_share(yardstick.span) or np.nan

    def refit(ranges: Mask) -> tuple[Floats, Floats, Floats | float]:
        found = _curve(classes, curve.counts, parameters.growth, ranges, by_likelihood)
        return found.z, *found.errors(worth * total(curve.counts, ranges))

    return Estimate(
        estimates=inference.estimates,
        used=Used(fit=request.fit, **used_range(yardstick, inference)),
        interval=inference.interval,
        classical=line and classical(request, line.points[0] - 2, z=(z, line.slope_se[0])),
        fit=Fit(
            points=points(ages, log_rates, predicted, fitted),
            slope=-z,
            intercept=(predicted + z * ages)[fitted][0],
            **dispersion(yardstick.misfit),
        ),
        **range_trials(request, classes, chosen, refit),
        **heading(ENTRY.name, request, warnings),
    )


ENTRY = Entry(
    name="length-catch-curve",
    title="Length-converted catch curve",
    data_needed="One length sample; L∞ and K.",
    assumptions="Steady recruitment and mortality. Fish in the range are equally catchable, and "
    "their length tells their age.",
    citation="Pauly (1983); Sparre and Venema (1998), section 4.4.5.",
    request=LengthCatchCurveRequest,
    result=Estimate,
    estimates=("z", "l50", "l95"),
    compute=estimate,
    assesses="each sample",
    cost=lambda request: costs.length_sample(request, request.sample, 2.5e-7),
    example=examples.GOATFISH,
)
