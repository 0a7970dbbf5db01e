"""A mean length between limits, from a sample that comes as lengths or as a summary."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import SLACK, Floats, Mask, midpoints, row
from app.estimators.beverton_holt import mean_with_plus_group
from app.estimators.ehrhardt_ault import l_upper_from_maxima
from app.estimators.growth import Growth
from app.samples.lengths import Lengths
from app.samples.tally import Cells
from app.schemas.samples import SummarySample

# With more cells than this, resampling gets slower and the interval no better.
CUTS_BY_SHARE, CUTS_BY_LENGTH = 10, 14
# So many classes above Lc serve as the cells themselves.
FEWEST_CLASSES, MOST_CLASSES = 10, 40


@dataclass(frozen=True)
class Window:
    """The limits of the fish that count, and their mean length, for each resample."""

    lc: Floats
    l_upper: Floats
    mean_length: Floats
    open_share: Floats | float = 0.0
    open_from: float = 0.0
    """The share of them in a plus group, which stand in the mean at its lower limit."""

    def completed(self, growth: Growth) -> "Window":
        """With the plus group at the mean length that the rest imply for it."""
        if not np.any(self.open_share):
            return self
        mean = mean_with_plus_group(
            self.mean_length, self.lc, self.open_share, self.open_from, growth
        )
        return Window(self.lc, self.l_upper, mean)


@dataclass(frozen=True)
class Limits:
    """The limits as asked for. With `whole_catch`, `lc` is L50 and no fish is left out."""

    lc: float | None
    whole_catch: bool = False
    truncated: bool = False
    l_upper: float | None = None
    maxima: list[float] | None = None

    @property
    def lc_name(self) -> str:
        return "l50" if self.whole_catch else "lc"


class Summary:
    """A sample that comes as its mean."""

    def __init__(self, sample: SummarySample, limits: Limits) -> None:
        self.sample, self.limits = sample, limits
        self.observed = row(sample.mean_length)

    def window(self, data: Floats, l_upper: Floats | None, lc_errors: Floats | None) -> Window:
        l_upper = row(np.inf) if l_upper is None else l_upper
        return Window(row(self.limits.lc or 0), l_upper, data[:, 0])


class Measured:
    """A sample that comes as lengths."""

    def __init__(self, lengths: Lengths, limits: Limits, linf: float) -> None:
        self.lengths, self.limits, self.linf, self.lc = lengths, limits, linf, limits.lc
        self.grid = lengths.grid_from(self.lc)
        self.edges = lengths.edges(self.grid)
        if lengths.classed and self.lc is not None and not limits.whole_catch:
            self.lc = self.grid.at_or_above(self.lc)
        self.cells = lengths.cells(*self._cuts())
        self.observed = self.cells.counts

    def _cuts(self) -> list[Floats]:
        tally, limits = self.lengths.tally, self.limits
        if self.lc is None or limits.maxima:
            cuts = [self.edges, midpoints(self.edges), row(self.lc or 0)]
        elif self.lengths.lc_errors is not None or (
            (self.edges > self.lc).sum() >= FEWEST_CLASSES and len(self.edges) <= MOST_CLASSES
        ):
            cuts = [self.edges, row(self.lc)]
        else:
            start = tally.values[0] if limits.whole_catch else self.lc
            below = tally.counts[tally.values < start * (1 - SLACK)].sum() / tally.total
            shares = np.linspace(below, 1, CUTS_BY_SHARE + 1)[1:-1]
            end = max(start, self.edges[-1])
            cuts = [np.linspace(start, end, CUTS_BY_LENGTH), tally.quantiles(shares)]
        if given := limits.l_upper or (limits.maxima and _read_maxima(limits.maxima)):
            cuts.append(self._upper_limit(row(given)) * (1 + 2 * SLACK))
        return cuts

    def _upper_limit(self, l_upper: Floats) -> Floats:
        """Lλ itself, or the class limit below it if it would split a class that has fish."""
        if not self.lengths.classed:
            return l_upper
        below = np.searchsorted(self.edges, l_upper * (1 + 1e-6), side="right") - 1
        on_edge = np.where(l_upper < self.edges[-1], self.edges[below.clip(0)], l_upper)
        return np.minimum(on_edge, self.lengths.open_from)

    def inside(self, lc: Floats, l_upper: Floats) -> Mask:
        lowest = 0 * lc if self.limits.whole_catch else lc
        return (self.cells.largest >= lowest[:, None] * (1 - SLACK)) & (
            self.cells.means <= l_upper[:, None] * (1 + SLACK)
        )

    def window(self, data: Floats, l_upper: Floats | None, lc_errors: Floats | None) -> Window:
        if self.lc is None:
            above = self.cells.above(data, self.edges)
            lc = self.edges[self.lengths.full_selection(above, self.edges, self.linf)]
        elif lc_errors is None:
            lc = row(self.lc)
        else:
            moved = self.edges[np.searchsorted(midpoints(self.edges), self.lc + lc_errors)]
            lc = np.where(lc_errors == 0, self.lc, moved)
        if l_upper is not None:
            l_upper = self._upper_limit(l_upper)
        elif self.limits.truncated and not self.lengths.is_open:
            tops = (
                self.grid.around(self.cells.largest)[1]
                if self.lengths.classed
                else self.cells.largest
            )
            l_upper = np.where(data > 0, tops, 0).max(axis=1)
        else:
            l_upper = row(np.inf)
        return window_of(
            self.cells, data * self.inside(lc, l_upper), lc, l_upper, self.lengths.open_from
        )


def window_of(
    cells: Cells, inside: Floats, lc: Floats, l_upper: Floats, open_from: float
) -> Window:
    """`inside` holds the fish of each cell that count."""
    fish = inside.sum(axis=1)
    mean = inside @ np.minimum(cells.means, open_from) / fish
    if not (is_open := cells.means > open_from).any():
        return Window(lc, l_upper, mean)
    return Window(lc, l_upper, mean, inside[:, is_open].sum(axis=1) / fish, open_from)


def _read_maxima(maxima: list[float]) -> float:
    return float(l_upper_from_maxima(np.sort(maxima)[None])[0])
