"""How a growth curve through single fish is resampled and reported."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats, Ints
from app.estimators.growth_curves import Curve, classical_covariance
from app.inference.estimates import infer
from app.inference.interval_checks import check_inference
from app.inference.results import classical, heading, points
from app.inference.sample_checks import check_clusters, check_fish
from app.resampling import schemes
from app.resampling.bootstrap import Draw, Values
from app.resampling.parameters import Parameters
from app.schemas.blocks import ResampledRequest
from app.schemas.methods.growth import CurveEstimate
from app.schemas.problems import Warnings
from app.schemas.results import Fit, Used
from app.services import costs
from app.services.life_history._growth import check_linf, growth_block, with_phi_prime

MOST_POINTS = 2000
MANY_ON_BOUND = 0.025


@dataclass(frozen=True)
class Fitted:
    """A curve for the fish as observed. The Jacobian is by L∞, K and any t0."""

    curve: Curve
    x: Floats
    observed: Floats
    fitted: Floats
    jacobian: Floats
    largest: float


def require_curve(curve: Curve, falling: str, pointer: str) -> None:
    if not curve.linf[0] > 0:
        raise InputError("no_growth", f"{falling} Check that the columns are not swapped.", pointer)
    if curve.on_bound[0]:
        raise InputError(
            "no_growth",
            "These fish do not settle L∞ and K: growth shows no slowing, or is over before the "
            "youngest. Add both smaller and larger fish.",
            pointer,
        )


def _units(clusters: Sequence[object] | None, order: Ints) -> Ints:
    if not clusters:
        return np.arange(len(order))
    return np.unique(np.array([repr(each) for each in clusters])[order], return_inverse=True)[1]


def resample_and_judge(
    name: str,
    request: ResampledRequest,
    point: Fitted,
    refit: Callable[[Floats], Curve],
    clusters: Sequence[object] | None,
    order: Ints,
    warnings: Warnings,
) -> CurveEstimate:
    """`order` is that in which `refit` holds the request's fish."""
    units, on_bound = _units(clusters, order), []
    by_trip = bool(clusters) and units.any()
    scheme = (
        schemes.weights(units, "clusters")
        if by_trip
        else schemes.weights(np.arange(len(order)), "fish")
    )

    def named(curve: Curve) -> Values:
        # Intervals are widened on a log scale, so t0 goes through as a positive number.
        return {"linf": curve.linf, "k": curve.k, "exp_t0": np.exp(curve.t0.clip(-100, 100))}

    def statistic(draw: Draw) -> Values:
        on_bound.append((curve := refit(draw.data)).on_bound.sum())
        return named(curve)

    def derive(values: Values) -> Values:
        return {"t0": np.log(values["exp_t0"])} | with_phi_prime(request.unit)(values)

    inference = infer(
        named(point.curve), statistic, scheme, Parameters(), request.bootstrap, derive=derive
    )
    estimates = inference.estimates
    estimates.pop("exp_t0", None)

    sd, covariance = classical_covariance(point.observed - point.fitted, point.jacobian)
    errors = np.sqrt(np.diag(covariance))
    pairs = {
        n: (estimates[n].value, se) for n, se in zip(("linf", "k", "t0"), errors, strict=False)
    }
    textbook = classical(request, len(order) - len(errors), **pairs)
    correlation = covariance[0, 1] / errors[0] / errors[1]
    check_fish(len(order), warnings)
    if clusters:
        check_clusters(scheme.units if by_trip else 1, warnings)
    check_linf(estimates["linf"].value, point.largest, warnings)
    if (share := sum(on_bound) / (costs.resamples(request) or 1)) > MANY_ON_BOUND:
        warnings.add(
            "on_bound",
            f"In {share:.0%} of the resamples K ends on a bound, so one limit is the bound's and "
            "not the data's. Add both smaller and larger fish.",
        )
    check_inference(inference, warnings)
    shown = np.unique(np.linspace(0, len(order) - 1, MOST_POINTS).astype(np.intp))
    return CurveEstimate(
        estimates=estimates,
        growth=growth_block(inference),
        used=Used(
            n=len(order), residual_sd=sd, **{"clusters": int(units.max()) + 1} if clusters else {}
        ),
        interval=inference.interval,
        classical=textbook
        and {**textbook, **({"correlation": correlation} if np.isfinite(correlation) else {})},
        resamples_on_bound=int(sum(on_bound)),
        fit=Fit(
            points=points(point.x[shown], point.observed[shown], point.fitted[shown], shown >= 0)
        ),
        **heading(name, request, warnings),
    )


def cost(request: ResampledRequest, times: list[float]) -> float:
    per_draw = 2e-8 * len(times) + 4e-7 * len(set(times))
    return 0.01 + 2e-6 * len(times) + costs.resamples(request) * (5e-6 + per_draw)
