"""What the methods that fit a range of length classes share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app.errors import InputError
from app.estimators.arrays import SLACK, Floats, Mask, edges_of, midpoints
from app.estimators.catch_curve import expected_counts, likelihood_curve
from app.estimators.growth import Growth
from app.inference import length_checks as checks
from app.inference.sampling import Sampling, describe_misfit
from app.resampling.schemes import Scheme
from app.samples import choices
from app.samples.lengths import Grid, Lengths
from app.samples.wording import tidy
from app.schemas.blocks import Bootstrap
from app.schemas.lengths import RangeRequest
from app.schemas.problems import Warnings


@dataclass(frozen=True)
class Plan:
    """How to resample, with the result's `used` and `fit` as far as the range decides them."""

    scheme: Scheme
    settings: Bootstrap | None
    used: dict[str, Any]
    fit: dict[str, Any]


class LengthRange:
    """A sample in classes, and the rule for which of them to fit.

    `linf` is infinite for a method that estimates it. `cuts` asks for exact mean lengths above
    any edge; if it holds lengths, the range starts at the first.
    """

    def __init__(
        self,
        request: RangeRequest,
        linf: float = np.inf,
        cuts: Floats | None = None,
    ) -> None:
        given = [cuts[0], np.inf] if cuts is not None and cuts.size else request.range
        self.lengths = Lengths.of(request.sample)
        self.given, self.lc, self.linf = given, request.lc, linf
        self.pointer = "/range" if given else "/sample" if self.lc is None else "/lc"
        grid = self._grid()
        self.edges = self.lengths.edges(grid)
        if given and self.edges[-1] < (end := min(given[1], linf, 2 * self.edges[-1])):
            # Classes left out are empty, and that is information.
            self.edges = grid.covering(self.edges[0], end - grid.width / 2)
        finer = [] if cuts is None else [midpoints(self.edges), cuts]
        self.cells = self.lengths.tally.cells(self.edges, *finer)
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

    def above(self, data: Floats) -> Floats:
        return self.cells.above(data, self.edges)

    def choose(self, above: Floats, linf: Floats, *, skip_thin_tail: bool) -> Mask:
        """The classes to fit in each resample."""
        lower, upper = self.edges[:-1], self.edges[1:]
        if self.given:
            slack = (upper[0] - lower[0]) * 1e-6
            inside = (lower >= self.given[0] - slack) & (upper <= self.given[1] + slack)
            return np.asarray(inside & (lower < linf[:, None] * (1 - SLACK)))
        if self.lc is None:
            first = self.lengths.full_selection(above, self.edges, self.linf)
        else:
            start = self.lengths.grid_from(self.lc).at_or_above(self.lengths.true_limit(self.lc))
            first = np.full(len(above), np.searchsorted(midpoints(self.edges), start))
        used = (np.arange(len(lower)) >= first[:, None]) & choices.clear_of_linf(self.edges, linf)
        return used & choices.well_filled(above, first) if skip_thin_tail else used

    def require_points(self, usable: Mask, fewest: int = choices.FEWEST_POINTS) -> None:
        if usable.sum() >= fewest:
            return
        tally = self.lengths.tally
        checks.require_below_linf(
            self.lengths.median, self.linf, "The median length", "/growth/linf"
        )
        where = "inside `range`" if self.given else "between Lc and the tail"
        raise InputError(
            "too_few_classes",
            f"The fit needs {fewest} classes with fish {where}, and there are {usable.sum()}. The "
            f"lengths run from {tally.values[0]:.5g} to {tally.values[-1]:.5g}. Give a wider "
            "`range` or narrower classes, or use `beverton-holt`.",
            self.pointer,
        )

    def plan(
        self,
        used: Mask,
        growth: Growth,
        settings: Bootstrap | None,
        warnings: Warnings,
        *,
        cumulative: bool,
    ) -> Plan:
        """`used` is the row of classes fitted; a `cumulative` method also counts larger fish."""
        edges, cells = self.edges, self.cells
        span = edges_of(edges, used)
        low, high = span[0], span[-1]
        counted = (cells.largest >= low * (1 - SLACK)) & (
            cumulative | (cells.largest < high * (1 - SLACK))
        )
        sampling = Sampling(self.lengths.tally, cells, counted)
        scheme, settings = sampling.plan(settings, warnings)

        # One yardstick of fit serves every method: the exact catch curve over the same classes.
        above = self.above(self.observed)
        ages = growth.age_at(edges)
        curve = (-np.diff(above), ages[:, :-1], np.diff(ages), used[None])
        z = likelihood_curve(*curve)
        spent = 2 if np.isfinite(self.linf) else 3
        misfit = sampling.misfit(span, expected_counts(z, *curve)[0, used], spent)

        if np.isfinite(self.linf):
            # A cumulated catch falls even where the catch itself rises.
            if z[0] == 0:
                checks.refuse_no_decline(self.pointer)
            checks.check_against_linf(self.lengths, self.linf, warnings)
            fish = sampling.independent_fish(span)
            first = used.argmax()
            checks.check_tail(
                self.lengths, above[0, first:], edges[first:], growth, z[0], fish, warnings
            )
        if self.lc is not None and self.lengths.classed and self.lc > edges[0]:
            checks.snap(self.lc, low, "lc", warnings)
        checks.check_start(self.lengths, low, above[0], edges, self.linf, warnings)
        described = {
            "automatic": [] if self.given else ["range"],
            "lc": tidy(low),
            "range": [tidy(low), tidy(high)],
            "class_width": tidy(edges[1] - edges[0]),
            "mean_length": np.average(cells.means, weights=cells.counts * counted),
        }
        return Plan(
            sampling.widened(scheme, misfit, edges),
            settings,
            described | sampling.described(),
            describe_misfit(misfit, warnings),
        )
