"""Yield, biomass and spawning per recruit, at any F.

References
----------
Beverton and Holt (1957); Gulland and Boerema (1973); Goodyear (1993).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre

from app.estimators.arrays import Floats
from app.estimators.growth import Growth
from app.estimators.roots import falling_root
from app.estimators.selectivity import logistic

MOST_F_OVER_M = 20
SPR_LEVELS = {"f_spr_30": 0.3, "f_spr_40": 0.4}
# In natural lifetimes, 1/M.
LATEST_KNOT, TAIL = 40, 20
_NODES, _WEIGHTS = legendre.leggauss(6)
# Integrates values at the nodes from the start of their panel up to each node.
_SO_FAR = legendre.legval(
    _NODES, legendre.legint(np.linalg.inv(legendre.legvander(_NODES, 5)), lbnd=-1)
)


@dataclass(frozen=True)
class Ogive:
    """Logistic by length, or a knife edge if `width`, L95 less L50, is 0."""

    l50: float
    width: float

    def at(self, lengths: Floats) -> Floats:
        if not self.width:
            return (lengths > self.l50).astype(float)
        return logistic(lengths, np.array(self.l50), np.array(self.l50 + self.width))

    @property
    def knots(self) -> Floats:
        return np.unique(self.l50 + self.width * np.array([-3, -1, 0, 1, 3.0]))


@dataclass(frozen=True)
class Recruit:
    """An unfished life: a row for each draw, and a column for each of its moments."""

    m: Floats
    exposure: Floats
    """The years of full selection so far."""
    biomass: Floats
    selected: Floats
    eggs: Floats | None

    @classmethod
    def of(
        cls,
        growth: Growth,
        m: Floats,
        weigh: Callable[[Floats], Floats],
        first_length: float,
        selection: Ogive,
        maturity: Ogive | None,
    ) -> "Recruit":
        """By Gauss's rule over age, in panels that end wherever something changes quickly."""
        life, born = 1 / m[:, None], growth.age_at(np.array([first_length]))

        def since_recruiting(lengths: Floats) -> Floats:
            return np.asarray((growth.age_at(lengths) - born).clip(0, LATEST_KNOT * life))

        knots = [since_recruiting(each.knots) for each in (selection, maturity) if each]
        knots.append(since_recruiting(np.array([selection.l50])) + TAIL * life / 4.0 ** np.r_[:8])
        knots.append(life * np.array([0, 0.2, 1, 3, 8, LATEST_KNOT + TAIL]))
        edges = np.sort(np.concatenate(knots, axis=1))[:, :, None]
        halves = np.diff(edges, axis=1) / 2
        ages = edges[:, :-1] + halves * (1 + _NODES)
        grown = -np.expm1(-growth.k[:, None, None] * (ages + born[:, :, None]))
        lengths = growth.linf[:, None, None] * grown
        selected = selection.at(lengths)
        whole = halves * selected @ _WEIGHTS
        exposure = (whole.cumsum(axis=1) - whole)[:, :, None] + halves * selected @ _SO_FAR
        ages, lengths, exposure, selected, years = (
            each.reshape(len(m), -1)
            for each in (ages, lengths, exposure.clip(0), selected, halves * _WEIGHTS)
        )
        biomass = weigh(lengths) * years * np.exp(-ages / life)
        eggs = biomass * maturity.at(lengths) if maturity else None
        return cls(m, exposure, biomass, selected, eggs)

    def _spared(self, f: Floats) -> Floats:
        return np.exp(-f[:, None] * self.exposure)

    def at(self, f: Floats) -> dict[str, Floats]:
        """For an F in each row; or, if there is one row, for many."""
        spared = self._spared(f)
        exploited = _summed(self.biomass * self.selected, spared)
        found = {"yield": f * exploited, "biomass": _summed(self.biomass, spared)}
        found["exploited_biomass"] = exploited
        if self.eggs is not None:
            found["spr"] = _summed(self.eggs, spared) / self.eggs.sum(axis=1)
        return found

    def reference_points(self, spr_levels: dict[str, float] = SPR_LEVELS) -> dict[str, Floats]:
        """One that is not reached by 20·M is infinite. NaN if no fish is caught, or matures."""
        fished = _shares(self.biomass * self.selected)
        depleted = fished * self.exposure

        def slope(f: Floats) -> Floats:
            """Of yield by F, over that at F = 0."""
            spared = self._spared(f)
            return _summed(fished, spared) - f * _summed(depleted, spared)

        found = {"f_0_1": self._where(slope, 0.1), "f_max": self._where(slope, 0)}
        if self.eggs is not None:
            eggs = _shares(self.eggs)
            for name, level in spr_levels.items():
                found[name] = self._where(lambda f: _summed(eggs, self._spared(f)), level)
        return found

    def _where(self, falling: Callable[[Floats], Floats], level: float) -> Floats:
        last = falling(MOST_F_OVER_M * self.m)
        reached = last < level

        def above(f: Floats) -> Floats:
            # The other rows get an easy root, so that the search does not wait for them.
            return np.where(reached, falling(f) - level, np.log(2 * self.m / f))

        return np.where(
            reached, falling_root(above, self.m), np.where(np.isnan(last), last, np.inf)
        )


def _summed(values: Floats, spared: Floats) -> Floats:
    return np.asarray(np.einsum("...n,...n", values, spared))


def _shares(values: Floats) -> Floats:
    return np.asarray(values / values.sum(axis=1, keepdims=True))
