"""The classes of a length sample: the user's own, or ones laid over single measurements."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats, Ints, row
from app.samples import choices
from app.samples.grids import Grid, grid_of_classes, rounding
from app.samples.strays import strays
from app.samples.tally import Cells, Tally
from app.schemas.samples import LABEL_ROUNDING, LengthSample

CLASSES = 25
LARGEST_FISH_APART = 6
# What raised counts are taken to be worth, in telling a trough from chance.
USUAL_FISH = 500


@dataclass(frozen=True)
class Lengths:
    """A length sample, with classes at their midpoints.

    `recorded` is the grid that the data came on: the user's classes, or the step to which single
    fish were rounded. No class may split one of its steps.
    """

    tally: Tally
    recorded: Grid | None
    classed: bool
    linf: float = np.inf
    open_from: float = np.inf
    """The lower limit of a plus group. Its fish stand at the midpoint of an ordinary class."""
    lc_errors: Floats | None = None
    """If Lc was chosen from a stock's samples together, how far resamples of them move it."""

    @classmethod
    def of(cls, sample: LengthSample, linf: float = np.inf) -> "Lengths":
        labels = np.array(sample.lengths)
        if not sample.class_label:
            return cls.of_single_fish(Tally.of(sample, labels), linf)
        if sample.class_width and not sample.widths:
            grid, midpoints = _class_midpoints(labels, sample.class_width, sample.class_label)
        else:
            widths = np.array(sample.widths)
            midpoints = labels + widths / 2 * (sample.class_label == "lower")
            grid = grid_of_classes(midpoints - widths / 2, midpoints + widths / 2)
        tally = Tally.of(sample, midpoints)
        _refuse_classes_below_zero(tally.values[0], grid)
        open_from = grid.at_or_below(midpoints.max()) if sample.plus_group else np.inf
        return cls(_without_strays(tally, linf, classed=True), grid, True, linf, open_from)

    @classmethod
    def joined(cls, parts: Sequence["Lengths"], occasions: Sequence[str] = ()) -> "Lengths":
        """All the fish together. Fish above the lowest plus group join it."""
        tally, linf = Tally.joined([part.tally for part in parts], occasions), parts[0].linf
        classes = [
            p.recorded.around(np.unique(p.tally.values)) for p in parts if p.recorded and p.classed
        ]
        if not classes:
            return cls.of_single_fish(tally, linf)
        if len(classes) < len(parts):
            raise InputError("irregular_classes", "Single fish and classes cannot be pooled.")
        grid = grid_of_classes(*np.concatenate(classes, axis=1))
        open_from = min(part.open_from for part in parts)
        lower, upper = grid.around(np.minimum(tally.values, open_from))
        tally = _without_strays(replace(tally, values=(lower + upper) / 2), linf, classed=True)
        return cls(tally, grid, True, linf, open_from)

    @classmethod
    def roughly_joined(cls, parts: Sequence["Lengths"]) -> "Lengths":
        """For choosing classes and Lc: as single fish at their midpoints, if the classes clash."""
        try:
            together = cls.joined(parts)
            together.edges(together.grid())
        except InputError:
            together = cls.of_single_fish(Tally.joined([p.tally for p in parts]), parts[0].linf)
        return replace(together, open_from=min(part.open_from for part in parts))

    @classmethod
    def of_single_fish(cls, tally: Tally, linf: float) -> "Lengths":
        tally = _without_strays(tally, linf, classed=False)
        return cls(tally, rounding(tally), False, linf)

    def from_length(self, length: float) -> "Lengths | None":
        """Without the fish below it; None if that leaves none."""
        if (below := self.tally.values < length).all():
            return None
        return replace(self, tally=self.tally.without(below)) if below.any() else self

    def rescaled(self, factor: float) -> "Lengths":
        return replace(self, tally=replace(self.tally, counts=self.tally.counts * factor))

    @property
    def is_open(self) -> bool:
        return bool(np.isfinite(self.open_from))

    @cached_property
    def bulk(self) -> Floats:
        """The lengths between which nearly all fish lie. No few outliers can stretch it."""
        least, low, high, most = self.tally.quantiles(row(0.001, 0.05, 0.95, 0.999))
        reach = high - low or np.inf
        return row(max(least, low - reach / 2), min(most, high + reach))

    @cached_property
    def young_until(self) -> float:
        """The trough that parts a separate mode of small fish from the rest; 0 if there is none."""
        edges = self.edges(self.grid())
        edges, cells = edges[self._merged(edges)], self.tally.cells(edges)
        (counts,) = cells.between(cells.counts[None], edges)
        worth = (self.tally.measured or USUAL_FISH) / self.tally.total
        return choices.trough(counts * worth, edges, self.linf, self.open_from)

    @property
    def largest(self) -> float:
        """The largest fish, or the upper limit of its class."""
        top = self.tally.values[-1:]
        return float((self.recorded.around(top)[1] if self.recorded and self.classed else top)[0])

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
        return self.recorded.merged_width(width)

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

    def is_split_by(self, grid: Grid) -> bool:
        """Whether a limit of `grid` falls inside a class or step that holds fish."""
        if not self.recorded:
            return False
        values = np.unique(self.tally.values)
        (lower, upper), (start, end) = self.recorded.around(values), grid.around(values)
        return bool(
            (np.maximum(start - lower, upper - end) > LABEL_ROUNDING * (upper - lower)).any()
        )

    def true_limit(self, lc: float) -> float:
        """Rounded fish recorded at `lc` count, so their true lengths begin half a step below."""
        return lc - self.recorded.width / 2 if self.recorded and not self.classed else lc

    def grid_from(self, lc: float | None) -> Grid:
        return self.grid(None if lc is None else self.true_limit(lc))

    def edges(self, grid: Grid) -> Floats:
        """Edges that take in every fish, but for single fish far outside the rest."""
        low, high = self.tally.values[[0, -1]]
        if self.is_open:
            high = max(high, self.open_from)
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
        kept = self._merged(edges)
        return kept[
            choices.full_selection(
                above[:, kept], edges[kept], linf, self.young_until, self.open_from
            )
        ]

    def observed_full_selection(self, above: Floats, edges: Floats, linf: float) -> float:
        """That edge for the sample itself, remembered, as every method of an assessment asks."""
        if (key := (edges.tobytes(), linf)) not in self._selected_from:
            self._selected_from[key] = edges[self.full_selection(above[None], edges, linf)[0]]
        return self._selected_from[key]

    @cached_property
    def _selected_from(self) -> dict[tuple[bytes, float], float]:
        return {}

    def _merged(self, edges: Floats) -> Ints:
        """The edges that leave classes of about `histogram_width`."""
        merged = max(round(self.histogram_width / np.median(np.diff(edges))), 1)
        return np.append(np.arange(0, len(edges) - 1, merged), len(edges) - 1)


def _without_strays(tally: Tally, linf: float, *, classed: bool) -> Tally:
    if not (found := strays(tally, linf, classed=classed)).any():
        return tally
    named = np.union1d(tally.strays, tally.values[found])
    return replace(tally.without(found), strays=tuple(named.tolist()))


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


def _refuse_classes_below_zero(smallest_midpoint: float, grid: Grid) -> None:
    width = np.subtract(*grid.around(row(smallest_midpoint))[::-1])[0]
    if smallest_midpoint < width * (0.5 - LABEL_ROUNDING):
        raise InputError(
            "irregular_classes",
            f"A class of width {width:g} with its midpoint at {smallest_midpoint:g} would begin "
            'below zero. Check `class_width`, and whether `class_label` should be "lower".',
            "/sample/class_label",
        )
