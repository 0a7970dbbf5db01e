"""The global search for the Z and the change times of a Gedamke-Hoenig model.

The likelihood has kinks and several optima. The search descends from a grid of change times, then
profiles each change time in turn and descends again from whatever the profiles turn up.
"""

from dataclasses import dataclass, replace
from itertools import combinations_with_replacement
from math import comb

import numpy as np

from app.estimators.arrays import Floats, Ints
from app.estimators.beverton_holt import beverton_holt
from app.estimators.gedamke_hoenig import Model
from app.estimators.growth import Growth
from app.estimators.optimiser import least_squares

STARTS = (1, 30, 140, 300, 500)
FIRST_STEPS = 15
FINALISTS = 24
PROFILE_POINTS = 40
ROUNDS = 4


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

    The `anchor` change is a share of the room that the gaps leave. Each other change is a share
    of the room between its neighbour and the end, so that order and gaps always hold.
    """

    earliest: float
    latest: float
    gap: float
    z_bounds: tuple[float, float]
    count: int
    anchor: int = 0

    @property
    def room(self) -> float:
        return self.latest - self.earliest - self.gap * max(self.count - 1, 0)

    def times(self, positions: Floats) -> Floats:
        """Change times from rising positions between 0 and 1."""
        return self.earliest + positions * self.room + self.gap * np.arange(self.count)

    def unpack(self, box: Floats) -> tuple[Floats, Floats]:
        positions = box[:, self.count + 1 :].copy()
        for i in range(self.anchor - 1, -1, -1):
            positions[:, i] *= positions[:, i + 1]
        for i in range(self.anchor + 1, self.count):
            positions[:, i] += positions[:, i - 1] * (1 - positions[:, i])
        return np.exp(box[:, : self.count + 1]), self.times(positions)

    def pack(self, z: Floats, changes: Floats) -> Floats:
        """Changes that crowd the anchor are pushed away from it."""
        positions = ((changes - self.times(np.zeros(self.count))) / max(self.room, 1e-9)).clip(0, 1)
        shares = positions.copy()
        for i in range(self.anchor - 1, -1, -1):
            positions[:, i] = np.minimum(positions[:, i], positions[:, i + 1])
            shares[:, i] = positions[:, i] / np.maximum(positions[:, i + 1], 1e-12)
        for i in range(self.anchor + 1, self.count):
            before = positions[:, i - 1]
            positions[:, i] = np.maximum(positions[:, i], before)
            shares[:, i] = (positions[:, i] - before) / np.maximum(1 - before, 1e-12)
        return np.hstack([np.log(z), shares])


@dataclass(frozen=True)
class Search:
    """A model and its data. `observed` and `growth` have one row, or one for each start."""

    model: Model
    observed: Floats
    growth: Growth
    space: Space

    def cost(self, z: Floats, changes: Floats) -> Floats:
        errors = self.model.errors(self.model.predict(z, changes, self.growth), self.observed)
        return np.nan_to_num(self.model.negative_log_likelihood(errors), nan=np.inf)

    def descend(
        self,
        z: Floats,
        changes: Floats,
        held: slice = slice(0),
        tolerance: float = 1e-10,
        steps: int = 200,
    ) -> Fits:
        """The nearest optimum to each start, with the changes in `held` staying where they are."""
        space, model = self.space, self.model
        start = space.pack(z, changes)
        lower, upper = np.zeros_like(start), np.ones_like(start)
        periods = space.count + 1
        lower[:, :periods], upper[:, :periods] = np.log(space.z_bounds)
        lower[:, periods:][:, held] = upper[:, periods:][:, held] = start[:, periods:][:, held]

        def residuals(box: Floats, rows: Ints) -> Floats:
            rows = rows if len(self.observed) > 1 else rows[:1] * 0
            predicted = model.predict(*space.unpack(box), self.growth[rows])
            return model.residuals(model.errors(predicted, self.observed[rows]))

        box, _ = least_squares(
            residuals, start, lower, upper, width=4 * model.size, tolerance=tolerance, steps=steps
        )
        z, changes = space.unpack(box)
        return Fits(z, changes, self.cost(z, changes))

    def at_times(self, changes: Floats) -> Fits:
        """The best Z for given change times."""
        z = self._guess_z(changes[None]) * np.array([[1], [0.3], [3]])
        return self.descend(z, np.tile(changes, (len(z), 1)), held=slice(None)).best()

    def explore(self, simpler: Fits | None = None) -> Fits:
        """Good local optima, the best first. `simpler` is the best fit with one change fewer."""
        count = self.space.count
        if not count:
            return self.at_times(np.empty(0))
        points = max(
            n for n in range(2, STARTS[1] + 1) if comb(n + count - 1, count) <= STARTS[count]
        )
        grid = combinations_with_replacement(np.linspace(0, 1, points).tolist(), count)
        changes = self.space.times(np.array(list(grid)))
        z = self._guess_z(changes)
        if simpler:
            more_z, more_changes = self._with_one_more(simpler)
            z, changes = np.vstack([z, more_z]), np.vstack([changes, more_changes])
        rough = self.descend(z, changes, tolerance=1e-5, steps=FIRST_STEPS).best(FINALISTS)
        return self.descend(rough.z, rough.changes, tolerance=1e-8).best(FINALISTS)

    def optimum(self, simpler: Fits | None = None) -> tuple[Fits, list[Fits]]:
        """The best fit, and the profile of the likelihood over each change time."""
        pool, profiles = self.explore(simpler), []
        for _ in range(ROUNDS if self.space.count else 0):
            before = pool.cost[0]
            profiles = [self._profile(change, pool) for change in range(self.space.count)]
            leads = sum(profiles, pool).best(FINALISTS // 2)
            pool = (pool + self.descend(leads.z, leads.changes)).best(FINALISTS)
            if pool.cost[0] > before - 1e-3:
                break
        return self._polish(pool.best()), profiles

    def _profile(self, change: int, pool: Fits) -> Fits:
        first, last = self.space.times(np.array([[0.0], [1.0]]))[:, change]
        kinks = self.model.kinks
        kinks = kinks[(kinks > first) & (kinks < last) & (len(kinks) <= 2 * PROFILE_POINTS)]
        spread = np.linspace(first, last, PROFILE_POINTS // (2 if kinks.size else 1))
        times = np.unique(np.r_[spread, kinks, pool.changes[0, change]])
        # Each point starts from the best fit, and again from the best one that lies near it.
        distance = np.abs(pool.changes[:, change] - times[:, None]) / max(last - first, 1e-9)
        near = (pool.cost + 30 * distance).argmin(axis=1)
        starts = pool[np.r_[np.zeros_like(near), near]]
        starts.changes[:, change] = np.tile(times, 2)
        fits = self._anchored(change).descend(
            starts.z, starts.changes, slice(change, change + 1), tolerance=1e-6, steps=40
        )
        return fits[np.arange(len(times)) + len(times) * fits.cost.reshape(2, -1).argmin(axis=0)]

    def _polish(self, best: Fits) -> Fits:
        """A change that sits on a kink stalls the descent, so finish with changes held still."""
        for change in range(self.space.count):
            held = self._anchored(change).descend(best.z, best.changes, slice(change, change + 1))
            best = (best + held).best()
        return (best + self.descend(best.z, best.changes, slice(None))).best()

    def _anchored(self, change: int) -> "Search":
        return replace(self, space=replace(self.space, anchor=change))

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
        z, changes = [], []
        for time, at in zip(added, np.searchsorted(simpler.changes[0], added), strict=True):
            for factor in (0.4, 2.5):
                z.append(np.insert(simpler.z[0], at + 1, simpler.z[0, at] * factor))
                changes.append(np.insert(simpler.changes[0], at, time))
        return np.array(z), np.array(changes)
