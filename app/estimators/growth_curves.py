"""Von Bertalanffy growth by least squares, from ages or from tags.

For a given K both are linear, so only K is searched, and no starting values are needed. Each row of
`weights` is a resample.

References
----------
Kimura (1980) for ages; Fabens (1965) for tags.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats, Mask

# K times the span of the data, from a straight line to a step.
SCANNED = np.geomspace(0.01, 20, 40)
GOLDEN, GOLDEN_STEPS = (5**0.5 - 1) / 2, 28


@dataclass(frozen=True)
class Curve:
    linf: Floats
    k: Floats
    t0: Floats
    on_bound: Mask


def _best_k(misfit: Callable[[Floats], Floats], span: float) -> tuple[Floats, Mask]:
    """`misfit` takes one K for all rows, or one for each."""
    grid = np.log(SCANNED / span)
    scanned = np.array([misfit(np.exp([at])) for at in grid])
    best = np.where(np.isfinite(scanned), scanned, np.inf).argmin(axis=0)
    on_bound = (best == 0) | (best == len(grid) - 1)
    low, high = grid[best] - (grid[1] - grid[0]), grid[best] + (grid[1] - grid[0])
    inner = low + GOLDEN * (high - low)
    least = misfit(np.exp(inner))
    for _ in range(GOLDEN_STEPS):
        # Golden section: the next point mirrors the best, and the worse of the two becomes an end.
        trial = low + high - inner
        found = misfit(np.exp(trial))
        inner, worse = np.where(found < least, [trial, inner], [inner, trial])
        low, high = np.where(worse < inner, [worse, high], [low, worse])
        least = np.fmin(found, least)
    return np.exp(np.where(on_bound, grid[best], inner)), on_bound


def _summed(times: Floats, weights: Floats, *values: Floats) -> tuple[Floats, list[Floats]]:
    """The distinct times, which must be in order, and each of the values' weighted sums at them."""
    distinct, starts = np.unique(times, return_index=True)
    return distinct, [np.add.reduceat(weights * each, starts, axis=1) for each in values]


def from_ages(ages: Floats, lengths: Floats, weights: Floats) -> Curve:
    """L = A − B·exp(−K·(t − t1)). NaN where lengths do not rise with age."""
    distinct, (fish, summed) = _summed(ages, weights, np.ones(1), lengths)
    total = fish.sum(axis=1)
    mean = summed.sum(axis=1) / total
    excess = summed - fish * mean[:, None]

    def line(k: Floats) -> tuple[Floats, Floats, Floats]:
        x = np.expm1(-k[:, None] * (distinct - distinct[0]))
        centre, covariance = np.vecdot(fish, x) / total, np.vecdot(excess, x)
        return centre + 1, covariance / (np.vecdot(fish, x * x) - total * centre**2), covariance

    k, on_bound = _best_k(lambda k: np.asarray(-np.multiply(*line(k)[1:])), np.ptp(distinct))
    centre, slope, _ = line(k)
    linf = np.where((slope < 0) & ((fish > 0).sum(axis=1) >= 3), mean - slope * centre, np.nan)
    return Curve(linf, k, distinct[0] + np.log(-slope / linf) / k, on_bound)


def from_tags(years: Floats, released: Floats, increments: Floats, weights: Floats) -> Curve:
    """L2 − L1 = (L∞ − L1)·g, with g = 1 − exp(−K·Δt)."""
    sums = (np.ones(1), increments, released, increments * released, released**2)
    distinct, (fish, grown, size, product, square) = _summed(years, weights, *sums)

    def fit(k: Floats) -> tuple[Floats, Floats]:
        g = -np.expm1(-k[:, None] * distinct)
        g2 = g * g
        explained = np.vecdot(g, grown) + np.vecdot(g2, size)
        linf = explained / np.vecdot(g2, fish)
        return linf, 2 * np.vecdot(g, product) + np.vecdot(g2, square) - linf * explained

    k, on_bound = _best_k(lambda k: fit(k)[1], distinct[-1])
    linf = fit(k)[0]
    return Curve(np.where(linf > 0, linf, np.nan), k, np.full(len(k), np.nan), on_bound)


def classical_covariance(residuals: Floats, jacobian: Floats) -> tuple[float, Floats]:
    """The residuals' SD, and s²(JᵀJ)⁻¹. The Jacobian has a row for each parameter."""
    variance = float(residuals @ residuals / (len(residuals) - len(jacobian)))
    scales = np.linalg.norm(jacobian, axis=1, keepdims=True) + 1e-300
    unit = jacobian / scales
    return variance**0.5, variance * np.linalg.pinv(unit @ unit.T, rtol=1e-14) / (scales * scales.T)
