"""The one optimiser: Levenberg-Marquardt within bounds, on many problems at once.

scipy solves one problem a call, and thousands of starts and resamples need them solved together.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from app import progress
from app.estimators.arrays import Floats, Ints, Mask

# Takes rows of parameters and the problem that each belongs to; gives rows of residuals.
Residuals = Callable[[Floats, Ints], Floats]
# Likewise, with their Jacobians. Axes: row, parameter, residual.
Linearised = Callable[[Floats, Ints], tuple[Floats, Floats]]

NUDGE = 1e-7
BATCH_NUMBERS = 300_000
HOPELESS_DAMPING = 1e7
# A last step that is no longer than this goes as foreseen, and need not be tried.
SURE_STEP = 0.05


@dataclass(frozen=True)
class _Local:
    """Sums of squares at some rows of parameters, and a way to the slopes of chosen rows."""

    sums: Floats
    slopes: Callable[[Mask], tuple[Floats, Floats]]
    """The residuals and their Jacobians."""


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
    size, tops = start.shape[1], np.broadcast_to(upper, start.shape)
    movable = np.flatnonzero((tops > lower).any(axis=0))

    def by_differences(x: Floats, problems: Ints) -> _Local:
        r = residuals(x, problems)

        def slopes(rows: Mask) -> tuple[Floats, Floats]:
            at, own = x[rows], problems[rows]
            nudges = np.where(at + NUDGE > tops[own], -NUDGE, NUDGE)[:, movable, None]
            nudged = (at[:, None] + nudges * np.eye(size)[movable]).reshape(-1, size)
            nudged_r = residuals(nudged, own.repeat(len(movable))).reshape(*nudges.shape[:2], -1)
            jacobian = np.zeros((len(at), size, r.shape[1]))
            jacobian[:, movable] = (nudged_r - r[rows, None]) / nudges
            return r[rows], jacobian

        return _Local(_sum_of_squares(r), slopes)

    return _in_batches(by_differences, start, (lower, upper), width, tolerance, steps)


def linearised_least_squares(
    linearised: Linearised,
    start: Floats,
    lower: Floats,
    upper: Floats,
    *,
    width: int,
    tolerance: float,
    steps: int,
) -> tuple[Floats, Floats]:
    """As `least_squares`, for residuals that come with their derivatives."""

    def local(x: Floats, problems: Ints) -> _Local:
        r, jacobian = linearised(x, problems)
        return _Local(_sum_of_squares(r), lambda rows: (r[rows], jacobian[rows]))

    return _in_batches(local, start, (lower, upper), width, tolerance, steps)


def deviance_residuals(seen: Floats, expected: Floats) -> tuple[Floats, Floats]:
    """Their squares add up to the deviance of counts. With their derivatives by `expected`."""
    deviance = 2 * (xlogy(seen, seen / expected) - seen + expected)
    r = np.sign(expected - seen) * np.sqrt(deviance.clip(0))
    near = np.abs(r) < 1e-4 * np.sqrt(expected)
    return r, np.where(near, expected**-0.5, (1 - seen / expected) / np.where(near, 1, r))


def _in_batches(
    local: Callable[[Floats, Ints], _Local],
    start: Floats,
    bounds: tuple[Floats, Floats],
    width: int,
    tolerance: float,
    steps: int,
) -> tuple[Floats, Floats]:
    lower, upper = (np.broadcast_to(bound, start.shape) for bound in bounds)
    best, sums = np.clip(start, lower, upper), np.empty(len(start))
    size = max(1, BATCH_NUMBERS // (width * start.shape[1]))
    for first in range(0, len(start), size):
        rows = np.arange(first, min(first + size, len(start)))
        _descend(local, rows, (best, sums), (lower[rows], upper[rows]), tolerance, steps)
    return best, sums


def _descend(
    local: Callable[[Floats, Ints], _Local],
    problems: Ints,
    found: tuple[Floats, Floats],
    bounds: tuple[Floats, Floats],
    tolerance: float,
    steps: int,
) -> None:
    """Improve these problems' rows of `found` in place. Settled problems drop out of the work."""
    (best, least), (lower, upper) = found, bounds
    x = best[problems]
    here = local(x, problems)
    least[problems] = sums = here.sums
    gradient, curvature = np.zeros(x.shape), np.zeros((*x.shape, x.shape[1]))
    damping = np.full(len(x), 1e-3)
    active = moved = np.isfinite(sums)
    for _ in range(steps):
        if moved.any():
            r, jacobian = here.slopes(moved)
            gradient[moved] = (jacobian @ r[:, :, None])[:, :, 0]
            curvature[moved] = jacobian @ jacobian.transpose(0, 2, 1)
        progress.report()
        free = ((x > lower) | (gradient < 0)) & ((x < upper) | (gradient > 0))
        step = _step(curvature, gradient, free, damping)
        trial = np.minimum(np.maximum(x - step, lower), upper)
        foreseen = np.einsum("ij,ij->i", gradient, step)
        last = moved & (foreseen <= tolerance * sums) & (np.abs(step).max(axis=1) < SURE_STEP)
        best[problems[last]] = trial[last]
        if not (active := active & ~last).all():
            problems = problems[active]
            x, trial, sums, lower, upper, gradient, curvature, damping = (
                a[active] for a in (x, trial, sums, lower, upper, gradient, curvature, damping)
            )
            if not problems.size:
                break
        here = local(trial, problems)
        gain = sums - here.sums
        better = gain > 0
        active = (np.abs(gain) > tolerance * sums) & (damping <= HOPELESS_DAMPING)
        best[problems] = x = np.where(better[:, None], trial, x)
        least[problems] = sums = np.minimum(sums, here.sums)
        damping = np.maximum(damping * np.where(better, 0.3, 6), 1e-9)
        moved = better & active


def _step(curvature: Floats, gradient: Floats, free: Mask, damping: Floats) -> Floats:
    free = free & np.isfinite(curvature.sum(axis=(1, 2)) + gradient.sum(axis=1))[:, None]
    system = np.where(free[:, :, None] & free[:, None, :], curvature, 0)
    diagonal = system.reshape(len(system), -1)[:, :: system.shape[1] + 1]
    # The floor damps parameters that the data hardly feel, whose steps would be wild.
    scale = np.maximum(diagonal, 1e-4 * diagonal.max(axis=1, keepdims=True)) + 1e-100
    diagonal += damping[:, None] * scale
    return np.asarray(np.linalg.solve(system, np.where(free, gradient, 0)[:, :, None])[:, :, 0])


def _sum_of_squares(r: Floats) -> Floats:
    sums = np.einsum("ij,ij->i", r, r)
    return np.where(np.isfinite(sums), sums, np.inf)
