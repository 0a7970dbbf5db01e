import numpy as np

from app import limits
from app.errors import InputError
from app.estimators.arrays import SLACK, midpoints
from app.estimators.length_indicators import length_indicators, ratios
from app.estimators.natural_mortality import USUAL_M_OVER_K
from app.inference import length_checks as checks
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.results import heading, points, used_classes
from app.inference.sample_checks import check_sampling
from app.inference.sampling import Sampling
from app.resampling.bootstrap import Draw, Values
from app.samples.grids import Grid
from app.samples.lengths import Lengths
from app.schemas.methods.advice import IndicatorsEstimate, LengthIndicatorsRequest, Threshold
from app.schemas.problems import Warnings
from app.schemas.results import Fit, Quantity, Used
from app.services import costs, examples
from app.services.entry import Entry

LIMITS = {
    "first_capture_over_l_mat": 1,
    "l_25_over_l_mat": 1,
    "l_max_5_over_linf": 0.8,
    "p_mega": 0.3,
    "mean_over_l_opt": 0.9,
    "mean_over_l_f_equals_m": 1,
}
MET_AT_THE_LIMIT = "mean_over_l_f_equals_m"
SHARES = ("p_mat", "p_opt", "p_mega", "p_mega_unfished")


def _threshold(name: str, found: Quantity, *, is_open: bool) -> Threshold:
    limit = LIMITS[name]

    def meets(value: float) -> bool:
        return value > limit * (1 - SLACK if name == MET_AT_THE_LIMIT else 1 + SLACK)

    met, sides = meets(found.value), (found.lower, found.upper)
    doubted = any(meets(side) != met for side in sides if side is not None)
    doubted |= is_open and not met and not name.endswith("l_mat")
    verdict = "uncertain" if doubted else "met" if met else "missed"
    return Threshold.model_validate({"limit": limit, "met": met, "verdict": verdict})


def _check(request: LengthIndicatorsRequest, lengths: Lengths, warnings: Warnings) -> None:
    checks.check_reach(lengths, request.growth.linf, warnings)
    checks.check_maturity(request.maturity.l50, request.growth.linf, warnings)
    if not request.natural_mortality:
        warnings.add(
            "m_over_k_assumed",
            f"M/K was taken as {USUAL_M_OVER_K}, and another value can change the verdicts. Send "
            "`natural_mortality`, with its CV.",
        )
    if request.regroup and lengths.classed and lengths.is_split_by(Grid(0, request.regroup)):
        warnings.add(
            "irregular_classes",
            "The limits of `regroup` cut through the sample's classes, and each class went whole "
            "by its midpoint. That can move `first_capture`; prefer a multiple of the class width.",
        )
    if lengths.is_open:
        warnings.add(
            "open_class",
            f"The fish from {lengths.open_from:g} up stand in one ordinary class, so the "
            "indicators of mean length and of large fish may be too low.",
        )


def estimate(
    request: LengthIndicatorsRequest, lengths: Lengths | None = None, grid: Grid | None = None
) -> IndicatorsEstimate:
    """An assessment gives the `grid`, so that its years compare."""
    # Prepare
    linf, l_mat, m = request.growth.linf, request.maturity.l50, request.natural_mortality
    parameters = parameters_of(request.growth, m)
    lengths = lengths or Lengths.of(request.sample, linf)
    checks.require_maturity_below_linf(l_mat, linf)
    checks.require_below_linf(lengths.median, linf, "The median length", "/growth/linf")
    grid = grid or (Grid(0, request.regroup) if request.regroup else lengths.grid())
    edges = grid.covering(*lengths.tally.values[[0, -1]])
    cells, middles = lengths.tally.cells(edges), midpoints(edges)
    if (request.first_capture or 0) > middles[-1]:
        raise InputError(
            "no_fish_in_range", "No class lies above `first_capture`. Lower it.", "/first_capture"
        )
    sampling = Sampling(lengths.tally, cells, cells.counts > 0)

    def statistic(draw: Draw) -> Values:
        m_over_k = draw.m / draw.growth.k if m else np.full(len(draw.m), USUAL_M_OVER_K)
        counts, drawn = cells.between(draw.data, edges), draw.growth.linf
        found = length_indicators(counts, edges, drawn, m_over_k, l_mat, request.first_capture)
        return found | ratios(found, drawn, l_mat)

    # Fit and resample
    inference = infer(
        statistic(Draw.as_observed(cells.counts, parameters)),
        statistic,
        sampling.scheme(),
        parameters,
        request.bootstrap,
        derive=lambda values: {name: values[name].clip(0, 1) for name in SHARES},
    )

    # Judge
    warnings, estimates = Warnings(), inference.estimates
    _check(request, lengths, warnings)
    check_sampling(sampling, request.bootstrap, warnings)
    check_inference(inference, warnings)
    chosen = {"first_capture": not request.first_capture, "natural_mortality": not m}
    chosen["class_width"] = not request.regroup and grid != lengths.recorded
    counts = cells.between(cells.counts[None], edges)
    return IndicatorsEstimate(
        estimates=estimates,
        thresholds={
            name: _threshold(name, estimates[name], is_open=lengths.is_open) for name in LIMITS
        },
        used=Used(
            automatic=[name for name, automatic in chosen.items() if automatic],
            l_mat=l_mat,
            m_over_k=m.value / request.growth.k if m else USUAL_M_OVER_K,
            **used_classes(edges, lengths.open_from),
            **sampling.described(),
            **used_parameters(parameters),
        ),
        interval=inference.interval,
        fit=Fit(points=points(middles, counts, counts * np.nan, edges[1:] > 0)),
        **heading(ENTRY.name, request, warnings),
    )


def _cost(request: LengthIndicatorsRequest) -> float:
    sample, draws = request.sample, costs.resamples(request)
    classes = max(sample.lengths) / request.regroup if request.regroup else 0
    per_draw = 1e-6 + 6e-8 * max(min(classes, limits.CLASSES), costs.length_classes(sample))
    return costs.counted(sample, len(sample.lengths), draws, per_draw)


ENTRY = Entry(
    name="length-indicators",
    title="Length-based indicators",
    data_needed="One length sample of the whole catch; L∞, K and length at maturity; M if known.",
    assumptions="Steady recruitment and mortality. Large fish stay catchable.",
    citation="ICES (2015); Froese (2004).",
    request=LengthIndicatorsRequest,
    result=IndicatorsEstimate,
    estimates=(
        *("first_capture", "mean_length", "l_25_percentile", "l_95_percentile", "l_max_5", "l_opt"),
        *("l_f_equals_m", "l_95_over_linf", *dict.fromkeys([*SHARES, *LIMITS])),
    ),
    compute=estimate,
    cost=_cost,
    # Maturity is made up.
    example=examples.GOATFISH | {"maturity": {"l50": 12.5}},
)
