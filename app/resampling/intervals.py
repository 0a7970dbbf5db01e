"""From draws to an interval."""

from math import log

import numpy as np
from scipy.special import ndtri, stdtrit

from app.estimators.arrays import Floats


def percentile_interval(draws: Floats, level: float) -> tuple[float, float]:
    # As np.quantile gives, without its overhead: an assessment asks for thousands.
    ordered, last = np.sort(draws), len(draws) - 1

    def at(share: float) -> float:
        whole, part = divmod(share * last, 1)
        below, above = ordered.item(int(whole)), ordered.item(min(int(whole) + 1, last))
        return float(below if below == above or not part else below + part * (above - below))

    return at((1 - level) / 2), at((1 + level) / 2)


def student_factor(freedom: float, level: float) -> float:
    """The multiple of a standard error that reaches the limits of an interval."""
    return float(student_factors(freedom, level))


def student_factors(freedom: Floats | float, level: float) -> Floats:
    return np.asarray(stdtrit(freedom, (1 + level) / 2))


def expansion(units: float, level: float) -> float:
    """How many times too short the percentile interval is when few `units` are resampled.

    This is the factor of the expanded percentile, √(m/(m − 1))·t(m − 1) over the normal quantile.
    """
    if np.isinf(units):
        return 1.0
    m = max(units, 2)
    return float(np.sqrt(m / (m - 1)) * student_factor(m - 1, level) / ndtri((1 + level) / 2))


def stretch(draws: Floats, value: float, factor: float, unsampled: Floats | None) -> Floats:
    """Move positive draws away from `value`, to make up for few units.

    Reading further out in the tails cannot do that below about eight clusters, as the resamples
    have no such tails. Only the sampling share of the spread is stretched: `unsampled` are draws
    in which growth alone varies.
    """
    spread = _log_spread(draws)
    if not (spread and value > 0):
        return draws
    known = 0.0 if unsampled is None else min(_log_spread(unsampled) / spread, 1)
    power = np.sqrt(known**2 + (1 - known**2) * factor**2)
    # Downward on a log scale, so that none passes zero.
    lowered, raised = value * (draws / value) ** power, value + power * (draws - value)
    return np.asarray(np.where(draws < value, lowered, raised))


def balance(draws: Floats, value: float, level: float) -> Floats:
    """Make the draws reach as many times below `value` as above it, if they fall short.

    A sample that lacks the few trips with large fish has both too high a Z and too little
    spread, so it is on the low side that intervals from few clusters miss.
    """
    finite = draws[np.isfinite(draws)]
    if not (finite.size and value > 0):
        return draws
    below, above = np.log(percentile_interval(finite, level)) - np.log(value)
    if not 0 < -below < above:
        return draws
    return np.where(draws < value, value * (draws / value) ** min(above / -below, 3), draws)


def _log_spread(draws: Floats) -> float:
    positive = draws[draws > 0]
    lower, upper = percentile_interval(positive, 0.9) if positive.size else (1, 1)
    return log(upper / lower)
