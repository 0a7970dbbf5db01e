"""The one optimiser: Levenberg-Marquardt within bounds, on many problems at once.

scipy solves one problem a call, and thousands of starts and resamples need them solved together.
"""

from collections.abc import Callable

import numpy as np

from app import progress
from app.estimators.arrays import Floats, Ints, Mask

# Takes rows of parameters and the problem that each belongs to; gives rows of residuals.
Residuals = Callable[[Floats, Ints], Floats]

NUDGE = 1e-7
BATCH_NUMBERS = 300_000
HOPELESS_DAMPING = 1e7


def least_squares(
    residuals: Residuals,
    start: Floats,
    lower: Floats,
    upper: Floats,
    *,
    width: int,
    tolerance: float = 1e-10,
    steps: int = 200,
) -> tuple[Floats, Floats]:
    """The parameters that minimise each problem's sum of squares, and that sum.

    Parameters should be of order one. Equal bounds hold one fixed. `width` is how many numbers
    one row of residuals takes to compute. A problem that cannot be evaluated has an infinite sum.
    """
    lower, upper = (np.broadcast_to(bound, start.shape) for bound in (lower, upper))
    best, sums = np.clip(start, lower, upper), np.empty(len(start))
    size = max(1, BATCH_NUMBERS // (width * start.shape[1]))
    for first in range(0, len(start), size):
        rows = np.arange(first, min(first + size, len(start)))
        best[rows], sums[rows] = _descend(
            residuals, rows, best[rows], (lower[rows], upper[rows]), tolerance, steps
        )
    return best, sums


def _descend(
    residuals: Residuals,
    problems: Ints,
    x: Floats,
    bounds: tuple[Floats, Floats],
    tolerance: float,
    steps: int,
) -> tuple[Floats, Floats]:
    lower, upper = bounds
    count, size = x.shape
    movable = np.flatnonzero((upper > lower).any(axis=0))
    r = residuals(x, problems)
    sums = _sum_of_squares(r)
    gradient, curvature = np.zeros((count, size)), np.zeros((count, size, size))
    damping = np.full(count, 1e-3)
    active = moved = np.flatnonzero(np.isfinite(sums))
    for _ in range(steps):
        if not active.size:
            break
        progress.report()
        if moved.size:
            jacobian = np.zeros((len(moved), size, r.shape[1]))
            nudges = np.where(x[moved] + NUDGE > upper[moved], -NUDGE, NUDGE)[:, movable, None]
            nudged = (x[moved, None] + nudges * np.eye(size)[movable]).reshape(-1, size)
            nudged_r = residuals(nudged, problems[moved].repeat(len(movable)))
            jacobian[:, movable] = (
                nudged_r.reshape(*nudges.shape[:2], -1) - r[moved, None]
            ) / nudges
            gradient[moved] = (jacobian @ r[moved, :, None])[:, :, 0]
            curvature[moved] = jacobian @ jacobian.transpose(0, 2, 1)

        here, low, high, slope = x[active], lower[active], upper[active], gradient[active]
        free = ~(((here <= low) & (slope >= 0)) | ((here >= high) & (slope <= 0)))
        trial = np.clip(here - _step(curvature[active], slope, free, damping[active]), low, high)
        trial_r = residuals(trial, problems[active])
        gain = sums[active] - _sum_of_squares(trial_r)
        better = gain > 0
        settled = (np.abs(gain) <= tolerance * sums[active]) | (damping[active] > HOPELESS_DAMPING)
        moved = active[better]
        x[moved], r[moved] = trial[better], trial_r[better]
        sums[moved] = _sum_of_squares(trial_r[better])
        damping[active] = np.maximum(damping[active] * np.where(better, 0.3, 6), 1e-9)
        active, moved = active[~settled], active[better & ~settled]
    return x, sums


def _step(curvature: Floats, gradient: Floats, free: Mask, damping: Floats) -> Floats:
    free = free & np.isfinite(curvature.sum(axis=(1, 2)) + gradient.sum(axis=1))[:, None]
    system = np.where(free[:, :, None] & free[:, None, :], curvature, 0)
    diagonal = np.einsum("ijj->ij", system)
    # The floor damps parameters that the data hardly feel, whose steps would be wild.
    scale = np.maximum(diagonal, 1e-4 * diagonal.max(axis=1, keepdims=True)) + 1e-100
    diagonal += damping[:, None] * scale
    return np.linalg.solve(system, np.where(free, gradient, 0)[:, :, None])[:, :, 0].astype(float)


def _sum_of_squares(r: Floats) -> Floats:
    sums = np.einsum("ij,ij->i", r, r)
    return np.where(np.isfinite(sums), sums, np.inf)
