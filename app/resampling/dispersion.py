"""Lack of fit in counts, and the wider resampling that it calls for.

Strong and weak year classes scatter the counts by a factor, so a count's variance is taken to be
that of sampling plus σ² times its square. Scaling by Pearson's dispersion alone understates the
scatter of the fullest classes, which weigh most in Z.
"""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy.special import chdtrc

from app.estimators.arrays import SLACK, Floats, Ints, tail_sums
from app.resampling.schemes import Scheme
from app.resampling.sharing import shared

# Widening for every chance excess would make intervals too long for samples that fit.
WIDEN_BELOW_P = 0.15
LEAST_EXPECTED = 3.0
EXTRA_VARIANCES = np.append(0, np.geomspace(1e-8, 4, 150))


@dataclass(frozen=True)
class Misfit:
    """Counts beside a model's, both in units of independent fish."""

    observed: Floats
    expected: Floats
    freedom: int

    @classmethod
    def of(cls, observed: Floats, expected: Floats, parameters: int) -> "Misfit | None":
        """Pool the thin ends, where chi-square fails. None if too few classes remain to tell."""
        least = LEAST_EXPECTED * (1 - SLACK)
        roomy = (np.cumsum(expected) - expected >= least) & (tail_sums(expected) >= least)
        starts = np.append(0, np.flatnonzero(roomy & (expected >= least / 3)))
        if len(starts) <= parameters:
            return None
        pooled = (np.add.reduceat(counts, starts) for counts in (observed, expected))
        return cls(next(pooled), next(pooled), len(starts) - parameters)

    def chi_square(self, extra_variance: Floats) -> Floats:
        variance = self.expected + extra_variance[:, None] * self.expected**2
        return np.asarray(((self.observed - self.expected) ** 2 / variance).sum(axis=1))

    @property
    def dispersion(self) -> float:
        return float(self.chi_square(np.zeros(1))[0] / self.freedom)

    @property
    def p_value(self) -> float:
        return float(chdtrc(self.freedom, self.dispersion * self.freedom))


def widen(scheme: Scheme, misfit: Misfit | None, classes: Ints) -> Scheme:
    """Scatter each class of each resample by a factor, if the counts are overdispersed.

    `classes` gives the class of each column of the data. σ is itself drawn, from the values that
    the chi-square allows, as it is known from few classes.
    """
    if misfit is None or misfit.p_value >= WIDEN_BELOW_P:
        return scheme
    chi_squares = misfit.chi_square(EXTRA_VARIANCES)

    count = classes.max() + 1
    deviates = shared(lambda rng, rows: rng.standard_normal((rows, count)), count)

    def draw(rng: Generator, rows: int) -> Floats:
        # A stream of its own leaves the fish drawn as they are without it, so methods share them.
        (own,) = rng.spawn(1)
        normal, allowed = deviates(own, rows), own.chisquare(misfit.freedom, rows)
        variance = np.log1p(np.interp(allowed, chi_squares[::-1], EXTRA_VARIANCES[::-1]))[:, None]
        factors = np.exp(np.sqrt(variance) * normal - variance / 2)
        return np.asarray(scheme.draw(rng, rows) * factors.take(classes, axis=1))

    return replace(scheme, draw=draw, sources=(*scheme.sources, "dispersion"))
