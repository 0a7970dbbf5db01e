"""The rules that choose Lc and the classes to fit, so that no person need pick points."""

import numpy as np
from scipy.ndimage import convolve1d

from app.estimators.arrays import SLACK, Floats, Ints, Mask, first_peak, midpoints, pick, tail_sums

SMOOTHING = (1.0, 2.0, 3.0, 2.0, 1.0)
# With Z below K the mode lies near L∞, where it says nothing of selection. These keep Lc off it.
LEAST_SHARE_FROM_MODE = 0.25
HIGHEST_LC = 0.85
# The catch has begun at the first class that holds this share of the fullest.
BEGUN, WHOLE_FIRST_CLASS, STEEPEST_START = 0.25, 0.8, 1.15
TROUGH_SMOOTHING = (1.0, 2.0, 1.0)
DEEP_TROUGH, TROUGH_ERRORS, LEAST_SHARE_BEYOND_TROUGH = 0.45, 3.0, 0.1
BROADER_THAN_A_PULSE, LEAST_SHARE_IF_BROAD = 3.0, 0.02

HIGHEST_LENGTH = 0.95
LEAST_TAIL_SHARE = 0.05
FEWEST_POINTS = 3

# Ages that hold this share of the peak are on its plateau.
PLATEAU = 0.8
# So is an age whose fall is under this share of the falls that follow, and this much less.
SLOW_FALL, SLOWER_BY, MOST_SLOW_AGES = 0.5, 0.45, 2


def _smoothed(density: Floats, counted: Mask, kernel: tuple[float, ...] = SMOOTHING) -> Floats:
    """Classes that are not counted pull down no neighbour."""
    sums, weights = (
        convolve1d(a, kernel, axis=-1, mode="constant") for a in (density * counted, counted * 1.0)
    )
    return np.asarray(sums / np.maximum(weights, 1) * counted)


def full_selection(
    above: Floats,
    edges: Floats,
    linf: float = np.inf,
    young_until: float = 0.0,
    open_from: float = np.inf,
) -> Ints:
    """The edge at the top of the modal class of the lightly smoothed histogram.

    If the catch starts abruptly at its fullest, as under a minimum size, it is the bottom.
    """
    middles = midpoints(edges)
    grown, closed = middles > young_until, middles < open_from
    density = -np.diff(above) / np.diff(edges) * (grown & closed)
    begun = (
        np.cumsum(density >= BEGUN * (1 - SLACK) * density.max(axis=1, keepdims=True), axis=1) > 0
    )
    eligible = (
        (above[:, :-1] >= above[:, grown.argmax(), None] * LEAST_SHARE_FROM_MODE * (1 - SLACK))
        & (above[:, 1:] > 0)
        & (edges[1:] <= HIGHEST_LC * linf * (1 + SLACK))
        & grown
        & closed
    )
    mode = first_peak(convolve1d(density, SMOOTHING, axis=1, mode="constant") * eligible)
    start = begun.argmax(axis=1)
    from_wall = first_peak(_smoothed(density, begun & closed) * eligible)
    at_wall = _is_wall(density, above, edges, start) & eligible[np.arange(len(start)), start]
    chosen = np.where(at_wall, from_wall + (from_wall > start), mode + 1)
    return np.where(eligible.any(axis=1), chosen, grown.argmax())


def _is_wall(density: Floats, above: Floats, edges: Floats, start: Ints) -> Mask:
    """Whether the catch starts with a whole class, and declines as mortality would have it."""
    first, second, third = (pick(np.pad(density, ((0, 0), (0, 2))), start + i) for i in range(3))
    # A class that the limit cuts through falls short of the decline that follows.
    whole = first >= (1 - SLACK) * second * np.maximum(WHOLE_FIRST_CLASS * second / third, 1)
    # Fish over their mean excess length is the highest start that a steady decline can have.
    # A year class of its own stands higher.
    excess = pick(tail_sums(midpoints(above) * np.diff(edges)), start) / pick(above, start)
    steady = first * excess <= STEEPEST_START * pick(above, start)
    return np.asarray(whole & steady)


