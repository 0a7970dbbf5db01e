"""Beverton and Holt's Z from a mean length."""

import numpy as np

from app.estimators.arrays import Floats
from app.estimators.growth import Growth


def beverton_holt(mean_length: Floats, lc: Floats, growth: Growth) -> Floats:
    """Total mortality per year from the mean length of fish longer than `lc`.

    Assumes constant recruitment and mortality, and that the oldest fish can be caught.
    A mean of L∞ or more gives 0.

    References
    ----------
    Beverton and Holt (1956), as eq. 4.5.1.1 of Sparre and Venema (1998).
    """
    z = growth.k * np.maximum(growth.linf - mean_length, 0) / (mean_length - lc)
    return np.where(mean_length > lc, z, np.nan)


def mean_with_plus_group(
    capped_mean: Floats, lc: Floats, open_share: Floats | float, open_from: float, growth: Growth
) -> Floats:
    """The mean length from `lc` up, from one in which a plus group stands at its lower limit.

    Fish above any length exceed it by the same share of the way to L∞, 1/(θ + 1), on average.
    """
    left_in_group = open_share * np.maximum(growth.linf - open_from, 0)
    return np.asarray(
        capped_mean + left_in_group * (capped_mean - lc) / (growth.linf - lc - left_in_group)
    )


def length_sd(theta: float, lc: float, linf: float, l_upper: float) -> float:
    """The standard deviation of the lengths from `lc` to `l_upper` that the model implies."""
    ratio = max(linf - l_upper, 0) / (linf - lc)
    first, second = (
        theta / (theta + power) * (1 - ratio ** (theta + power)) / (1 - ratio**theta)
        for power in (1, 2)
    )
    return float((linf - lc) * np.sqrt(max(second - first**2, 0)))
