from dataclasses import dataclass, replace

import numpy as np

from app.errors import InputError
from app.estimators.arrays import SLACK, Floats, midpoints
from app.estimators.length_cohort import LengthCohort
from app.inference import length_checks as checks
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.results import heading, used_classes
from app.inference.sample_checks import check_sampling
from app.inference.sampling import Sampling
from app.resampling.bootstrap import Draw, Values
from app.samples.lengths import Lengths
from app.samples.tally import Cells
from app.samples.wording import tidy
from app.schemas.methods.advice import CohortClass, LengthCohortEstimate, LengthCohortRequest
from app.schemas.problems import Warnings
from app.schemas.results import Quantity, Used
from app.services import costs, examples
from app.services.advice._weight import weigh
from app.services.entry import Entry

USUAL_PLUS_GROUP = 0.7
TERMINAL_RATES, DEPENDENT = (0.25, 0.75), 1.2
MOST_NATURAL_DEATHS = 0.3


def _lower_limits(request: LengthCohortRequest, lengths: Lengths, warnings: Warnings) -> Floats:
    """The last begins the plus group."""
    linf, grid, given = request.growth.linf, lengths.grid(), request.plus_group_from
    checks.require_below_linf(given or 0, linf, "`plus_group_from`", "/plus_group_from")
    lower = lengths.edges(grid)[:-1]
    start = min(given or USUAL_PLUS_GROUP * linf, lengths.open_from, lengths.tally.values[-1])
    if len(lower := lower[lower <= start * (1 + SLACK)]) < 2:
        raise InputError(
            "too_few_classes",
            f"There must be fish in a class below the plus group, which starts by {start:g}, and "
            f"in one above. Check `plus_group_from` and L∞. {checks.UNIT_HINT}",
            "/sample",
        )
    checks.check_moved(given or lower[-1], lower[-1], "plus_group_from", warnings)
    return np.asarray(lower.clip(0))


def _first_class(
    request: LengthCohortRequest, lengths: Lengths, lower: Floats, warnings: Warnings
) -> int:
    """That from which the overall F is taken."""
    if request.lc is None:
        edges = lengths.edges(lengths.grid())
        cells = lengths.tally.cells(edges)
        above = cells.above(cells.counts[None], edges)[0]
        lc = min(lengths.observed_full_selection(above, edges, request.growth.linf), lower[-2])
        return int(np.searchsorted(lower, lc * (1 - SLACK)))
    if (first := int(np.searchsorted(lower, request.lc * (1 - SLACK)))) >= len(lower) - 1:
        raise InputError(
            "limits_out_of_order",
            f"`lc` leaves no class below the plus group, from {lower[-1]:g}, whose F is only "
            "assumed. Lower it, or raise `plus_group_from`.",
            "/lc",
        )
    checks.check_moved(request.lc, lower[first], "lc", warnings)
    return first


@dataclass(frozen=True)
class _Analysis:
    request: LengthCohortRequest
    cells: Cells
    lower: Floats
    first: int

    def cohort(self, draw: Draw, terminal: float | None = None) -> LengthCohort:
        catch = self.cells.between(draw.data, np.r_[0, self.lower[1:], np.inf])
        # The size of the catch is known; only its shares were sampled.
        catch *= self.cells.counts.sum() / catch.sum(axis=1, keepdims=True)
        terminal = terminal or self.request.terminal_exploitation_rate
        exact = self.request.fit == "exact"
        return LengthCohort.of(catch, self.lower, draw.growth, draw.m, terminal, exact)

    def weights(self, draw: Draw) -> Floats:
        linf, start = draw.growth.linf, self.lower[-1]
        theta = draw.m / (1 - self.request.terminal_exploitation_rate) / draw.growth.k
        lengths = np.tile(midpoints(self.lower), (len(linf), 1))
        lengths = np.column_stack([lengths, start + (linf - start) / (theta + 1)])
        return weigh(self.request.weight, linf, lengths)

    def values(self, draw: Draw) -> Values:
        cohort = self.cohort(draw)
        z = cohort.overall_f(self.first) + draw.m
        return {
            "z": np.where(np.isfinite(cohort.survivors[:, 0]), z, np.nan),
            "recruits": cohort.survivors[:, 0],
            "biomass": (cohort.mean_number * self.weights(draw)).sum(axis=1),
        } | {f"f_{at}": f for at, f in enumerate(cohort.f.T[:-1])}

    def classes(self, observed: Draw, estimates: dict[str, Quantity]) -> list[CohortClass]:
        """Moves each class's F out of `estimates`."""
        cohort, weights = self.cohort(observed), self.weights(observed)
        low, high = (self.cohort(observed, rate).f for rate in TERMINAL_RATES)
        columns = {name: getattr(cohort, name) for name in (*vars(cohort), "f")}
        columns |= {"z": cohort.f + observed.m, "depends_on_terminal": high > DEPENDENT * low}
        columns |= {"biomass": cohort.mean_number * weights, "yield": cohort.catch * weights}
        limits, found = [*map(tidy, self.lower), None], []
        for at in range(len(self.lower)):
            f = estimates.pop(f"f_{at}", None)
            own = {name: column[0, at].item() for name, column in columns.items()}
            own |= {"lower": limits[at], "upper": limits[at + 1]}
            found.append(CohortClass(f_lower=f and f.lower, f_upper=f and f.upper, **own))
        return found


