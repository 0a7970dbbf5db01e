"""Chapman and Robson's survival from an age composition."""

import numpy as np

from app.estimators.arrays import Floats


def chapman_robson(fish: Floats, summed_age: Floats, *, bias_correction: bool) -> Floats:
    """Mortality per age class, from the number of fish and their summed age, recoded from 0.

    References
    ----------
    Chapman and Robson (1960), as eq. 4.3.2.1 of Sparre and Venema (1998); the correction is
    that of Hoenig, Lawing and Hoenig (1983).
    """
    n, t = fish, summed_age
    z = -np.log(t / (n + t - 1))
    if bias_correction:
        z -= (n - 1) * (n - 2) / (n * (t + 1) * (n + t - 1))
    return np.asarray(np.maximum(z, 0))


def chapman_robson_plus_group(fish: Floats, summed_age: Floats, in_plus_group: Floats) -> Floats:
    """As `chapman_robson`, when the oldest fish are pooled and counted at their lowest age.

    References
    ----------
    Robson and Chapman (1961).
    """
    return -np.log(summed_age / (fish - in_plus_group + summed_age))


def survival_variance(fish: Floats, summed_age: Floats) -> Floats:
    survival = summed_age / (fish + summed_age - 1)
    return survival * (survival - (summed_age - 1) / (fish + summed_age - 2))
