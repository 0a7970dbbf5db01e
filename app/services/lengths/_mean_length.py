"""What Beverton-Holt and Ehrhardt-Ault share: Z from a mean length between limits."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
from numpy.random import Generator

from app.errors import InputError
from app.estimators.arrays import SLACK, Floats, Mask, row
from app.estimators.ehrhardt_ault import l_upper_from_maxima
from app.estimators.growth import Growth
from app.inference import length_checks as checks
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.results import classical, finite, heading
from app.inference.trials import successive
from app.resampling.bootstrap import Draw, Values
from app.resampling.schemes import Scheme
from app.samples.lengths import Lengths
from app.samples.means import Limits, Measured, Summary, Window
from app.samples.wording import tidy
from app.schemas.methods.lengths import MeanLengthRequest
from app.schemas.problems import Warnings
from app.schemas.results import Estimate, Used
from app.schemas.samples import LengthSample, SummarySample
from app.services.lengths._mean_fits import MeasuredFit, SummaryFit

Formula = Callable[[Window, Growth], Values]


def estimate_from_mean(
    method: str,
    request: MeanLengthRequest,
    lengths: Lengths | None,
    limits: Limits,
    formula: Formula,
) -> Estimate:
    # Prepare
    parameters = parameters_of(request.growth, request.natural_mortality, lengths)
    linf, maxima = request.growth.linf, np.sort(limits.maxima or [])
    if limits.lc is not None:
        checks.require_below_linf(limits.lc, linf, f"`{limits.lc_name}`", f"/{limits.lc_name}")
    source = _source(lengths or request.sample, limits, linf)

    def window(draw: Draw) -> Window:
        data, l_upper = draw.data, row(limits.l_upper) if limits.l_upper else None
        if maxima.size:
            data, l_upper = data[:, : -maxima.size], l_upper_from_maxima(data[:, -maxima.size :])
        return source.window(data, l_upper, draw.lc_errors).completed(draw.growth)

    # Fit
    point = window(Draw.as_observed(np.append(source.observed, maxima), parameters))
    _require_sound(point, limits, linf)
    values = formula(point, parameters.growth)
    z = float(values["z"][0])
    if not z > 0:
        _refuse_high_mean(point)
    fitted = (
        SummaryFit(source, point, z, parameters.growth)
        if isinstance(source, Summary)
        else MeasuredFit(source, point, z, parameters.growth)
    )
    (slope,) = _slope(formula, point, parameters.growth, values["z"])
    se = slope * fitted.sd / np.sqrt(fitted.n or np.nan)

    # Resample
    def statistic(draw: Draw) -> Values:
        return formula(window(draw), draw.growth)

    scheme = _with_maxima(fitted.scheme(), maxima)
    inference = infer(values, statistic, scheme, parameters, request.bootstrap)

    # Judge
    warnings = Warnings()
    fitted.judge(request.bootstrap, warnings)
    check_inference(inference, warnings)
    if limits.truncated:
        _check_upper_limit(point.l_upper[0], linf, warnings)
    used, fit = fitted.described()
    by_class = fitted if isinstance(fitted, MeasuredFit) and fitted.testable else None
    return Estimate(
        estimates=inference.estimates,
        used=Used(
            mean_length=point.mean_length[0],
            **_describe_limits(point, limits),
            **used,
            **used_parameters(parameters),
        ),
        interval=inference.interval,
        classical=classical(request, (fitted.n or 0) - 1, z=(z, se)),
        fit=fit,
        **(_by_start(request, by_class, formula, parameters.growth) if by_class else {}),
        **heading(method, request, warnings),
    )


def _source(
    sample: Lengths | LengthSample | SummarySample, limits: Limits, linf: float
) -> Summary | Measured:
    if isinstance(sample, SummarySample):
        return Summary(sample, limits)
    return Measured(
        sample if isinstance(sample, Lengths) else Lengths.of(sample, linf), limits, linf
    )


def _slope(formula: Formula, window: Window, growth: Growth, z: Floats) -> Floats:
    """How fast Z rises as the mean length falls, for the delta method."""
    nudge = (window.mean_length - window.lc) * 1e-4
    nudged = replace(window, mean_length=window.mean_length - nudge)
    return (formula(nudged, growth)["z"] - z) / nudge


def _by_start(
    request: MeanLengthRequest, fitted: MeasuredFit, formula: Formula, growth: Growth
) -> dict[str, Any]:
    def refit(ranges: Mask) -> tuple[Floats, Floats, float]:
        window, error_of_mean = fitted.over(ranges)
        window = window.completed(growth)
        z = formula(window, growth)["z"]
        return z, _slope(formula, window, growth, z) * error_of_mean, np.inf

    edges, (filled,) = fitted.source.edges, fitted.counts > 0
    return successive(request, refit, fitted.used, filled, (edges[:-1], edges[1:]), ends=False)


def _with_maxima(scheme: Scheme | None, maxima: Floats) -> Scheme | None:
    """Append the sample maxima to the data, to be resampled with it."""
    if scheme is None or not maxima.size:
        return scheme

    def draw(rng: Generator, rows: int) -> Floats:
        return np.hstack([scheme.draw(rng, rows), rng.choice(maxima, (rows, maxima.size))])

    return replace(scheme, observed=np.append(scheme.observed, maxima), draw=draw)


def _describe_limits(point: Window, limits: Limits) -> dict[str, Any]:
    automatic = ["lc"] if limits.lc is None else []
    described: dict[str, Any] = {limits.lc_name: tidy(point.lc[0])}
    if limits.truncated:
        found = "sample_maxima" if limits.maxima else "largest_fish"
        described["l_upper"] = finite(tidy(point.l_upper[0]))
        described["l_upper_from"] = "given" if limits.l_upper else found
        automatic += [] if limits.l_upper else ["l_upper"]
    return described | {"automatic": automatic}


def _check_upper_limit(l_upper: float, linf: float, warnings: Warnings) -> None:
    if np.isinf(l_upper):
        warnings.add(
            "open_class",
            "A plus group hides the largest fish, so no fish is taken as cut off and the answer is "
            "Beverton-Holt's. Give `l_upper` to use the classes below it.",
        )
    elif l_upper >= linf:
        warnings.add(
            "l_upper_above_linf",
            f"Lλ ({l_upper:.5g}) is not below L∞ ({linf:g}), so no fish is cut off and the answer "
            "is Beverton-Holt's.",
        )


def _require_sound(point: Window, limits: Limits, linf: float) -> None:
    (lc,), (l_upper,), (mean,) = point.lc, point.l_upper, point.mean_length
    pointer = "/sample" if limits.lc is None else f"/{limits.lc_name}"
    if l_upper <= lc and (limits.l_upper or limits.maxima):
        raise InputError(
            "limits_out_of_order", f"Lλ ({l_upper:.5g}) must be above Lc ({lc:.5g}).", "/l_upper"
        )
    if np.isnan(mean):
        upper = f" to {l_upper:.5g}" if lc < l_upper < np.inf else " up"
        raise InputError(
            "no_fish_in_range",
            f"The sample has no fish from {lc:.5g}{upper}. Lower `lc`, or leave it out to have "
            f"it chosen. {checks.UNIT_HINT}",
            pointer,
        )
    checks.require_below_linf(mean, linf, "The mean length", "/growth/linf")
    if mean <= lc * (1 + SLACK):
        raise InputError(
            "mean_too_low",
            f"The mean length ({mean:.5g}) must be above {limits.lc_name} ({lc:.5g}). Send the "
            "mean of the fish from that length up, or a sample with more than one length.",
            pointer,
        )


def _refuse_high_mean(point: Window) -> NoReturn:
    raise InputError(
        "mean_too_high",
        f"A mean of {point.mean_length[0]:.5g} between {point.lc[0]:.5g} and "
        f"{point.l_upper[0]:.5g} is too high for any positive Z. Lc may be below full selection, "
        "or Lλ too low.",
        "/sample",
    )
