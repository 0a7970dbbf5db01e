"""Z by successive starts and ends of the range, to show how much that choice matters."""

from collections.abc import Callable
from math import isfinite
from typing import Any

import numpy as np

from app.estimators.arrays import Floats, Ints, Mask
from app.inference.results import level_of
from app.resampling.intervals import student_factors
from app.samples.wording import tidy
from app.schemas.blocks import ResampledRequest
from app.schemas.results import Trial

MOST_TRIALS, STARTS_BEFORE = 10, 3
# Takes a row of classes for each trial; gives Z, its standard error and the degrees of freedom.
Refit = Callable[[Mask], tuple[Floats, Floats, Floats | float]]


def successive(
    request: ResampledRequest,
    refit: Refit,
    used: Mask,
    usable: Mask,
    bounds: tuple[Floats, Floats],
    *,
    ends: bool = True,
) -> dict[str, Any]:
    """Its part of a result. `bounds` name each class as the start and as the end of a range."""
    if not (used.any() and usable.any()):
        return {}
    (first, last), (lowest, highest) = (np.flatnonzero(each)[[0, -1]] for each in (used, usable))
    earliest = first - STARTS_BEFORE * -(-(last - first + 1) // (2 * MOST_TRIALS))
    starts = _spread(max(lowest, earliest), min(last, highest) - 2, first)
    stops = _spread(first + 2, highest, last) if ends else starts[:0]
    firsts = np.r_[starts, np.full(len(stops), first)]
    lasts = np.r_[np.full(len(starts), last), stops]
    classes = np.arange(len(used))
    z, se, freedom = refit((classes >= firsts[:, None]) & (classes <= lasts[:, None]))
    reach = student_factors(freedom, level_of(request)) * se
    columns = (bounds[0][firsts], bounds[1][lasts], z, reach, (firsts == first) & (lasts == last))
    trials = [_trial(*each) for each in zip(*(column.tolist() for column in columns), strict=True)]
    parts = {"by_start": trials[: len(starts)], "by_end": trials[len(starts) :]}
    return {name: found for name, part in parts.items() if (found := list(filter(None, part)))}


def _spread(low: int, high: int, chosen: int) -> Ints:
    some = np.linspace(low, high, min(max(high - low + 1, 0), MOST_TRIALS)).round()
    return np.union1d(some.astype(np.intp), [chosen])


def _trial(start: float, end: float, z: float, reach: float, chosen: bool) -> Trial | None:
    if not (isfinite(z) and z > 0):
        return None
    lower, upper = (z - reach, z + reach) if isfinite(reach) else (None, None)
    return Trial(tidy(start), tidy(end), z, lower, upper, chosen)
