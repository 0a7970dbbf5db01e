"""The rules that choose Lc and the classes to fit, so that no person need pick points."""

import numpy as np
from scipy.ndimage import convolve1d

from app.estimators.arrays import SLACK, Floats, Ints, Mask, first_peak, pick

SMOOTHING = (1.0, 2.0, 3.0, 2.0, 1.0)
# With Z below K the mode lies near L∞, where it says nothing of selection. These keep Lc off it.
LEAST_SHARE_FROM_MODE = 0.25
HIGHEST_LC = 0.85

HIGHEST_LENGTH = 0.95
LEAST_TAIL_SHARE = 0.05
FEWEST_POINTS = 3


def full_selection(above: Floats, edges: Floats, linf: float = np.inf) -> Ints:
    """The edge at the top of the modal class of the lightly smoothed histogram."""
    smoothed = convolve1d(-np.diff(above), SMOOTHING, axis=1, mode="constant")
    eligible = (
        (above[:, :-1] >= above[:, :1] * LEAST_SHARE_FROM_MODE * (1 - SLACK))
        & (above[:, 1:] > 0)
        & (edges[1:] <= HIGHEST_LC * linf * (1 + SLACK))
    )
    return np.where(eligible.any(axis=1), first_peak(smoothed * eligible) + 1, 0)


def clear_of_linf(edges: Floats, linf: Floats) -> Mask:
    """Classes far enough below L∞ for their length to tell their age."""
    return edges[1:] <= HIGHEST_LENGTH * linf[:, None] * (1 + SLACK)


def well_filled(above: Floats, first: Ints) -> Mask:
    """Classes before the thin tail, where logs of counts mislead; never fewer than a line needs."""
    filled = above[:, :-1] >= pick(above, first)[:, None] * LEAST_TAIL_SHARE * (1 - SLACK)
    return filled | (np.arange(above.shape[1] - 1) < first[:, None] + FEWEST_POINTS)


def first_full_age(counts: Floats, spans: Floats, *, from_peak: bool) -> Ints:
    """The class after the peak, or the peak itself (Smith and others 2012).

    Classes are compared by their catch per year of age, so a plus group is never the peak.
    """
    return np.asarray(np.minimum(first_peak(counts / spans) + (not from_peak), counts.shape[1] - 1))
