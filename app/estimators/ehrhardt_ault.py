"""Ehrhardt and Ault's Z from the mean of lengths that are cut off at both ends."""

import numpy as np

from app.estimators.arrays import Floats
from app.estimators.beverton_holt import beverton_holt
from app.estimators.growth import Growth
from app.estimators.roots import falling_root


def truncated_mean_length(z: Floats, lc: Floats, l_upper: Floats, growth: Growth) -> Floats:
    """The mean length at equilibrium of the fish from `lc` to `l_upper`."""
    theta = z / growth.k
    log_ratio = np.log(np.maximum(growth.linf - l_upper, 0) / (growth.linf - lc))
    truncation = np.expm1((theta + 1) * log_ratio) / np.expm1(theta * log_ratio)
    return np.asarray(growth.linf - (growth.linf - lc) * theta / (theta + 1) * truncation)


def ehrhardt_ault(mean_length: Floats, lc: Floats, l_upper: Floats, growth: Growth) -> Floats:
    """Total mortality per year from the mean length of the fish from `lc` to `l_upper`.

    A mean too high for any positive Z gives 0. The paper's own equation is also met by Z = 0
    whatever the data, so this solves `truncated_mean_length`, which has one root.

    References
    ----------
    Ehrhardt and Ault (1992), eq. 18.
    """
    untruncated = beverton_holt(mean_length, lc, growth)
    z = falling_root(
        lambda z: truncated_mean_length(z, lc, l_upper, growth) - mean_length, untruncated
    )
    return np.where(l_upper > lc, np.where(untruncated == 0, 0, z), np.nan)


def l_upper_from_maxima(maxima: Floats) -> Floats:
    """Lλ from the largest fish of m samples: a Gumbel distribution read at m/(m + 1).

    The distribution is fitted by its moments.

    References
    ----------
    Ault and Ehrhardt (1991), after Formacion, Rongo and Sambilay (1991).
    """
    m = maxima.shape[1]
    scale = maxima.std(axis=1, ddof=1) * np.sqrt(6) / np.pi
    location = maxima.mean(axis=1) - np.euler_gamma * scale
    return np.asarray(location - scale * np.log(np.log1p(1 / m)))
