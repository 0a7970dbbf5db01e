import numpy as np

from app.estimators.arrays import Mask
from app.estimators.jones_van_zalinge import jones_van_zalinge
from app.estimators.regression import Line
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.length_checks import refuse_no_decline
from app.inference.results import classical, heading, points
from app.resampling.bootstrap import Draw, Values
from app.schemas.lengths import JonesVanZalingeRequest
from app.schemas.problems import Warnings
from app.schemas.results import Estimate, Fit, Used
from app.services import costs, examples
from app.services.entry import Entry
from app.services.lengths._range import LengthRange


def estimate(request: JonesVanZalingeRequest) -> Estimate:
    warnings = Warnings()
    parameters = parameters_of(request.growth, request.natural_mortality)
    classes = LengthRange(request, request.growth.linf)
    lower_limits = classes.edges[:-1]

    def fit(draw: Draw) -> tuple[Line, Mask]:
        above = classes.above(draw.data)
        used = classes.choose(above, draw.growth.linf, skip_thin_tail=True) & (above[:, :-1] > 0)
        return jones_van_zalinge(above[:, :-1], lower_limits, draw.growth.linf, used), used

    def statistic(draw: Draw) -> Values:
        theta = np.maximum(fit(draw)[0].slope, 0)
        return {"z": theta * draw.growth.k, "z_over_k": theta}

    line, (used,) = fit(Draw.as_observed(classes.cells.counts, parameters))
    classes.require_points(used)
    if not line.slope[0] > 1e-9:
        refuse_no_decline(classes.pointer)
    plan = classes.plan(used, parameters.growth, request.bootstrap, warnings, cumulative=True)
    inference = infer(statistic, plan.scheme, parameters, plan.settings, warnings)
    x, k = np.log(request.growth.linf - lower_limits), request.growth.k
    return Estimate(
        estimates=inference.estimates,
        used=Used(**plan.used, **used_parameters(parameters)),
        interval=inference.interval,
        classical=classical(request, used.sum() - 2, z=(k * line.slope[0], k * line.slope_se[0])),
        fit=Fit(
            points=points(x, np.log(classes.above(classes.observed)[0, :-1]), line.at(x), used),
            slope=line.slope[0],
            intercept=line.intercept[0],
            **plan.fit,
        ),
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
    compute=estimate,
    cost=lambda request: costs.length_sample(request, request.sample, 1.5e-7),
    example=examples.GOATFISH,
)
