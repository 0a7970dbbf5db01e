"""Straight lines by weighted least squares, a line for each row."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats, Mask


@dataclass(frozen=True)
class Line:
    intercept: Floats
    slope: Floats
    intercept_se: Floats
    slope_se: Floats
    points: Floats

    def at(self, x: Floats) -> Floats:
        return self.intercept[:, None] + self.slope[:, None] * x


def fit_line(x: Floats, y: Floats, weights: Floats | Mask) -> Line:
    """Regress `y` on `x`. Points of zero weight, and those that are not finite, take no part.

    The standard errors are the textbook ones, which take the points as independent.
    """
    used = (weights > 0) & np.isfinite(weights) & np.isfinite(x) & np.isfinite(y)
    w, x, y = (np.where(used, values, 0.0) for values in (weights, x, y))
    points = used.sum(axis=1).astype(float)
    weight = np.where(points >= 2, w.sum(axis=1), np.nan)
    x_mean, y_mean = (w * x).sum(axis=1) / weight, (w * y).sum(axis=1) / weight
    dx, dy = x - x_mean[:, None], y - y_mean[:, None]
    spread = (w * dx * dx).sum(axis=1)
    slope = (w * dx * dy).sum(axis=1) / spread
    variance = (w * (dy - slope[:, None] * dx) ** 2).sum(axis=1) / (points - 2)
    return Line(
        intercept=y_mean - slope * x_mean,
        slope=slope,
        intercept_se=np.sqrt(variance * (1 / weight + x_mean**2 / spread)),
        slope_se=np.sqrt(variance / spread),
        points=points,
    )
