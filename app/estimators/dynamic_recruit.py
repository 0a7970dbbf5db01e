"""Yield and spawning per recruit in the stock that the dynamic catch curve fits."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from app.estimators.arrays import Floats, row
from app.estimators.dynamic_stock import RECRUITS, Ages, Biology, Growing, Selection
from app.estimators.per_recruit import Recruit
from app.estimators.selectivity import logistic

F_OVER_M = np.geomspace(1e-3, 300, 100)
CLASSES = 70
WEIGHT_EXPONENT = 3
NUDGE = 0.03
Logs = list[Floats]


def logs_of(linf: Floats, k: Floats, m: Floats, l50: Floats, width: Floats, cv: Floats) -> Logs:
    """`width` is L95 less L50, over L50."""
    return [np.log(each) for each in (linf, k, m, l50, width, cv)]


@dataclass(frozen=True)
class RecruitTable:
    """A recruit at `centre`, which is as from `logs_of`, and a nudge from it in each log.

    On the right scale its results are nearly linear in those logs, so thousands of draws need no
    sums over ages of their own. Weights are shares of W∞.
    """

    centre: Floats
    recruits: list[Recruit]

    @classmethod
    def about(
        cls, logs: Floats, dome: tuple[float, float] | None, maturity: tuple[float, float]
    ) -> "RecruitTable":
        steps = NUDGE * np.eye(len(logs) + 1, len(logs), -1)
        return cls(logs, [_recruit(logs + step, dome, maturity) for step in steps])

    @cached_property
    def _curves(self) -> list[dict[str, Floats]]:
        return [each.at(each.m * F_OVER_M) for each in self.recruits]

    def _extended(self, levels: list[Floats], logs: Logs) -> Floats:
        steps = zip(levels[1:], logs, self.centre, strict=True)
        return levels[0] + sum((own - levels[0]) / NUDGE * (x - at) for own, x, at in steps)

    def _read(
        self, name: str, scale: Callable[[Floats], Floats], f_over_m: Floats, logs: Logs
    ) -> Floats:
        at, grid = np.log(np.maximum(f_over_m, F_OVER_M[0])), np.log(F_OVER_M)
        return self._extended([np.interp(at, grid, scale(c[name])) for c in self._curves], logs)

    def spr(self, f_over_m: Floats, logs: Logs) -> Floats:
        """Without fishing it is 1, however far Z falls below M."""
        depletion = self._read(
            "spr", lambda spr: np.log(-np.log(spr.clip(1e-200, 1 - 1e-12))), f_over_m, logs
        )
        return np.where(f_over_m > 0, np.exp(-np.exp(depletion)), 1)

    def at(self, f: Floats, logs: Logs) -> dict[str, Floats]:
        f_over_m = f / np.exp(logs[2])
        names = ("biomass", "exploited_biomass")
        found = {name: np.exp(self._read(name, np.log, f_over_m, logs)) for name in names}
        return found | {"yield": f * found["exploited_biomass"], "spr": self.spr(f_over_m, logs)}

    def reference_points(self, logs: Logs, spr_levels: dict[str, float]) -> dict[str, Floats]:
        """Infinite if a point is out of reach at the centre or beside it."""
        columns = zip(*(vars(each).values() for each in self.recruits), strict=True)
        solved = Recruit(*map(np.concatenate, columns)).reference_points(spr_levels)
        return {
            name: np.exp(self._extended(list(np.log(found)), logs))
            if np.isfinite(found).all()
            else np.full(len(logs[0]), np.inf)
            for name, found in solved.items()
        }


def _recruit(
    logs: Floats, dome: tuple[float, float] | None, maturity: tuple[float, float]
) -> Recruit:
    linf, k, m, _, _, cv = np.exp(logs)
    biology = Biology(linf, k, m, dome)
    ages, edges = Ages(biology), np.linspace(0, linf * (1 + 4 * cv), CLASSES + 1)
    growing = Growing(biology, ages, edges, cv, Selection(logs[3], logs[4]))
    # As in LB-SPR, each growth group matures at the same share of its own L∞.
    mature = logistic(growing.mean, *np.array(maturity)[:, None])
    weight = (np.maximum(growing.mean + growing.apart, 0) / linf) ** WEIGHT_EXPONENT
    biomass = RECRUITS[:, None] * weight * ages.widths * np.exp(-m * ages.middles)
    moments = (growing.selected @ ages.lived, biomass, growing.selected, biomass * mature)
    return Recruit(row(m), *(each.reshape(1, -1) for each in moments))
