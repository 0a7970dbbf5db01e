"""The classes of a length sample: the user's own, or ones laid over single measurements."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import floor

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats, Ints, row
from app.samples.choices import full_selection
from app.samples.grids import EDGE_SLACK, Grid, rounding
from app.samples.tally import Cells, Tally
from app.schemas.samples import LABEL_ROUNDING, LengthSample

CLASSES = 25
LARGEST_FISH_APART = 6


@dataclass(frozen=True)
class Lengths:
    """A length sample, with classes at their midpoints.

    `recorded` is the grid that the data came on: the user's classes, or the step to which single
    fish were rounded. No class may split one of its steps.
    """

    tally: Tally
    recorded: Grid | None
    classed: bool

    @classmethod
    def of(cls, sample: LengthSample) -> "Lengths":
        lengths = np.array(sample.lengths)
        if not sample.class_width:
            return cls.of_single_fish(Tally.of(sample, lengths))
        grid, midpoints = _class_midpoints(lengths, sample.class_width, sample.class_label)
        tally = Tally.of(sample, midpoints)
        _refuse_classes_below_zero(tally.values[0], grid.width)
        return cls(tally, grid, classed=True)

    @classmethod
    def joined(cls, parts: Sequence["Lengths"], occasions: Sequence[str] = ()) -> "Lengths":
        """All the fish together; as single fish at class midpoints if the widths differ."""
        tally = Tally.joined([part.tally for part in parts], occasions)
        width, *others = {part.class_width for part in parts}
        if others or not width:
            return cls.of_single_fish(tally)
        grid, midpoints = _class_midpoints(tally.values, width, "midpoint")
        return cls(replace(tally, values=midpoints), grid, classed=True)

    @classmethod
    def of_single_fish(cls, tally: Tally) -> "Lengths":
        return cls(tally, rounding(tally), classed=False)

    def rescaled(self, factor: float) -> "Lengths":
        return replace(self, tally=replace(self.tally, counts=self.tally.counts * factor))

    @property
    def class_width(self) -> float | None:
        """That of the user's own classes."""
        return self.recorded.width if self.recorded and self.classed else None

    @cached_property
    def bulk(self) -> Floats:
        """The lengths between which all but the outermost fish lie."""
        return self.tally.quantiles(row(0.001, 0.999))

    @property
    def largest(self) -> float:
        """The largest fish, or the upper limit of its class."""
        return float(self.tally.values[-1] + (self.class_width or 0) / 2)

    @property
    def median(self) -> float:
        return float(self.tally.quantiles(row(0.5))[0])

    @property
    def histogram_width(self) -> float:
        """The width that gives about 25 classes."""
        low, high = self.bulk
        width = (high - low if high - low > high * 1e-6 else max(high, 1e-3)) / CLASSES
        if self.recorded is None:
            return float(width)
        return self.recorded.width * max(1, floor(width / self.recorded.width + 0.5 + EDGE_SLACK))

    def grid(self, start: float | None = None) -> Grid:
        """The classes to fit. For single fish, one begins at `start` or as near above as it can."""
        if self.recorded and self.classed:
            return self.recorded
        if start is None:
            smallest = self.bulk[0]
            origin = self.recorded.at_or_below(smallest) if self.recorded else smallest
        else:
            origin = self.recorded.at_or_above(start) if self.recorded else start
        return Grid(origin, self.histogram_width)

    def true_limit(self, lc: float) -> float:
        """Rounded fish recorded at `lc` count, so their true lengths begin half a step below."""
        return lc - self.recorded.width / 2 if self.recorded and not self.classed else lc

    def grid_from(self, lc: float | None) -> Grid:
        return self.grid(None if lc is None else self.true_limit(lc))

    def edges(self, grid: Grid) -> Floats:
        """Edges that take in every fish, but for single fish far outside the rest."""
        low, high = self.tally.values[[0, -1]]
        if not self.classed:
            span = self.bulk[1] - self.bulk[0]
            low, high = max(low, self.bulk[0] - span), min(high, self.bulk[1] + span)
        return grid.covering(low, high)

    def cells(self, *cuts: Floats) -> Cells:
        """The cells to resample. The largest fish are kept apart, as they set Lλ.

        Methods that cut at the same classes get the same cells, which an assessment draws once.
        """
        return self.tally.cells(*cuts, self._largest_values)

    @cached_property
    def _largest_values(self) -> Floats:
        return np.unique(self.tally.values[-100_000:])[-LARGEST_FISH_APART:]

    def full_selection(self, above: Floats, edges: Floats, linf: float = np.inf) -> Ints:
        """For each resample, the edge from which fish are taken to be fully selected."""
        merged = round(self.histogram_width / (edges[1] - edges[0]))
        kept = np.append(np.arange(0, len(edges) - 1, merged), len(edges) - 1)
        return kept[full_selection(above[:, kept], edges[kept], linf)]


def _class_midpoints(labels: Floats, width: float, label: str | None) -> tuple[Grid, Floats]:
    steps = (labels - labels.min()) / width
    off_grid = np.abs(steps - np.round(steps)) > LABEL_ROUNDING
    if off_grid.any():
        entry = int(off_grid.argmax())
        raise InputError(
            "irregular_classes",
            f"{labels[entry]:g} is not a whole number of classes of width {width:g} from "
            f"{labels.min():g}. Check `class_width`, or leave it out for single measurements.",
            f"/sample/lengths/{entry}",
        )
    origin = float(labels.min() - (width / 2 if label == "midpoint" else 0))
    return Grid(origin, width), origin + (np.round(steps) + 0.5) * width


def _refuse_classes_below_zero(smallest_midpoint: float, width: float) -> None:
    if smallest_midpoint < width * (0.5 - LABEL_ROUNDING):
        raise InputError(
            "irregular_classes",
            f"A class of width {width:g} with its midpoint at {smallest_midpoint:g} would begin "
            'below zero. Check `class_width`, and whether `class_label` should be "lower".',
            "/sample/class_label",
        )
