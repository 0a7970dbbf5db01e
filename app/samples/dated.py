"""Dated samples on one grid of equal classes, for the methods that follow their modes."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from app import limits
from app.errors import InputError
from app.estimators.arrays import Floats, Ints, row
from app.imports.cells.dates import decimal_year
from app.resampling import schemes
from app.samples.grids import Grid, UnevenGrid
from app.samples.lengths import Lengths
from app.samples.strays import strays
from app.samples.tally import Tally
from app.samples.times import lengths_with_fish
from app.schemas.methods.variable_growth import DatedSample

FEWEST_DATES, FEWEST_CLASSES = 3, 5
# What a date's raised counts are taken to be worth.
RAISED_WORTH = 200
# Beside a pulse of recruits the older fish would pass for strays, so they are sought in all dates.
NO_STRAYS = 1e9


@dataclass(frozen=True)
class DatedClasses:
    times: Floats
    edges: Floats
    tallies: list[Tally]
    """For each date, in its classes."""
    empty: Floats
    """The dates without fish."""
    strays: Floats
    open_from: float

    @classmethod
    def of(cls, samples: list[DatedSample], regroup: float | None) -> "DatedClasses":
        by_date, empty = defaultdict(list), []
        for each, lengths in zip(samples, lengths_with_fish(samples, NO_STRAYS), strict=True):
            if lengths:
                by_date[decimal_year(each.date)].append(lengths)
            else:
                empty.append(decimal_year(each.date))
        every = [lengths for own in by_date.values() for lengths in own]
        _require_dates(len(by_date))
        grid = Grid(0, regroup) if regroup else _common_grid(every)
        pooled = Tally.joined([lengths.tally for lengths in every])
        stray = np.unique(pooled.values[strays(pooled, np.inf, classed=True)])
        # Each date is taken on its own terms, so what lies in a plus group can simply be left out.
        open_from = min(lengths.open_from for lengths in every)
        end = min(
            grid.at_or_below(open_from) if np.isfinite(open_from) else np.inf,
            stray.min(initial=np.inf),
        )
        tallies = {}
        for time, own in sorted(by_date.items()):
            tally = own[0].tally if len(own) == 1 else _of_one_date(own)
            if tally.values[0] < end:
                tallies[time] = tally.without(tally.values >= end)
        _require_dates(len(tallies))
        values = pooled.values[pooled.values < end]
        found = cls(
            row(*tallies),
            grid.covering(values[0], values[-1]),
            list(tallies.values()),
            row(*empty),
            stray,
            open_from,
        )
        found._require_size()
        return found

    def _require_size(self) -> None:
        classes = len(self.edges) - 1
        if self.counts.any(axis=0).sum() < FEWEST_CLASSES:
            raise InputError(
                "too_few_classes",
                f"Modes show only in {FEWEST_CLASSES} classes or more. Use narrower ones.",
                "/samples",
            )
        if (
            classes * len(self.times) > limits.DATED_CELLS
            or np.ptp(self.times) > limits.DYNAMIC_YEARS
        ):
            raise InputError(
                "limit_exceeded",
                f"Dates times classes may be at most {limits.DATED_CELLS:,}, within "
                f"{limits.DYNAMIC_YEARS} years. Give a wider `regroup`, or pool dates by month.",
                "/samples",
            )

    def _classes(self, tally: Tally) -> Ints:
        width = self.edges[1] - self.edges[0]
        return np.asarray((tally.values - self.edges[0]) / width + 1e-6, dtype=np.intp)

    @property
    def counts(self) -> Floats:
        size = len(self.edges) - 1
        return np.array([np.bincount(self._classes(t), t.counts, size) for t in self.tallies])

    @property
    def all_measured(self) -> bool:
        return all(tally.measured for tally in self.tallies)

    @property
    def fish(self) -> Floats:
        """The counts as numbers of fish measured."""
        return (
            self.counts
            * row(*((t.measured or RAISED_WORTH) / t.total for t in self.tallies))[:, None]
        )

    def scheme(self) -> schemes.Scheme | None:
        """Within each date, its trips or else its fish. None if some date has neither."""
        parts = []
        for tally, counts in zip(self.tallies, self.counts, strict=True):
            if tally.clusters is not None and (trips := tally.cluster_count or 0) > 1:
                by_trip = np.zeros((trips, len(counts)))
                np.add.at(by_trip, (tally.clusters, self._classes(tally)), tally.counts)
                parts.append(schemes.clusters(by_trip, trips))
            elif tally.measured:
                parts.append(schemes.fish(counts, tally.measured, np.inf))
            else:
                return None
        return schemes.side_by_side(parts)


def _of_one_date(parts: list[Lengths]) -> Tally:
    clustered = any(part.tally.cluster_count for part in parts)
    return Tally.joined(
        [part.tally for part in parts], [str(at) for at in range(len(parts))] * clustered
    )


def _require_dates(dates: int) -> None:
    if dates < FEWEST_DATES:
        raise InputError(
            "too_few_observations",
            f"Samples with fish are needed at {FEWEST_DATES} dates or more, and there are {dates}.",
            "/samples",
        )


def _common_grid(every: list[Lengths]) -> Grid:
    grids = [lengths.recorded for lengths in every if lengths.classed and lengths.recorded]
    if len(grids) == len(every) and not any(isinstance(grid, UnevenGrid) for grid in grids):
        places = row(*(grids[0].place(grid.origin) for grid in grids))
        if np.allclose([g.width for g in grids], grids[0].width) and np.allclose(
            places, places.round(), 0, 0.03
        ):
            return grids[0]
    raise InputError(
        "irregular_classes",
        "The samples are single fish, or do not share one set of equal classes. Give a class width "
        "in `regroup`.",
        "/regroup",
    )
