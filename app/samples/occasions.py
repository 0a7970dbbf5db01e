"""A stock's samples through time, on one set of classes, with how much its trips differ."""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import floor

import numpy as np
from scipy.special import ndtri

from app import limits
from app.errors import InputError
from app.estimators.arrays import SLACK, Floats, Ints, row
from app.estimators.dynamic_catch_curve import Occasions
from app.estimators.dynamic_stock import PHASES
from app.resampling.schemes import effective_number
from app.resampling.trip_effects import TripScores, lean_prior
from app.samples.grids import Grid
from app.samples.lengths import Lengths
from app.samples.tally import Tally

CLASSES = 32
# Dated samples are kept apart by the finest of these parts of a year that leaves few enough rows.
PARTS_OF_A_YEAR, MOST_OCCASIONS = (12, 6, 4, 3, 2, 1), 48
# Beyond this many fish a year, the model's own faults outweigh sampling error.
MOST_FISH_A_YEAR = 5000
# A first guess at what raised counts are worth. Their scatter then corrects it.
RAISED_WORTH, FEWEST_TO_SCATTER = 500, 3
USUAL_TRIPS_A_YEAR = 12
# How far one trip leans along each score: usually, and at most unless stated trips show more.
USUAL_LEANS, LARGEST_LEANS, LEAN_LOG_SD = (0.42, 0.17), (1.5, 0.6), 0.7
LARGEST_SCORE = 2.7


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
    """The classes of equal width, which hold nearly all the fish."""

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
        units = row(*(effective_number(_by_trip(tally, tally.counts)) for tally in tallies))
        stated = np.array([any(s.lengths.tally.cluster_count for s in group) for group in groups])
        units = np.where(stated, units, np.maximum(units, USUAL_TRIPS_A_YEAR / in_year[year]))
        return cls(
            Occasions(edges, counts, measured, times, phases, scores, units, leans),
            pooled,
            totals,
            tallies,
            any(_splits(each.lengths, edges) for each in samples),
            shown,
        )


def _pooled(parts: list[Lengths]) -> Lengths:
    """Every sample weighs the same, so that the scale of its counts sways no choice."""
    even = [part.rescaled(1 / part.tally.total) for part in parts]
    try:
        return Lengths.joined(even)
    except InputError:
        return Lengths.of_single_fish(Tally.joined([part.tally for part in even]))


def _edges(pooled: Lengths, parts: list[Lengths], linf: float) -> tuple[Floats, Ints]:
    """Equal classes over the fish, and a few wider ones out to zero and past L∞; and the former."""
    low, high = pooled.bulk[0], min(pooled.bulk[1], 1.5 * linf)
    width = max(high - low, linf / 20) / CLASSES
    classed = [part.recorded for part in parts if part.recorded and part.classed]
    step = max(classed, key=lambda grid: (grid.width, grid.origin), default=pooled.recorded)
    if step:
        grid = Grid(
            step.at_or_below(low), step.width * max(1, floor(width / step.width + 0.5 + 1e-6))
        )
    else:
        grid = Grid(low, width)
    edges = grid.covering(low - 2 * grid.width, high + grid.width)
    outward = grid.width * np.array([2, 6, 14, 30])
    below, above = edges[0] - outward[::-1], edges[-1] + outward
    edges = np.r_[below, edges, above[: np.searchsorted(above, 1.3 * linf) + 1]]
    edges = np.append(0, edges[edges > grid.width * 1e-6])
    equal = np.isclose(np.diff(edges), grid.width) & (edges[1:] > low - 2.5 * grid.width)
    return edges, np.flatnonzero(equal)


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
    steps = (edges[1:-1] - grid.origin) / grid.width
    return bool((np.abs(steps - np.round(steps)) > 1e-3).any())


def _counts(lengths: Lengths, edges: Floats) -> Floats:
    """The outer classes are open. A class that an edge cuts is shared out evenly."""
    tally = lengths.tally
    if not (_splits(lengths, edges) and (width := lengths.class_width)):
        return np.bincount(_class_of(tally, edges), tally.counts, len(edges) - 1).astype(float)
    values, first = np.unique(tally.values, return_index=True)
    below = ((edges[1:-1, None] - values) / width + 0.5).clip(0, 1) @ np.add.reduceat(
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
    ranks = (np.cumsum(counts, axis=1) - counts / 2) / counts.sum(axis=1, keepdims=True)
    normal = ndtri(ranks.clip(1e-9, 1 - 1e-9)).clip(-LARGEST_SCORE, LARGEST_SCORE)
    scores = np.array([normal, (normal**2 - 1) / np.sqrt(2)])
    trips = [_trip_scores(tally, edges, scores[:, i]) for i, tally in enumerate(tallies)]
    leans = []
    for number, (usual, largest) in enumerate(zip(USUAL_LEANS, LARGEST_LEANS, strict=True)):
        median, log_sd = lean_prior(trips, number, usual, LEAN_LOG_SD)
        leans.append((median, log_sd, max(largest, median)))
    return scores, tuple(leans)


def _by_trip(tally: Tally, values: Floats) -> Floats:
    return (
        row(values.sum()) if tally.clusters is None else row(*np.bincount(tally.clusters, values))
    )


def _trip_scores(tally: Tally, edges: Floats, scores: Floats) -> TripScores:
    of_fish, counted = scores[:, _class_of(tally, edges)], _by_trip(tally, tally.counts)
    means = np.array([_by_trip(tally, tally.counts * each) for each in of_fish]) / counted
    within = (of_fish**2 @ tally.counts - means**2 @ counted) / tally.total
    # Where the fish measured are unknown, all the difference between trips is put down to trips.
    return TripScores(
        counted * (tally.measured or limits.FISH) / tally.total, means, within.clip(0)
    )
