"""The Gedamke-Hoenig trend through a stock's yearly mean lengths."""

from collections import defaultdict

import numpy as np

from app.errors import InputError
from app.estimators.arrays import SLACK
from app.samples.lengths import Lengths
from app.samples.pooling import TIME_LABELS, has_fish, joined, year_of
from app.schemas.assessments import Stock
from app.schemas.blocks import Bootstrap
from app.schemas.imports import LabelledSample
from app.schemas.problems import Warnings
from app.schemas.samples import LengthSample
from app.schemas.series import GedamkeHoenigEstimate, GedamkeHoenigRequest, MeanLengthSeries
from app.services.series import gedamke_hoenig

FEWEST_YEARS = 6


def by_year(samples: list[LabelledSample]) -> dict[int, list[LengthSample]]:
    years = defaultdict(list)
    for each in samples:
        if (year := year_of(each.labels)) and has_fish(each.sample):
            years[year].append(each.sample)
    return years


def _mean_and_size(samples: list[LengthSample], lc: float) -> tuple[float | None, float | None]:
    tally = Lengths.of(joined(samples)).tally
    counts = tally.counts * (tally.values >= lc * (1 - SLACK))
    if not counts.any():
        return None, 0
    mean = max(float(np.average(tally.values, weights=counts)), lc)
    return mean, tally.measured and tally.measured * counts.sum() / tally.total


def trend(
    stock: Stock,
    sound: list[LabelledSample],
    lc: float,
    bootstrap: Bootstrap | None,
    asked: bool,
    warnings: Warnings,
) -> GedamkeHoenigEstimate | None:
    years = by_year(sound)
    if len(years) < FEWEST_YEARS:
        if asked:
            warnings.add(
                "no_trend",
                f"A trend needs samples from {FEWEST_YEARS} years, labelled with `year` or `date`, "
                f"and there are {len(years)}.",
            )
        return None
    try:
        means, sizes = zip(
            *(_mean_and_size(samples, lc) for samples in years.values()), strict=True
        )
        # Raised counts say nothing of precision, so those years weigh the same.
        series = MeanLengthSeries.model_construct(
            times=list(years),
            mean_lengths=list(means),
            sample_sizes=None if None in sizes else list(sizes),
        )
        found = gedamke_hoenig.ENTRY.run(
            GedamkeHoenigRequest(
                growth=stock.growth,
                unit=stock.unit,
                natural_mortality=stock.natural_mortality,
                lc=lc,
                series=series,
                bootstrap=bootstrap,
            )
        )
    except InputError as error:
        warnings.add("no_trend", f"There is no trend. {error}")
        return None
    kinds = {
        frozenset(item for item in each.labels.items() if item[0] not in TIME_LABELS)
        for each in sound
    }
    if len(kinds) > 1:
        warnings.add(
            "trend_mixes_samples",
            "The trend pools samples with different labels, such as fleets or sexes. A change in "
            "their mix looks like a change in Z: send each as a stock of its own to tell.",
        )
    return found
