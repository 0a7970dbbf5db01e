"""Whole counts that are really fewer fish, raised by one factor and rounded."""

from itertools import islice
from math import ceil, floor, log

import numpy as np

from app.estimators.arrays import Floats

FEWEST_COUNTS, MOST_COUNTS = 6, 300
LEAST_FACTOR = 2
MOST_FISH_IN_SMALLEST = 5
MOST_CANDIDATES = 20
ODDS_AGAINST_CHANCE = 1e4
# A half may have been rounded either way.
HALF = 0.5 + 1e-9


def raising_factor(counts: Floats) -> float | None:
    """A factor of which every count is a rounded multiple, if chance would hardly give one."""
    if counts.min() < LEAST_FACTOR:
        return None
    distinct = np.unique(counts)[:MOST_COUNTS].tolist()
    for fish in range(1, MOST_FISH_IN_SMALLEST + 1) if len(distinct) >= FEWEST_COUNTS else ():
        if factor := _largest_factor(distinct, fish):
            # Any one factor suits a count by chance once in that many times, and about as many
            # factors round differently as there are fish.
            log_odds = (len(distinct) - 1) * log(factor) - log(sum(distinct) / factor)
            if log_odds > log(ODDS_AGAINST_CHANCE):
                return factor
    return None


def _largest_factor(counts: list[float], fish: int) -> float | None:
    """Of those that suit all these rising counts, if the first stands for so many fish."""
    ranges = [(max((counts[0] - HALF) / fish, LEAST_FACTOR), (counts[0] + HALF) / fish)]
    for count in counts[1:]:
        least, most = count - HALF, count + HALF
        narrowed = (
            (max(low, least / multiple), min(high, most / multiple))
            for low, high in ranges
            if low <= high
            for multiple in range(ceil(least / high), floor(most / low) + 1)
        )
        if not (ranges := list(islice(narrowed, MOST_CANDIDATES))):
            return None
    return sum(ranges[0]) / 2
