"""Reasons to doubt a Gedamke-Hoenig fit, and its textbook standard errors."""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from app.estimators.arrays import Floats
from app.estimators.change_search import Fits, Search
from app.samples.wording import listing
from app.schemas.problems import Warnings

RIVAL_WITHIN = 2.0
RIVAL_YEARS_APART = 2.0
RIVAL_BEYOND_RIDGE = 0.2
DISAGREE_BELOW_P = 0.01
FEWEST_IN_LAST_PERIOD = 3
TIME_STEP = 0.02


def check_bounds(search: Search, best: Fits, estimated: bool, warnings: Warnings) -> bool:
    """Warn of estimates that sit on a bound, and say whether any does."""
    space, (z,), (changes,) = search.space, best.z, best.changes
    faults = []
    if (held := np.isclose(z[:, None], space.z_bounds, rtol=1e-4).any(axis=1)).any():
        faults.append(f"Z is at a limit of `z_bounds` ({listing(z[held])})")
    if estimated and (np.abs(changes[:, None] - [space.earliest, space.latest]) < 1e-3).any():
        faults.append("a change is at the first or last time allowed")
    if estimated and (np.diff(changes) < space.gap + 1e-3).any():
        faults.append("two changes are just `min_gap` apart")
    if faults:
        warnings.add(
            "on_bound",
            f"The fit is held by a bound, not by the data: {'; '.join(faults)}. "
            "Fewer changes may be all that the data support.",
        )
    return bool(faults)


def check_last_period(search: Search, best: Fits, warnings: Warnings) -> None:
    if not best.changes.size:
        return
    times = np.unique(np.concatenate([series.times for series in search.model.series]))
    change = best.changes[0, -1]
    # Mean length closes on its new level at about the rate Z + K.
    settling = max(1 / (best.z[0, -1] + search.growth.k[0]), 2.5)
    if times[-1] - change < settling or (times > change).sum() < FEWEST_IN_LAST_PERIOD:
        warnings.add(
            "short_last_period",
            f"Only {times[-1] - change:.1f} years of data follow the last change. Mean length "
            "takes years to settle, so the latest Z is poorly known.",
        )


def check_rivals(best: Fits, profiles: list[Fits], warnings: Warnings) -> None:
    """Warn of a second optimum, well apart from the best, that is nearly as good."""
    rivals = best[:0]
    for change, profile in enumerate(profiles):
        cost, distance = profile.cost, np.abs(profile.changes[:, change] - best.changes[0, change])
        home = int(distance.argmin())
        ridge = np.r_[
            np.maximum.accumulate(cost[home::-1])[:0:-1], np.maximum.accumulate(cost[home:])
        ]
        apart = (distance >= RIVAL_YEARS_APART) & (ridge > cost + RIVAL_BEYOND_RIDGE)
        rivals += profile[np.flatnonzero(apart & (cost < best.cost[0] + RIVAL_WITHIN))]
    if rivals.cost.size:
        rival = rivals.best()
        warnings.add(
            "rival_optimum",
            f"Another fit is only {rival.cost[0] - best.cost[0]:.1f} log-likelihood units worse: "
            f"changes at {listing(rival.changes[0].round(1))}, and Z of "
            f"{listing(rival.z[0].round(2))}. The data hardly tell the two apart.",
        )


def agreement(search: Search, best: Fits, estimated: bool) -> float:
    """The p-value of the joint fit against a history of its own for each series."""
    if len(search.model.series) < 2 or not best.changes.size:
        return 1.0
    gain = 0.0
    for series in search.model.series:
        model = replace(search.model, series=(series,))
        alone = replace(search, model=model, observed=series.values[None])
        own = alone.explore() if estimated else alone.at_times(best.changes[0])
        # Bartlett's correction: the plain ratio cries wolf on series this short.
        shrink = 1 - (best.changes.size + 2) / len(series.times)
        gain += max(alone.cost(best.z, best.changes)[0] - own.cost[0], 0) * shrink
    return float(chdtrc(best.z.size + best.changes.size * estimated, 2 * gain))


def check_agreement(p_value: float, warnings: Warnings) -> None:
    if p_value < DISAGREE_BELOW_P:
        warnings.add(
            "series_disagree",
            "The mean lengths and the index tell different histories, and the fit splits the "
            "difference. Recruitment or catchability may have changed. Fit the lengths alone too.",
        )


def standard_errors(search: Search, best: Fits, estimated: bool) -> Floats | None:
    """Of each Z, then each estimated change time, if the likelihood is smooth and curved."""
    periods, (changes,) = best.z.size, best.changes
    kinks = search.model.kinks
    if estimated and (np.abs(changes[:, None] - kinks) < 2 * TIME_STEP).any():
        return None
    sizes = np.r_[best.z[0] * 1e-3, np.full(changes.size * estimated, TIME_STEP)]
    steps = np.eye(len(sizes), periods + changes.size) * sizes[:, None]
    hessian = np.zeros((len(sizes), len(sizes)))
    for first, second in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
        at = np.r_[best.z[0], changes] + first * steps[:, None] + second * steps
        z, times = np.split(at.reshape(hessian.size, -1), [periods], axis=1)
        hessian += first * second * search.cost(z, times).reshape(hessian.shape) / 4
    if not np.isfinite(hessian).all() or np.linalg.eigvalsh(hessian).min() <= 1e-11:
        return None
    return np.asarray(np.sqrt(np.diag(np.linalg.inv(hessian))) * sizes)
