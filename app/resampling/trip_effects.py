"""How much trips differ in the size of their fish, beyond what sampling within them explains."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from scipy.special import ndtri, softmax

from app.estimators.arrays import Floats
from app.resampling.schemes import Scheme

# How far one trip usually leans along each score.
USUAL_LEANS, LEAN_LOG_SD = (0.42, 0.17), 0.7
LARGEST_SCORE = 2.7


@dataclass(frozen=True)
class TripScores:
    """The trips of one occasion. The leading axis of `means` and `within` is the score."""

    fish: Floats
    means: Floats
    within: Floats
    """The mean square of the fish about their trip's mean."""


@dataclass(frozen=True)
class TripSpread:
    """The SD between trips along each score, and the degrees of freedom behind it."""

    sds: tuple[float, ...]
    freedom: int


def normal_scores(counts: Floats) -> Floats:
    """Two contrasts between classes, by their rank: large against small, outer against middle."""
    ranks = (np.cumsum(counts, axis=-1) - counts / 2) / counts.sum(axis=-1, keepdims=True)
    normal = ndtri(ranks.clip(1e-9, 1 - 1e-9)).clip(-LARGEST_SCORE, LARGEST_SCORE)
    return np.array([normal, (normal**2 - 1) / np.sqrt(2)])


def leaning(scheme: Scheme, spread: TripSpread, trips: float) -> Scheme:
    """Let each resample of fish lean to some sizes, as the mean of so many trips would."""
    # The scores rank this sample's own fish, which lack most of the spread between trips.
    own_variance = max(1 - spread.sds[0] ** 2 * (1 - 1 / trips), 0.3)
    tilts = (
        normal_scores(scheme.observed)
        * np.array(spread.sds)[:, None]
        / np.sqrt(trips * own_variance)
    )

    def draw(rng: Generator, rows: int) -> Floats:
        (own,) = rng.spawn(1)
        return np.asarray(scheme.draw(rng, rows) * np.exp(own.standard_normal((rows, 2)) @ tilts))

    return replace(scheme, draw=draw, sources=("clusters",), units=spread.freedom + 1)


def lean_priors(occasions: list[TripScores]) -> list[tuple[float, float]]:
    """For each score, the median and log SD of the SD between trips."""
    return [_updated(occasions, score, usual) for score, usual in enumerate(USUAL_LEANS)]


def _updated(occasions: list[TripScores], score: int, median: float) -> tuple[float, float]:
    """A lognormal prior about `median`, with what the trips show.

    All occasions share that SD, so one with two trips borrows from the others.
    """
    log_sd = LEAN_LOG_SD
    freedom = between = sampling = 0.0
    for each in occasions:
        trips, fish, means = len(each.fish), each.fish.sum(), each.means[score]
        if trips < 2:
            continue
        # One-way analysis of variance, scaled so that each occasion estimates the same variance.
        size = (fish - (each.fish**2).sum() / fish) / (trips - 1)
        within = each.within[score] * fish / (fish - trips) if fish > 1.5 * trips else 1.0
        freedom += trips - 1
        between += each.fish @ (means - np.average(means, weights=each.fish)) ** 2 / size
        sampling += (trips - 1) * within / size
    if not freedom:
        return median, log_sd
    logs = np.log(median) + log_sd * np.linspace(-6, 4, 1000)
    variances = np.exp(2 * logs) + sampling / freedom
    likelihood = -(freedom * np.log(variances) + between / variances) / 2
    weights = softmax(likelihood - ((logs - np.log(median)) / log_sd) ** 2 / 2)
    mean = weights @ logs
    return float(np.exp(mean)), max(float(np.sqrt(weights @ (logs - mean) ** 2)), 0.02)
