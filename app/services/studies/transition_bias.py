import numpy as np

from app.errors import InputError
from app.estimators.arrays import row
from app.estimators.beverton_holt import beverton_holt
from app.estimators.ehrhardt_ault import ehrhardt_ault
from app.estimators.nonequilibrium import truncated_mean_lengths
from app.inference.estimates import parameters_of
from app.inference.length_checks import require_below_linf
from app.inference.results import finite, heading
from app.schemas.methods.studies import Transition, TransitionBiasRequest, TransitionBiasStudy
from app.schemas.problems import Warnings
from app.services import costs
from app.services.entry import Entry

MOST_F = 100


def _case(request: TransitionBiasRequest, increase: float) -> Transition:
    growth, lc = parameters_of(request.growth).growth, row(request.lc)
    z = request.m + request.initial_f * (1 + increase) ** np.arange(request.years + 1)
    means = truncated_mean_lengths(z, request.lc, request.l_upper, growth)
    estimated = {
        "beverton_holt": beverton_holt(means, lc, growth),
        "ehrhardt_ault": ehrhardt_ault(means, lc, row(request.l_upper), growth),
    }
    return Transition(
        increase=increase,
        z=z.tolist(),
        mean_length=means.tolist(),
        **{name: list(map(finite, 100 * (found / z - 1))) for name, found in estimated.items()},
    )


def study(request: TransitionBiasRequest) -> TransitionBiasStudy:
    require_below_linf(request.lc, request.growth.linf, "`lc`", "/lc")
    if request.l_upper <= request.lc:
        raise InputError("limits_out_of_order", "`l_upper` must be above `lc`.", "/l_upper")
    if request.initial_f * (1 + max(request.increases)) ** request.years > MOST_F:
        raise InputError(
            "limit_exceeded",
            f"F would pass {MOST_F}. Give smaller `increases` or fewer `years`.",
            "/increases",
        )
    cases = [_case(request, increase) for increase in request.increases]
    return TransitionBiasStudy(cases=cases, **heading(ENTRY.name, request, Warnings()))


ENTRY = Entry(
    name="transition-bias",
    kind="study",
    title="Bias of the mean-length estimators while F rises",
    data_needed="Growth, M, the lengths that are fished, and how fast F rises.",
    assumptions="Steady recruitment. Mean length is taken at the end of each year.",
    citation="Ault and Ehrhardt (1991), Fig. 2.",
    request=TransitionBiasRequest,
    result=TransitionBiasStudy,
    compute=study,
    cost=lambda request: costs.OVERHEAD + 5e-4 * len(request.increases),
    example={
        # The gag grouper of their Table 1, starting from F = M.
        "growth": {"linf": 129, "k": 0.12},
        "m": 0.2,
        "lc": 46.13,
        "l_upper": 105.98,
        "initial_f": 0.2,
    },
)
