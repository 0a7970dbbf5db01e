"""The global search for the Z and the change times of a Gedamke-Hoenig model.

The likelihood has kinks and several optima. The search descends from a grid of change times, then
profiles each change time in turn and descends again from whatever the profiles turn up.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations_with_replacement
from math import comb
from typing import Literal

import numpy as np

from app.estimators.arrays import Floats, Ints
from app.estimators.beverton_holt import beverton_holt
from app.estimators.gedamke_hoenig import Model
from app.estimators.growth import Growth
from app.estimators.optimiser import linearised_least_squares

STARTS = (1, 30, 140, 300, 500)
FINALISTS = 24
PROFILE_POINTS = 40
ROUNDS = 4


@dataclass(frozen=True)
class _Care:
    """How far to take the descents that only rank optima, and how many of those to finish."""

    gain: float
    grid_steps: int
    profile_steps: int
    finished: int
    news: float
    """The gain in log-likelihood that calls for another round of profiles."""


_SMOOTH = _Care(gain=3e-3, grid_steps=6, profile_steps=8, finished=3, news=0.2)
_RUGGED = _Care(gain=1e-4, grid_steps=15, profile_steps=25, finished=FINALISTS, news=1e-3)


@dataclass(frozen=True)
class Fits:
    """Fits with the same number of changes, one a row."""

    z: Floats
    changes: Floats
    cost: Floats
    """The negative log-likelihood."""

    def __getitem__(self, rows: Ints | slice) -> "Fits":
        return Fits(self.z[rows], self.changes[rows], self.cost[rows])

    def __add__(self, other: "Fits") -> "Fits":
        return Fits(
            *(
                np.concatenate(pair)
                for pair in zip(vars(self).values(), vars(other).values(), strict=True)
            )
        )

    def best(self, count: int = 1) -> "Fits":
        """The best that differ from each other."""
        ranked = self[np.argsort(self.cost, kind="stable")]
        _, first = np.unique(np.round(ranked.changes * 2), axis=0, return_index=True)
        return ranked[np.sort(first)[:count]]


@dataclass(frozen=True)
class Space:
    """Where the parameters may lie, mapped onto a box.

    Each row has an anchor, the change that is a share of the room that the gaps leave. Each other
    change is a share of the room between its neighbour and the end, so that order and gaps hold.
    """

    earliest: float
    latest: float
    gap: float
    z_bounds: tuple[float, float]
    count: int

    @property
    def room(self) -> float:
        return self.latest - self.earliest - self.gap * max(self.count - 1, 0)

    def times(self, positions: Floats) -> Floats:
        """Change times from rising positions between 0 and 1."""
        return self.earliest + positions * self.room + self.gap * np.arange(self.count)

    def _outward(self, anchors: Ints) -> Iterator[tuple[int, int, int, Ints | slice]]:
        """Each change, its neighbour nearer the anchor, the end it faces, and the rows so."""
        first, last = anchors.min(), anchors.max()
        for i in range(last - 1, -1, -1):
            yield i, i + 1, 0, slice(None) if i < first else np.flatnonzero(anchors > i)
        for i in range(first + 1, self.count):
            yield i, i - 1, 1, slice(None) if i > last else np.flatnonzero(anchors < i)

    def unpack(self, box: Floats, anchors: Ints) -> tuple[Floats, Floats, Floats]:
        """Z, the change times, and their derivatives. Axes: row, side of the box, parameter."""
        periods = self.count + 1
        z, positions = np.exp(box[:, :periods]), box[:, periods:].copy()
        slopes = np.zeros((*box.shape, box.shape[1]))
        diagonal = slopes.reshape(len(box), -1)[:, :: box.shape[1] + 1]
        diagonal[:, :periods], diagonal[:, periods:] = z, self.room
        by_share = slopes[:, periods:, periods:]
        for i, neighbour, end, rows in self._outward(anchors):
            share, reach = positions[rows, i], end - positions[rows, neighbour]
            by_share[rows, :, i] = by_share[rows, :, neighbour] * (1 - share[:, None])
            by_share[rows, i, i] = reach * self.room
            positions[rows, i] = positions[rows, neighbour] + share * reach
        return z, self.times(positions), slopes

    def pack(self, z: Floats, changes: Floats, anchors: Ints) -> Floats:
        """Changes that crowd the anchor are pushed away from it."""
        positions = ((changes - self.times(np.zeros(self.count))) / max(self.room, 1e-9)).clip(0, 1)
        shares = positions.copy()
        for i, neighbour, end, rows in self._outward(anchors):
            start = positions[rows, neighbour]
            reach = np.where(start == end, np.inf, end - start)
            shares[rows, i] = ((positions[rows, i] - start) / reach).clip(0)
            positions[rows, i] = start + shares[rows, i] * (end - start)
        return np.hstack([np.log(z), shares])


@dataclass(frozen=True)
class Search:
    """A model and its data. `observed` and `growth` have one row, or one for each start."""

    model: Model
    observed: Floats
    growth: Growth
    space: Space

    @property
    def _care(self) -> _Care:
        """Kinks stall a descent, and many changes make many optima."""
        return _RUGGED if self.model.kinks.size or self.space.count > 2 else _SMOOTH

    def cost(self, z: Floats, changes: Floats) -> Floats:
        errors = self.model.errors(self.model.predict(z, changes, self.growth), self.observed)
        return np.nan_to_num(self.model.negative_log_likelihood(errors), nan=np.inf)

    def descend(
        self,
        z: Floats,
        changes: Floats,
        *,
        held: Ints | Literal["none", "all"] = "none",
        gain: float = 1e-9,
        steps: int = 200,
    ) -> Fits:
        """The nearest optimum to each start. `held` may name a change to hold still in each row.

        A descent ends once a step gains less than `gain` in log-likelihood.
        """
        space, model, periods = self.space, self.model, self.space.count + 1
        anchors = np.zeros(len(z), dtype=np.intp) if isinstance(held, str) else held
        start = space.pack(z, changes, anchors)
        lower, upper = np.zeros_like(start), np.ones_like(start)
        lower[:, :periods], upper[:, :periods] = np.log(space.z_bounds)
        sides = np.arange(start.shape[1]) - periods
        still = (sides >= 0) & (held == "all") if isinstance(held, str) else sides == held[:, None]
        lower, upper = np.where(still, start, lower), np.where(still, start, upper)

        def linearised(box: Floats, rows: Ints) -> tuple[Floats, Floats]:
            own = len(self.observed) > 1
            growth = self.growth[rows] if own else self.growth
            z, changes, by_box = space.unpack(box, anchors[rows])
            residuals, slopes = model.residuals(
                z, changes, growth, self.observed[rows] if own else self.observed
            )
            return residuals, by_box @ slopes.transpose(1, 0, 2)

        tolerance = 2 * gain / model.size
        box, _ = linearised_least_squares(
            linearised, start, lower, upper, width=4 * model.size, tolerance=tolerance, steps=steps
        )
        z, changes, _ = space.unpack(box, anchors)
        return Fits(z, changes, self.cost(z, changes))

    def at_times(self, changes: Floats) -> Fits:
        """The best Z for given change times."""
        z = self._guess_z(changes[None]) * np.array([[1], [0.3], [3]])
        return self.descend(z, np.tile(changes, (len(z), 1)), held="all").best()

    def explore(self) -> Fits:
        """A good optimum, for far less work than the best."""
        return self._finish(self._from_grid(None))

    def optimum(self, simpler: Fits | None = None) -> tuple[Fits, list[Fits]]:
        """The best fit, and the profile of the likelihood over each change time.

        `simpler` is the best fit with one change fewer.
        """
        if not self.space.count:
            return self.at_times(np.empty(0)), []
        pool = self._from_grid(simpler)
        for _ in range(ROUNDS):
            before, profiles = pool.cost[0], self._profiles(pool)
            pool = self._finish(sum(map(_dips, profiles), pool))
            if pool.cost[0] > before - self._care.news:
                break
        best = self._polish(pool[:1])
        return best, [_through(best, each, change) for change, each in enumerate(profiles)]

    def _from_grid(self, simpler: Fits | None) -> Fits:
        count = self.space.count
        points = max(
            n for n in range(2, STARTS[1] + 1) if comb(n + count - 1, count) <= STARTS[count]
        )
        grid = combinations_with_replacement(np.linspace(0, 1, points).tolist(), count)
        changes = self.space.times(np.array(list(grid)))
        z = self._guess_z(changes)
        if simpler:
            more_z, more_changes = self._with_one_more(simpler)
            z, changes = np.vstack([z, more_z]), np.vstack([changes, more_changes])
        return self.descend(z, changes, gain=self._care.gain, steps=self._care.grid_steps).best(
            FINALISTS
        )

    def _finish(self, rough: Fits) -> Fits:
        """The finalists, the best first."""
        leads = rough.best(self._care.finished)
        return (self.descend(leads.z, leads.changes, gain=1e-7) + rough).best(FINALISTS)

    def _profiles(self, pool: Fits) -> list[Fits]:
        """All in one descent, as each step costs much the same for few rows as for many."""
        parts = [self._profile_starts(change, pool) for change in range(self.space.count)]
        starts, sizes = sum(parts[1:], parts[0]), [len(part.cost) for part in parts]
        held = np.repeat(np.arange(len(parts)), sizes)
        fits = self.descend(
            starts.z,
            starts.changes,
            held=held,
            gain=self._care.gain,
            steps=self._care.profile_steps,
        )
        better = np.arange(0, len(held), 2) + fits.cost.reshape(-1, 2).argmin(axis=1)
        return [fits[better[held[better] == change]] for change in range(len(parts))]

    def _profile_starts(self, change: int, pool: Fits) -> Fits:
        """Each time starts from the best fit, and again from the best one that lies near it."""
        first, last = self.space.times(np.array([[0.0], [1.0]]))[:, change]
        kinks = self.model.kinks
        kinks = kinks[(kinks > first) & (kinks < last) & (len(kinks) <= 2 * PROFILE_POINTS)]
        spread = np.linspace(first, last, PROFILE_POINTS // (2 if kinks.size else 1))
        times = np.unique(np.r_[spread, kinks])
        distance = np.abs(pool.changes[:, change] - times[:, None]) / max(last - first, 1e-9)
        near = (pool.cost + 30 * distance).argmin(axis=1)
        starts = pool[np.column_stack([np.zeros_like(near), near]).ravel()]
        starts.changes[:, change] = times.repeat(2)
        return starts

    def _polish(self, best: Fits) -> Fits:
        """A change that sits on a kink stalls the descent, so finish with changes held still."""
        if not self.model.kinks.size:
            return best
        for change in range(self.space.count):
            best = (best + self.descend(best.z, best.changes, held=np.array([change]))).best()
        return (best + self.descend(best.z, best.changes, held="all")).best()

    def _guess_z(self, changes: Floats) -> Floats:
        """Beverton-Holt's Z for the mean of the lengths within each period."""
        series = self.model.series[0]
        if series.kind != "length":
            return np.full((len(changes), changes.shape[1] + 1), 0.5)
        ends = np.searchsorted(series.times, changes).clip(1, len(series.times) - 1)
        ends = np.pad(ends, ((0, 0), (1, 1)), constant_values=(0, len(series.times)))
        length, weight = (
            np.diff(np.append(0, np.cumsum(values))[ends])
            for values in (series.values * series.weights, series.weights)
        )
        overall = np.average(series.values, weights=series.weights)
        means = np.where(weight > 0, length / weight, overall)
        z = beverton_holt(means, np.array([self.model.lc]), self.growth)
        return np.asarray(np.nan_to_num(z, nan=np.inf).clip(*self.space.z_bounds))

    def _with_one_more(self, simpler: Fits) -> tuple[Floats, Floats]:
        """The simpler fit with a change added anywhere, across which Z rises or falls."""
        added = np.linspace(self.space.earliest, self.space.latest, STARTS[1])
        (old_z,), (old_changes,) = simpler.z, simpler.changes
        added, factors = added.repeat(2)[:, None], np.tile([0.4, 2.5], STARTS[1])[:, None]
        split, periods = np.searchsorted(old_changes, added), np.arange(len(old_z) + 1)
        z = old_z[periods - (periods > split)] * np.where(periods == split + 1, factors, 1)
        return z, np.sort(np.hstack([np.tile(old_changes, (len(added), 1)), added]))


def _through(best: Fits, profile: Fits, change: int) -> Fits:
    """The profile, with the best fit in its place."""
    both = best + profile
    return both[np.unique(both.changes[:, change], return_index=True)[1]]


def _dips(profile: Fits) -> Fits:
    """The points of a profile that are no worse than their neighbours."""
    cost = np.r_[np.inf, profile.cost, np.inf]
    return profile[np.flatnonzero((cost[1:-1] <= cost[:-2]) & (cost[1:-1] <= cost[2:]))]
