"""Catch curves over classes of age, be they read from otoliths or converted from lengths.

Class i holds the fish from age `starts[i]` to `starts[i] + spans[i]`. A plus group has an infinite
span. The used classes of a row must adjoin.
"""

import numpy as np

from app.estimators.arrays import Floats, Mask, in_use, pick, total
from app.estimators.regression import Line, fit_line
from app.estimators.roots import falling_root

# Stands for an infinite span: nothing survives it, and the arithmetic stays finite.
FOREVER = 1e12


def least_squares_curve(counts: Floats, ages: Floats, spans: Floats, used: Mask) -> Line:
    """Regress ln(C/Δt) on age. The slope is −Z.

    References
    ----------
    Sparre and Venema (1998), eqs. 4.4.4.2 and 4.4.5.3.
    """
    return fit_line(ages, np.log(counts / spans), used)


def weighted_curve(counts: Floats, ages: Floats, spans: Floats, used: Mask) -> tuple[Line, Floats]:
    """The line and its weights: the ln C that an unweighted fit predicts, or 0 if negative.

    References
    ----------
    Maceina and Bettoli (1998), as assessed by Smith and others (2012).
    """
    predicted = least_squares_curve(counts, ages, spans, used).at(ages) + np.log(spans)
    weights = np.where(used, np.maximum(predicted, 0), 0)
    return fit_line(ages, np.log(counts / spans), weights), weights


def cumulated_curve(above: Floats, starts: Floats, used: Mask) -> Line:
    """Regress the log of the catch from each age up on that age. The slope is −Z.

    References
    ----------
    Jones and van Zalinge (1981), as eq. 4.4.4.1 of Sparre and Venema (1998).
    """
    return fit_line(starts, np.log(above), used)


def likelihood_curve(counts: Floats, starts: Floats, spans: Floats, used: Mask) -> Floats:
    """The Z under which the counts are most likely, or 0 if they do not fall with age.

    The counts are multinomial, with chances in proportion to the deaths within each class. At the
    maximum, the mean age of the fish counted equals the mean age that Z implies for the range.
    """
    columns = in_use(used)
    counts, starts, spans = (a[:, columns] for a in (counts, starts, spans))
    used = used[:, columns]
    spans = np.minimum(spans, FOREVER)
    fish = total(counts, used)
    shares = np.where(used, counts, 0) / fish[:, None]
    youngest = np.where(used, starts, np.inf).min(axis=1, initial=np.inf)
    mean_start = total(shares * starts, used) - youngest
    whole_span = total(spans, used)
    spans = np.where(used, spans, 1)
    weighted_spans = shares * spans

    def score(z: Floats) -> Floats:
        within = np.vecdot(weighted_spans, 1 / np.expm1(z[:, None] * spans))
        return np.asarray(within - whole_span / np.expm1(z * whole_span) - mean_start)

    z = falling_root(score, 1 / (mean_start + total(weighted_spans, spans < FOREVER) / 2))
    return np.where(
        (used.sum(axis=1) >= 2) & (mean_start > 1e-9 / z), z, np.where(z == 0, 0, np.nan)
    )


def likelihood_se(z: Floats, fish: Floats, starts: Floats, spans: Floats, used: Mask) -> Floats:
    """The textbook standard error of `likelihood_curve`, from so many independent `fish`."""
    spans = np.minimum(spans, FOREVER)
    shares = expected_counts(z, used / used.sum(axis=1, keepdims=True), starts, spans, used)
    slopes = spans / np.expm1(z[:, None] * spans) - starts
    variance = total(shares * slopes**2, used) - total(shares * slopes, used) ** 2
    return np.asarray((fish * variance) ** -0.5)


def expected_counts(z: Floats, counts: Floats, starts: Floats, spans: Floats, used: Mask) -> Floats:
    """What Z predicts for every class, used or not, given the total of the used ones."""
    youngest = np.where(used, starts, np.inf).min(axis=1, keepdims=True)
    deaths = np.exp(-z[:, None] * (starts - youngest)) * -np.expm1(-z[:, None] * spans)
    deaths = np.where(np.isfinite(starts), deaths, 0)
    return np.asarray(deaths * (total(counts, used) / total(deaths, used))[:, None])


def expected_in_first(
    classes: int, z: Floats, counts: Floats, starts: Floats, spans: Floats, used: Mask
) -> Floats:
    """As `expected_counts` for the first few classes, in a third of its time."""
    rate, since = -z[:, None], starts[:, :classes] - pick(starts, used.argmax(axis=1))[:, None]
    scale = total(counts, used) / np.expm1(-z * total(spans, used))
    return np.asarray(np.exp(rate * since) * np.expm1(rate * spans[:, :classes]) * scale[:, None])
