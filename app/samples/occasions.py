"""A stock's samples through time, on one set of classes, with how much its trips differ."""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import floor

import numpy as np

from app.estimators.arrays import SLACK, Floats, Ints, row
from app.estimators.dynamic_catch_curve import Occasions
from app.estimators.dynamic_stock import PHASES
from app.resampling.schemes import effective_number
from app.resampling.trip_effects import lean_priors, normal_scores
from app.samples.grids import Grid, UnevenGrid
from app.samples.lengths import Lengths
from app.samples.tally import Tally
from app.samples.trips import by_trip, trip_scores

CLASSES = 32
# Dated samples are kept apart by the finest of these parts of a year that leaves few enough rows.
PARTS_OF_A_YEAR, MOST_OCCASIONS = (12, 6, 4, 3, 2, 1), 48
# Beyond this many fish a year, the model's own faults outweigh sampling error.
MOST_FISH_A_YEAR = 5000
# A first guess at what raised counts are worth. Their scatter then corrects it.
RAISED_WORTH, FEWEST_TO_SCATTER = 500, 3
USUAL_TRIPS_A_YEAR = 12
# The most that one trip leans along each score, unless stated trips show more.
LARGEST_LEANS = (1.5, 0.6)


@dataclass(frozen=True)
class Timed:
    """A sample and its decimal year. One that is known only by its year is put at the middle."""

    time: float
    lengths: Lengths


@dataclass(frozen=True)
class Record:
    occasions: Occasions
    pooled: Lengths
    totals: Floats
    """Each occasion's counts added up, in their own scale."""
    tallies: list[Tally]
    split_classes: bool
    """Whether some samples' classes had to be shared out among the common ones."""
    shown: Ints
    """The classes that hold nearly all the fish."""
    young_until: float
    left_out: float

    @property
    def clusters(self) -> int | None:
        """Trips or dates, if any occasion has several."""
        counts = [tally.cluster_count or 1 for tally in self.tallies]
        return sum(counts) if max(counts) > 1 else None

    @property
    def seasonal(self) -> bool:
        """Whether most years are sampled in parts."""
        return len(self.totals) >= 2 * len(np.unique(self.occasions.years))

    def ranked_by(self, shares: Floats) -> "Record":
        """With each occasion's classes ranked by these shares, and not by all the fish."""
        scores, leans = _leaning(self.tallies, self.occasions.edges, shares)
        return replace(self, occasions=replace(self.occasions, scores=scores, leans=leans))

    @property
    def noise_known(self) -> bool:
        """Raised counts tell their noise only by their trips, or by their scatter over time."""
        data = self.occasions
        return bool(data.measured.all() or self.clusters or len(data.times) >= FEWEST_TO_SCATTER)

    @classmethod
    def of(cls, samples: list[Timed], linf: float) -> "Record":
        # Logistic selection has no room for a separate mode of young fish.
        trough = Lengths.roughly_joined([each.lengths for each in samples]).young_until
        every = sum(each.lengths.tally.total + each.lengths.tally.set_aside for each in samples)
        samples = [
            Timed(s.time, grown) for s in samples if (grown := s.lengths.from_length(trough))
        ]
        pooled = _pooled([each.lengths for each in samples])
        edges, shown = _edges(pooled, [each.lengths for each in samples], linf)
        groups = _by_occasion(samples)
        tallies = [_tally(group) for group in groups]
        shares = np.array([sum(_counts(each.lengths, edges) for each in group) for group in groups])
        totals = shares.sum(axis=1)
        shares /= totals[:, None]

        weights = [row(*(each.lengths.tally.total for each in group)) for group in groups]
        dates = [row(*(each.time for each in group)) for group in groups]
        times = row(*(np.average(d, weights=w) for d, w in zip(dates, weights, strict=True)))
        times = times.clip([date[0] for date in dates], [date[-1] for date in dates])
        phases = np.array([_phases(d, w) for d, w in zip(dates, weights, strict=True)])
        _, year, in_year = np.unique(np.floor(times), return_inverse=True, return_counts=True)
        measured = np.array([tally.measured is not None for tally in tallies])
        fish = row(
            *(t.measured or RAISED_WORTH / in_year[y] for t, y in zip(tallies, year, strict=True))
        )
        fish *= np.minimum(MOST_FISH_A_YEAR / np.bincount(year, fish), 1)[year]

        counts = shares * fish[:, None]
        scores, leans = _leaning(tallies, edges, np.tile(counts.sum(axis=0), (len(counts), 1)))
        units = row(*(effective_number(by_trip(tally, tally.counts)) for tally in tallies))
        stated = np.array([any(s.lengths.tally.cluster_count for s in group) for group in groups])
        units = np.where(stated, units, np.maximum(units, USUAL_TRIPS_A_YEAR / in_year[year]))
        return cls(
            Occasions(edges, counts, measured, times, phases, scores, units, leans),
            pooled,
            totals,
            tallies,
            any(_splits(each.lengths, edges) for each in samples),
            shown,
            trough,
            max(every - totals.sum(), 0),
        )


