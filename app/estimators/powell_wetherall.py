"""Powell and Wetherall's L∞ and Z/K from mean lengths above rising cut-offs."""

import numpy as np

from app.estimators.arrays import Floats
from app.estimators.regression import Line, fit_line


def powell_wetherall(
    cutoffs: Floats, mean_lengths: Floats, weights: Floats
) -> tuple[Floats, Floats, Line]:
    """L∞, Z/K and the line of L̄ − L′ on the cut-off L′.

    A slope of −1 or steeper gives Z/K = 0. A line that does not fall has no answer.

    References
    ----------
    Wetherall (1986), as eq. 4.5.4.1 of Sparre and Venema (1998).
    """
    line = fit_line(cutoffs, mean_lengths - cutoffs, weights)
    slope = np.where(line.slope < -1e-9, line.slope, np.nan)
    return -line.intercept / slope, np.maximum(-(1 + slope) / slope, 0), line
