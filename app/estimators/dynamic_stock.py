"""The catch at length from a stock whose Z and year classes vary, with its derivatives.

Fish belong to growth groups, as in LB-SPR, and are followed through time, as in LIME.
Axes: i occasion, g growth group, a age, l length class, j years before the occasion.

References
----------
Hordyk, Ono, Prince and Walters (2016); Rudd and Thorson (2018).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import expit, log_expit, ndtr

from app.estimators.arrays import Floats, midpoints
from app.estimators.selectivity import LOGIT_95

GROUPS = np.linspace(-2.7, 2.7, 7)
RECRUITS = np.exp(-(GROUPS**2) / 2) / np.exp(-(GROUPS**2) / 2).sum()
# The share of the variance in length at age that a fish keeps for life.
PERSISTENT = 0.8
AGES = 64
# Z in the past is read at these years before a sample, and is constant before the last.
LAGS = np.array([0, 1, 2, 3, 4, 5, 6, 8, 11, 15, 21, 30.0])
PHASES = 48
_ANGLES = 2 * np.pi * np.arange(PHASES) / PHASES
HARMONICS = np.array([wave(times * _ANGLES) for times in (1, 2) for wave in (np.cos, np.sin)])


def hats(times: Floats, knots: Floats) -> Floats:
    """Weights, along a new last axis, that interpolate between knots and are level beyond."""
    place = np.interp(times, knots, np.arange(len(knots)))
    return np.asarray(np.maximum(1 - np.abs(place[..., None] - np.arange(len(knots))), 0))


@dataclass(frozen=True)
class Biology:
    linf: float
    k: float
    m: float
    dome: tuple[float, float] | None = None
    """The length from which selection falls as a normal curve, and that curve's SD."""

    def log_dome(self, lengths: Floats) -> Floats:
        start, sd = self.dome or (np.inf, 1)
        return np.asarray(-((np.maximum(lengths - start, 0) / sd) ** 2) / 2)


class Ages:
    """Steps of age since length zero, short while fish grow fast."""

    def __init__(self, biology: Biology) -> None:
        young, oldest = 0.6 / biology.k, max(10 / biology.m, 15 / biology.k)
        self.edges = young * np.expm1(np.linspace(0, np.log1p(oldest / young), AGES + 1))
        self.middles, self.widths = midpoints(self.edges), np.diff(self.edges)
        self.lags = LAGS[: np.searchsorted(LAGS, 5 / biology.m) + 1]
        self.lived = np.tri(AGES).T * self.widths[:, None] - np.diag(self.widths) / 2
        """The years that a fish of the column's age has spent in the row's step."""
        ago = self.middles - self.middles[:, None]
        self.lived_by_lag = (self.lived[:, :, None] * hats(ago, self.lags)).reshape(AGES, -1)

    def by_phase(self) -> Floats:
        """The years of each step that fall at each phase of a year of age."""
        starts = (np.arange(PHASES) - 0.5) / PHASES
        whole, part = np.divmod(self.edges[:, None] - starts, 1)
        return np.diff(whole / PHASES + np.minimum(part, 1 / PHASES), axis=0)

    def by_hatching(self, times: Floats, knots: Floats) -> Floats:
        """Weights that interpolate between evenly spaced hatchings, averaged over each step."""
        spacing = knots[1] - knots[0]
        ahead = ((times[:, None, None] - self.edges[:, None] - knots) / spacing).clip(-1, 1)
        areas = -np.diff(ahead - ahead * np.abs(ahead) / 2, axis=1) * spacing
        return np.asarray(areas / self.widths[:, None])


@dataclass(frozen=True)
class Selection:
    """Logistic by length. `width` is L95 less L50, over L50."""

    log_l50: Floats | float
    log_width: Floats | float

    def logs(self, lengths: Floats) -> tuple[Floats, Floats, Floats]:
        """Its logarithm, and the derivatives of that by the two parameters."""
        rising = LOGIT_95 * lengths * np.exp(-self.log_l50 - self.log_width)
        logit = rising - LOGIT_95 * np.exp(-self.log_width)
        escaping = expit(-logit)
        return log_expit(logit), -escaping * rising, -escaping * logit


