"""What the methods that fit a range of length classes share."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app.errors import InputError
from app.estimators import tail
from app.estimators.arrays import SLACK, Floats, Mask, edges_of, row
from app.estimators.catch_curve import expected_counts, likelihood_curve
from app.estimators.growth import Growth
from app.inference import length_checks as checks
from app.inference.estimates import Inference, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.results import used_classes
from app.inference.sample_checks import check_misfit, check_sampling
from app.inference.sampling import Sampling
from app.inference.trials import Refit, successive
from app.resampling.dispersion import Misfit
from app.resampling.schemes import Scheme
from app.samples import choices
from app.samples.ranges import LengthRange
from app.samples.wording import tidy
from app.schemas.blocks import Bootstrap, ResampledRequest
from app.schemas.problems import Warnings


def require_points(classes: LengthRange, usable: Mask, fewest: int = choices.FEWEST_POINTS) -> None:
    if usable.sum() >= fewest:
        return
    lengths = classes.lengths
    checks.require_below_linf(lengths.median, classes.linf, "The median length", "/growth/linf")
    where = "inside `range`" if classes.given else "between Lc and the tail"
    shortest, longest = lengths.tally.values[[0, -1]]
    raise InputError(
        "too_few_classes",
        f"The fit needs {fewest} classes with fish {where}, and there are {usable.sum()}. The "
        f"lengths run from {shortest:.5g} to {longest:.5g}. Give a wider "
        "`range` or narrower classes, or use `beverton-holt`.",
        classes.pointer,
    )


@dataclass(frozen=True)
class Yardstick:
    """The exact catch curve over the classes that a method used: one test of fit for them all."""

    classes: LengthRange
    span: Floats
    """The edges of the classes used."""
    above: Floats
    sampling: Sampling
    misfit: Misfit | None
    shortfall: tail.Shortfall | None

    @classmethod
    def fit(
        cls, classes: LengthRange, used: Mask, growth: Growth, *, cumulative: bool
    ) -> "Yardstick":
        """`used` is the row of classes fitted; a `cumulative` method also counts larger fish."""
        edges, cells, lengths = classes.edges, classes.cells, classes.lengths
        span = edges_of(edges, used)
        counted = (cells.largest >= span[0] * (1 - SLACK)) & (
            cumulative | (cells.largest < span[-1] * (1 - SLACK))
        )
        sampling = Sampling(lengths.tally, cells, counted)
        above, ages = classes.above(classes.observed), growth.age_at(classes.limits)
        curve = (-np.diff(above), ages[:, :-1], np.diff(ages), used[None])
        z, linf_known = likelihood_curve(*curve), np.isfinite(classes.linf)
        misfit = sampling.misfit(span, expected_counts(z, *curve)[0, used], 2 if linf_known else 3)
        if not linf_known:
            return cls(classes, span, above[0], sampling, misfit, None)
        # A cumulated catch falls even where the catch itself rises.
        if z[0] == 0:
            checks.refuse_no_decline(classes.pointer)
        # A plus group hides the tail, and a mode of young fish passes for a thin one.
        if lengths.is_open or span[0] < lengths.young_until:
            return cls(classes, span, above[0], sampling, misfit, None)
        first, fish = used.argmax(), sampling.independent_fish(span)
        lack = tail.shortfall(above[0, first:], edges[first:], lengths.largest, growth, z[0], fish)
        return cls(classes, span, above[0], sampling, misfit, lack)

    def scheme(self) -> Scheme | None:
        return self.sampling.widened_scheme(self.misfit, self.classes.edges)


def judge_range(
    yardstick: Yardstick, inference: Inference, settings: Bootstrap | None, warnings: Warnings
) -> None:
    classes, start = yardstick.classes, yardstick.span[0]
    lengths, edges = classes.lengths, classes.edges
    check_sampling(yardstick.sampling, settings, warnings)
    if np.isfinite(classes.linf):
        checks.check_against_linf(lengths, classes.linf, warnings)
    checks.check_tail(yardstick.shortfall, warnings)
    if classes.lc is not None and lengths.classed and classes.lc > edges[0]:
        checks.check_moved(classes.lc, start, "lc", warnings)
    checks.check_start(lengths, start, yardstick.above, edges, classes.linf, warnings)
    check_misfit(yardstick.misfit, warnings)
    check_inference(inference, warnings)


def used_range(yardstick: Yardstick, inference: Inference) -> dict[str, Any]:
    """Its part of a result's `used`."""
    classes, sampling, (low, *_, high) = yardstick.classes, yardstick.sampling, yardstick.span
    cells = sampling.cells
    return {
        "automatic": [] if classes.given else ["range"],
        "lc": tidy(low),
        "range": [tidy(low), tidy(classes.reach(high))],
        **used_classes(classes.edges, classes.lengths.open_from),
        "mean_length": np.average(cells.means, weights=cells.counts * sampling.used),
        **sampling.described(),
        **used_parameters(inference.parameters),
    }


def range_trials(
    request: ResampledRequest, classes: LengthRange, used: Mask, refit: Refit
) -> dict[str, Any]:
    (filled,) = classes.cells.between(classes.observed, classes.edges) > 0
    ends = np.append(classes.edges[1:-1], classes.reach(classes.edges[-1]))
    usable = filled & classes.clear_of(row(classes.linf))[0]
    return successive(request, refit, used, usable, (classes.edges[:-1], ends))
