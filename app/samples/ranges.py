"""The range of length classes to fit: the one asked for, or else one chosen in each resample."""

from copy import copy

import numpy as np

from app.estimators.arrays import SLACK, Floats, Mask, midpoints
from app.samples import choices
from app.samples.grids import Grid
from app.samples.lengths import Lengths
from app.samples.tally import Cells
from app.schemas.methods.lengths import RangeRequest


class LengthRange:
    """A sample in classes, and the rule for which of them to fit.

    `linf` is infinite for a method that estimates it. `cuts` asks for exact mean lengths above
    those lengths, and the range then starts at the first.
    """

    def __init__(
        self,
        request: RangeRequest,
        lengths: Lengths,
        linf: float = np.inf,
        cuts: Floats | None = None,
    ) -> None:
        given = [cuts[0], np.inf] if cuts is not None and cuts.size else request.range
        self.lengths = lengths
        self.given, self.lc, self.linf = given, request.lc, linf
        self.pointer = "/range" if given else "/sample" if self.lc is None else "/lc"
        grid = self._grid()
        self.edges = self.lengths.edges(grid)
        if (
            given
            and not lengths.is_open
            and self.edges[-1] < (end := min(given[1], linf, 2 * self.edges[-1]))
        ):
            # Classes left out are empty, and that is information.
            self.edges = grid.covering(self.edges[0], end - grid.width / 2)
        self.limits = np.append(self.edges[:-1], np.inf if lengths.is_open else self.edges[-1])
        """As `edges`, but a plus group has no end."""
        self.cells = self.lengths.cells(self.edges, np.empty(0) if cuts is None else cuts)
        self.observed = self.cells.counts[None]

    def _grid(self) -> Grid:
        grid = self.lengths.grid(self.given[0]) if self.given else self.lengths.grid_from(self.lc)
        if not self.given or self.lengths.classed:
            return grid
        # A narrow range of single fish gets narrower classes, but never finer than they came.
        width = np.clip(
            (self.given[1] - grid.origin) / choices.FEWEST_POINTS, grid.width / 10, grid.width
        )
        if step := self.lengths.recorded and self.lengths.recorded.width:
            width = step * max(1, int(width / step + 1e-6))
        return Grid(grid.origin, float(width))

    def holding(self, counts: Floats) -> "LengthRange":
        """The same classes with these counts, as a model predicts them."""
        other = copy(self)
        other.cells = Cells.at(midpoints(self.edges), counts)
        return other

    def above(self, data: Floats) -> Floats:
        return self.cells.above(data, self.edges)

    def reach(self, edge: float) -> float:
        """How far the class with this upper edge goes: a plus group, to L∞."""
        is_open = self.lengths.is_open and edge >= self.edges[-1] and np.isfinite(self.linf)
        return max(edge, self.linf) if is_open else edge

    def choose(
        self, above: Floats, linf: Floats, lc_errors: Floats | None, *, skip_thin_tail: bool
    ) -> Mask:
        """The classes to fit in each resample."""
        lower, upper = self.edges[:-1], np.append(self.edges[1:-1], self.reach(self.edges[-1]))
        if self.given:
            slack = (upper[0] - lower[0]) * 1e-6
            inside = (lower >= self.given[0] - slack) & (upper <= self.given[1] + slack)
            return np.asarray(inside & (lower < linf[:, None] * (1 - SLACK)))
        if self.lc is None:
            first = self.lengths.full_selection(above, self.edges, self.linf)
        else:
            start = self.lengths.grid_from(self.lc).at_or_above(self.lengths.true_limit(self.lc))
            starts = start + (np.zeros(len(above)) if lc_errors is None else lc_errors)
            first = np.searchsorted(midpoints(self.edges), starts)
        used = (np.arange(len(lower)) >= first[:, None]) & self.clear_of(linf)
        return used & choices.well_filled(above, first) if skip_thin_tail else used

    def clear_of(self, linf: Floats) -> Mask:
        """A plus group needs only its lower limit to tell an age."""
        return choices.clear_of_linf(np.minimum(self.edges, self.lengths.open_from), linf)
