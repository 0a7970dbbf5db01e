"""A stock whose Z changes in steps: its numbers, mean length and weight through time."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.special import binom

from app.estimators.arrays import Floats
from app.estimators.growth import Growth

SMALLEST_TERM = 1e-7
MOST_TERMS = 40


def weight_terms(lc: float, growth: Growth, exponent: float) -> Iterator[tuple[Floats, Floats]]:
    """The binomial series of (L/L∞)^exponent in exp(−K·a): each coefficient and its discount."""
    shortfall = lc / growth.linf - 1
    for power in range(MOST_TERMS):
        coefficient = binom(exponent, power) * shortfall**power
        if np.abs(coefficient).max() < SMALLEST_TERM:
            return
        yield coefficient[:, None], power * growth.k


def truncated_mean_lengths(z: Floats, lc: float, l_upper: float, growth: Growth) -> Floats:
    """Of the fish from `lc` to `l_upper` at the end of each year. The first Z has held for ever."""
    span, years = np.diff(growth.age_at(np.array([lc, l_upper])))[0, 0], np.arange(len(z))
    # Rows are years, and columns the years of age since Lc; the last takes in all older fish.
    lived = np.diff(np.minimum(np.r_[years, np.inf], span))
    past = z[(years[:, None] - years).clip(0)]

    def survivors(discount: Floats | float) -> Floats:
        deaths = (past + discount) * lived
        before = np.cumsum(np.c_[np.zeros(len(z)), deaths[:, :-1]], axis=1)
        return np.asarray((np.exp(-before) * -np.expm1(-deaths) / (past + discount)).sum(axis=1))

    return np.asarray(growth.linf - (growth.linf - lc) * survivors(growth.k) / survivors(0))


class History:
    """Z by period, at equilibrium until the first of `changes`, as seen at `times`.

    Recruitment at Lc is constant, and is the unit of abundance.

    References
    ----------
    Gedamke and Hoenig (2006); Gedamke and Porch (2007), eq. 7.
    """

    def __init__(self, z: Floats, changes: Floats, times: Floats) -> None:
        self.z = z
        self.durations = np.diff(changes, axis=1)
        period = np.zeros((len(changes), len(times)), dtype=np.intp)
        if len(changes) == 1:
            period += np.searchsorted(changes[0], times)
        else:
            for change in changes.T:
                period += times > change[:, None]
        self.cell = period + z.shape[1] * np.arange(len(z))[:, None]
        began = np.zeros_like(z)
        began[:, 1:] = changes
        self.elapsed = (times - began.take(self.cell)) * (period > 0)

    def survivors(self, discount: Floats) -> Floats:
        """The integral, over years a since Lc, of the survivors times exp(−discount·a)."""
        rates = self.z + discount[:, None]
        level = 1 / rates
        excess = np.zeros_like(rates)
        excess[:, 1:] = level[:, :-1] - level[:, 1:]
        left = np.exp(-rates[:, 1:-1] * self.durations)
        for period in range(2, rates.shape[1]):
            excess[:, period] += excess[:, period - 1] * left[:, period - 2]
        fading = np.exp((-rates).take(self.cell) * self.elapsed)
        return np.asarray(level.take(self.cell) + excess.take(self.cell) * fading)

    def numbers(self) -> Floats:
        return self.survivors(np.zeros(1))

    def mean_length(self, lc: float, growth: Growth) -> Floats:
        linf = growth.linf[:, None]
        return np.asarray(linf - (linf - lc) * (self.survivors(growth.k) / self.numbers()))

    def weight(self, lc: float, growth: Growth, exponent: float) -> Floats:
        """The sum over the stock of (L/L∞)^exponent."""
        terms = weight_terms(lc, growth, exponent)
        return np.asarray(sum(share * self.survivors(discount) for share, discount in terms))


class Slopes:
    """`History` for a few changes, with derivatives by each Z and then by each change time.

    Every method gives values and derivatives. The parameter is the leading axis of the latter.
    """

    def __init__(self, z: Floats, changes: Floats, times: Floats) -> None:
        self.z = z.T[:, :, None]
        since = np.maximum(times - changes.T[:, :, None], 0)
        self.passed = since > 0
        since[:-1] -= since[1:]
        self.years_in_period = since

    def survivors(self, discount: Floats) -> tuple[Floats, Floats]:
        rates, count = self.z + discount[:, None], len(self.passed)
        levels, jumps = 1 / rates, self.z[1:] - self.z[:-1]
        fadings = np.exp(-rates[1:] * self.years_in_period)
        slopes = np.empty((2 * count + 1, *self.passed.shape[1:]))
        by_z, by_time = slopes[: count + 1], slopes[count + 1 :]
        value, by_z[0] = levels[0], -(levels[0] ** 2)
        for i, (level, fading) in enumerate(zip(levels[1:], fadings, strict=True)):
            # A later change leaves the fish a moment longer at the earlier Z.
            by_time[i] = jumps[i] * value * self.passed[i]
            by_time[: i + 1] *= fading
            by_z[: i + 1] *= fading
            excess = (value - level) * fading
            by_z[i + 1] = (fading - 1) * level**2 - self.years_in_period[i] * excess
            value = level + excess
        return np.broadcast_to(value, slopes.shape[1:]) if not count else value, slopes

    def numbers(self) -> tuple[Floats, Floats]:
        return self.survivors(np.zeros(1))

    def mean_length(self, lc: float, growth: Growth) -> tuple[Floats, Floats]:
        (numbers, by_numbers), (discounted, slopes) = self.numbers(), self.survivors(growth.k)
        linf, ratio = growth.linf[:, None], discounted / numbers
        by_numbers *= ratio
        slopes -= by_numbers
        slopes *= (lc - linf) / numbers
        return linf - (linf - lc) * ratio, slopes

    def weight(self, lc: float, growth: Growth, exponent: float) -> tuple[Floats, Floats]:
        weight: Any = 0
        slopes: Any = 0
        for share, discount in weight_terms(lc, growth, exponent):
            term, by_term = self.survivors(discount)
            weight, slopes = weight + share * term, slopes + share * by_term
        return weight, slopes
