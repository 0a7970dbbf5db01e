"""A stock whose Z changes in steps: its numbers, mean length and weight through time."""

import numpy as np
from scipy.special import binom

from app.estimators.arrays import Floats
from app.estimators.growth import Growth

SMALLEST_TERM = 1e-7
MOST_TERMS = 40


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
        """The sum over the stock of (L/L∞)^exponent, by its binomial series in exp(−K·a)."""
        shortfall = lc / growth.linf - 1
        weight = np.zeros_like(self.elapsed)
        for power in range(MOST_TERMS):
            coefficient = binom(exponent, power) * shortfall**power
            if np.abs(coefficient).max() < SMALLEST_TERM:
                break
            weight += coefficient[:, None] * self.survivors(power * growth.k)
        return np.asarray(weight)