def _pooled(parts: list[Lengths]) -> Lengths:
    """Every sample weighs the same, so that the scale of its counts sways no choice."""
    return Lengths.roughly_joined([part.rescaled(1 / part.tally.total) for part in parts])


def _edges(pooled: Lengths, parts: list[Lengths], linf: float) -> tuple[Floats, Ints]:
    """Classes over the fish, and a few wider ones out to zero and past L∞; and the former."""
    low, high = pooled.bulk[0], min(pooled.bulk[1], 1.5 * linf)
    width = max(high - low, linf / 20) / CLASSES
    classed = [part.recorded for part in parts if part.recorded and part.classed]
    # Above the lowest plus group, no sample's classes can be compared with another's.
    open_from = min(part.open_from for part in parts)
    step = max(classed, key=lambda grid: (grid.width, grid.origin), default=pooled.recorded)
    if isinstance(step, UnevenGrid):
        grid: Grid = step
    elif step:
        merged = step.merged_width(width)
        grid = Grid(open_from if np.isfinite(open_from) else step.at_or_below(low), merged)
    else:
        grid = Grid(low, width)
    edges = inner = grid.covering(low - 2 * grid.width, min(high + grid.width, open_from))
    outward = grid.width * np.array([2, 6, 14, 30])
    below, above = edges[0] - outward[::-1], edges[-1] + outward
    beyond = 0 if np.isfinite(open_from) else np.searchsorted(above, 1.3 * linf) + 1
    edges = np.r_[below, edges, above[:beyond]]
    edges = np.append(0, edges[edges > grid.width * 1e-6])
    slack = grid.width * 1e-6
    return edges, np.flatnonzero((edges[:-1] > inner[0] - slack) & (edges[1:] < inner[-1] + slack))


def _by_occasion(samples: list[Timed]) -> list[list[Timed]]:
    groups: dict[int, list[Timed]] = {}
    for parts in PARTS_OF_A_YEAR:
        groups = defaultdict(list)
        for each in sorted(samples, key=lambda each: (each.time, each.lengths.tally.total)):
            groups[floor(each.time * parts)].append(each)
        if len(groups) <= MOST_OCCASIONS:
            break
    return list(groups.values())


def _tally(group: list[Timed]) -> Tally:
    if len(group) == 1:
        return group[0].lengths.tally
    return Tally.joined([each.lengths.tally for each in group], [str(each.time) for each in group])


def _class_of(tally: Tally, edges: Floats) -> Ints:
    return np.searchsorted(edges[1:-1] * (1 - SLACK), tally.values, side="right")


def _splits(lengths: Lengths, edges: Floats) -> bool:
    """Whether an edge cuts through one of the sample's own classes."""
    if not (lengths.classed and (grid := lengths.recorded)):
        return False
    steps = grid.place(edges[1:-1])
    return bool((np.abs(steps - np.round(steps)) > 1e-3).any())


def _counts(lengths: Lengths, edges: Floats) -> Floats:
    """The outer classes are open. A class that an edge cuts is shared out evenly."""
    tally = lengths.tally
    if not (_splits(lengths, edges) and lengths.recorded):
        return np.bincount(_class_of(tally, edges), tally.counts, len(edges) - 1).astype(float)
    values, first = np.unique(tally.values, return_index=True)
    lower, upper = lengths.recorded.around(values)
    below = ((edges[1:-1, None] - lower) / (upper - lower)).clip(0, 1) @ np.add.reduceat(
        tally.counts, first
    )
    return np.asarray(np.diff(np.r_[0, below, tally.total]).clip(0))


def _phases(times: Floats, weights: Floats) -> Floats:
    nearest = np.round(times % 1 * PHASES).astype(np.intp) % PHASES
    return np.asarray(np.bincount(nearest, weights, PHASES) / weights.sum())


def _leaning(
    tallies: list[Tally], edges: Floats, counts: Floats
) -> tuple[Floats, tuple[tuple[float, float, float], ...]]:
    """Normal scores of the classes as `counts` rank them, and how far trips lean along each."""
    scores = normal_scores(counts)
    trips = [trip_scores(t, scores[:, i, _class_of(t, edges)]) for i, t in enumerate(tallies)]
    priors = zip(lean_priors(trips), LARGEST_LEANS, strict=True)
    return scores, tuple((median, sd, max(largest, median)) for (median, sd), largest in priors)
