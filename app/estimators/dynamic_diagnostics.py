"""What a fitted dynamic catch curve leaves unexplained, and what its latest year rests on."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats, midpoints
from app.estimators.dynamic_catch_curve import Model
from app.estimators.scoring import Fit

JUMP_OVER_YEARS = 3


@dataclass(frozen=True)
class Jump:
    """The change in L50 between two sampled years that stands out most from its error."""

    before: int
    after: int
    ratio: float
    errors: float


def selection_jump(model: Model, fit: Fit) -> Jump | None:
    """L50 wanders, which spreads a jump over a few years."""
    years = model.sampled
    pairs = [(a, b) for b in range(len(years)) for a in range(max(b - JUMP_OVER_YEARS, 0), b)]
    if not pairs:
        return None
    (before, after), block = np.array(pairs).T, model.blocks["l50_steps"]
    contrasts = model.to_log_l50[after] - model.to_log_l50[before]
    changes = contrasts @ fit.x[block]
    errors = np.abs(changes) / np.linalg.norm(contrasts @ fit.normal.root[block], axis=1)
    at = errors.argmax()
    return Jump(int(years[before[at]]), int(years[after[at]]), np.exp(changes[at]), errors[at])


def dome_evidence(model: Model, fit: Fit) -> float:
    """By how many standard errors the largest fish fall off faster than the fit allows."""
    edges, starts = model.data.edges, model.data.quantiles(0.6, 0.8, 0.95)
    falling = -((np.maximum(midpoints(edges)[:, None] - starts, 0) / model.biology.linf) ** 2)
    estimates, errors = fit.surprise(np.tile(falling, (len(fit.shares), 1, 1)))
    return float((estimates / errors).max())


def misplaced(fit: Fit) -> float:
    """The share of all fish that lie in other classes than fitted, beyond what chance explains."""
    gaps = (fit.problem.counts - fit.expected).sum(axis=0)
    by_chance = np.sqrt(fit.dispersions @ fit.expected * 2 / np.pi)
    return float((np.abs(gaps) - by_chance).sum() / fit.expected.sum() / 2)


def own_share_of_latest(model: Model, fit: Fit) -> float:
    """The share of the precision of the latest Z that would go with that year's samples."""
    latest = model.reported()[0][len(model.years) - 1]
    own: Floats = fit.jacobian[np.repeat(model.data.years == model.years[-1], fit.shares.shape[1])]
    without = fit.information - own.T @ own + np.diag(fit.normal.precisions)
    return float(
        1 - ((latest @ fit.normal.root) ** 2).sum() / (latest @ np.linalg.solve(without, latest))
    )
