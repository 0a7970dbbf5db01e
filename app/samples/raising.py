"""Whole counts that are really fewer fish, raised by one factor and rounded."""

import numpy as np

from app.estimators.arrays import Floats

FEWEST_COUNTS, MOST_COUNTS = 6, 300
LEAST_FACTOR = 2
MOST_FISH_IN_SMALLEST = 5
ODDS_AGAINST_CHANCE = 1e6


def raising_factor(counts: Floats) -> float | None:
    """A factor of which every count is a rounded multiple, if chance would hardly give one."""
    if counts.min() < LEAST_FACTOR:
        return None
    distinct = np.unique(counts)[:MOST_COUNTS].tolist()
    for fish in range(1, MOST_FISH_IN_SMALLEST + 1):
        low, high = (distinct[0] - 0.5) / fish, (distinct[0] + 0.5) / fish
        odds = 1.0
        for count in distinct[1:]:
            multiple = round(count / ((low + high) / 2))
            # By chance, a count lies this near to some multiple once in so many times.
            odds *= max(low / (1 + multiple * (high - low)), 1)
            low, high = max(low, (count - 0.5) / multiple), min(high, (count + 0.5) / multiple)
            if low > high * (1 + 1e-12):
                break
        else:
            if (
                len(distinct) >= FEWEST_COUNTS
                and high >= LEAST_FACTOR
                and odds > ODDS_AGAINST_CHANCE
            ):
                return float(low + high) / 2
    return None
