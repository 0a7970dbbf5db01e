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


def excess_in_plus_group(
    cutoffs: Floats, capped_means: Floats, open_shares: Floats, open_from: float, weights: Floats
) -> Floats:
    """How far a plus group's mean lies above its lower limit, if it is to lie on the line too.

    In `capped_means` the group stands at that limit, and `open_shares` are its share in each.
    """
    capped, shares = (
        fit_line(cutoffs, y, weights).at(np.array([open_from]))
        for y in (capped_means - cutoffs, open_shares)
    )
    return np.asarray(np.where(shares < 1, np.maximum(capped / (1 - shares), 0), np.nan))
