"""M and catchability from mean lengths and fishing effort, out of equilibrium."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats, Ints
from app.estimators.gedamke_hoenig import Series
from app.estimators.growth import Growth
from app.estimators.nonequilibrium import History
from app.estimators.optimiser import least_squares

LOWEST, HIGHEST = np.array([1e-3, 0.0]), np.array([10.0, 20.0])


@dataclass(frozen=True)
class EffortModel:
    """Z = M + q·f, changing at each of `times`.

    `effort` begins with the initial effort and is scaled to a mean of one, so the parameters,
    M and the mean F, are both of order one.

    References
    ----------
    Then, Hoenig and Huynh (2018), in continuous time.
    """

    lengths: Series
    times: Floats
    effort: Floats
    lc: float
    fixed_m: float | None

    def z(self, parameters: Floats) -> Floats:
        return parameters[:, :1] + parameters[:, 1:] * self.effort

    def predict(self, parameters: Floats, growth: Growth, at: Floats) -> Floats:
        return History(self.z(parameters), self.times[None], at).mean_length(self.lc, growth)

    def fit(self, observed: Floats, growth: Growth, starts: Floats) -> tuple[Floats, Floats]:
        """Parameters and sums of squares; there is a row of each argument for each problem."""

        def residuals(parameters: Floats, rows: Ints) -> Floats:
            predicted = self.predict(parameters, growth[rows], self.lengths.times)
            return self.lengths.errors(predicted, observed[rows])

        lower, upper = LOWEST.copy(), HIGHEST.copy()
        if self.fixed_m:
            lower[0] = upper[0] = self.fixed_m
        return least_squares(residuals, starts, lower, upper, width=4 * len(self.times))

    def best(self, growth: Growth) -> Floats:
        """The best of the fits from a wide grid of starts."""
        rates = np.geomspace(0.02, 3, 6)
        starts = np.array([(m, f) for m in rates for f in rates])
        same = np.zeros(len(starts), dtype=np.intp)
        fits, sums = self.fit(self.lengths.values[None][same], growth[same], starts)
        return fits[[sums.argmin()]]
