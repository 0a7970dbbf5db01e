"""How far large fish fall short of what a constant Z predicts."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats, midpoints, row
from app.estimators.growth import Growth


@dataclass(frozen=True)
class Shortfall:
    """A sharp cut-off shows in `missing_fish`, those predicted beyond the largest one seen.

    A gradual one makes ages vary less than exponential ages do: `missing_spread` is the share of
    their squared CV that is lacking.
    """

    missing_fish: float
    missing_spread: float
    spread_se: float


def shortfall(
    above: Floats, edges: Floats, largest: float, growth: Growth, z: float, fish: float
) -> Shortfall | None:
    """`edges` begin at Lc, and the fish from there up are worth `fish` independent ones."""
    # The empty classes beyond the largest fish are the heart of the matter.
    edges = np.r_[edges, edges[-1] + (edges[-1] - edges[-2]) * np.arange(1, 3 * len(edges) + 1)]
    above = np.pad(above, (0, 3 * len(above)))
    ages = growth.age_at(edges)[0]
    ages = ages[np.isfinite(ages)] - ages[0]
    if len(ages) < 2 or not z > 0:
        return None
    beyond = growth.age_at(row(largest))[0, 0] - growth.age_at(edges[:1])[0, 0]
    seen, predicted = (
        _squared_cv(midpoints(ages), -np.diff(survivors))
        for survivors in (above[: len(ages)], np.exp(-z * ages))
    )
    return Shortfall(fish * np.exp(-z * beyond), 1 - np.divide(seen, predicted), 2 / np.sqrt(fish))


def _squared_cv(values: Floats, weights: Floats) -> float:
    return float((weights @ values**2) * weights.sum() / (weights @ values) ** 2 - 1)
