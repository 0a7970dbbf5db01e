"""The spawning potential ratio of the stock that the dynamic catch curve fits."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats
from app.estimators.dynamic_stock import RECRUITS, Ages, Biology, Growing, Selection
from app.estimators.selectivity import logistic

F_OVER_M = np.geomspace(1e-3, 300, 40)
CLASSES = 70
FECUNDITY_EXPONENT = 3
NUDGE = 0.03


@dataclass(frozen=True)
class SprTable:
    """ln(−ln SPR) by F/M, and its slopes by the logs of L∞, K, M, L50, the width and the CV.

    That is nearly linear in them, so thousands of draws need no sums over ages of their own.
    """

    centre: Floats
    levels: Floats
    slopes: Floats

    @classmethod
    def about(
        cls, logs: Floats, dome: tuple[float, float] | None, maturity: tuple[float, float]
    ) -> "SprTable":
        levels = _depletion(logs, dome, maturity)
        nudged = [_depletion(logs + step, dome, maturity) for step in NUDGE * np.eye(len(logs))]
        return cls(logs, levels, (np.array(nudged) - levels) / NUDGE)

    def spr(self, f_over_m: Floats, logs: list[Floats]) -> Floats:
        """Without fishing it is 1, however far Z falls below M."""
        at, grid = np.log(np.maximum(f_over_m, F_OVER_M[0])), np.log(F_OVER_M)
        depletion = np.interp(at, grid, self.levels)
        for slopes, drawn, centre in zip(self.slopes, logs, self.centre, strict=True):
            depletion += np.interp(at, grid, slopes) * (drawn - centre)
        return np.where(f_over_m > 0, np.exp(-np.exp(depletion)), 1)


def _depletion(
    logs: Floats, dome: tuple[float, float] | None, maturity: tuple[float, float]
) -> Floats:
    linf, k, m, _, _, cv = np.exp(logs)
    biology = Biology(linf, k, m, dome)
    ages, edges = Ages(biology), np.linspace(0, linf * (1 + 4 * cv), CLASSES + 1)
    growing = Growing(biology, ages, edges, cv, Selection(logs[3], logs[4]))
    # As in LB-SPR, each growth group matures at the same share of its own L∞.
    mature = logistic(growing.mean, *np.array(maturity)[:, None])
    size = np.maximum(growing.mean + growing.apart, 0) ** FECUNDITY_EXPONENT
    eggs = RECRUITS[:, None] * size * mature * ages.widths * np.exp(-m * ages.middles)
    spared = np.exp(-m * F_OVER_M[:, None] * (growing.selected @ ages.lived).ravel())
    spr = (spared @ eggs.ravel() / eggs.sum()).clip(1e-200, 1 - 1e-12)
    return np.asarray(np.log(-np.log(spr)))