class Growing:
    """The lengths of each growth group at each age, and how fully the gear selects it."""

    def __init__(
        self, biology: Biology, ages: Ages, edges: Floats, cv: float, selection: Selection
    ) -> None:
        self.ages, self.lengths = ages, midpoints(edges)
        limits = -biology.linf * np.expm1(-biology.k * ages.edges)
        self.mean = -biology.linf * np.expm1(-biology.k * ages.middles)
        self.apart = (PERSISTENT**0.5 * cv * GROUPS)[:, None] * self.mean
        self.own_variance = (1 - PERSISTENT) * (cv * self.mean) ** 2
        self.sd = np.sqrt(self.own_variance + np.diff(limits) ** 2 / 12)
        # The outer classes are open.
        self.deviates = (edges[1:-1] - (self.mean + self.apart)[:, :, None]) / self.sd[:, None]
        self.shares = _between(ndtr(self.deviates), top=1)
        logs, *self.log_slopes = selection.logs(self.lengths)
        self.selected_by_length = np.exp(logs + biology.log_dome(self.lengths))
        self.selected = self.shares @ self.selected_by_length

    @cached_property
    def shares_by_cv(self) -> Floats:
        """Their derivative by the log of the CV."""
        slopes = self.deviates * (self.own_variance / self.sd**2)[:, None]
        slopes += (self.apart / self.sd)[:, :, None]
        slopes *= np.exp(np.maximum(self.deviates**2 * -0.5, -50)) / -np.sqrt(2 * np.pi)
        return _between(slopes, top=0)

    def selected_slopes(self) -> Floats:
        """By the logs of L50, the width and the CV."""
        by_selection = [self.shares @ (self.selected_by_length * s) for s in self.log_slopes]
        return np.array([*by_selection, self.shares_by_cv @ self.selected_by_length])

    def exposure(self, selected: Floats) -> Floats:
        """The years of full selection that each group and age has had, by lag."""
        return (selected @ self.ages.lived_by_lag).reshape(
            *selected.shape[:-2], -1, len(self.ages.lags)
        )


def _between(below: Floats, top: float) -> Floats:
    shares = np.empty((*below.shape[:-1], below.shape[-1] + 1))
    shares[..., :-1], shares[..., -1] = below, top
    shares[..., 1:] -= below
    return shares


class Standing:
    """The fish at length on each occasion, before the gear selects among them.

    `f` is the fishing mortality at each lag, and `hatched` the number hatched into each age.
    Each `by_` method gives derivatives of the logarithm of `at_length`.
    """

    def __init__(self, growing: Growing, m: float, f: Floats, hatched: Floats) -> None:
        self.growing, self.f, self.hatched = growing, f, hatched
        self.exposure = growing.exposure(growing.selected)
        deaths = (f @ self.exposure.T).reshape(len(f), len(GROUPS), AGES) + m * growing.ages.middles
        self.survivors = np.exp(-deaths.clip(-30, 200)) * RECRUITS[:, None]
        self.numbers = (self.survivors * hatched[:, None]).reshape(len(f), -1)
        self.shares = growing.shares.reshape(self.numbers.shape[1], -1)
        self.at_length = np.maximum(self.numbers @ self.shares, 0) + 1e-100

    def _relative(self, slopes: Floats) -> Floats:
        """From the axes (i, parameter, l) to (i, l, parameter), and to the logarithm."""
        return np.asarray(slopes.transpose(0, 2, 1) / self.at_length[:, :, None])

    def _by_deaths(self, deaths: Floats) -> Floats:
        lost = (self.numbers[:, None] * deaths).reshape(-1, len(self.shares)) @ self.shares
        return -self._relative(lost.reshape(len(self.f), -1, lost.shape[1]))

    def by_f(self) -> Floats:
        return self._by_deaths(np.ascontiguousarray(self.exposure.T))

    def by_hatched(self) -> Floats:
        per_age = self.survivors.transpose(2, 0, 1) @ self.growing.shares.transpose(1, 0, 2)
        return self._relative(per_age.transpose(1, 0, 2))

    def by_selection_and_cv(self) -> Floats:
        growing = self.growing
        exposures = growing.exposure(growing.selected_slopes())
        slopes = self._by_deaths((exposures @ self.f.T).transpose(2, 0, 1))
        moved = self.numbers @ growing.shares_by_cv.reshape(self.shares.shape)
        slopes[:, :, 2] += moved / self.at_length
        return slopes
