"""Slicing dated length samples into years of age, along seasonal growth curves.

References
----------
Pauly (1990), cited in section 4.4.7 of Sparre and Venema (1998).
"""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats
from app.estimators.growth import Growth

CURVES_A_YEAR = 12


@dataclass(frozen=True)
class Seasons:
    amplitude: float
    summer_point: float

    def clock(self, times: Floats) -> Floats:
        """Growing time, t + S(t)/K. On this clock, growth is von Bertalanffy's plain curve."""
        phase = 2 * np.pi * (times - self.summer_point)
        return times + self.amplitude / (2 * np.pi) * np.sin(phase)


def slice_limits(
    date: float, lc: float, growth: Growth, seasons: Seasons, anchor: Floats, ages: Floats
) -> Floats:
    """The lengths at `date` of fish that are `ages` older than the first curve above `lc`.

    Curves are hatched a month apart, one of them at `anchor`. Slices a whole year wide hold every
    season's recruits once, so each holds exp(−Z) times the one before, however recruitment varies
    within the year. Starting afresh at each date keeps every fully selected fish.
    """
    now = seasons.clock(np.array([date]))
    hatched_by = now - growth.age_at(np.array([lc]))
    # The clock strays from the calendar by under two months, so a few candidates suffice.
    months = np.floor((hatched_by - anchor) * CURVES_A_YEAR) + np.arange(-3, 4)
    hatchings = anchor + months / CURVES_A_YEAR
    first = np.where(seasons.clock(hatchings) <= hatched_by + 1e-9, hatchings, -np.inf).max(axis=1)
    growing_time = now - seasons.clock(first[:, None] - ages)
    return np.asarray(-growth.linf[:, None] * np.expm1(-growth.k[:, None] * growing_time))


def hatching_time(date: float, length: float, growth: Growth, seasons: Seasons) -> Floats:
    """When the curve that passes through `length` at `date` was at length zero."""
    clock = seasons.clock(np.array([date])) - growth.age_at(np.array([length]))[:, 0]
    year = np.linspace(-1, 2, 3 * 365)
    return np.asarray(np.floor(clock) + np.interp(clock % 1, seasons.clock(year), year))
