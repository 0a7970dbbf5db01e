from dataclasses import dataclass, replace

import numpy as np

from app.errors import InputError
from app.estimators.arrays import SLACK, Floats, Mask, row
from app.estimators.growth import Growth
from app.estimators.powell_wetherall import powell_wetherall
from app.estimators.regression import Line
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.length_checks import snap
from app.inference.results import classical, heading, points
from app.resampling.bootstrap import Draw, Values
from app.samples.lengths import Lengths
from app.samples.wording import listing, tidy
from app.schemas.lengths import PowellWetherallRequest
from app.schemas.problems import Warnings
from app.schemas.results import Estimate, Fit, Used
from app.services import costs
from app.services.entry import Entry
from app.services.lengths._range import LengthRange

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
    classes: LengthRange, cutoffs: Floats, request: PowellWetherallRequest, data: Floats
) -> _Plot:
    cells = classes.cells
    fish = cells.above(data, cutoffs)
    means = cells.above(data * cells.means, cutoffs) / fish
    weights = fish if request.weighting == "count" else np.ones_like(fish)
    if request.weighting == "variance":
        variances = cells.above(data * cells.mean_squares, cutoffs) / fish - means**2
        weights = np.where(variances > SLACK * means**2, fish / variances, 0)
    used = (fish > 0) & (weights > 0)
    if not request.cutoffs:
        used &= classes.choose(classes.above(data), row(np.inf), skip_thin_tail=True)
    return _Plot(*powell_wetherall(cutoffs, means, weights * used), means, used)


def _given_cutoffs(request: PowellWetherallRequest, warnings: Warnings) -> Floats:
    given = request.cutoffs or []
    if given and request.sample.class_width:
        grid = Lengths.of(request.sample).grid()
        given = [snap(cutoff, grid.at_or_above(cutoff), "cutoffs", warnings) for cutoff in given]
    return np.unique(given)


def _check(plot: _Plot, classes: LengthRange, warnings: Warnings) -> None:
    if not plot.theta[0] > 0:
        raise InputError(
            "no_decline",
            f"The Powell-Wetherall line has slope {plot.line.slope[0]:.3g}, and only one between "
            "−1 and 0 gives L∞ and Z/K. Try another `range`, or a method that takes L∞ as known.",
            classes.pointer,
        )
    largest = classes.lengths.largest
    if not PLAUSIBLE_LINF[0] * largest <= plot.linf[0] <= PLAUSIBLE_LINF[1] * largest:
        warnings.add(
            "implausible_linf",
            f"L∞ comes out at {plot.linf[0]:.4g} and the largest fish is {largest:.4g}. Z/K moves "
            "with L∞, so doubt both, and compare an L∞ from growth studies.",
        )


def estimate(request: PowellWetherallRequest) -> Estimate:
    warnings = Warnings()
    parameters = parameters_of(None, request.natural_mortality)
    if request.k:
        parameters = replace(parameters, k=request.k, k_cv=(request.k_se or 0) / request.k)
    given = _given_cutoffs(request, warnings)
    classes = LengthRange(request, cuts=given)
    cutoffs = given if given.size else classes.edges[:-1]

    def statistic(draw: Draw) -> Values:
        drawn = _fit(classes, cutoffs, request, draw.data)
        z = {"z": drawn.theta * draw.growth.k} if request.k else {}
        return {"z_over_k": drawn.theta, "linf": drawn.linf, **z}

    plot = _fit(classes, cutoffs, request, classes.observed)
    (used,), line = plot.used, plot.line
    classes.require_points(used)
    _check(plot, classes, warnings)
    if given.size and not used.all():
        warnings.add(
            "classes_left_out",
            f"Too few fish lie above the cut-offs {listing(given[~used])}, so they were left out.",
        )
    spanned = (classes.edges[1:] > cutoffs[used][0] * (1 + SLACK)) & (
        classes.edges[:-1] <= cutoffs[used][-1] * (1 + SLACK)
    )
    classes.require_points(spanned, 1)
    growth = Growth(plot.linf, row(1))
    plan = classes.plan(spanned, growth, request.bootstrap, warnings, cumulative=True)
    inference = infer(statistic, plan.scheme, parameters, plan.settings, warnings)
    theta, se = plot.theta[0], line.slope_se[0] / line.slope[0] ** 2
    return Estimate(
        estimates=inference.estimates,
        used=Used(
            cutoffs=[tidy(cutoff) for cutoff in cutoffs[used]],
            weighting=request.weighting,
            **plan.used,
            **used_parameters(parameters),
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
            **plan.fit,
        ),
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
    compute=estimate,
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
