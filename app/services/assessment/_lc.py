"""One Lc for all a stock's samples, so that its years compare."""

import numpy as np

from app.errors import InputError
from app.inference.length_checks import check_moved
from app.samples.grids import Grid
from app.samples.lengths import Lengths
from app.samples.pooling import Member
from app.samples.tally import Tally
from app.samples.wording import tidy
from app.schemas.assessments import Stock, describe
from app.schemas.problems import Warnings

# A sample in a unit ten times too small has no fish beyond this share of L∞.
LEAST_LARGEST_FISH = 0.12
CLASSES_TO_A_SHARED_LIMIT = 3


def _is_sound(each: Member, linf: float) -> bool:
    try:
        lengths = each.lengths
        lengths.edges(lengths.grid())
    except InputError:
        return False
    return lengths.median < linf and lengths.largest > LEAST_LARGEST_FISH * linf


def sound_samples(members: list[Member], linf: float, warnings: Warnings) -> list[Member]:
    """A faulty sample has its own rows to fail in, and must not sway the stock's Lc or trend."""
    sound: list[Member] = []
    faulty: list[Member] = []
    for each in members:
        if each.has_fish:
            (sound if _is_sound(each, linf) else faulty).append(each)
    if sound and faulty:
        names = "; ".join(describe(each.labels) for each in faulty[:10])
        warnings.add(
            "observations_left_out",
            f"Samples that take no part in Lc, the dynamic catch curve or the trend: "
            f"{len(faulty)} ({names}). Their classes are irregular, or their lengths are far from "
            "L∞, as in another unit.",
        )
    return sound


def common_lc(stock: Stock, sound: list[Member], warnings: Warnings) -> float | None:
    if not sound:
        return stock.lc
    grids = {each.lengths.grid() for each in sound if each.sample.class_width}
    if stock.lc is not None:
        moved = _shared_limit(stock.lc, grids, warnings)
        check_moved(stock.lc, moved, "lc", warnings)
        return tidy(moved)
    try:
        lengths = Lengths.joined([each.lengths for each in sound])
        edges = lengths.edges(lengths.grid())
    except InputError:
        lengths = Lengths.of_single_fish(Tally.joined([each.lengths.tally for each in sound]))
        edges = lengths.edges(lengths.grid())
    cells = lengths.tally.cells(edges)
    above = cells.above(cells.counts[None], edges)
    chosen = max(edges[lengths.full_selection(above, edges, stock.growth.linf)[0]], 0)
    return tidy(_shared_limit(chosen, grids, warnings))


def _shared_limit(lc: float, grids: set[Grid], warnings: Warnings) -> float:
    """The first length from `lc` up at which a class begins in every sample."""
    if not grids:
        return lc
    coarsest = max(grids, key=lambda grid: (grid.width, grid.origin))
    limits = coarsest.at_or_above(lc) + coarsest.width * np.arange(CLASSES_TO_A_SHARED_LIMIT)
    for limit in limits.tolist():
        if all(np.isclose(grid.at_or_above(limit), limit) for grid in grids):
            return float(limit)
    warnings.add(
        "irregular_classes",
        "The samples' classes share no limit near Lc, so they start from different lengths, and "
        "the trend may show a change where the classes change. Regroup them to one set of classes.",
    )
    return float(limits[0])
