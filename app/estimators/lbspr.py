"""Length-based spawning potential ratio, with L∞ varying between fish.

References
----------
Hordyk, Ono, Prince and Walters (2016).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from app.estimators.arrays import Floats, Ints, Mask, midpoints
from app.estimators.optimiser import least_squares
from app.estimators.selectivity import logistic

SDS_EACH_WAY = 2.0
FEWEST_GROUPS = 13
# Fish beyond this many SDs form one class, so that a few giants cannot steer the fit.
POOLED_BEYOND_SDS = 1.0
# The parameters are the logs of L50/L∞ and of (L95 − L50)/L∞, and F/M.
LOWEST = np.array([np.log(0.02), np.log(0.002), 0.0])
HIGHEST = np.array([np.log(1.2), np.log(1.0), 50.0])


def growth_groups(linf_cv: float, class_share: float) -> int:
    """Enough groups that they lie no further apart than a class, given as a share of L∞."""
    return max(FEWEST_GROUPS, int(np.ceil(2 * SDS_EACH_WAY * linf_cv / class_share - 1e-6)) + 1)


@dataclass(frozen=True)
class Stock:
    """Per-recruit numbers at length. Axes: resample, class, growth group."""

    edges: Floats
    """From length zero, as shares of each resample's L∞."""
    m_over_k: Floats
    linfs: Floats
    recruits: Floats
    log_shrink: Floats
    pooled: Mask

    @classmethod
    def of(
        cls, edges: Floats, m_over_k: Floats, linf_cv: float, groups: int, open_last: int = 0
    ) -> "Stock":
        """The last `open_last` classes were counted together, as a plus group."""
        deviates = np.linspace(-SDS_EACH_WAY, SDS_EACH_WAY, groups)
        linfs = 1 + linf_cv * deviates
        to_grow = (linfs - edges[:, :, None]).clip(0)
        shrink = np.where(to_grow[:, 1:] > 0, to_grow[:, 1:] / to_grow[:, :-1], 0)
        pooled = edges[:, 1:] > 1 + POOLED_BEYOND_SDS * linf_cv + 1e-9
        pooled[:, pooled.shape[1] - open_last :] = True
        log_shrink = np.log(np.maximum(shrink, 1e-300))
        return cls(edges, m_over_k, linfs, np.exp(-(deviates**2) / 2), log_shrink, pooled)

    def selectivity(self, parameters: Floats, rows: Ints) -> Floats:
        l50, spread = np.exp(parameters[:, :1]), np.exp(parameters[:, 1:2])
        return logistic(midpoints(self.edges[rows]), l50, l50 + spread)

    def _alive(self, theta: Floats, rows: Ints) -> Floats:
        """The share of each group that reaches each class's upper limit."""
        alive = self.log_shrink[rows]
        alive *= theta[:, :, None]
        np.cumsum(alive, axis=1, out=alive)
        # The floor keeps exp off its slow path for numbers that underflow.
        return np.asarray(np.exp(np.maximum(alive, -200, out=alive), out=alive))

    def catch(self, parameters: Floats, rows: Ints) -> Floats:
        """The share of the catch in each class."""
        selected = self.selectivity(parameters, rows)
        theta = self.m_over_k[rows, None] * (1 + selected * parameters[:, 2:])
        alive = self._alive(theta, rows) @ self.recruits
        catch = selected * -np.diff(alive, prepend=self.recruits.sum()).clip(max=0) / theta
        return np.asarray(catch / catch.sum(axis=1, keepdims=True))

    def spr(self, parameters: Floats, maturity: Floats, exponent: float) -> Floats:
        """`maturity` holds L50 and L95 of maturity for each resample, as shares of L∞."""
        rows, lengths = np.arange(len(parameters)), midpoints(self.edges)[:, :, None]
        l50, l95 = (column[:, None, None] * self.linfs for column in maturity.T)
        eggs = logistic(lengths, l50, l95) * lengths**exponent * self.recruits
        totals = []
        for f_over_m in (parameters[:, 2:], 0):
            theta = self.m_over_k[:, None] * (1 + self.selectivity(parameters, rows) * f_over_m)
            standing = -np.diff(self._alive(theta, rows), axis=1, prepend=1) / theta[:, :, None]
            totals.append((standing * eggs).sum(axis=(1, 2)))
        return np.asarray(totals[0] / totals[1])

    def pool(self, values: Floats, rows: Ints) -> Floats:
        pooled = self.pooled[rows]
        return np.hstack([values * ~pooled, (values * pooled).sum(axis=1, keepdims=True)])

    def fit(self, counts: Floats, starts: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """Maximise the multinomial likelihood, as least squares on deviance residuals."""
        observed = self.pool(counts / counts.sum(axis=1, keepdims=True), np.arange(len(counts)))

        def residuals(parameters: Floats, rows: Ints) -> Floats:
            seen, expected = observed[rows], self.pool(self.catch(parameters, rows), rows) + 1e-12
            deviance = 2 * (xlogy(seen, seen / expected) - seen + expected)
            return np.asarray(np.sign(seen - expected) * np.sqrt(deviance.clip(0)))

        return least_squares(
            residuals, starts, LOWEST, HIGHEST, width=self.log_shrink[0].size, tolerance=tolerance
        )


def starting_points(counts: Floats, edges: Floats) -> Floats:
    """A grid that spans the rising side of the catch, sharp and gradual selection, and any F/M."""
    reached = np.append(0, np.cumsum(counts)) / counts.sum()
    l50s = np.log(np.interp([0.03, 0.15, 0.35, 0.6], reached, edges).clip(0.02))
    return np.array([(l50, np.log(d), f) for l50 in l50s for d in (0.03, 0.15) for f in (0.3, 3)])
