"""The limits of length classes, and the step to which single fish were rounded."""

from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import ceil, floor
from typing import Any

import numpy as np

from app import limits
from app.errors import InputError
from app.estimators.arrays import SLACK, Floats
from app.samples.tally import Tally
from app.schemas.samples import LABEL_ROUNDING

EDGE_SLACK = 1e-6


# Lengths taken in inches, halves, quarters or eighths and converted, or the other way about, heap
# on these multiples of the step that they were then rounded to.
CONVERTED_STEPS = (25.4, 12.7, 6.35, 10 / 2.54, 3.175, 2.54, 1.27)
ODDS_AGAINST_CHANCE = 1e4


@dataclass(frozen=True)
class Grid:
    origin: float
    width: float

    def place(self, lengths: Any) -> Any:
        """In classes from the origin."""
        return (lengths - self.origin) / self.width

    def merged_width(self, wanted: float) -> float:
        """That of the whole number of classes that comes nearest."""
        return self.width * max(1, floor(wanted / self.width + 0.5 + EDGE_SLACK))

    def at(self, places: Any) -> Any:
        return self.origin + self.width * places

    def at_or_above(self, length: float) -> float:
        return float(self.at(ceil(self.place(length) - EDGE_SLACK)))

    def at_or_below(self, length: float) -> float:
        return float(self.at(floor(self.place(length) + EDGE_SLACK)))

    def around(self, lengths: Floats) -> tuple[Floats, Floats]:
        """The lower and upper limits of the classes that hold these lengths."""
        below = np.floor(self.place(lengths) + EDGE_SLACK)
        return self.at(below), self.at(below + 1)

    def covering(self, low: float, high: float) -> Floats:
        """The edges of the classes from the one that holds `low` to the one that holds `high`."""
        first, last = (floor(self.place(length) + EDGE_SLACK) for length in (low, high))
        classes = last - first + 1
        if classes > limits.CLASSES:
            raise InputError(
                "limit_exceeded",
                f"From {low:g} to {high:g} there are {classes:,} classes of width {self.width:g}, "
                f"and at most {limits.CLASSES:,} are allowed. Use wider classes, or look for a "
                "mistyped length.",
                "/sample/lengths",
            )
        return np.asarray(self.at(first + np.arange(classes + 1.0)))


@dataclass(frozen=True)
class UnevenGrid(Grid):
    """Classes of unequal widths, which go on beyond `limits` as they end. `width` is the median."""

    limits: tuple[float, ...]

    @cached_property
    def _knots(self) -> tuple[Floats, Floats]:
        far, own = 1e9, np.array(self.limits)
        ends = own[0] - far * (own[1] - own[0]), own[-1] + far * (own[-1] - own[-2])
        places = np.r_[-far, np.arange(len(own)), len(own) - 1 + far]
        return places, np.r_[ends[0], own, ends[1]]

    def place(self, lengths: Any) -> Any:
        return np.interp(lengths, *self._knots[::-1])

    def at(self, places: Any) -> Any:
        return np.interp(places, *self._knots)


def grid_of_classes(lower: Floats, upper: Floats) -> Grid:
    """From the limits of some classes, with repeats. A gap between two is an empty class."""
    lower, upper = np.unique(np.round([lower, upper], 9), axis=1)
    widths = upper - lower
    slack = LABEL_ROUNDING * np.minimum(widths[:-1], widths[1:])
    if (overlap := upper[:-1] - lower[1:] > slack).any():
        at = overlap.argmax()
        raise InputError(
            "irregular_classes",
            f"The class from {lower[at]:g} to {upper[at]:g} overlaps the one from "
            f"{lower[at + 1]:g} to {upper[at + 1]:g}. Check the widths and `class_label`.",
            "/sample/widths",
        )
    edges = np.sort(np.r_[lower, upper[:-1][lower[1:] - upper[:-1] > slack], upper[-1]])
    width = float(np.median(widths))
    steps = (edges - edges[0]) / width
    if np.ptp(widths) < EDGE_SLACK * width and np.allclose(steps, steps.round(), 0, LABEL_ROUNDING):
        return Grid(float(edges[0]), width)
    return UnevenGrid(float(edges[0]), width, tuple(edges.tolist()))


def rounding(tally: Tally) -> Grid | None:
    """The grid with most fish at its midpoints, if they were measured to a fixed step."""
    starts = np.flatnonzero(np.diff(tally.values, prepend=-1) > tally.values[-1] * SLACK)
    if not 3 <= len(starts) <= 10 * limits.CLASSES:
        return None
    values, counts = tally.values[starts], np.add.reduceat(tally.counts, starts)
    found = _step(values, counts)
    return _converted(values, counts, [found.width] if found else [1, 0.1]) or found


def _converted(values: Floats, counts: Floats, last_digits: list[float]) -> Grid | None:
    for digit, ratio in product(last_digits, CONVERTED_STEPS):
        if not np.allclose(values / digit, np.round(values / digit), 0, 1e-4):
            continue
        step = digit * ratio
        heaped = np.abs(values / step - np.round(values / step)) <= 0.5 / ratio + EDGE_SLACK
        unlikely = heaped.sum() * np.log(ratio) > np.log(ODDS_AGAINST_CHANCE)
        if unlikely and counts[heaped].sum() > 0.97 * counts.sum():
            return Grid(step / 2, step)
    return None


def _step(values: Floats, counts: Floats) -> Grid | None:
    # A few fish measured finely must not hide the step used for the rest.
    commonest = values[counts >= np.quantile(counts, 0.8) * (1 - SLACK)]
    for chosen in (commonest, values):
        if len(chosen) < 3:
            continue
        for step in np.diff(chosen).min() / np.arange(1, 6):
            steps = (values - chosen[0]) / step
            on_grid = np.abs(steps - np.round(steps)) < 1e-4
            if on_grid.sum() >= 3 and counts[on_grid].sum() > 0.75 * (1 + SLACK) * counts.sum():
                return Grid(float(chosen[0] - step / 2), float(step))
    return None
