"""A sample beside the Z that its mean length gives: how to resample it, and what to doubt."""

from typing import Any

import numpy as np

from app.estimators import tail
from app.estimators.arrays import SLACK, Floats, Mask, edges_of, midpoints, row
from app.estimators.beverton_holt import length_sd
from app.estimators.catch_curve import expected_counts
from app.estimators.growth import Growth
from app.inference import length_checks as checks
from app.inference.results import dispersion, points, used_classes
from app.inference.sample_checks import check_fish, check_misfit, check_sampling
from app.inference.sampling import Sampling, require_fish
from app.resampling import schemes
from app.resampling.schemes import Scheme
from app.samples.means import Measured, Summary, Window, window_of
from app.samples.tally import Cells
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Warnings
from app.schemas.results import Fit


class SummaryFit:
    def __init__(self, source: Summary, point: Window, z: float, growth: Growth) -> None:
        sample, self.linf = source.sample, growth.linf[0]
        implied = length_sd(z / growth.k[0], point.lc[0], self.linf, point.l_upper[0])
        self.mean, self.n = sample.mean_length, sample.n
        self.sd = implied if sample.sd is None else sample.sd

    def scheme(self) -> Scheme:
        if self.n:
            require_fish(self.n)
            return schemes.sample_mean(self.mean, self.sd, self.n)
        return schemes.fixed(row(self.mean))

    def judge(self, settings: Bootstrap | None, warnings: Warnings) -> None:
        if self.n:
            check_fish(self.n, warnings)
        if settings and not self.n:
            warnings.add(
                "no_sample_size",
                "Without `n`, the number of fish behind the mean, no interval can take in "
                "sampling error. Send `n`, with `sd` if you have it.",
            )
        checks.check_size(2 * self.mean, self.linf, warnings)

    def described(self) -> tuple[dict[str, Any], Fit | None]:
        return {"n": self.n}, None


class MeasuredFit:
    """The sample's classes beside the catch that Z predicts in them."""

    def __init__(self, source: Measured, point: Window, z: float, growth: Growth) -> None:
        self.source, self.point = source, point
        lengths, edges, (lc,) = source.lengths, source.edges, point.lc
        (inside,) = source.inside(point.lc, point.l_upper)
        self.sampling = Sampling(lengths.tally, source.cells, inside)
        self.sd = float(self._sd(source.cells, source.observed[None] * inside)[0])
        self.n = self.sampling.measured_used

        self.cells = cells = lengths.tally.cells(edges)
        ages = growth.age_at(np.where(edges > lengths.open_from * (1 + SLACK), np.inf, edges))
        (self.above,) = cells.above(cells.counts[None], edges)
        self.counts = cells.between(cells.counts[None], edges)
        self.used = used = (midpoints(edges) >= lc) & (midpoints(edges) <= point.l_upper[0])
        (self.fitted,) = expected_counts(
            row(z), self.counts, ages[:, :-1], np.diff(ages), used[None]
        )
        self.testable = used.any() and not source.limits.whole_catch
        self.misfit = self.shortfall = None
        if self.testable:
            by_class = Sampling(lengths.tally, cells, cells.largest >= lc * (1 - SLACK))
            span, first = edges_of(edges, used), used.argmax()
            self.misfit = by_class.misfit(span, self.fitted[used])
            if not (source.limits.truncated or lengths.is_open or lc < lengths.young_until):
                fish = by_class.independent_fish(span)
                self.shortfall = tail.shortfall(
                    self.above[first:], edges[first:], lengths.largest, growth, z, fish
                )

    @staticmethod
    def _sd(cells: Cells, inside: Floats) -> Floats:
        mean, mean_square = (
            inside @ each / inside.sum(axis=1) for each in (cells.means, cells.mean_squares)
        )
        return np.asarray(np.sqrt(np.maximum(mean_square - mean**2, 0)))

    def over(self, ranges: Mask) -> tuple[Window, Floats]:
        """The mean length from the start of each row of classes, and its textbook error."""
        cells, lengths, l_upper = self.cells, self.source.lengths, self.point.l_upper
        lc = self.source.edges[ranges.argmax(axis=1)]
        counted = (cells.largest >= lc[:, None] * (1 - SLACK)) & (
            cells.means <= l_upper * (1 + SLACK)
        )
        inside = cells.counts * counted
        fish = lengths.tally.measured_among(inside.sum(axis=1))
        window = window_of(cells, inside, lc, l_upper, lengths.open_from)
        return window, self._sd(cells, inside) / np.sqrt(fish)

    def scheme(self) -> Scheme | None:
        return self.sampling.scheme()

    def judge(self, settings: Bootstrap | None, warnings: Warnings) -> None:
        source, lengths = self.source, self.source.lengths
        self._check_limits(warnings)
        check_sampling(self.sampling, settings, warnings)
        checks.check_against_linf(lengths, source.linf, warnings)
        checks.check_tail(self.shortfall, warnings)
        if self.testable:
            lc = self.point.lc[0]
            checks.check_start(lengths, lc, self.above, source.edges, source.linf, warnings)
            self._check_coarseness(warnings)
        check_misfit(self.misfit, warnings, widened=False)

    def described(self) -> tuple[dict[str, Any], Fit | None]:
        edges, shown = self.source.edges, self.used | self.source.limits.whole_catch
        fitted = np.where(self.used, self.fitted, np.nan)
        fit = Fit(
            points=points(midpoints(edges), self.counts, fitted, shown), **dispersion(self.misfit)
        )
        return self.sampling.described() | used_classes(edges, self.source.lengths.open_from), fit

    def _check_limits(self, warnings: Warnings) -> None:
        asked = self.source.limits
        if asked.lc is not None:
            checks.check_moved(asked.lc, self.point.lc[0], "lc", warnings)
        if asked.l_upper:
            checks.check_moved(asked.l_upper, self.point.l_upper[0], "l_upper", warnings)

    def _check_coarseness(self, warnings: Warnings) -> None:
        if not (recorded := self.source.lengths.recorded):
            return
        (lc,), reach = self.point.lc, self.point.mean_length[0] - self.point.lc[0]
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
