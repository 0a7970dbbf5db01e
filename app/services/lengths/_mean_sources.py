"""A mean length between limits, from a sample that comes as lengths or as a summary."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app.estimators.arrays import SLACK, Floats, Mask, edges_of, midpoints, row
from app.estimators.beverton_holt import length_sd
from app.estimators.catch_curve import expected_counts
from app.estimators.ehrhardt_ault import l_upper_from_maxima
from app.estimators.growth import Growth
from app.inference import length_checks as checks
from app.inference.results import points
from app.inference.sampling import Sampling, check_fish, describe_misfit
from app.resampling import schemes
from app.resampling.schemes import Scheme
from app.samples.lengths import Lengths
from app.samples.wording import tidy
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Warnings
from app.schemas.results import Fit
from app.schemas.samples import LengthSample, SummarySample

# With more cells than this, resampling gets slower and the interval no better.
CUTS_BY_SHARE, CUTS_BY_LENGTH = 10, 14
LARGEST_FISH_APART = 6


@dataclass(frozen=True)
class Window:
    """The limits of the fish that count, and their mean length, for each resample."""

    lc: Floats
    l_upper: Floats
    mean_length: Floats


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

    def window(self, data: Floats, l_upper: Floats | None) -> Window:
        l_upper = row(np.inf) if l_upper is None else l_upper
        return Window(row(self.limits.lc or 0), l_upper, data[:, 0])

    def spread(self, point: Window, z: float, growth: Growth) -> tuple[float, float | None]:
        implied = length_sd(z / growth.k[0], point.lc[0], growth.linf[0], point.l_upper[0])
        return implied if self.sample.sd is None else self.sample.sd, self.sample.n

    def plan(
        self, point: Window, sd: float, settings: Bootstrap | None, warnings: Warnings
    ) -> tuple[Scheme, Bootstrap | None]:
        n = self.sample.n
        if n:
            check_fish(n, warnings)
        if n and n > 1:
            return schemes.sample_mean(self.sample.mean_length, sd, n), settings
        if settings:
            warnings.add(
                "no_sample_size",
                "Without `n`, the number of fish behind the mean, no interval can take in "
                "sampling error. Send `n`, with `sd` if you have it.",
            )
        return schemes.fixed(self.observed), settings

    def describe(
        self, point: Window, z: float, growth: Growth, warnings: Warnings
    ) -> tuple[dict[str, Any], Fit | None]:
        checks.check_size(2 * self.sample.mean_length, growth.linf[0], warnings)
        return {"n": self.sample.n}, None


class Measured:
    """A sample that comes as lengths."""

    def __init__(
        self, sample: LengthSample, limits: Limits, linf: float, warnings: Warnings
    ) -> None:
        self.lengths = lengths = Lengths.of(sample)
        self.limits, self.linf, self.lc = limits, linf, limits.lc
        grid = lengths.grid_from(self.lc)
        self.edges = lengths.edges(grid)
        if lengths.classed and self.lc is not None and not limits.whole_catch:
            self.lc = checks.snap(self.lc, grid.at_or_above(self.lc), "lc", warnings)
        if lengths.classed and limits.l_upper and limits.l_upper < lengths.largest:
            checks.snap(limits.l_upper, grid.at_or_below(limits.l_upper), "l_upper", warnings)
        self.cells = lengths.tally.cells(*self._cuts())
        self.observed = self.cells.counts

    def _cuts(self) -> list[Floats]:
        tally, limits = self.lengths.tally, self.limits
        if self.lc is None or limits.maxima:
            cuts = [self.edges, midpoints(self.edges), row(self.lc or 0)]
        else:
            start = tally.values[0] if limits.whole_catch else self.lc
            below = tally.counts[tally.values < start * (1 - SLACK)].sum() / tally.total
            shares = np.linspace(below, 1, CUTS_BY_SHARE + 1)[1:-1]
            end = max(start, self.edges[-1])
            cuts = [np.linspace(start, end, CUTS_BY_LENGTH), tally.quantiles(shares)]
        if limits.truncated:
            cuts.append(np.unique(tally.values[-100_000:])[-LARGEST_FISH_APART:])
        if given := limits.l_upper or (limits.maxima and _read_maxima(limits.maxima)):
            cuts.append(self._upper_limit(row(given)) * (1 + 2 * SLACK))
        return cuts

    def _upper_limit(self, l_upper: Floats) -> Floats:
        """Lλ itself, or the class limit below it if it would split a class that has fish."""
        if not self.lengths.classed:
            return l_upper
        below = np.searchsorted(self.edges, l_upper * (1 + 1e-6), side="right") - 1
        return np.where(l_upper < self.edges[-1], self.edges[below.clip(0)], l_upper)

    def _inside(self, lc: Floats, l_upper: Floats) -> Mask:
        lowest = 0 * lc if self.limits.whole_catch else lc
        return (self.cells.largest >= lowest[:, None] * (1 - SLACK)) & (
            self.cells.means <= l_upper[:, None] * (1 + SLACK)
        )

    def window(self, data: Floats, l_upper: Floats | None) -> Window:
        if self.lc is None:
            above = self.cells.above(data, self.edges)
            lc = self.edges[self.lengths.full_selection(above, self.edges, self.linf)]
        else:
            lc = row(self.lc)
        if l_upper is not None:
            l_upper = self._upper_limit(l_upper)
        elif self.limits.truncated:
            half_class = self.lengths.largest - self.cells.largest[-1]
            l_upper = np.where(data > 0, self.cells.largest, 0).max(axis=1) + half_class
        else:
            l_upper = row(np.inf)
        inside = data * self._inside(lc, l_upper)
        return Window(lc, l_upper, inside @ self.cells.means / inside.sum(axis=1))

    def _sampling(self, point: Window) -> Sampling:
        return Sampling(self.lengths.tally, self.cells, self._inside(point.lc, point.l_upper)[0])

    def spread(self, point: Window, z: float, growth: Growth) -> tuple[float, float | None]:
        sampling = self._sampling(point)
        mean_square = np.average(self.cells.mean_squares, weights=self.observed * sampling.used)
        return np.sqrt(max(mean_square - point.mean_length[0] ** 2, 0)), sampling.measured_used

    def plan(
        self, point: Window, sd: float, settings: Bootstrap | None, warnings: Warnings
    ) -> tuple[Scheme, Bootstrap | None]:
        return self._sampling(point).plan(settings, warnings)

    def describe(
        self, point: Window, z: float, growth: Growth, warnings: Warnings
    ) -> tuple[dict[str, Any], Fit | None]:
        lengths, edges, (lc,) = self.lengths, self.edges, point.lc
        width = edges[1] - edges[0]
        cells = lengths.tally.cells(edges)
        counts, ages = cells.between(cells.counts[None], edges), growth.age_at(edges)
        used = (midpoints(edges) >= lc) & (midpoints(edges) <= point.l_upper[0])
        fitted = expected_counts(row(z), counts, ages[:, :-1], np.diff(ages), used[None])[0]
        checks.check_against_linf(lengths, self.linf, warnings)
        misfit = None
        if used.any() and not self.limits.whole_catch:
            sampling = Sampling(lengths.tally, cells, cells.largest >= lc * (1 - SLACK))
            used_edges = edges_of(edges, used)
            misfit = sampling.misfit(used_edges, fitted[used])
            above = cells.above(cells.counts[None], edges)
            if not self.limits.truncated:
                fish = sampling.independent_fish(used_edges)
                first = used.argmax()
                checks.check_tail(
                    lengths, above[0, first:], edges[first:], growth, z, fish, warnings
                )
            checks.check_start(lengths, lc, above[0], edges, self.linf, warnings)
            self._check_coarseness(point, warnings)
        fit = Fit(
            points=points(
                midpoints(edges),
                counts,
                np.where(used, fitted, np.nan),
                used | self.limits.whole_catch,
            ),
            **describe_misfit(misfit, warnings, widened=False),
        )
        return self._sampling(point).described() | {"class_width": tidy(width)}, fit

    def _check_coarseness(self, point: Window, warnings: Warnings) -> None:
        if not (recorded := self.lengths.recorded):
            return
        (lc,), reach = point.lc, point.mean_length[0] - point.lc[0]
        if (recorded.width / reach) ** 2 / 12 > checks.BIAS_THAT_MATTERS:
            warnings.add(
                "wide_classes",
                f"A step of {recorded.width:g} is wide beside the distance from Lc to the mean "
                f"({reach:.3g}), which makes Z too low. `length-catch-curve` has no such bias.",
            )
        true_limit = recorded.at_or_above(lc - recorded.width / 2)
        if abs(true_limit - lc) / reach > checks.BIAS_THAT_MATTERS:
            warnings.add(
                "rounded_lengths",
                f"The lengths come in steps of {recorded.width:g}. If they were rounded to the "
                f"nearest step, the fish used begin at {true_limit:g}: send that as `lc`. "
                "If they were rounded down, send them as classes.",
            )


def _read_maxima(maxima: list[float]) -> float:
    return float(l_upper_from_maxima(np.sort(maxima)[None])[0])
