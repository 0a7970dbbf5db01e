"""How much trips differ in the size of their fish, beyond what sampling within them explains."""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from app.estimators.arrays import Floats


@dataclass(frozen=True)
class TripScores:
    """The trips of one occasion. The leading axis of `means` and `within` is the score."""

    fish: Floats
    means: Floats
    within: Floats
    """The mean square of the fish about their trip's mean."""


def lean_prior(
    occasions: list[TripScores], score: int, median: float, log_sd: float
) -> tuple[float, float]:
    """The median and log SD of the SD between trips, from a lognormal prior and the trips.

    All occasions share that SD, so one with two trips borrows from the others.
    """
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
