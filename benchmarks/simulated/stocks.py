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


def aged_catch(rng: Generator, stock: Stock, fish: int) -> list[int]:
    """Whole ages of a catch in which fish of ages 0, 1 and 2 are 10%, 50% and fully selected."""
    ages = stock.ages(rng, 30 * fish).astype(int)
    return ages[rng.random(len(ages)) < np.array([0.1, 0.5, 1])[ages.clip(max=2)]][:fish].tolist()


def lived_catch(rng: Generator, stock: Stock, m: float, fish: int) -> tuple[Floats, float]:
    """Lengths of fish that died by fishing, and the SPR, from following each recruit through life.

    F is `stock.z` − `m` times selection. Fish mature from 55% to 65% of their own L∞.
    """
    recruits, step = 40 * fish, 0.05
    linf = stock.linf * (1 + stock.linf_cv * rng.standard_normal(recruits))
    natural_death, caught, eggs = rng.exponential(1 / m, recruits), [], np.zeros(2)
    escaped = np.ones(recruits, dtype=bool)
    for age in np.arange(step / 2, natural_death.max(), step):
        alive = natural_death > age
        linf, natural_death, escaped = linf[alive], natural_death[alive], escaped[alive]
        grown = -np.expm1(-stock.k * age)
        fecundity = expit(np.log(19) * (grown - 0.55) / 0.1) * (linf * grown) ** 3
        eggs += fecundity[escaped].sum(), fecundity.sum()
        risk = -np.expm1(-(stock.z - m) * stock.selected(linf * grown) * step)
        taken = escaped & (rng.random(len(linf)) < risk)
        caught.append(
            -linf[taken] * np.expm1(-stock.k * (age + step * (rng.random(taken.sum()) - 0.5)))
        )
        escaped &= ~taken
    return rng.permutation(np.concatenate(caught))[:fish], eggs[0] / eggs[1]


@dataclass(frozen=True)
class SeasonalStock:
    """A short-lived stock that hatches in one season and stops growing in winter."""

    linf: float = 20.0
    k: float = 0.9
    z: float = 1.8
    amplitude: float = 1.0
    summer_point: float = 0.4
    hatching: float = 0.3
    hatching_sd: float = 0.07
    l50: float = 6.0

    def catch(self, rng: Generator, date: float, effort: int) -> Floats:
        """The same effort on every date, so catches follow abundance."""
        years = np.floor(date) - rng.integers(-1, 7, effort)
        hatched = years + rng.normal(self.hatching, self.hatching_sd, effort)
        hatched = hatched[(hatched < date) & (rng.exponential(1 / self.z, effort) > date - hatched)]
        now, then = (np.sin(2 * np.pi * (t - self.summer_point)) for t in (date, hatched))
        exponent = self.k * (date - hatched + self.amplitude / (2 * np.pi) * (now - then))
        lengths = -self.linf * np.expm1(-exponent)
        return lengths[rng.random(len(lengths)) < expit(3 * (lengths - self.l50))]
