"""Simulated stocks of known mortality, fish by fish. Nothing here comes from `app`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.special import expit, ndtr

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Stock:
    """Every fish dies at rate `z`, so the ages of those alive are exponential."""

    linf: float = 100.0
    k: float = 0.2
    z: float = 0.6
    l50: float = 35.0
    l95: float = 35.0
    linf_cv: float = 0.0
    dome: float = 0.0
    """The length above which selection falls, as a normal curve with an SD of 0.15 L∞."""
    recruitment_sd: float = 0.0
    earlier_z: float | None = None
    """Z until two years ago."""

    def ages(self, rng: Generator, fish: int) -> Floats:
        ages = rng.exponential(1 / self.z, fish)
        if self.earlier_z:
            # Survival to age a is exp(−2Z − Z₀(a − 2)) beyond two years.
            young, old = -np.expm1(-2 * self.z) / self.z, np.exp(-2 * self.z) / self.earlier_z
            recent = -np.log1p(rng.random(fish) * np.expm1(-2 * self.z)) / self.z
            earlier = 2 + rng.exponential(1 / self.earlier_z, fish)
            ages = np.where(rng.random(fish) < young / (young + old), recent, earlier)
        if self.recruitment_sd:
            strength = rng.lognormal(0, self.recruitment_sd, 200)[ages.astype(int).clip(max=199)]
            ages = rng.choice(ages, fish, p=strength / strength.sum())
        return ages

    def selected(self, lengths: Floats) -> Floats:
        rising = expit(np.log(19) * (lengths - self.l50) / max(self.l95 - self.l50, 1e-9))
        beyond = np.maximum(lengths - (self.dome or np.inf), 0)
        return rising * np.exp(-0.5 * (beyond / (0.15 * self.linf)) ** 2)

    def catch(self, rng: Generator, fish: int) -> Floats:
        tried = 30 * fish
        while True:
            linf = self.linf * (1 + self.linf_cv * rng.standard_normal(tried))
            lengths = -linf * np.expm1(-self.k * self.ages(rng, tried))
            caught = lengths[rng.random(tried) < self.selected(lengths)]
            if len(caught) >= fish:
                return caught[:fish]
            tried *= 4


def by_trips(
    rng: Generator, catch: Callable[[int], Floats], trips: int, fish: int, correlation: float = 0.2
) -> tuple[Floats, list[int]]:
    """Trips whose fish are alike in rank, though together they are the stock's ordinary catch."""
    pool = np.sort(catch(20 * trips * fish))
    shared, own = rng.standard_normal((trips, 1)), rng.standard_normal((trips, fish))
    ranks = ndtr(np.sqrt(correlation) * shared + np.sqrt(1 - correlation) * own)
    return pool[(ranks.ravel() * len(pool)).astype(int)], np.repeat(range(trips), fish).tolist()


def growth_as_estimated(rng: Generator, linf: float, k: float) -> dict[str, float]:
    """What a growth study would report, knowing L∞ to 3% and K to 10%."""
    linf, k = linf * (1 + 0.03 * rng.standard_normal()), k * (1 + 0.1 * rng.standard_normal())
    return {"linf": linf, "k": k, "linf_se": 0.03 * linf, "k_se": 0.1 * k}
