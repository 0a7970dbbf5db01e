"""A sample of lengths or ages as arrays, and its fish counted into cells."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress

import numpy as np

from app import limits
from app.errors import InputError
from app.estimators.arrays import SLACK, Floats, Ints, Mask
from app.resampling.trip_effects import TripSpread
from app.samples.raising import raising_factor
from app.schemas.samples import CountedSample


@dataclass(frozen=True)
class Tally:
    """The entries that hold fish, sorted by value."""

    values: Floats
    counts: Floats
    sample_size: int | None
    clusters: Ints | None = None
    cluster_ids: Sequence[str | float] = ()
    """The id for which each number in `clusters` stands."""
    strays: tuple[float, ...] = ()
    set_aside: float = 0.0
    """The lengths that were left out as impossible, and all the fish that are no longer here."""
    trip_spread: TripSpread | None = None
    """How trips differ, if the stock's other samples tell."""

    @classmethod
    def of(cls, sample: CountedSample, values: Floats) -> "Tally":
        counts = np.ones(len(values)) if sample.counts is None else np.array(sample.counts)
        order = np.argsort(values)
        order = order[counts[order] > 0]
        if not order.size or counts.sum() < 1e-12:
            raise InputError(
                "empty_sample", "Every count is zero. Send a sample with fish.", "/sample/counts"
            )
        tally = cls(values[order], counts[order], sample.sample_size)
        return tally._clustered(sample.clusters, order) if sample.clusters else tally

    @classmethod
    def joined(cls, parts: Sequence["Tally"], occasions: Sequence[str] = ()) -> "Tally":
        """All the fish together. With each part's occasion, that and the trip make a cluster."""
        values = np.concatenate([part.values for part in parts])
        counts = np.concatenate([part.counts for part in parts])
        order, sizes = np.argsort(values), [part.measured or 0 for part in parts]
        stated = any(part.sample_size or part.raised_by for part in parts) and all(sizes)
        tally = cls(
            values[order],
            counts[order],
            min(sum(sizes), limits.FISH) if stated else None,
            strays=tuple(sorted({value for part in parts for value in part.strays})),
            set_aside=sum(part.set_aside for part in parts),
        )
        if not occasions:
            return tally
        ids: list[str] = []
        entries = []
        for part, occasion in zip(parts, occasions, strict=True):
            own = np.zeros(len(part.values), np.intp) if part.clusters is None else part.clusters
            entries.append(len(ids) + own)
            ids += [f"{occasion} {trip!r}" for trip in part.cluster_ids or [""]]
        return tally._clustered(ids, np.concatenate(entries)[order])

    def without(self, entries: Mask) -> "Tally":
        kept, size = np.flatnonzero(~entries), self.sample_size
        gone = float(self.counts[entries].sum())
        rest = replace(
            self,
            values=self.values[kept],
            counts=self.counts[kept],
            sample_size=size and max(round(size * (1 - gone / self.total)), 1),
            set_aside=self.set_aside + gone,
        )
        return (
            rest
            if self.clusters is None
            else rest._clustered(self.cluster_ids, self.clusters[kept])
        )

    def _clustered(self, ids: Sequence[str | float], entries: Ints) -> "Tally":
        """Number the clusters in the order of their ids, which the order of rows cannot change.

        `entries` gives, for each value, its place in `ids`.
        """
        distinct = set(ids)
        if len(distinct) > limits.CLUSTERS:
            raise InputError(
                "limit_exceeded",
                f"There are {len(distinct):,} clusters, and at most {limits.CLUSTERS:,} are "
                "allowed. Give the id of the trip or haul, not of the fish.",
                "/sample/clusters",
            )
        ranked = sorted(distinct, key=lambda id_: (isinstance(id_, str), id_))
        rank_of = {id_: rank for rank, id_ in enumerate(ranked)}
        ranks = np.fromiter(map(rank_of.__getitem__, ids), np.intp, len(ids))[entries]
        has_fish = np.bincount(ranks) > 0
        return replace(
            self,
            clusters=np.cumsum(has_fish)[ranks] - 1,
            cluster_ids=list(compress(ranked, has_fish)),
        )

    @cached_property
    def total(self) -> float:
        return float(self.counts.sum())

    @property
    def cluster_count(self) -> int | None:
        return len(self.cluster_ids) or None

    @cached_property
    def measured(self) -> int | None:
        """Fish really measured; None when the counts cannot be numbers of fish."""
        if self.sample_size:
            return self.sample_size
        if self.raised_by:
            return round(self.total / self.raised_by)
        return round(self.total) if self._whole and self.total <= limits.FISH else None

    def share_above(self, value: float) -> float:
        return float(self.counts[self.values > value].sum() / self.total)

    def measured_among(self, counts: Floats) -> Floats:
        """The fish really measured behind these parts of the total; NaN if that is unknown."""
        return counts * (self.measured or np.nan) / self.total

    @cached_property
    def raised_by(self) -> float | None:
        """The factor by which whole counts were raised, if they show one and state no size."""
        return raising_factor(self.counts) if self._whole and not self.sample_size else None

    @cached_property
    def _whole(self) -> bool:
        off = np.abs(self.counts - np.round(self.counts))
        return bool((off <= SLACK * self.counts.clip(max=1e3)).all())

    def quantiles(self, shares: Floats) -> Floats:
        reached = np.cumsum(self.counts) / self.total
        return np.asarray(self.values[np.searchsorted(reached, shares - SLACK)])

    def cells(self, *cuts: Floats) -> "Cells":
        return Cells.of(self, np.unique(np.concatenate(cuts)))


