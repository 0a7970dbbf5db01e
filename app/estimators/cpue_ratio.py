"""Z from the fall in a cohort's catch rate."""

import numpy as np

from app.estimators.arrays import Floats


def cpue_ratio(earlier: Floats, later: Floats, years: Floats) -> Floats:
    """Total mortality per year between two catch rates of one cohort, at constant catchability.

    References
    ----------
    Sparre and Venema (1998), eq. 4.3.0.3.
    """
    return np.log(earlier / later) / years
