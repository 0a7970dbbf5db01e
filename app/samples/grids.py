"""The limits of length classes, and the step to which single fish were rounded."""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np

from app import limits
from app.errors import InputError
from app.estimators.arrays import SLACK, Floats
from app.samples.tally import Tally

EDGE_SLACK = 1e-6


@dataclass(frozen=True)
class Grid:
    origin: float
    width: float

    def at_or_above(self, length: float) -> float:
        return self.origin + self.width * ceil((length - self.origin) / self.width - EDGE_SLACK)

    def at_or_below(self, length: float) -> float:
        return self.origin + self.width * floor((length - self.origin) / self.width + EDGE_SLACK)

    def covering(self, low: float, high: float) -> Floats:
        """The edges of the classes from the one that holds `low` to the one that holds `high`."""
        first = self.at_or_below(low)
        classes = round((self.at_or_below(high) - first) / self.width) + 1
        if classes > limits.CLASSES:
            raise InputError(
                "limit_exceeded",
                f"From {low:g} to {high:g} there are {classes:,} classes of width {self.width:g}, "
                f"and at most {limits.CLASSES:,} are allowed. Use wider classes, or look for a "
                "mistyped length.",
                "/sample/lengths",
            )
        return first + self.width * np.arange(classes + 1.0)


def rounding(tally: Tally) -> Grid | None:
    """The grid with most fish at its midpoints, if they were measured to a fixed step."""
    starts = np.flatnonzero(np.diff(tally.values, prepend=-1) > tally.values[-1] * SLACK)
    if not 3 <= len(starts) <= 10 * limits.CLASSES:
        return None
    values, counts = tally.values[starts], np.add.reduceat(tally.counts, starts)
    # A few fish measured finely must not hide the step used for the rest.
    commonest = values[counts >= np.quantile(counts, 0.8) * (1 - SLACK)]
    for chosen in (commonest, values):
        if len(chosen) < 3:
            continue
        for step in np.diff(chosen).min() / np.arange(1, 6):
            steps = (values - chosen[0]) / step
            on_grid = np.abs(steps - np.round(steps)) < 1e-4
            if on_grid.sum() >= 3 and counts[on_grid].sum() > 0.75 * (1 + SLACK) * counts.sum():
                return Grid(float(chosen[0] - step / 2), float(step))
    return None
