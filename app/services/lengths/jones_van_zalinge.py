import numpy as np

from app.estimators.arrays import Floats, Mask
from app.estimators.growth import Growth
from app.estimators.jones_van_zalinge import jones_van_zalinge
from app.estimators.regression import Line
from app.inference.estimates import infer, parameters_of
from app.inference.length_checks import refuse_no_decline
from app.inference.results import classical, dispersion, heading, points
from app.resampling.bootstrap import Draw, Values
from app.samples.lengths import Lengths
from app.samples.ranges import LengthRange
from app.schemas.methods.lengths import JonesVanZalingeRequest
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


def _fit(classes: LengthRange, draw: Draw) -> tuple[Line, Mask]:
    above = classes.above(draw.data)
    used = classes.choose(above, draw.growth.linf, draw.lc_errors, skip_thin_tail=True) & (
        above[:, :-1] > 0
    )
    return jones_van_zalinge(above[:, :-1], classes.edges[:-1], draw.growth.linf, used), used


def _values(line: Line, growth: Growth) -> Values:
    theta = np.maximum(line.slope, 0)
    return {"z": theta * growth.k, "z_over_k": theta}


def estimate(request: JonesVanZalingeRequest, lengths: Lengths | None = None) -> Estimate:
    # Prepare
    parameters = parameters_of(request.growth, request.natural_mortality, lengths)
    classes = LengthRange(
        request, lengths or Lengths.of(request.sample, request.growth.linf), request.growth.linf
    )

    # Fit
    line, (used,) = _fit(classes, Draw.as_observed(classes.cells.counts, parameters))
    require_points(classes, used)
    if not line.slope[0] > 1e-9:
        refuse_no_decline(classes.pointer)
    yardstick = Yardstick.fit(classes, used, parameters.growth, cumulative=True)

    # Resample
    def statistic(draw: Draw) -> Values:
        return _values(_fit(classes, draw)[0], draw.growth)

    point = _values(line, parameters.growth)
    inference = infer(point, statistic, yardstick.scheme(), parameters, request.bootstrap)

    # Judge
    warnings = Warnings()
    judge_range(yardstick, inference, request.bootstrap, warnings)
    x, k = np.log(request.growth.linf - classes.edges[:-1]), request.growth.k

    def refit(ranges: Mask) -> tuple[Floats, Floats, Floats]:
        found = jones_van_zalinge(
            yardstick.above[:-1], classes.edges[:-1], parameters.growth.linf, ranges
        )
        return k * found.slope, k * found.slope_se, found.points - 2

    return Estimate(
        estimates=inference.estimates,
        used=Used(**used_range(yardstick, inference)),
        interval=inference.interval,
        classical=classical(request, used.sum() - 2, z=(k * line.slope[0], k * line.slope_se[0])),
        fit=Fit(
            points=points(x, np.log(yardstick.above[:-1]), line.at(x), used),
            slope=line.slope[0],
            intercept=line.intercept[0],
            **dispersion(yardstick.misfit),
        ),
        **range_trials(request, classes, used, refit),
        **heading(ENTRY.name, request, warnings),
    )


ENTRY = Entry(
    name="jones-van-zalinge",
    title="Jones-van Zalinge cumulated catch curve",
    data_needed="One length sample; L∞ and K.",
    assumptions="Steady recruitment and mortality. Every fish from the start of the range up is "
    "equally catchable.",
    citation="Jones and van Zalinge (1981); Sparre and Venema (1998), section 4.4.6.",
    request=JonesVanZalingeRequest,
    result=Estimate,
    estimates=("z", "z_over_k"),
    compute=estimate,
    assesses="each sample",
    cost=lambda request: costs.length_sample(request, request.sample, 1.5e-7),
    example=examples.GOATFISH,
)
