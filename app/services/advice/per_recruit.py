from dataclasses import replace
from functools import partial

import numpy as np

from app.estimators.arrays import row
from app.estimators.per_recruit import Ogive, Recruit
from app.inference import length_checks as checks
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.results import heading, level_of
from app.resampling import schemes
from app.resampling.bootstrap import Draw, Values
from app.resampling.parameters import lognormal
from app.schemas.methods import advice
from app.schemas.methods.advice import PerRecruitEstimate, PerRecruitRequest
from app.schemas.problems import Warnings
from app.schemas.results import Used
from app.services import costs
from app.services.advice import _recruit_results as results
from app.services.advice._weight import weigh
from app.services.entry import Entry

MOMENTS = 150


def _ogive(given: advice.Ogive) -> Ogive:
    return Ogive(given.l50, (given.l95 or given.l50) - given.l50)


def _recruit(request: PerRecruitRequest, draw: Draw, l50: float) -> Recruit:
    return Recruit.of(
        draw.growth,
        draw.m,
        partial(weigh, request.weight, draw.growth.linf),
        request.recruit_length,
        replace(_ogive(request.selectivity), l50=l50),
        _ogive(request.maturity) if request.maturity else None,
    )


def _require_below_linf(request: PerRecruitRequest) -> None:
    lengths = {"selectivity/l50": request.selectivity.l50, "recruit_length": request.recruit_length}
    lengths |= {"maturity/l50": request.maturity.l50} if request.maturity else {}
    lengths["capture_lengths"] = max(request.capture_lengths or [0])
    for path, length in lengths.items():
        name = f"`{path.replace('/', '.')}`"
        checks.require_below_linf(length, request.growth.linf, name, f"/{path}")


def _scheme(f: advice.FishingMortality | None) -> schemes.Scheme:
    scheme = schemes.fixed(row(f.value if f else 0))
    if not (f and f.se and f.value):
        return replace(scheme, width=MOMENTS)
    cv = min(f.se / f.value, 1e6)
    return replace(
        scheme,
        draw=lambda rng, rows: lognormal(f.value, cv, rng.standard_normal((rows, 1))),
        # The error of F is that of the sample from which it came.
        sources=("fish",),
        width=MOMENTS,
    )


def estimate(request: PerRecruitRequest) -> PerRecruitEstimate:
    # Prepare
    _require_below_linf(request)
    parameters = parameters_of(request.growth, request.natural_mortality)
    scheme = _scheme(request.f)
    l50, settings = request.selectivity.l50, request.bootstrap
    lengths = request.capture_lengths or [l50]
    observed = Draw.as_observed(scheme.observed, parameters)

    def statistic(draw: Draw) -> Values:
        recruit, f = _recruit(request, draw, l50), draw.data[:, 0]
        points = results.capped(recruit.reference_points(), draw.m)
        # The first quantity marks a draw as failed, as when its L∞ is below maturity.
        points["f_0_1"] = np.where(np.isnan(sum(points.values())), np.nan, points["f_0_1"])
        if not request.f:
            return points
        others = (recruit if each == l50 else _recruit(request, draw, each) for each in lengths)
        return points | results.position(f, points, recruit.at(f), (each.at(f) for each in others))

    # Fit and resample
    inference = infer(statistic(observed), statistic, scheme, parameters, settings)
    fs = row(*request.fishing_mortalities or results.usual_grid(parameters.m, scheme.observed[0]))

    # Judge
    warnings, estimates, draws = Warnings(), inference.estimates, inference.draws_with_parameters()
    results.drop_unreached(estimates, parameters.m, draws, level_of(request), warnings)
    if request.maturity:
        checks.check_maturity(request.maturity.l50, parameters.linf, warnings)
        warnings.add(
            "one_linf",
            "All fish share one L∞ here, so SPR differs from that of `lbspr` and the dynamic "
            "catch curve, in which fast growers are caught first.",
        )
    if request.f and parameters.sources:
        warnings.add(
            "errors_apart",
            "F is drawn apart from growth and M, though an F found as Z − M shares their errors. "
            "An assessment's advice draws them together.",
        )
    check_inference(inference, warnings)
    captures = results.take_captures(estimates, lengths) if request.f else []
    return PerRecruitEstimate(
        estimates=estimates,
        grid=results.grid_of(fs, lengths, (_recruit(request, observed, at) for at in lengths)),
        captures=captures,
        used=Used(l50=l50, l95=request.selectivity.l95, **used_parameters(parameters)),
        interval=inference.interval,
        **heading(ENTRY.name, request, warnings),
    )


def _cost(request: PerRecruitRequest) -> float:
    lengths = len(request.capture_lengths or [0])
    per_draw = 3e-5 + 5e-6 * lengths * bool(request.f)
    return 2 * costs.OVERHEAD + 1e-3 * lengths + costs.resamples(request) * per_draw


ENTRY = Entry(
    name="per-recruit",
    title="Yield and spawning per recruit",
    data_needed="L∞, K, M and the gear's selection; maturity for SPR, and F for today's position.",
    assumptions="The long run, at one F. Recruitment does not depend on the spawners.",
    citation="Beverton and Holt (1957); Gulland and Boerema (1973); Goodyear (1993).",
    request=PerRecruitRequest,
    result=PerRecruitEstimate,
    estimates=(
        *results.SYMBOLS,
        "f",
        "yield",
        "biomass",
        "spr",
        *(f"f_over_{name}" for name in results.COMPARED),
    ),
    compute=estimate,
    cost=_cost,
    example={
        "growth": {"linf": 80, "k": 0.3, "linf_se": 3, "k_se": 0.03, "correlation": -0.8},
        "natural_mortality": {"value": 0.45, "cv": 0.2},
        "selectivity": {"l50": 30, "l95": 36},
        "maturity": {"l50": 42, "l95": 50},
        "f": {"value": 0.6, "se": 0.1},
        "capture_lengths": [30, 38, 46],
    },
)
