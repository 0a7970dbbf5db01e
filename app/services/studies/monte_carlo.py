from itertools import combinations

import numpy as np

from app import progress
from app.estimators.arrays import Floats, row
from app.estimators.growth import Growth
from app.inference.estimates import parameters_of
from app.inference.results import finite, heading
from app.schemas.methods.studies import MonteCarloCase, MonteCarloRequest, MonteCarloStudy, Spread
from app.schemas.problems import Warnings
from app.services import costs, examples
from app.services.entry import Entry
from app.services.studies._perturbed import Inputs, require_z, z_of

CORRELATED = ["k", "linf", "lc", "l_upper"]
MANY_UNDEFINED = 0.05


def _fixed_and_drawn(request: MonteCarloRequest) -> tuple[Inputs, Inputs]:
    """Every input at its value, and draws of those that are uncertain."""
    rng, parameters = np.random.default_rng(request.seed), parameters_of(request.growth)
    growth = parameters.draw_growth(rng, request.draws)
    fixed = {"k": row(parameters.k), "linf": row(parameters.linf)}
    drawn = {name: values for name, values in vars(growth).items() if np.ptp(values)}
    normal = (
        {"t0": (request.growth.t0, request.ages.t0_se)}
        if request.ages
        else {
            "lc": (request.lc or 0, request.lc_se),
            "l_upper": (request.l_upper or 0, request.l_upper_se),
        }
    )
    for name, (value, se) in normal.items():
        fixed[name] = row(value)
        if se:
            drawn[name] = rng.normal(value, se, request.draws)
    return fixed | {"mean_length": row(request.mean_length)}, {
        n: drawn[n] for n in fixed if n in drawn
    }


def _with_limits(inputs: Inputs, request: MonteCarloRequest) -> Inputs:
    if not request.ages:
        return inputs
    growth = Growth(inputs["linf"], inputs["k"])
    ages = {"lc": request.ages.first, "l_upper": request.ages.last}
    return inputs | {name: growth.length_at(age - inputs["t0"]) for name, age in ages.items()}


def _spread(z: Floats, draws: int) -> Spread:
    defined = z[np.isfinite(z)]
    undefined = draws - round(draws * (z > 0).mean())
    if (z > 0).sum() < min(2, len(z)):
        return Spread(mean=None, sd=None, cv_percent=None, undefined=undefined)
    mean, sd = defined.mean(), defined.std(ddof=1) if len(z) > 1 else 0.0
    return Spread(mean=mean, sd=sd, cv_percent=100 * sd / mean, undefined=undefined)


def study(request: MonteCarloRequest) -> MonteCarloStudy:
    warnings = Warnings()
    fixed, drawn = _fixed_and_drawn(request)
    require_z(_with_limits(fixed, request), truncated=True)
    subsets = [names for size in range(len(drawn) + 1) for names in combinations(drawn, size)]
    cases = []
    for number, names in enumerate(subsets):
        progress.report(number / len(subsets))
        inputs = _with_limits(fixed | {name: drawn[name] for name in names}, request)
        plain, truncated = (
            _spread(z_of(inputs, truncated=t), request.draws) for t in (False, True)
        )
        cases.append(
            MonteCarloCase(varying=list(names), beverton_holt=plain, ehrhardt_ault=truncated)
        )
    if not drawn:
        warnings.add(
            "nothing_varies", "No input has a standard error, so Z does not vary. Give some."
        )
    if (share := cases[-1].ehrhardt_ault.undefined / request.draws) > MANY_UNDEFINED:
        warnings.add(
            "failed_resamples",
            f"Ehrhardt-Ault has no positive Z for {share:.0%} of the draws. Those with too high "
            "a mean length count as 0, and those with limits out of order are left out.",
        )
    table = np.array([np.broadcast_to(inputs[name], request.draws) for name in CORRELATED])
    table[np.ptp(table, axis=1) == 0] = np.nan
    return MonteCarloStudy(
        draws=request.draws,
        seed=request.seed,
        cases=cases,
        correlation_of=CORRELATED,
        correlation=[[finite(value) for value in line] for line in np.corrcoef(table)],
        **heading(ENTRY.name, request, warnings),
    )


ENTRY = Entry(
    name="monte-carlo",
    kind="study",
    title="Spread of Z from uncertain inputs",
    data_needed="A mean length, its limits as lengths or ages, L∞ and K, with standard errors.",
    assumptions="The mean length is exact. Errors are lognormal in L∞ and K, and otherwise normal.",
    citation="Ehrhardt and Ault (1992), Table 5 and eqs. 20 to 22.",
    request=MonteCarloRequest,
    result=MonteCarloStudy,
    compute=study,
    cost=lambda request: costs.OVERHEAD + request.draws * 1e-5,
    example={
        "growth": examples.HAKE_GROWTH,
        "mean_length": 43.01,
        "ages": {"first": 2.5, "last": 5, "t0_se": 0.021},
    },
)