def _check(analysis: _Analysis, observed: Draw, warnings: Warnings) -> None:
    warnings.add(
        "needs_whole_catch",
        "Numbers, biomass and yield mean something only if the counts are a whole year's catch; F "
        "does not need that. The intervals take the terminal exploitation rate as right.",
    )
    deaths = observed.m[0] * np.diff(observed.growth.age_at(analysis.lower)).max()
    if analysis.request.fit == "jones" and deaths > MOST_NATURAL_DEATHS:
        warnings.add(
            "wide_classes",
            f"M times the years spent in a class reaches {deaths:.2g}, and Jones's shortcut holds "
            f'up to {MOST_NATURAL_DEATHS}. Send `fit: "exact"`.',
        )


def estimate(request: LengthCohortRequest) -> LengthCohortEstimate:
    # Prepare
    parameters, warnings = parameters_of(request.growth, request.natural_mortality), Warnings()
    lengths = Lengths.of(request.sample, parameters.linf)
    lower = _lower_limits(request, lengths, warnings)
    first, cells = _first_class(request, lengths, lower, warnings), lengths.tally.cells(lower)
    analysis = _Analysis(request, cells, lower, first)
    sampling = Sampling(lengths.tally, cells, cells.counts > 0)

    # Fit and resample
    observed, scheme = Draw.as_observed(cells.counts, parameters), sampling.scheme()
    inference = infer(
        analysis.values(observed),
        analysis.values,
        scheme and replace(scheme, width=max(scheme.width, len(lower))),
        parameters,
        request.bootstrap,
    )

    # Judge
    _check(analysis, observed, warnings)
    checks.check_reach(lengths, parameters.linf, warnings)
    check_sampling(sampling, request.bootstrap, warnings)
    check_inference(inference, warnings)
    classes = analysis.classes(observed, inference.estimates)
    return LengthCohortEstimate(
        estimates=inference.estimates,
        classes=classes,
        used=Used(
            automatic=[n for n in ("lc", "plus_group_from") if getattr(request, n) is None],
            lc=tidy(lower[first]),
            fit=request.fit,
            terminal_exploitation_rate=request.terminal_exploitation_rate,
            **used_classes(lower, lower[-1]),
            **sampling.described(),
            **used_parameters(parameters),
        ),
        interval=inference.interval,
        **heading(ENTRY.name, request, warnings),
    )


def _cost(request: LengthCohortRequest) -> float:
    per_class = 4e-7 if request.fit == "exact" else 1.5e-7
    steps = costs.length_classes(request.sample) * 1e3 * per_class
    return steps + costs.length_sample(request, request.sample, per_class)


ENTRY = Entry(
    name="length-cohort-analysis",
    title="Length cohort analysis",
    data_needed="A year's whole catch in length classes; L∞, K and M.",
    assumptions="Steady recruitment and mortality. The exploitation of the largest fish is known.",
    citation="Jones (1984).",
    request=LengthCohortRequest,
    result=LengthCohortEstimate,
    estimates=("z", "recruits", "biomass"),
    compute=estimate,
    cost=_cost,
    # M is made up.
    example=examples.GOATFISH | {"natural_mortality": {"value": 1.2}},
)
