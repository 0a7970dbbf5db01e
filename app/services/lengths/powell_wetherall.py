from dataclasses import dataclass, replace

import numpy as np

from app.errors import InputError
from app.estimators.arrays import SLACK, Floats, Mask, row
from app.estimators.growth import Growth
from app.estimators.powell_wetherall import excess_in_plus_group, powell_wetherall
from app.estimators.regression import Line
from app.inference.estimates import infer, parameters_of
from app.inference.length_checks import check_moved
from app.inference.results import classical, dispersion, heading, points
from app.resampling.bootstrap import Draw, Values
from app.samples.lengths import Lengths
from app.samples.ranges import LengthRange
from app.samples.wording import listing, tidy
from app.schemas.methods.lengths import PowellWetherallRequest
from app.schemas.problems import Warnings
from app.schemas.results import Estimate, Fit, Used
from app.services import costs
from app.services.entry import Entry
from app.services.lengths._range import (
    Yardstick,
    judge_range,
    range_trials,
    require_points,
    used_range,
)

# Beyond these multiples of the largest fish, an L∞ is an extrapolation or an underestimate.
PLAUSIBLE_LINF = (0.85, 1.5)


@dataclass(frozen=True)
class _Plot:
    linf: Floats
    theta: Floats
    line: Line
    mean_lengths: Floats
    used: Mask


def _fit(
    classes: LengthRange, cutoffs: Floats, request: PowellWetherallRequest, draw: Draw
) -> _Plot:
    within: Mask | bool = True
    if not request.cutoffs:
        above = classes.above(draw.data)
        within = classes.choose(above, row(np.inf), draw.lc_errors, skip_thin_tail=True)
    return _plot(classes, cutoffs, request.weighting, draw.data, within)


def _plot(
    classes: LengthRange, cutoffs: Floats, weighting: str, data: Floats, within: Mask | bool
) -> _Plot:
    cells, open_from = classes.cells, classes.lengths.open_from
    fish = cells.above(data, cutoffs)
    means = cells.above(data * np.minimum(cells.means, open_from), cutoffs) / fish
    weights = fish if weighting == "count" else np.ones_like(fish)
    if weighting == "variance":
        squares = np.minimum(cells.mean_squares, open_from**2)
        variances = cells.above(data * squares, cutoffs) / fish - means**2
        weights = np.where(variances > SLACK * means**2, fish / variances, 0)
    used = (fish > 0) & (weights > 0) & within & (cutoffs < open_from * (1 - SLACK))
    if classes.lengths.is_open:
        shares = cells.above(data, row(open_from)) / fish
        means = means + shares * excess_in_plus_group(
            cutoffs, means, shares, open_from, weights * used
        )
    return _Plot(*powell_wetherall(cutoffs, means, weights * used), means, used)


def _given_cutoffs(request: PowellWetherallRequest, lengths: Lengths) -> list[float]:
    given = request.cutoffs or []
    return [lengths.grid().at_or_above(cutoff) for cutoff in given] if lengths.classed else given


def _spanned(classes: LengthRange, cutoffs: Floats) -> Mask:
    """The classes that hold the cut-offs, and those between."""
    lower, upper = classes.edges[:-1], classes.edges[1:]
    return np.asarray((upper > cutoffs[0] * (1 + SLACK)) & (lower <= cutoffs[-1] * (1 + SLACK)))


def _require_decline(plot: _Plot, classes: LengthRange) -> None:
    if not plot.theta[0] > 0:
        raise InputError(
            "no_decline",
            f"The Powell-Wetherall line has slope {plot.line.slope[0]:.3g}, and only one between "
            "−1 and 0 gives L∞ and Z/K. Try another `range`, or a method that takes L∞ as known.",
            classes.pointer,
        )


def _check_plot(plot: _Plot, largest: float, given: Floats, warnings: Warnings) -> None:
    if (
        np.isfinite(largest)
        and not PLAUSIBLE_LINF[0] <= plot.linf[0] / largest <= PLAUSIBLE_LINF[1]
    ):
        warnings.add(
            "implausible_linf",
            f"L∞ comes out at {plot.linf[0]:.4g} and the largest fish is {largest:.4g}. Z/K moves "
            "with L∞, so doubt both, and compare an L∞ from growth studies.",
        )
    if given.size and not plot.used.all():
        warnings.add(
            "classes_left_out",
            f"Too few fish lie above the cut-offs {listing(given[~plot.used[0]])}, so they were "
            "left out.",
        )


