"""Reading series of observations, and resampling them about a fit."""

from collections.abc import Sequence

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats
from app.estimators.gedamke_hoenig import Model, Series
from app.inference import length_checks as checks
from app.resampling import schemes
from app.resampling.schemes import Scheme
from app.schemas.methods.series import IndexSeries, MeanLengthSeries, TimeSeries

NO_WEIGHT = 1e-12


def with_gaps(values: Sequence[float | None]) -> Floats:
    """Nulls become NaN."""
    return np.array(values, dtype=float)


def weights_of(series: TimeSeries) -> Floats:
    return with_gaps(series.sample_sizes or [1] * len(series.times))


def _observations(
    series: TimeSeries, values: Floats, pointer: str
) -> tuple[Floats, Floats, Floats]:
    times, weights = np.array(series.times), weights_of(series)
    present = np.isfinite(values)
    if (unweighted := present & np.isnan(weights)).any():
        raise InputError(
            "invalid_request",
            f"The observation at {times[unweighted][0]:g} has no sample size. Give it one, or "
            "leave out `sample_sizes`.",
            f"{pointer}/sample_sizes/{unweighted.argmax()}",
        )
    order = np.lexsort((weights, values, times))
    order = order[(present & (weights >= NO_WEIGHT))[order]]
    return times[order], values[order], weights[order]


def read_lengths(series: MeanLengthSeries, lc: float, linf: float) -> Series:
    checks.require_below_linf(lc, linf, "`lc`", "/lc")
    means = with_gaps(series.mean_lengths)
    if (short := means < lc).any():
        raise InputError(
            "mean_too_low",
            f"The mean length {means[short][0]:g} is below `lc` ({lc:g}). Send the means of the "
            f"fish from Lc up. {checks.UNIT_HINT}",
            f"/series/mean_lengths/{short.argmax()}",
        )
    lengths = Series(*_observations(series, means, "/series"))
    if lengths.times.size:
        median = float(np.median(lengths.values))
        checks.require_below_linf(median, linf, "The median mean length", "/growth/linf")
    return lengths


def read_index(index: IndexSeries) -> Series:
    values, lognormal = with_gaps(index.values), index.errors == "lognormal"
    zero = values < 1e-12
    if (lognormal and zero.any()) or (zero | np.isnan(values)).all():
        raise InputError(
            "zero_catch_rate",
            "The index needs catch rates above zero. Use null for a time without data; a true "
            'zero among others needs `errors: "normal"`.',
            f"/index/values/{zero.argmax()}",
        )
    times, values, weights = _observations(index, values, "/index")
    values = np.log(values) if lognormal else values
    return Series(times, values, weights, index.kind, lognormal, index.weight_exponent)


def require_observations(series: Series, needed: int, purpose: str, pointer: str) -> None:
    if (found := len(np.unique(series.times))) < needed:
        raise InputError(
            "too_few_observations",
            f"{purpose} needs observations at {needed} different times or more, and "
            f"`{pointer[1:]}` has {found}. Add observations, or ask for a simpler model.",
            pointer,
        )


def about_fit(model: Model, predicted: list[Floats], parameters: int) -> Scheme:
    """Parametric resampling. The series share the `parameters` spent, and an index spends q."""
    observed = model.observed
    variances = model.variances(model.errors(predicted, observed[None]))
    fitted, sds, freedoms = [], [], []
    for series, expected, variance in zip(model.series, predicted, variances, strict=True):
        n = len(series.times)
        freedom = max(n - parameters * n / model.size - (series.kind != "length"), 1)
        fitted.append(series.fitted(expected, series.values[None])[0])
        sds.append(np.sqrt(variance * n / freedom / series.weights))
        freedoms.append(freedom)
    groups = np.repeat(np.arange(len(sds)), [len(part) for part in sds])
    return schemes.residuals(
        observed, np.concatenate(fitted), np.concatenate(sds), np.array(freedoms), groups
    )