def trough(fish: Floats, edges: Floats, linf: float, open_from: float) -> float:
    """The length between a mode of small fish and the catch beyond it, or 0 if there is none.

    Of several, it is the first after the highest mode, or else the last before it.
    """
    middles, widths = midpoints(edges), np.diff(edges)
    closed = middles < open_from
    height = _smoothed(fish / widths * np.median(widths), closed, TROUGH_SMOOTHING)
    beyond = (height * (edges[1:] <= HIGHEST_LC * linf * (1 + SLACK)))[::-1]
    rim = np.minimum(np.maximum.accumulate(height), np.maximum.accumulate(beyond)[::-1])
    noise = np.sqrt((rim + height) * np.dot(TROUGH_SMOOTHING, TROUGH_SMOOTHING)) / sum(
        TROUGH_SMOOTHING
    )
    deep = (height < DEEP_TROUGH * rim) & (rim - height > TROUGH_ERRORS * noise) & closed
    beyond_share = tail_sums(fish) / fish.sum()
    # A few fish spread widely are the catch proper; a few close together are an old year class.
    broad = (
        _variances_onward(fish, middles)
        > BROADER_THAN_A_PULSE**2 * _variances_onward(fish[::-1], middles[::-1])[::-1]
    )
    deep &= beyond_share >= np.where(broad, LEAST_SHARE_IF_BROAD, LEAST_SHARE_BEYOND_TROUGH)
    if not deep.any():
        return 0.0
    valley = np.cumsum(deep & ~np.r_[False, deep[:-1]]) * deep
    after = valley[height.argmax() :]
    chosen = valley == (after[after > 0][0] if after.any() else valley.max())
    return float(edges[first_peak(np.where(chosen, height.max() - height, 0)[None])[0]])


def _variances_onward(fish: Floats, lengths: Floats) -> Floats:
    mean, mean_square = (tail_sums(fish * lengths**power) / tail_sums(fish) for power in (1, 2))
    return np.asarray(mean_square - mean**2)


def clear_of_linf(edges: Floats, linf: Floats) -> Mask:
    """Classes far enough below L∞ for their length to tell their age."""
    return edges[1:] <= HIGHEST_LENGTH * linf[:, None] * (1 + SLACK)


def well_filled(above: Floats, first: Ints) -> Mask:
    """Classes before the thin tail, where logs of counts mislead; never fewer than a line needs."""
    filled = above[:, :-1] >= pick(above, np.minimum(first, above.shape[1] - 1))[
        :, None
    ] * LEAST_TAIL_SHARE * (1 - SLACK)
    return filled | (np.arange(above.shape[1] - 1) < first[:, None] + FEWEST_POINTS)


def first_full_age(counts: Floats, spans: Floats, *, from_peak: bool) -> Ints:
    """The class after the peak, or the peak itself (Smith and others 2012).

    Chance decides which age of a plateau is highest, so the peak is taken at its end. Classes are
    compared by their catch per year of age, so a plus group is never the peak.
    """
    rates, last = counts / spans, counts.shape[1] - 1
    level = rates >= PLATEAU * (1 - SLACK) * rates.max(axis=1, keepdims=True)
    # A line needs classes to run through.
    level &= tail_sums(np.sign(rates)) > FEWEST_POINTS
    peak = np.maximum(np.where(level, np.arange(last + 1), 0).max(axis=1), first_peak(rates))
    first = np.minimum(peak + (not from_peak), last)
    rates, above = (np.pad(a, ((0, 0), (0, 3))) for a in (rates, tail_sums(counts)))
    for _ in range(MOST_SLOW_AGES):
        fall = np.log(pick(rates, first) / pick(rates, first + 1))
        falls = [np.log(pick(above, first + 1) / pick(above, first + 1 + n)) / n for n in (1, 2)]
        later = np.minimum(*falls)
        slow = (fall < SLOW_FALL * later) & (later - fall > SLOWER_BY) & np.isfinite(falls[1])
        first = first + slow
    return np.asarray(first)
