"""From a statistic and a way to resample, to estimates with intervals."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from app import limits
from app.errors import InputError
from app.estimators import growth as science
from app.estimators.arrays import Floats
from app.resampling import schemes
from app.resampling.bootstrap import Draw, Statistic, Values, bootstrap
from app.resampling.intervals import balance, expansion, percentile_interval, stretch
from app.resampling.parameters import Parameters
from app.resampling.schemes import Scheme
from app.schemas.blocks import Bootstrap, Growth, NaturalMortality
from app.schemas.problems import Warnings
from app.schemas.results import Interval, Quantity

Derive = Callable[[Values], Values]

NEGLIGIBLE_EXPANSION = 1.01
RESAMPLES_FOR_GROWTH_SHARE = 300
FAILURES_THAT_MATTER = 0.02
MOST_FAILURES = 0.5
FEW_RESAMPLES_IN_TAIL = 5


@dataclass(frozen=True)
class Inference:
    estimates: dict[str, Quantity]
    interval: Interval | None


def parameters_of(growth: Growth | None, m: NaturalMortality | None = None) -> Parameters:
    given: dict[str, Any] = {"m": m.value, "m_cv": m.cv or 0} if m else {}
    if growth is None:
        return Parameters(**given)
    if growth.draws:
        linf, k = np.array([(draw.linf, draw.k) for draw in growth.draws]).T
        given["growth_draws"] = science.Growth(linf, k)
    return Parameters(
        linf=growth.linf,
        k=growth.k,
        linf_cv=(growth.linf_se or 0) / growth.linf,
        k_cv=(growth.k_se or 0) / growth.k,
        correlation=growth.correlation,
        **given,
    )


def used_parameters(parameters: Parameters) -> dict[str, Any]:
    given = {"linf": parameters.linf, "k": parameters.k, "natural_mortality": parameters.m}
    return {name: value for name, value in given.items() if np.isfinite(value)}


def infer(
    statistic: Statistic,
    scheme: Scheme,
    parameters: Parameters,
    settings: Bootstrap | None,
    warnings: Warnings,
    *,
    derive: Derive = lambda values: {},
    point: Values | None = None,
) -> Inference:
    """Estimate every quantity that the statistic names; the first decides if a resample failed.

    `derive` adds quantities that follow from the others. Pass `point` if the statistic's values
    for the observed data are already at hand.
    """

    def complete(values: Values, m: Floats) -> Values:
        return values | derive(values) | _split_mortality(values, m)

    observed = Draw.as_observed(scheme.observed, parameters)
    point = complete(point or statistic(observed), observed.m)
    values = {name: float(value[0]) for name, value in point.items() if np.isfinite(value[0])}
    estimates = {name: exact(value) for name, value in values.items()}
    _check_parameters(values, parameters, warnings)
    if settings is None or not (scheme.sources or parameters.sources):
        return Inference(estimates, None)

    if settings.resamples * len(point) > limits.RESAMPLED_VALUES:
        raise InputError(
            "limit_exceeded",
            f"With {len(point)} quantities to estimate, ask for at most "
            f"{limits.RESAMPLED_VALUES // len(point):,} resamples.",
            "/bootstrap/resamples",
        )
    drawn, m = bootstrap(
        statistic, scheme, parameters, resamples=settings.resamples, seed=settings.seed
    )
    leading = next(iter(drawn.values()))
    answered = np.isfinite(leading)
    if not _check_resamples(leading, settings, warnings):
        return Inference(estimates, None)
    plain = complete(drawn, m)
    stretched = complete(_stretch_all(drawn, point, statistic, scheme, parameters, settings), m)
    for name, value in values.items():
        usable = answered & np.isfinite(plain[name]) & np.isfinite(stretched[name])
        if usable.sum() > answered.sum() * (1 - MOST_FAILURES):
            lower, upper = percentile_interval(stretched[name][usable], settings.level)
            se = float(plain[name][usable].std(ddof=1))
            estimates[name] = Quantity(
                value=value, se=se, lower=min(lower, value), upper=max(upper, value)
            )
    interval = Interval(
        level=settings.level,
        resamples=settings.resamples,
        failed=int((~answered).sum()),
        seed=settings.seed,
        sources=[*scheme.sources, *parameters.sources],
    )
    return Inference(estimates, interval)


def exact(value: float) -> Quantity:
    return Quantity(value=value, se=None, lower=None, upper=None)


def _split_mortality(values: Values, m: Floats) -> Values:
    if "z" not in values or np.isnan(m[0]):
        return {}
    f = values["z"] - m
    # As Z nears 0, F/Z falls without limit. Such resamples stay in the tail, at a finite value.
    rate = f / np.maximum(values["z"], m / 100)
    return {"f": f, "exploitation_rate": rate, "f_over_m": f / m}


def _stretch_all(
    drawn: Values,
    point: Values,
    statistic: Statistic,
    scheme: Scheme,
    parameters: Parameters,
    settings: Bootstrap,
) -> Values:
    factor = expansion(scheme.units, settings.level)
    if factor < NEGLIGIBLE_EXPANSION:
        return drawn
    unsampled: Values = {}
    if parameters.sources:
        unsampled, _ = bootstrap(
            statistic,
            schemes.fixed(scheme.observed),
            parameters,
            resamples=min(settings.resamples, RESAMPLES_FOR_GROWTH_SHARE),
            seed=settings.seed,
        )
    if "clusters" in scheme.sources:
        drawn = {name: balance(drawn[name], point[name][0], settings.level) for name in drawn}
    return {
        name: stretch(drawn[name], point[name][0], factor, unsampled.get(name)) for name in drawn
    }


def _check_parameters(values: dict[str, float], parameters: Parameters, warnings: Warnings) -> None:
    if values.get("f", 0) < 0:
        warnings.add(
            "negative_f",
            f"Z ({values['z']:.3g}) is below M ({parameters.m:g}), so F is negative. The stock may "
            "be lightly fished, or M or the growth parameters may be off.",
        )
    if draws := parameters.growth_draws:
        pairs = ((parameters.linf, draws.linf), (parameters.k, draws.k))
        if not all(drawn.min() <= value <= drawn.max() for value, drawn in pairs):
            warnings.add(
                "growth_outside_draws",
                "`linf` or `k` lies outside its `draws`, so the interval is not centred on the "
                "estimate. Check that they are for the same stock and in the same unit.",
            )


def _check_resamples(leading: Floats, settings: Bootstrap, warnings: Warnings) -> bool:
    """Warn of what weakens the interval, and say whether there is one at all."""
    failed = 1 - np.isfinite(leading).mean()
    tail = (1 - settings.level) / 2
    if failed > FAILURES_THAT_MATTER:
        outcome = "there is no interval" if failed > MOST_FAILURES else "the interval is too narrow"
        warnings.add(
            "failed_resamples",
            f"The method had no answer for {failed:.0%} of the resamples, so {outcome}. "
            "The data say little about Z: add to them, or try a simpler method.",
        )
    if (at_zero := (leading == 0).mean()) > tail:
        warnings.add(
            "interval_reaches_zero",
            f"{at_zero:.0%} of the resamples show no mortality at all and count as 0. "
            "The data set no lower limit.",
        )
    if settings.resamples * tail < FEW_RESAMPLES_IN_TAIL * (1 - 1e-9):
        warnings.add(
            "few_resamples",
            f"{settings.resamples} resamples are too few to place the limits at this level. "
            f"Ask for at least {round(FEW_RESAMPLES_IN_TAIL / tail):,}.",
        )
    return bool(failed <= MOST_FAILURES)
