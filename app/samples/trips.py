"""A sample trip by trip."""

import numpy as np

from app import limits
from app.estimators.arrays import Floats, row
from app.resampling.trip_effects import TripScores, TripSpread, lean_priors, normal_scores
from app.samples.tally import Tally

# Unequal trips count for fewer, so this is twice the number that is too few.
ENOUGH_TRIPS = 16


def by_trip(tally: Tally, values: Floats) -> Floats:
    return (
        row(values.sum()) if tally.clusters is None else row(*np.bincount(tally.clusters, values))
    )


def trip_scores(tally: Tally, of_fish: Floats) -> TripScores:
    """`of_fish` holds each entry's scores."""
    counted = by_trip(tally, tally.counts)
    means = np.array([by_trip(tally, tally.counts * each) for each in of_fish]) / counted
    within = (of_fish**2 @ tally.counts - means**2 @ counted) / tally.total
    # Where the fish measured are unknown, all the difference between trips is put down to trips.
    return TripScores(
        counted * (tally.measured or limits.FISH) / tally.total, means, within.clip(0)
    )


def trip_spread(tallies: list[Tally]) -> TripSpread:
    """How much trips differ, from all these samples together."""
    values, value = np.unique(np.concatenate([t.values for t in tallies]), return_inverse=True)
    shares = np.concatenate([tally.counts / tally.total for tally in tallies])
    scores = normal_scores(np.bincount(value, shares).astype(float))
    scored = [trip_scores(t, scores[:, np.searchsorted(values, t.values)]) for t in tallies]
    sds = tuple(median for median, _ in lean_priors(scored))
    return TripSpread(sds, sum(len(each.fish) - 1 for each in scored))


def lent_spread(tallies: list[Tally]) -> TripSpread | None:
    """How trips differ in all these samples, if some have too few to tell by themselves."""
    clustered = [tally for tally in tallies if tally.cluster_count]
    needed = any((tally.cluster_count or 0) < ENOUGH_TRIPS for tally in clustered)
    return trip_spread(clustered) if needed and len(clustered) > 1 else None
