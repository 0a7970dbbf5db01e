"""Fitting the cohort mixture without starting values, and choosing its number of pulses."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.special import ndtri

from app import progress
from app.estimators import cohort_mixture as at
from app.estimators.arrays import Floats, Ints, midpoints
from app.estimators.cohort_mixture import Mixture
from app.estimators.optimiser import linearised_least_squares

STARTING_KS = np.geomspace(0.1, 3, 10)
STARTING_ANCHORS = np.arange(6) / 6
STARTING_LINFS = (1, 1.25)
FIRST_STEPS, FINISHED, LAST_STEPS = 6, 3, 80
USUAL_K = (0.05, 5)
# Modes move if the mixture beats one histogram for all dates by this many dispersions.
MOVING = 10
# Hatching spread evenly from one pulse to the next has an SD of 0.29 of that time.
NO_SEASON = 0.25
LEAN_STEPS = 8


@dataclass(frozen=True)
class Fitted:
    model: Mixture
    x: Floats
    lower: Floats
    upper: Floats
    deviance: float
    """With the penalty on year classes."""

    @property
    def free(self) -> Ints:
        return np.flatnonzero((self.x > self.lower + 1e-6) & (self.x < self.upper - 1e-6))

    def modes_move(self) -> bool:
        model, fish = self.model, self.model.fish
        if np.exp(self.x[at.BIRTH_SD]) * model.pulses > NO_SEASON:
            return False
        common, own = fish.sum(axis=0) / fish.sum(), model.shares(self.x)[0]
        # Trips that lean to small or large fish can pass for growth, so it must also win when both
        # may lean.
        scores = ndtri((common.cumsum() - common / 2).clip(1e-4, 1 - 1e-4))
        pairs = (own, common), (_leaning(own, fish, scores), _leaning(common, fish, scores))
        gain = min(model.log_likelihood(a) - model.log_likelihood(b) for a, b in pairs)
        return gain >= MOVING * model.dispersion(self.x)


def _leaning(shares: Floats, fish: Floats, scores: Floats) -> Floats:
    """Tilted, date by date, until their mean score is that of the fish."""
    wanted = (fish @ scores / fish.sum(axis=1))[:, None]
    shares = np.broadcast_to(shares, fish.shape)
    for _ in range(LEAN_STEPS):
        mean = (shares @ scores)[:, None]
        variance = (shares * (scores - mean) ** 2).sum(axis=1, keepdims=True)
        shares = shares * np.exp(((wanted - mean) / (variance + 1e-9)).clip(-0.5, 0.5) * scores)
        shares /= shares.sum(axis=1, keepdims=True)
    return shares


@dataclass(frozen=True)
class Search:
    seasonal: bool
    linf: list[float] | None = None
    k: list[float] | None = None

    def best(self, model: Mixture, pulses: int | None) -> Fitted:
        if pulses:
            return self._fit(replace(model, pulses=pulses))
        one = self._fit(replace(model, pulses=1))
        two = self._fit(replace(model, pulses=2), one.x)
        worth = one.model.dispersion(one.x) * np.log(model.fish.sum())
        return two if (one.deviance - two.deviance) / 2 > worth else one

    def _bounds(self, model: Mixture) -> Floats:
        top, two = model.edges[-1], model.pulses == 2
        bounds = np.tile([-5.0, 5.0], (model.size, 1))
        bounds[[at.LINF, at.K]] = np.log([self.linf or (0.4 * top, 2 * top), self.k or USUAL_K])
        bounds[[at.Z, at.CV, at.BIRTH_SD]] = np.log([(0.05, 15), (0.02, 0.3), (0.01, 0.5)])
        bounds[[at.L50, at.WIDTH]] = np.log([(0.02 * top, 1.2 * top), (0.02, 3)])
        bounds[at.ANCHOR] = -at.DRIFT, 1 + at.DRIFT
        bounds[[at.COSINE, at.SINE]] = (-1, 1) if self.seasonal else 0
        bounds[[at.DELAY, at.SECOND]] = [(0.25, 0.75), (-2.5, 2.5)] if two else 0
        return bounds.T

    def _starts(self, model: Mixture, lower: Floats, upper: Floats) -> Floats:
        lengths, pooled = midpoints(model.edges), model.fish.sum(axis=0)
        small, large = lengths[np.searchsorted(pooled.cumsum() / pooled.sum(), [0.1, 0.99])]
        mode = min(pooled.argmax(), len(pooled) - 2)
        mean = np.average(lengths[mode:], weights=pooled[mode:] + 1e-9)
        ks = np.geomspace(self.k[0], self.k[1], len(STARTING_KS)) if self.k else STARTING_KS
        found = []
        for k in ks:
            progress.report()
            rows = np.zeros((len(STARTING_LINFS) * len(STARTING_ANCHORS), model.size))
            for row, (times, anchor) in zip(
                rows, product(STARTING_LINFS, STARTING_ANCHORS), strict=True
            ):
                linf = times * large
                z = k * max(linf - mean, 0.05 * linf) / (mean - model.edges[mode])
                row[[at.LINF, at.K, at.Z, at.L50]] = np.log([linf, k, z, small])
                row[[at.CV, at.BIRTH_SD, at.WIDTH]] = np.log([0.09, 0.09, 0.25])
                row[[at.ANCHOR, at.DELAY]] = anchor, 0.5
            rows = rows.clip(lower, upper)
            found.append(max(rows, key=lambda x: model.log_likelihood(model.shares(x)[0])))
        return np.array(found)

    def _fit(self, model: Mixture, of_one_pulse: Floats | None = None) -> Fitted:
        lower, upper = self._bounds(model)

        def linearised(rows: Floats, _: Ints) -> tuple[Floats, Floats]:
            residuals, jacobians = zip(*map(model.linearised, rows), strict=True)
            return np.array(residuals), np.array(jacobians)

        def descend(starts: Floats, steps: int) -> tuple[Floats, Floats]:
            return linearised_least_squares(
                linearised, starts, lower, upper, width=model.fish.size, tolerance=1e-6, steps=steps
            )

        starts = self._starts(model, lower, upper)
        if of_one_pulse is not None:
            starts = np.vstack([starts, of_one_pulse])
            starts[-1, [at.DELAY, at.SECOND]] = 0.5, -1
        rows, deviances = descend(starts, FIRST_STEPS)
        rows, deviances = descend(rows[np.argsort(deviances)[:FINISHED]], LAST_STEPS)
        return Fitted(model, rows[deviances.argmin()], lower, upper, float(deviances.min()))
