"""From entries and their labels to samples."""

from typing import Any

import numpy as np

from app import limits
from app.errors import InputError
from app.estimators.arrays import Floats
from app.imports import body
from app.imports.classes import Classes
from app.imports.factors import Factor
from app.imports.layouts.readings import TIME_ROLES, Plan
from app.imports.sheet import Sheet
from app.schemas.imports import LabelledSample
from app.schemas.problems import Warnings
from app.schemas.samples import LengthSample


def sample_sizes(sheet: Sheet, plan: Plan, groups: Factor, warnings: Warnings) -> Floats | None:
    named = [column for column in sheet.columns if column.role == "sample_size"]
    if plan.layout != "classes-across" or not named:
        return None
    warnings.add(
        "sample_size_assumed",
        f'Column "{named[0].name}" was taken as `sample_size`, the number of independent fish.',
    )
    sizes = np.nan_to_num(body.read_numbers(sheet, named[:1], "count")[:, 0])
    return np.bincount(groups.numbers, sizes).round().clip(max=limits.FISH).astype(float)


def _plus_groups(groups: Factor, classes: Classes, counts: Floats) -> Floats:
    """The label of each sample's plus group, which is infinite if it has none."""
    labels = np.full(len(groups.levels), np.inf)
    if (plus := classes.plus) is not None and classes.width:
        np.minimum.at(labels, groups.numbers[plus], classes.lengths[plus])
        # Written as >79, it lies beyond the class of that label.
        shadowed = ~plus & (counts > 0) & np.isclose(classes.lengths, labels[groups.numbers])
        labels[np.unique(groups.numbers[shadowed])] += classes.width
    return labels.round(9)


def make_samples(
    groups: Factor, trips: Factor | None, classes: Classes, counts: Floats, sizes: Floats | None
) -> list[LabelledSample]:
    """Each length stands once for each trip, with its count, which keeps the answer small."""
    trip_numbers = trips.numbers if trips else np.zeros_like(groups.numbers)
    open_from = _plus_groups(groups, classes, counts)
    labels = np.minimum(
        classes.lengths
        if classes.plus is None
        else np.where(classes.plus, np.inf, classes.lengths),
        open_from[groups.numbers],
    )
    order = np.lexsort((labels, trip_numbers, groups.numbers))
    keys = np.array([groups.numbers, trip_numbers, labels])[:, order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1).any(axis=0))
    if len(groups.levels) > limits.SAMPLES or len(starts) > limits.ENTRIES:
        raise InputError(
            "limit_exceeded",
            f"A file may hold at most {limits.SAMPLES:,} samples, with {limits.ENTRIES:,} entries "
            "in all. Split it, or give `group_by` as year.",
            "/group_by",
        )
    totals, (group, trip, lengths) = np.add.reduceat(counts[order], starts), keys[:, starts]
    samples = []
    for part in np.split(np.arange(len(starts)), np.flatnonzero(np.diff(group)) + 1):
        number = int(group[part[0]])
        fields: dict[str, Any] = {
            "lengths": lengths[part].tolist(),
            "counts": totals[part].clip(max=1e15).tolist(),
        }
        if classes.width:
            fields |= {"class_width": classes.width, "class_label": classes.label}
        if np.isfinite(open_from[number]):
            fields["plus_group"] = True
        if trips:
            fields["clusters"] = [trips.levels[int(each)]["id"] for each in trip[part]]
        if sizes is not None and sizes[number]:
            fields["sample_size"] = int(sizes[number])
        samples.append(LabelledSample(labels=groups.levels[number], sample=LengthSample(**fields)))
    return samples


def warn_of_gaps(sheet: Sheet, samples: list[LabelledSample], warnings: Warnings) -> None:
    for skipped in sheet.skipped:
        if skipped.reason != "blank":
            rows = ", ".join(map(str, skipped.rows[:8])) + (", …" if skipped.count > 8 else "")
            warnings.add(
                "rows_skipped", f"Rows skipped: {skipped.count}, as {skipped.reason} (row {rows})."
            )
    if empty := [each.labels for each in samples if not any(each.sample.counts or ())]:
        first = ", ".join(f"{name} {value}" for name, value in empty[0].items())
        warnings.add(
            "empty_sample",
            f"Samples without fish: {len(empty)}. The first is {first or 'unlabelled'}.",
        )
    if any(
        count % 1
        for each in samples
        if not each.sample.sample_size
        for count in each.sample.counts or ()
    ):
        warnings.add(
            "no_sample_size",
            "Some counts are not whole, so they are raised or are shares. Intervals need each "
            "sample's `sample_size`, the fish really measured.",
        )


def warn_of_unused_columns(
    sheet: Sheet, plan: Plan, samples: list[LabelledSample], warnings: Warnings
) -> None:
    """Beside columns of samples or classes, one that is passed over may have held fish."""
    if plan.layout in ("fish-rows", "count-rows"):
        return
    unused = [
        column
        for column in sheet.columns
        if column not in (plan.length, *plan.data)
        and column.holds != "nothing"
        and column.role not in ("summary", "sample_size", "unit", "trip", *TIME_ROLES)
        and column.name.casefold() not in samples[0].labels
    ]
    if unused:
        warnings.add("columns_skipped", f"Columns not read: {sheet.column_names(unused)}.")