def estimate(request: PowellWetherallRequest, lengths: Lengths | None = None) -> Estimate:
    # Prepare
    parameters = parameters_of(None, request.natural_mortality, lengths)
    if request.k:
        parameters = replace(parameters, k=request.k, k_cv=(request.k_se or 0) / request.k)
    lengths = lengths or Lengths.of(request.sample)
    at_limits = _given_cutoffs(request, lengths)
    given = np.unique(at_limits)
    classes = LengthRange(request, lengths, cuts=given)
    cutoffs = given if given.size else classes.edges[:-1]

    # Fit
    plot = _fit(classes, cutoffs, request, Draw.as_observed(classes.cells.counts, parameters))
    (used,), line = plot.used, plot.line
    require_points(classes, used)
    _require_decline(plot, classes)
    spanned = _spanned(classes, cutoffs[used])
    require_points(classes, spanned, 1)
    yardstick = Yardstick.fit(classes, spanned, Growth(plot.linf, row(1)), cumulative=True)

    # Resample
    def values(found: _Plot, growth: Growth) -> Values:
        z = {"z": found.theta * growth.k} if request.k else {}
        return {"z_over_k": found.theta, "linf": found.linf, **z}

    def statistic(draw: Draw) -> Values:
        return values(_fit(classes, cutoffs, request, draw), draw.growth)

    point = values(plot, parameters.growth)
    inference = infer(point, statistic, yardstick.scheme(), parameters, request.bootstrap)

    # Judge
    warnings = Warnings()
    for asked, moved in zip(request.cutoffs or [], at_limits, strict=True):
        check_moved(asked, moved, "cutoffs", warnings)
    _check_plot(plot, np.inf if lengths.is_open else lengths.largest, given, warnings)
    judge_range(yardstick, inference, request.bootstrap, warnings)
    theta, se = plot.theta[0], line.slope_se[0] / line.slope[0] ** 2

    def refit(ranges: Mask) -> tuple[Floats, Floats, Floats]:
        found = _plot(classes, cutoffs, request.weighting, classes.observed, ranges)
        errors = found.line.slope_se / found.line.slope**2
        return found.theta * parameters.k, errors * parameters.k, found.line.points - 2

    return Estimate(
        estimates=inference.estimates,
        used=Used(
            cutoffs=[tidy(cutoff) for cutoff in cutoffs[used]],
            weighting=request.weighting,
            **used_range(yardstick, inference),
        ),
        interval=inference.interval,
        classical=classical(
            request,
            used.sum() - 2,
            z_over_k=(theta, se),
            z=(theta * parameters.k, se * parameters.k),
        ),
        fit=Fit(
            points=points(cutoffs, plot.mean_lengths - cutoffs, line.at(cutoffs), used),
            slope=line.slope[0],
            intercept=line.intercept[0],
            **dispersion(yardstick.misfit),
        ),
        **(range_trials(request, classes, used, refit) if request.k and not given.size else {}),
        **heading(ENTRY.name, request, warnings),
    )


def _cost(request: PowellWetherallRequest) -> float:
    cutoffs = len(request.cutoffs or ()) * costs.resamples(request) * 1.5e-7
    return costs.length_sample(request, request.sample, 2e-7) + cutoffs


ENTRY = Entry(
    name="powell-wetherall",
    title="Powell-Wetherall plot",
    data_needed="One large length sample. K, if known, turns Z/K into Z.",
    assumptions="Steady recruitment and mortality. Every fish from the first cut-off up is equally "
    "catchable, and all grow towards one L∞.",
    citation="Wetherall (1986); Sparre and Venema (1998), section 4.5.4.",
    request=PowellWetherallRequest,
    result=Estimate,
    estimates=("z_over_k", "linf", "z"),
    compute=estimate,
    assesses="each sample",
    cost=_cost,
    example={
        # Table 4.5.4.1 of Sparre and Venema (1998).
        "sample": {
            "lengths": list(range(3, 47, 2)),
            "counts": [
                *(37, 56, 86, 129, 188, 258, 319, 352, 351, 324, 283),
                *(239, 196, 158, 123, 93, 69, 48, 31, 18, 10, 3),
            ],
            "class_width": 2,
            "class_label": "lower",
        },
        "k": 0.3,
    },
)
