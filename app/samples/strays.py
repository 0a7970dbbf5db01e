"""Lengths that no fish of the stock could have: slips of the pen, and codes such as 999 or 0."""

import numpy as np

from app.estimators.arrays import SLACK, Mask, tail_sums
from app.samples.tally import Tally

# With a CV of 15% between fish, this many times L∞ is over three SDs out.
LARGEST_GIANT = 1.5
# A stray also stands apart from the next fish by this ratio, which an L∞ set too low does not give.
GAP_WITH_LINF, MOST_WITH_LINF = 1.15, 0.25
GAP_WITHOUT_LINF, MOST_WITHOUT_LINF = 1.75, 0.05
SMALLEST_OVER_MEDIAN = 0.05


def strays(tally: Tally, linf: float, *, classed: bool) -> Mask:
    """For each entry. `linf` is infinite if it is not known."""
    values, share_above = tally.values, tail_sums(tally.counts) / tally.total
    ratio = values / np.maximum(np.r_[values[0], values[:-1]], SLACK)
    if np.isfinite(linf):
        apart = (values > LARGEST_GIANT * linf * (1 + SLACK)) & (ratio > GAP_WITH_LINF)
        apart &= share_above <= MOST_WITH_LINF
    else:
        apart = (ratio > GAP_WITHOUT_LINF) & (share_above <= MOST_WITHOUT_LINF)
    median = tally.quantiles(np.array([0.5]))[0]
    return np.asarray(
        (np.cumsum(apart) > 0) | ((values < SMALLEST_OVER_MEDIAN * median) & (not classed))
    )
