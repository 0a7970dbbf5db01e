"""Reasons to doubt a series of observations, or a fit to it."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtr

from app.estimators.arrays import Floats
from app.estimators.gedamke_hoenig import Series
from app.inference import length_checks as checks
from app.samples.wording import listing
from app.schemas.methods.series import MeanLengthSeries, TimeSeries
from app.schemas.problems import Warnings
from app.services.series._observations import NO_WEIGHT, weights_of, with_gaps

STREAKS_BELOW_P = 0.01


def check_sizes(series: TimeSeries, values: Sequence[float | None], warnings: Warnings) -> None:
    if (empty := np.isfinite(with_gaps(values)) & (weights_of(series) < NO_WEIGHT)).any():
        warnings.add(
            "observations_left_out",
            f"The observations at {listing(np.array(series.times)[empty])} have a sample size of "
            "0, and take no part.",
        )


def check_lengths(given: MeanLengthSeries, read: Series, linf: float, warnings: Warnings) -> None:
    check_sizes(given, given.mean_lengths, warnings)
    checks.check_size(2 * read.values.max(), linf, warnings)
    if (long := read.values >= linf).any():
        warnings.add(
            "fish_above_linf",
            f"The mean lengths at {listing(read.times[long])} are not below L∞ ({linf:g}).",
        )


def check_streaks(series: Series, errors: Floats, warnings: Warnings) -> None:
    """Wald and Wolfowitz's test for too few runs of one sign, with repeated times pooled."""
    signs = np.bincount(np.unique(series.times, return_inverse=True)[1], errors) > 0
    n, pairs = len(signs), 2.0 * signs.sum() * (~signs).sum()
    if pairs <= n or np.abs(errors).max() < 1e-4 * np.abs(series.values).max():
        return
    runs, expected = 1 + (signs[1:] != signs[:-1]).sum(), 1 + pairs / n
    sd = np.sqrt(pairs * (pairs - n) / (n**2 * (n - 1)))
    if ndtr((runs + 0.5 - expected) / sd) < STREAKS_BELOW_P:
        name = "mean lengths" if series.kind == "length" else "index"
        warnings.add(
            "residual_streaks",
            f"The residuals of the {name} change sign in {runs} runs, where chance gives about "
            f"{expected:.0f}. The model misses something, such as a year class or another change, "
            "and the intervals are too narrow.",
        )
