"""Jones and van Zalinge's cumulated catch curve for lengths."""

import numpy as np

from app.estimators.arrays import Floats, Mask, in_use
from app.estimators.regression import Line, fit_line


def jones_van_zalinge(above: Floats, lower_limits: Floats, linf: Floats, used: Mask) -> Line:
    """Regress the log of the catch from each length up on ln(L∞ − L). The slope is Z/K.

    References
    ----------
    Jones and van Zalinge (1981), as eq. 4.4.6.1 of Sparre and Venema (1998).
    """
    span = in_use(used)
    x, y = np.log(linf[:, None] - lower_limits[span]), np.log(above[..., span])
    return fit_line(x, y, used[:, span])
