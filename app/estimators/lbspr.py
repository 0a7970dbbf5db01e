"""Length-based spawning potential ratio, with L∞ varying between fish.

References
----------
Hordyk, Ono, Prince and Walters (2016).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.estimators.arrays import Floats, Ints, Mask, midpoints
from app.estimators.optimiser import deviance_residuals, linearised_least_squares
from app.estimators.selectivity import LOGIT_95, logistic

SDS_EACH_WAY = 2.0
FEWEST_GROUPS = 13
# Fish beyond this many SDs form one class, so that a few giants cannot steer the fit.
POOLED_BEYOND_SDS = 1.0
# The parameters are the logs of L50/L∞ and of (L95 − L50)/L∞, and F/M.
LOWEST = np.array([np.log(0.02), np.log(0.002), 0.0])
HIGHEST = np.array([np.log(1.2), np.log(1.0), 50.0])


def largest_linf(linf_cv: float) -> float:
    """That of the last growth group, as a multiple of the mean L∞."""
    return 1 + SDS_EACH_WAY * linf_cv


def growth_groups(linf_cv: float, class_share: float) -> int:
    """Enough groups that they lie no further apart than a class, given as a share of L∞."""
    return max(FEWEST_GROUPS, int(np.ceil(2 * SDS_EACH_WAY * linf_cv / class_share - 1e-6)) + 1)


@dataclass(frozen=True)
class Stock:
    """Per-recruit numbers at length. Axes: resample, growth group, class."""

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
        to_grow = (linfs[:, None] - edges[:, None]).clip(0)
        shrink = np.where(to_grow[..., 1:] > 0, to_grow[..., 1:] / to_grow[..., :-1], 0)
        pooled = edges[:, 1:] > 1 + POOLED_BEYOND_SDS * linf_cv + 1e-9
        pooled[:, pooled.shape[1] - open_last :] = True
        log_shrink = np.log(np.maximum(shrink, 1e-300))
        return cls(edges, m_over_k, linfs, np.exp(-(deviates**2) / 2), log_shrink, pooled)

    def selectivity(self, parameters: Floats, rows: Ints) -> Floats:
        l50, spread = np.exp(parameters[:, :1]), np.exp(parameters[:, 1:2])
        return logistic(midpoints(self.edges[rows]), l50, l50 + spread)

    def _alive(self, theta: Floats, rows: Ints) -> Floats:
        """The share of each group that reaches each class's upper limit."""
        steps = self.log_shrink[rows] * theta[:, None]
        # A running sum, in under half the time of np.cumsum.
        alive = (steps.reshape(-1, theta.shape[1]) @ self._up_to).reshape(steps.shape)
        # The floor keeps exp off its slow path for numbers that underflow.
        return np.asarray(np.exp(np.maximum(alive, -200, out=alive), out=alive))

    @cached_property
    def _up_to(self) -> Floats:
        return np.triu(np.ones((self.log_shrink.shape[2],) * 2))

    @cached_property
    def _shrink_by_class(self) -> Floats:
        """Of all recruits. Axes: resample, class, growth group."""
        return np.ascontiguousarray(self.log_shrink.transpose(0, 2, 1) * self.recruits)

    def catch(self, parameters: Floats, rows: Ints) -> Floats:
        """The share of the catch in each class."""
        return self._catch_and_slopes(parameters, rows)[:, 0]

    def _catch_and_slopes(self, parameters: Floats, rows: Ints) -> Floats:
        """Axes: row; the shares, and then their derivative by each parameter; class."""
        l50, spread, f = np.exp(parameters[:, :1]), np.exp(parameters[:, 1:2]), parameters[:, 2:]
        selected, m_over_k = self.selectivity(parameters, rows), self.m_over_k[rows, None]
        rising = selected * (1 - selected) * LOGIT_95 / spread
        by_selected = np.stack(
            [-rising * l50, rising * (l50 - midpoints(self.edges[rows])), 0 * rising], axis=1
        )
        theta, by_theta = m_over_k * (1 + selected * f), by_selected * (m_over_k * f)[:, :, None]
        by_theta[:, 2] = m_over_k * selected

        alive = self._alive(theta, rows)
        # How the θ of each class tells on the fish that reach the top of each later one.
        effect = self._shrink_by_class[rows] @ alive
        effect *= self._up_to
        standing = np.maximum(_fall(self.recruits @ alive, self.recruits.sum()), 0) / theta
        by_standing = _fall(by_theta @ effect, 0) - standing[:, None] * by_theta
        slopes = by_selected * standing[:, None] + by_standing * (selected / theta)[:, None]

        found = np.concatenate([(selected * standing)[:, None], slopes], axis=1)
        found /= found[:, :1].sum(axis=2, keepdims=True)
        found[:, 1:] -= found[:, :1] * found[:, 1:].sum(axis=2, keepdims=True)
        return found

    def spr(self, parameters: Floats, maturity: Floats, exponent: float) -> Floats:
        """`maturity` holds L50 and L95 of maturity for each resample, as shares of L∞."""
        rows, lengths = np.arange(len(parameters)), midpoints(self.edges)[:, None]
        l50, l95 = (column[:, None, None] * self.linfs[:, None] for column in maturity.T)
        eggs = logistic(lengths, l50, l95) * lengths**exponent * self.recruits[:, None]
        totals = []
        for f_over_m in (parameters[:, 2:], 0):
            theta = self.m_over_k[:, None] * (1 + self.selectivity(parameters, rows) * f_over_m)
            deaths = _fall(self._alive(theta, rows), 1)
            totals.append(np.einsum("rgc,rgc,rc->r", deaths, eggs, 1 / theta))
        return np.asarray(totals[0] / totals[1])

    def _pool(self, values: Floats, rows: Ints) -> Floats:
        pooled = self.pooled[rows, None]
        return np.concatenate([values * ~pooled, np.vecdot(values, pooled)[..., None]], axis=2)

    def fit(self, counts: Floats, starts: Floats, tolerance: float) -> tuple[Floats, Floats]:
        """Maximise the multinomial likelihood, as least squares on deviance residuals."""
        shares = (counts / counts.sum(axis=1, keepdims=True))[:, None]
        observed = self._pool(shares, np.arange(len(counts)))[:, 0]

        def linearised(parameters: Floats, rows: Ints) -> tuple[Floats, Floats]:
            found = self._pool(self._catch_and_slopes(parameters, rows), rows)
            residuals, by_expected = deviance_residuals(observed[rows], found[:, 0] + 1e-12)
            return residuals, found[:, 1:] * by_expected[:, None]

        width = self.log_shrink[0].size
        return linearised_least_squares(
            linearised, starts, LOWEST, HIGHEST, width=width, tolerance=tolerance, steps=200
        )


def _fall(values: Floats, first: float) -> Floats:
    """From each class to the next, and from `first` to the first."""
    found = -values
    found[..., 0] += first
    found[..., 1:] += values[..., :-1]
    return found


def starting_points(counts: Floats, edges: Floats) -> Floats:
    """A grid that spans the rising side of the catch, sharp and gradual selection, and any F/M."""
    reached = np.append(0, np.cumsum(counts)) / counts.sum()
    l50s = np.log(np.interp([0.03, 0.15, 0.35, 0.6], reached, edges).clip(0.02))
    return np.array([(l50, np.log(d), f) for l50 in l50s for d in (0.03, 0.15) for f in (0.3, 3)])