@dataclass(frozen=True)
class Cells:
    """The fish between successive cuts, each cell at its own mean. Only cells with fish are kept.

    Resampling cells costs the same for a million fish as for a hundred, and sums from any cut up
    are exact.
    """

    counts: Floats
    means: Floats
    mean_squares: Floats
    largest: Floats
    by_cluster: Floats | None

    @classmethod
    def of(cls, tally: Tally, cuts: Floats) -> "Cells":
        values, counts = tally.values, tally.counts
        bounds = np.unique(np.r_[0, np.searchsorted(values, cuts * (1 - SLACK)), len(values)])
        starts = bounds[:-1]
        fish = np.add.reduceat(counts, starts)
        by_cluster = None
        if tally.clusters is not None and (m := tally.cluster_count):
            if m * len(starts) > limits.CLUSTER_CELLS:
                raise InputError(
                    "limit_exceeded",
                    f"Clusters times classes may be at most {limits.CLUSTER_CELLS:,}. "
                    "Use wider classes.",
                    "/sample/clusters",
                )
            flat = tally.clusters * len(starts) + np.repeat(np.arange(len(starts)), np.diff(bounds))
            by_cluster = np.bincount(flat, counts, m * len(starts)).reshape(m, -1).astype(float)
        return cls(
            counts=fish,
            means=np.add.reduceat(counts * values, starts) / fish,
            mean_squares=np.add.reduceat(counts * values**2, starts) / fish,
            largest=values[bounds[1:] - 1],
            by_cluster=by_cluster,
        )

    @classmethod
    def at(cls, values: Floats, counts: Floats) -> "Cells":
        """Fish that a model predicts at these values."""
        return cls(counts, values, values**2, values, None)

    def above(self, data: Floats, cuts: Floats) -> Floats:
        """For each row of `data`, which has a column for each cell, the sums from each cut up."""
        sums = np.zeros((len(data), data.shape[1] + 1))
        np.cumsum(data[:, ::-1], axis=1, out=sums[:, 1:])
        from_top = data.shape[1] - np.searchsorted(self.largest, cuts * (1 - SLACK))
        return np.asarray(sums.take(from_top, axis=1))

    def between(self, data: Floats, edges: Floats) -> Floats:
        above = self.above(data, edges)
        return above[:, :-1] - above[:, 1:]
