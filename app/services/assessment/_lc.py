"""One Lc for all a stock's samples, so that its years compare."""

import numpy as np

from app.errors import InputError
from app.inference.length_checks import check_moved
from app.samples.lengths import Grid, Lengths
from app.samples.pooling import has_fish, joined
from app.samples.wording import tidy
from app.schemas.assessments import Stock, describe
from app.schemas.imports import LabelledSample
from app.schemas.problems import Warnings

# A sample in a unit ten times too small has no fish beyond this share of L∞.
LEAST_LARGEST_FISH = 0.12
CLASSES_TO_A_SHARED_LIMIT = 3


def _is_sound(each: LabelledSample, linf: float) -> bool:
    try:
        lengths = Lengths.of(each.sample)
        lengths.edges(lengths.grid())
    except InputError:
        return False
    return lengths.median < linf and lengths.largest > LEAST_LARGEST_FISH * linf


def sound_samples(stock: Stock, warnings: Warnings) -> list[LabelledSample]:
    """A faulty sample has its own rows to fail in, and must not sway the stock's Lc or trend."""
    sound: list[LabelledSample] = []
    faulty: list[LabelledSample] = []
    for each in stock.samples:
        if has_fish(each.sample):
            (sound if _is_sound(each, stock.growth.linf) else faulty).append(each)
    if sound and faulty:
        names = "; ".join(describe(each.labels) for each in faulty[:10])
        warnings.add(
            "observations_left_out",
            f"Samples that take no part in Lc or the trend: {len(faulty)} ({names}). Their classes "
            "are irregular, or their lengths are far from L∞, as in another unit.",
        )
    return sound


def common_lc(stock: Stock, sound: list[LabelledSample], warnings: Warnings) -> float | None:
    if not sound:
        return stock.lc
    grids = {Lengths.of(each.sample).grid() for each in sound if each.sample.class_width}
    if stock.lc is not None:
        moved = _shared_limit(stock.lc, grids, warnings)
        check_moved(stock.lc, moved, "lc", warnings)
        return tidy(moved)
    together = joined([each.sample for each in sound])
    try:
        lengths = Lengths.of(together)
        edges = lengths.edges(lengths.grid())
    except InputError:
        lengths = Lengths.of(together.model_copy(update={"class_width": None}))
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
