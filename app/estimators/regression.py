"""Straight lines by weighted least squares, a line for each row."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats, Mask, in_use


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
    used = (weights > 0) & np.isfinite(x + y + weights)
    span = in_use(used)
    used = used[:, span]
    w, x, y = (np.where(used, values[..., span], 0.0) for values in (weights, x, y))
    points = np.count_nonzero(used, axis=1).astype(float)
    weight = np.where(points >= 2, np.einsum("ij->i", w), np.nan)
    x_mean, y_mean = np.vecdot(w, x) / weight, np.vecdot(w, y) / weight
    x -= x_mean[:, None]
    y -= y_mean[:, None]
    weighted_x = w * x
    spread = np.vecdot(weighted_x, x)
    slope = np.vecdot(weighted_x, y) / spread
    y -= slope[:, None] * x
    variance = np.vecdot(w * y, y) / (points - 2)
    return Line(
        intercept=y_mean - slope * x_mean,
        slope=slope,
        intercept_se=np.sqrt(variance * (1 / weight + x_mean**2 / spread)),
        slope_se=np.sqrt(variance / spread),
        points=points,
    )
