"""Straight lines by weighted least squares, a line for each row."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats, Mask, in_use


@dataclass(frozen=True)
class Line:
    """The standard errors are the textbook ones, which take the points as independent.

    Resamples never ask for them, so they are worked out only when read.
    """

    intercept: Floats
    slope: Floats
    _weights: Floats
    _x: Floats
    _y: Floats

    def at(self, x: Floats) -> Floats:
        return self.intercept[:, None] + self.slope[:, None] * x

    @property
    def points(self) -> Floats:
        return np.asarray(np.count_nonzero(self._weights, axis=1), dtype=float)

    @property
    def slope_se(self) -> Floats:
        w = self._weights
        centred, y = (a - (np.vecdot(w, a) / w.sum(axis=1))[:, None] for a in (self._x, self._y))
        variance = np.vecdot(w, (y - self.slope[:, None] * centred) ** 2) / (self.points - 2)
        return np.asarray(np.sqrt(variance / np.vecdot(w, centred**2)))

    @property
    def intercept_se(self) -> Floats:
        w = self._weights
        return np.asarray(self.slope_se * np.sqrt(np.vecdot(w, self._x**2) / w.sum(axis=1)))


def fit_line(x: Floats, y: Floats, weights: Floats | Mask) -> Line:
    """Regress `y` on `x`. Points of zero weight, and those that are not finite, take no part."""
    span = in_use(np.atleast_2d(weights > 0))
    weights, x, y = weights[..., span], x[..., span], y[..., span]
    used = (weights > 0) & np.isfinite(x + y + weights)
    w, y = np.where(used, weights, 0.0), np.where(used, y, 0.0)
    x = x if np.isfinite(x).all() else np.where(used, x, 0.0)
    weight = np.where(np.einsum("ij->i", used, dtype=int) >= 2, np.einsum("ij->i", w), np.nan)
    x_mean, y_mean = np.vecdot(w, x) / weight, np.vecdot(w, y) / weight
    centred = x - x_mean[:, None]
    weighted = w * centred
    slope = np.vecdot(weighted, y - y_mean[:, None]) / np.vecdot(weighted, centred)
    return Line(y_mean - slope * x_mean, slope, w, x, y)
