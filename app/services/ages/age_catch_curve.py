from dataclasses import replace
from functools import partial

import numpy as np

from app.errors import InputError
from app.estimators import catch_curve
from app.estimators.arrays import Floats, Mask, tail_sums
from app.samples import choices
from app.samples.ages import AgeClasses
from app.samples.wording import listing
from app.schemas.ages import AgeCatchCurveRequest
from app.schemas.problems import Warnings
from app.schemas.results import Estimate
from app.services import examples
from app.services.ages import _estimate as age_estimate
from app.services.ages._estimate import AgeFit, estimate_from_ages
from app.services.entry import Entry


def _fit(classes: AgeClasses, fit: str, last: int | None, counts: Floats, used: Mask) -> AgeFit:
    starts, spans = (np.broadcast_to(a, counts.shape) for a in (classes.starts, classes.spans))
    above = tail_sums(counts)
    if last is not None:
        used = used & (np.arange(counts.shape[1]) <= last)
    elif fit in ("least-squares", "cumulated"):
        used = used & choices.well_filled(np.pad(above, ((0, 0), (0, 1))), used.argmax(axis=1))
    if fit == "likelihood":
        return AgeFit(catch_curve.likelihood_curve(counts, starts, spans, used), used)
    if fit == "cumulated":
        x, y = starts, np.log(above)
        line = catch_curve.cumulated_curve(above, starts, used)
    else:
        x, y = classes.ages[None], np.log(counts / spans)
        regress = (
            catch_curve.weighted_curve if fit == "weighted" else catch_curve.least_squares_curve
        )
        line = regress(counts * _scale(classes), x, spans, used)
        line = replace(line, intercept=line.intercept - np.log(_scale(classes)))
    z = np.where(line.points >= 2, np.maximum(-line.slope, 0), np.nan)
    plot = (x[0], y[0], line.at(x)[0])
    return AgeFit(z, used & np.isfinite(y), line.slope_se, line.points[0] - 2, plot)


def _scale(classes: AgeClasses) -> float:
    """From the counts to fish measured, on which the weights of the weighted fit depend."""
    return (classes.tally.sample_size or classes.tally.total) / classes.tally.total


def _check_regression(
    request: AgeCatchCurveRequest, classes: AgeClasses, last: int | None, warnings: Warnings
) -> None:
    """Name the classes that a regression on logs cannot use."""
    counts = classes.counts(classes.cells.counts[None])
    given = classes.locate(request.first_age, "first_age", Warnings())
    first = classes.first(counts, given, from_peak=request.fit == "weighted")
    asked = np.arange(counts.shape[1]) >= first[:, None]
    used = _fit(classes, request.fit, last, counts, asked).used[0]
    asked = asked[0] & (np.arange(counts.shape[1]) <= (np.inf if last is None else last))
    # Where the fit stops by itself is a choice, which `used` reports.
    inside = asked if last is not None else asked & (tail_sums(used * 1.0) > 0)
    plus_group = asked & ~classes.closed & (request.fit != "cumulated")
    if (dropped := (inside | plus_group) & ~used).any():
        warnings.add(
            "classes_left_out",
            f"Ages {listing(classes.starts[dropped])} were left out, as a zero catch or a plus "
            "group is no point on this line. The `likelihood` fit keeps them.",
        )
    if request.fit != "weighted" or used.sum() < 2:
        return
    ages, spans = classes.ages, classes.spans
    line = catch_curve.least_squares_curve(counts * _scale(classes), ages, spans, used[None])
    weightless = used & (line.at(ages)[0] + np.log(spans) <= 0)
    if (used & ~weightless).sum() < 2:
        raise InputError(
            "no_sample_size",
            "The weights are logs of numbers of fish, and these counts are too small to give any. "
            "If they are catch rates or shares, send `sample_size`, or use the `likelihood` fit.",
            "/sample/sample_size",
        )
    if weightless.any():
        warnings.add(
            "zero_weights",
            f"Ages {listing(classes.starts[weightless])} are predicted to hold under one fish. "
            "Their weights would be negative, and were set to zero.",
        )


def estimate(request: AgeCatchCurveRequest) -> Estimate:
    warnings = Warnings()
    classes = AgeClasses.of(request.sample)
    last = classes.locate(request.last_age, "last_age", warnings)
    if request.fit != "likelihood":
        _check_regression(request, classes, last, warnings)
    return estimate_from_ages(
        ENTRY.name,
        request,
        classes,
        partial(_fit, classes, request.fit, last),
        warnings,
        from_peak=request.fit == "weighted",
        fit=request.fit,
    )


ENTRY = Entry(
    name="age-catch-curve",
    title="Catch curve from ages",
    data_needed="One age sample, in classes of any widths, with or without a plus group.",
    assumptions="Steady recruitment and mortality. Fish from the first age up are equally "
    "catchable.",
    citation="Sparre and Venema (1998), sections 4.4.3 and 4.4.4; Smith and others (2012).",
    request=AgeCatchCurveRequest,
    result=Estimate,
    compute=estimate,
    cost=age_estimate.cost,
    example=examples.AGES,
)
