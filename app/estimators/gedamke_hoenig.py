"""Gedamke and Hoenig's likelihood for mean lengths over time, alone or with catch rates.

References
----------
Gedamke and Hoenig (2006); Gedamke and Porch (2007), eq. 11.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from app.estimators.arrays import Floats
from app.estimators.growth import Growth
from app.estimators.nonequilibrium import History, Slopes

# Data without noise would have an infinite likelihood, so σ stops at this share of their size.
LEAST_SIGMA = 1e-6


@dataclass(frozen=True)
class Series:
    """Observations in order of time. With lognormal errors, `values` are logarithms."""

    times: Floats
    values: Floats
    weights: Floats
    kind: Literal["length", "numbers", "weight"] = "length"
    lognormal: bool = False
    weight_exponent: float = 3.0

    def predict(self, z: Floats, changes: Floats, lc: float, growth: Growth) -> Floats:
        """Mean lengths, or an index with a catchability of one."""
        history = History(z, changes, self.times)
        if self.kind == "length":
            return history.mean_length(lc, growth)
        by_number = self.kind == "numbers"
        index = history.numbers() if by_number else history.weight(lc, growth, self.weight_exponent)
        return np.log(index) if self.lognormal else index

    def catchability(self, predicted: Floats, observed: Floats) -> Floats:
        if self.lognormal:
            return np.asarray(np.exp((observed - predicted) @ self.weights / self.weights.sum()))
        return np.asarray((observed * predicted) @ self.weights / (predicted**2 @ self.weights))

    def fitted(self, predicted: Floats, observed: Floats) -> Floats:
        if self.kind == "length":
            return predicted
        q = self.catchability(predicted, observed)[..., None]
        return np.asarray(predicted + np.log(q) if self.lognormal else predicted * q)

    def errors(self, predicted: Floats, observed: Floats) -> Floats:
        return (observed - self.fitted(predicted, observed)) * np.sqrt(self.weights)

    def linearised(
        self, z: Floats, changes: Floats, lc: float, growth: Growth, observed: Floats
    ) -> tuple[Floats, Floats]:
        """The errors, and their derivatives by each Z and change time along a leading axis.

        Catchability is held at its best, so the part of a slope that it would absorb is removed.
        """
        history, weights = Slopes(z, changes, self.times), self.weights
        if self.kind == "length":
            predicted, slopes = history.mean_length(lc, growth)
        elif self.kind == "numbers":
            predicted, slopes = history.numbers()
        else:
            predicted, slopes = history.weight(lc, growth, self.weight_exponent)
        if self.lognormal:
            predicted, slopes = np.log(predicted), slopes / predicted
            slopes -= (slopes @ weights / weights.sum())[..., None]
        elif self.kind != "length":
            absorbed = (slopes * predicted) @ weights / (predicted**2 @ weights)
            slopes -= absorbed[..., None] * predicted
            slopes *= self.catchability(predicted, observed)[:, None]
        slopes *= -np.sqrt(weights)
        return self.errors(predicted, observed), slopes

    def variance(self, errors: Floats) -> Floats:
        size = 1.0 if self.lognormal else self.values.max()
        floor = (LEAST_SIGMA * size) ** 2 * self.weights.mean()
        return np.asarray(np.einsum("...i,...i->...", errors, errors) / len(self.times) + floor)


@dataclass(frozen=True)
class Model:
    """One or two series. Their observations lie side by side in one row."""

    series: tuple[Series, ...]
    lc: float

    @property
    def observed(self) -> Floats:
        return np.concatenate([series.values for series in self.series])

    @property
    def size(self) -> int:
        return sum(len(series.times) for series in self.series)

    @property
    def kinks(self) -> Floats:
        """The likelihood bends sharply where a change passes a time of the index."""
        return np.unique([t for s in self.series if s.kind != "length" for t in s.times])

    def split(self, values: Floats) -> list[Floats]:
        first = len(self.series[0].times)
        return [values[..., :first], values[..., first:]][: len(self.series)]

    def predict(self, z: Floats, changes: Floats, growth: Growth) -> list[Floats]:
        return [series.predict(z, changes, self.lc, growth) for series in self.series]

    def errors(self, predicted: list[Floats], observed: Floats) -> list[Floats]:
        parts = zip(self.series, predicted, self.split(observed), strict=True)
        return [series.errors(expected, seen) for series, expected, seen in parts]

    def variances(self, errors: list[Floats]) -> list[Floats]:
        return [series.variance(part) for series, part in zip(self.series, errors, strict=True)]

    def negative_log_likelihood(self, errors: list[Floats]) -> Floats:
        """With σ and q at their best, and without constants."""
        parts = zip(self.series, self.variances(errors), strict=True)
        return np.asarray(sum(len(s.times) / 2 * (np.log(variance) + 1) for s, variance in parts))

    def residuals(
        self, z: Floats, changes: Floats, growth: Growth, observed: Floats
    ) -> tuple[Floats, Floats]:
        """Errors scaled so that least squares maximises the likelihood, and their derivatives.

        Their squares sum to n times the geometric mean of the series' variances. Taking the
        scales as constant leaves the gradient of that sum exact.
        """
        parts = [
            series.linearised(z, changes, self.lc, growth, seen)
            for series, seen in zip(self.series, self.split(observed), strict=True)
        ]
        if len(parts) == 1:
            return parts[0]
        errors = [part[0] for part in parts]
        pooled = np.exp(2 * self.negative_log_likelihood(errors) / self.size - 1)
        scales = [np.sqrt(pooled / variance)[:, None] for variance in self.variances(errors)]
        residuals, slopes = (
            np.concatenate([a * scale for a, scale in zip(arrays, scales, strict=True)], axis=-1)
            for arrays in zip(*parts, strict=True)
        )
        return residuals, slopes
