"""The classes of a file's ages."""

import numpy as np

from app.imports.classes import Classes
from app.imports.entries import Entries
from app.imports.spacing import Spacing
from app.schemas.imports import ImportOptions
from app.schemas.problems import Warnings

# Ages are read to the month at the finest.
FINEST_YEARS = 1 / 13


def age_classes(entries: Entries, options: ImportOptions, warnings: Warnings) -> Classes:
    ages, uppers = np.where(entries.uppers == -np.inf, 0, entries.lengths), entries.uppers
    plus = uppers == np.inf
    # 0+, 1+, 2+ and so on are plain ages: fish in their first, second or third year.
    plus &= len(np.unique(ages[plus])) == 1 and ages[plus][0] >= ages.max()
    ranged, width = np.isfinite(uppers), options.class_width
    widths = np.full(len(ages), width or 1.0)
    if ranged.any() and not width:
        # 0-1 and 2-3 each hold two ages; 0-1 and 1-2 hold one.
        inclusive = not np.isin(uppers[ranged], ages).any()
        widths = np.where(ranged, uppers - ages + inclusive, 1.0)
    elif not width and (ages % 1).any():
        found = Spacing.of(ages, np.full(len(ages), np.nan), entries.counts, "lower")
        repeated = entries.counts.sum() > 3 * len(np.unique(ages))
        if found and found.widths.min() >= FINEST_YEARS and repeated:
            widths = found.widths_at(ages)
        else:
            ages = np.floor(ages)
            warnings.add(
                "irregular_classes",
                "The ages are not in classes, so they were rounded down to whole years. "
                "`class_width` sets another step.",
            )
    elif width and np.ptp(np.round(ages / width, 6) % 1):
        ages = (np.floor(ages / width + 1e-9) * width).round(9)
    if options.class_label == "midpoint":
        ages = (ages - widths / 2).clip(0)
    if plus.any():
        warnings.add("open_class", f"Age {ages[plus][0]:g} was taken as a plus group, open above.")
    return Classes(ages, widths, np.zeros(len(ages), bool), plus)
