"""Whether a file's lengths are classes or single fish, and each class's limits."""

from dataclasses import dataclass

import numpy as np

from app.estimators.arrays import Floats, Ints, Mask
from app.imports.cells import words
from app.imports.entries import Entries
from app.imports.factors import parts_of
from app.imports.layouts.plan import Plan
from app.imports.spacing import Spacing
from app.schemas.imports import ImportOptions
from app.schemas.problems import Warnings
from app.schemas.samples import LABEL_ROUNDING, ClassLabel

# A stock or sample has classes of its own if chance would space its fish so once in this often.
ODDS_AGAINST_CHANCE = 200
ENOUGH_CLASSES = 9


@dataclass(frozen=True)
class Classes:
    """For each entry. The width is NaN for a single measurement."""

    lengths: Floats
    widths: Floats
    midpoint: Mask
    plus: Mask

    @classmethod
    def single(cls, lengths: Floats) -> "Classes":
        size = len(lengths)
        return cls(
            lengths.copy(), np.full(size, np.nan), np.zeros(size, bool), np.zeros(size, bool)
        )


def find_classes(
    entries: Entries,
    plan: Plan,
    usable: Mask,
    levels: tuple[Ints, Ints],
    options: ImportOptions,
    warnings: Warnings,
) -> Classes:
    """`levels` number each entry's stock and sample. Only `usable` entries tell the spacing."""
    header = plan.length.header if plan.length else ""
    ranged = bool(np.isfinite(entries.uppers).any())
    in_file = "lower" if ranged else plan.label or words.class_label_in(header)
    said, classes = options.class_label or in_file, Classes.single(entries.lengths)
    counted = plan.layout not in ("fish-rows", "fish-columns") and not plan.single
    if not (counted or said or options.class_width or words.CLASSES.search(words.plain(header))):
        _warn_of_open_classes(entries.lengths, entries.uppers, warnings)
        return classes
    usable = usable & ~np.isinf(entries.uppers)

    def spacing(part: Ints, inherited: Spacing | None) -> Spacing | None:
        own = entries[part[usable[part]]]
        if width := options.class_width or (plan.width and entries.widths[part[0]]):
            labels = np.unique(own.lengths if own.lengths.size else entries.lengths[part])
            return Spacing.even(labels, float(width), said)
        return _spacing(own, said, inherited)

    stocks, samples = levels
    of_file, found = spacing(np.arange(len(stocks)), None), []
    for stock in parts_of(stocks):
        of_stock = spacing(stock, of_file)
        for part in parts_of(samples[stock]):
            found.append(spacing(stock[part], of_stock))
            _place(classes, entries, stock[part], found[-1])
    _warn(found, said, ranged, warnings)
    _warn_of_open_classes(entries.lengths[~classes.plus], entries.uppers[~classes.plus], warnings)
    if classes.plus.any():
        warnings.add(
            "open_class",
            f"The class at {entries.lengths[classes.plus][-1]:g} was taken as a plus group, open "
            "above.",
        )
    return classes


def _spacing(own: Entries, said: ClassLabel | None, inherited: Spacing | None) -> Spacing | None:
    """A part of the file keeps the spacing of the whole, unless its own labels show another."""
    listed = Spacing.of(own.lengths, own.uppers, own.counts, said)
    if not (inherited and listed):
        return listed or inherited
    if np.isfinite(own.uppers).any():
        return listed if not inherited.width else inherited
    filled = own[own.counts > 0]
    # In a shared table, a sample in wider classes leaves every other row empty.
    for each in (Spacing.of(filled.lengths, filled.uppers, filled.counts, said), listed):
        if each and each.width and np.ptp(inherited.widths_at(each.labels)) == 0:
            ratio = each.width / inherited.widths_at(each.labels)[0]
            adjoining = np.isclose(np.diff(each.labels), each.width).sum()
            if adjoining * np.log(ratio) > np.log(ODDS_AGAINST_CHANCE):
                return each
    if inherited.width:
        return listed if not listed.width and len(listed.labels) >= ENOUGH_CLASSES else inherited
    no_wider = (listed.widths <= inherited.widths_at(listed.labels)).all()
    return listed if no_wider or len(listed.labels) >= ENOUGH_CLASSES else inherited


def _place(classes: Classes, entries: Entries, part: Ints, spacing: Spacing | None) -> None:
    lengths, uppers = entries.lengths[part], entries.uppers[part]
    if spacing is None:
        classes.lengths[part] = np.where(np.isfinite(uppers), (lengths + uppers) / 2, lengths)
        return
    labels, (narrow, wide) = spacing.labels, spacing.widths[[0, -1]]
    plus, below, widths = uppers == np.inf, uppers == -np.inf, spacing.widths_at(lengths)
    steps = np.ceil((lengths - labels[-1]) / wide - LABEL_ROUNDING)
    lengths = np.where(plus, (labels[-1] + steps * wide).round(9), lengths)
    lengths = np.where(below, max(labels[0] - narrow, 0), lengths)
    if spacing.width:
        places = (lengths - labels[0]) / wide
        between = (np.abs(places - places.round()) > LABEL_ROUNDING) & (entries.counts[part] == 0)
        lengths = np.where(between, (labels[0] + np.ceil(places) * wide).round(9), lengths)
    if plus.any():
        start = lengths[plus].min()
        # Written as >79, it lies beyond the class of that label.
        start += wide * (~plus & (entries.counts[part] > 0) & np.isclose(lengths, start)).any()
        lengths = np.where(plus | (lengths > start), round(start, 9), lengths)
    classes.lengths[part], classes.widths[part], classes.plus[part] = lengths, widths, plus
    classes.midpoint[part] = spacing.label == "midpoint"


def _warn(
    found: list[Spacing | None], said: ClassLabel | None, ranged: bool, warnings: Warnings
) -> None:
    if any(each is None for each in found):
        at = "their midpoints" if ranged else "the lengths given"
        warnings.add(
            "irregular_classes",
            f"The classes have no clear widths, so the fish were taken as measured at {at}. "
            "`class_width` overrides it.",
        )
    spaced = [each for each in found if each]
    widths = sorted({width for each in spaced for width in np.unique(each.widths).tolist()})
    named = ", ".join(f"{width:g}" for width in widths[:8])
    if len(widths) > 1:
        warnings.add(
            "irregular_classes",
            f"The classes differ in width ({named}), and each kept its own. If classes were only "
            "left out for being empty, give `class_width`.",
        )
    if spaced and not said:
        kinds = {"midpoints" if each.label == "midpoint" else "lower limits" for each in spaced}
        warnings.add(
            "class_label_assumed",
            f"The file does not say if the lengths are midpoints or lower limits of classes of "
            f"{named}; they were taken as {' and in places as '.join(sorted(kinds))}. That moves "
            "Z, so check it: `class_label` overrides it.",
        )


def _warn_of_open_classes(lengths: Floats, uppers: Floats, warnings: Warnings) -> None:
    if (open_ended := np.isinf(uppers)).any():
        warnings.add(
            "open_class",
            f"The open class at {lengths[open_ended][-1]:g} was taken as one of ordinary width. "
            "If it holds many fish, end the `range` of a catch curve below it.",
        )
