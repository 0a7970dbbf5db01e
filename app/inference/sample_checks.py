"""What may be wrong with a sample as a sample."""

import numpy as np

from app.inference.sampling import FEW_CLUSTERS, Sampling
from app.resampling.dispersion import Misfit
from app.samples.tally import Tally
from app.samples.wording import listing
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Warnings

FEW_FISH = 50
MORE_THAN_ANYONE_MEASURES = 1_000_000
# Counts of fish that fall this many times from their peak go on falling to a few.
RAISED_RANGE, RAISED_LEAST = 100, 15
POOR_FIT_P, POOR_FIT_DISPERSION = 0.005, 2.0


def check_sampling(sampling: Sampling, settings: Bootstrap | None, warnings: Warnings) -> None:
    tally, measured_used = sampling.tally, sampling.measured_used
    check_strays(tally, warnings)
    if measured_used:
        check_fish(measured_used, warnings)
    if spread := sampling.borrowed:
        warnings.add(
            "few_clusters",
            f"The fish used come from the equivalent of {sampling.units or 1:.1f} equal trips or "
            "hauls, too few to show how trips differ. The interval takes that from all the "
            f"stock's samples, on {spread.freedom} degrees of freedom.",
        )
        return
    if units := sampling.units:
        check_clusters(units, warnings)
        return
    if tally.clusters is not None:
        warnings.add(
            "single_cluster",
            "All the fish used come from one trip or haul, so no interval can take in how "
            "trips differ. Sample more trips.",
        )
    check_raising(tally, warnings)
    if settings and not tally.measured:
        warnings.add(
            "no_sample_size",
            "The counts are not numbers of fish measured, so there is no interval. "
            "Send `sample_size`, the fish really measured, or `clusters`.",
        )


def check_strays(tally: Tally, warnings: Warnings) -> None:
    if tally.strays:
        warnings.add(
            "stray_lengths",
            f"Lengths of {listing(np.array(tally.strays))} were left out, as no fish of this "
            "stock could have them. Look for a slip of the pen or the unit, or a code for a "
            "missing value.",
        )


def check_raising(tally: Tally, warnings: Warnings) -> None:
    if tally.sample_size or not (measured := tally.measured):
        return
    if tally.raised_by:
        warnings.add(
            "counts_look_raised",
            f"Every count is a rounded multiple of {tally.raised_by:.4g}, so they were taken as "
            f"{measured:,} fish, raised. Send `sample_size`, the fish really measured.",
        )
        return
    counts = np.round(tally.counts).astype(np.int64)
    factor = int(np.gcd.reduce(counts))
    if factor > 1 and len(counts) >= 10:
        sign = f"Every count is a multiple of {factor}"
    elif measured > MORE_THAN_ANYONE_MEASURES and counts.max() > 1:
        sign = f"The counts add up to {measured:,}"
    elif (
        len(counts) >= 10
        and counts.max() > RAISED_RANGE * counts.min() >= RAISED_RANGE * RAISED_LEAST
    ):
        sign = f"The counts tail off, and yet none is below {counts.min():,}"
    elif measured == 100 and counts.min() < counts.max() > 5:
        sign = "The counts add up to 100"
    else:
        return
    warnings.add(
        "counts_look_raised",
        f"{sign}. If they are raised or are percentages, the interval is wrong: "
        "send `sample_size`, the fish really measured.",
    )


def check_clusters(units: float, warnings: Warnings) -> None:
    if units < FEW_CLUSTERS:
        warnings.add(
            "few_clusters",
            f"The fish used come from the equivalent of {units:.1f} equal trips or hauls. "
            "The interval is widened for that, and is rough. More trips would help more "
            "than more fish.",
        )


def check_fish(n: float, warnings: Warnings) -> None:
    if n < FEW_FISH:
        warnings.add(
            "few_fish",
            f"The estimate rests on {n:.0f} measured fish. Below {FEW_FISH}, it and its interval "
            "are rough.",
        )


def check_misfit(misfit: Misfit | None, warnings: Warnings, *, widened: bool = True) -> None:
    if misfit and misfit.p_value < POOR_FIT_P and misfit.dispersion > POOR_FIT_DISPERSION:
        warnings.add(
            "poor_fit",
            f"The counts scatter about the model {misfit.dispersion:.1f} times as much as sampling "
            "explains. Year classes, changing mortality, selection or fish caught together can do "
            "that. Look at the figure, and send `clusters` if you have them. "
            + (
                "Any interval is widened for it."
                if widened
                else "This interval is not widened for it, but that of `length-catch-curve` is."
            ),
        )
