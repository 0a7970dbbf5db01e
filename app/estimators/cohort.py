"""The decay of a cohort, and Baranov's catch equation."""

import numpy as np
from scipy.special import exprel

from app.estimators.arrays import Floats


def decay(recruits: float, durations: Floats, z: Floats) -> tuple[Floats, Floats]:
    """The survivors at the end of each period, and the mean number alive during it.

    The catch is F times the duration times the mean number.

    References
    ----------
    Baranov (1918), as eqs. 4.2.6 to 4.2.9 of Sparre and Venema (1998).
    """
    alive = recruits * np.exp(-np.cumsum(np.append(0, z * durations)))
    return alive[1:], alive[:-1] * exprel(-z * durations)
