"""The Gedamke-Hoenig trend through a stock's yearly mean lengths."""

from collections import defaultdict

import numpy as np

from app.errors import InputError
from app.estimators.arrays import SLACK, row
from app.estimators.growth import Growth
from app.samples.means import window_of
from app.samples.pooling import Member
from app.samples.tally import Tally
from app.schemas.assessments import Stock
from app.schemas.blocks import Bootstrap
from app.schemas.methods.series import GedamkeHoenigEstimate, MeanLengthSeries
from app.schemas.problems import Warnings
from app.services.assessment._methods import request_for
from app.services.entry import AnyEntry

FEWEST_YEARS = 6


def by_year(members: list[Member]) -> dict[int, list[Member]]:
    years = defaultdict(list)
    for each in members:
        if each.year and each.has_fish:
            years[each.year].append(each)
    return years


def _mean_and_size(members: list[Member], lc: float) -> tuple[float | None, float | None]:
    parts = [each.lengths for each in members]
    tally, open_from = Tally.joined([p.tally for p in parts]), min(p.open_from for p in parts)
    cells = tally.cells(row(lc, open_from))
    inside = cells.counts[None] * (cells.largest >= lc * (1 - SLACK))
    if not inside.any() or open_from <= lc:
        return None, 0
    window = window_of(cells, inside, row(lc), row(np.inf), open_from)
    (mean,) = window.completed(Growth(row(parts[0].linf), row(1))).mean_length
    return max(mean, lc), tally.measured and tally.measured * inside.sum() / tally.total


def trend_cost(
    entry: AnyEntry, stock: Stock, members: list[Member], bootstrap: Bootstrap | None
) -> float:
    years: list[float] = list(by_year(members))
    if len(years) < FEWEST_YEARS:
        return 0.0
    unread = MeanLengthSeries.model_construct(times=years, mean_lengths=[None] * len(years))
    return entry.cost(request_for(entry, stock, bootstrap, series=unread))


def trend_through(
    series: MeanLengthSeries,
    entry: AnyEntry,
    stock: Stock,
    lc: float | None,
    bootstrap: Bootstrap | None,
    warnings: Warnings,
) -> GedamkeHoenigEstimate | None:
    try:
        request = request_for(entry, stock, bootstrap, series=series, lc=lc)
        found: GedamkeHoenigEstimate = entry.run(request)
    except InputError as error:
        warnings.add("no_trend", f"There is no trend. {error}")
        return None
    return found


def trend(
    entry: AnyEntry,
    stock: Stock,
    sound: list[Member],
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
    means, sizes = zip(*(_mean_and_size(members, lc) for members in years.values()), strict=True)
    # Raised counts say nothing of precision, so those years weigh the same.
    series = MeanLengthSeries.model_construct(
        times=list(years),
        mean_lengths=list(means),
        sample_sizes=None if None in sizes else list(sizes),
    )
    found = trend_through(series, entry, stock, lc, bootstrap, warnings)
    if found and len({frozenset(each.series.items()) for each in sound}) > 1:
        warnings.add(
            "trend_mixes_samples",
            "The trend pools samples with different labels, such as fleets or sexes. A change in "
            "their mix looks like a change in Z: send each as a stock of its own to tell.",
        )
    return found
