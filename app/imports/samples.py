"""From entries and their labels to samples."""

from typing import Any

import numpy as np
from pydantic import ValidationError

from app import limits
from app.errors import InputError
from app.estimators.arrays import Floats, Ints
from app.imports import body
from app.imports.classes import Classes
from app.imports.factors import Factor, parts_of
from app.imports.layouts.plan import Plan
from app.imports.sheet import Sheet
from app.schemas.imports import Holds, LabelledSample
from app.schemas.parsing import explain
from app.schemas.samples import AgeSample, LengthSample


def sample_sizes(sheet: Sheet, plan: Plan, groups: Factor) -> Floats | None:
    if not plan.sizes:
        return None
    sizes = np.nan_to_num(body.read_numbers(sheet, [plan.sizes], "count")[:, 0])
    summed = np.bincount(groups.numbers, sizes, len(groups.levels))
    return summed.round().clip(max=limits.FISH).astype(float)


def make_samples(
    groups: Factor,
    trips: Factor | None,
    classes: Classes,
    counts: Floats,
    sizes: Floats | None,
    holds: Holds,
) -> list[LabelledSample]:
    """Each length stands once for each trip, with its count, which keeps the answer small."""
    trip_numbers = trips.numbers if trips else np.zeros_like(groups.numbers)
    order = np.lexsort((classes.lengths, groups.numbers * (trip_numbers.max() + 1) + trip_numbers))
    keys = np.array([groups.numbers, trip_numbers, classes.lengths])[:, order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1).any(axis=0))
    if len(groups.levels) > limits.SAMPLES or len(starts) > limits.ENTRIES:
        raise InputError(
            "limit_exceeded",
            f"A file may hold at most {limits.SAMPLES:,} samples, with {limits.ENTRIES:,} entries "
            "in all. Split it, or give `group_by` as year.",
            "/group_by",
        )
    totals, entries = np.add.reduceat(counts[order], starts), order[starts]
    is_open = np.bincount(groups.numbers, classes.plus) > 0
    ids = np.array([level["id"] for level in trips.levels] if trips else [], dtype=object)
    samples = []
    for part in parts_of(groups.numbers[entries]):
        own = entries[part]
        number = groups.numbers[own[0]]
        fields = (_of_ages if holds == "ages" else _of_lengths)(classes, own)
        fields["counts"] = totals[part].clip(max=1e15).tolist()
        if is_open[number]:
            fields["plus_group"] = True
        if trips:
            fields["clusters"] = ids[trip_numbers[own]].tolist()
        if sizes is not None and sizes[number]:
            fields["sample_size"] = int(sizes[number])
        try:
            sample = AgeSample(**fields) if holds == "ages" else LengthSample(**fields)
        except ValidationError as error:
            raise explain(error) from None
        samples.append(LabelledSample(labels=groups.levels[number], sample=sample))
    return samples


def _of_lengths(classes: Classes, own: Ints) -> dict[str, Any]:
    fields: dict[str, Any] = {"lengths": classes.lengths[own].tolist()}
    if np.isnan(widths := classes.widths[own])[0]:
        return fields
    label = "midpoint" if classes.midpoint[own[0]] else "lower"
    # The released client wants a `class_width` beside every `class_label`.
    fields |= {"class_width": float(widths[0]), "class_label": label}
    return fields | ({"widths": widths.tolist()} if np.ptp(widths) else {})


def _of_ages(classes: Classes, own: Ints) -> dict[str, Any]:
    widths = classes.widths[own]
    stated = {"widths": widths.tolist() if np.ptp(widths) else float(widths[0])}
    return {"ages": classes.lengths[own].tolist()} | (stated if (widths != 1).any() else {})
