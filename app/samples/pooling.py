"""Pooling a stock's dated samples, with their trips or dates kept as clusters."""

import re
from collections import defaultdict
from dataclasses import dataclass

from app import limits
from app.errors import InputError
from app.schemas.assessments import Pool
from app.schemas.base import Labels
from app.schemas.imports import LabelledSample
from app.schemas.samples import LengthSample

TIME_LABELS = ("year", "month", "day", "date")


@dataclass(frozen=True)
class Group:
    labels: Labels
    members: list[LabelledSample]

    def sample(self) -> LengthSample:
        if len(self.members) == 1:
            return self.members[0].sample
        samples = [member.sample for member in self.members]
        if len({sample.class_width for sample in samples}) > 1:
            raise InputError(
                "irregular_classes",
                "Samples with different class widths cannot be pooled. Regroup them to one width, "
                'or send `pool: "none"`.',
            )
        clusters = [
            f"{[member.labels.get(name) for name in TIME_LABELS]} {trip!r}"
            for member in self.members
            for trip in member.sample.clusters or [""] * len(member.sample.lengths)
        ]
        return joined(samples).model_copy(update={"clusters": clusters})


def joined(samples: list[LengthSample]) -> LengthSample:
    """All the fish together; as single fish at class midpoints if the classes differ."""
    widths = {sample.class_width for sample in samples}
    width = widths.pop() if len(widths) == 1 else None
    counts = [sample.counts or [1.0] * len(sample.lengths) for sample in samples]
    sizes = [
        sample.sample_size or (sum(part) if all(count % 1 == 0 for count in part) else None)
        for sample, part in zip(samples, counts, strict=True)
    ]
    stated = any(sample.sample_size for sample in samples) and None not in sizes
    return LengthSample.model_construct(
        lengths=[length + _to_midpoint(sample) for sample in samples for length in sample.lengths],
        counts=[count for part in counts for count in part],
        class_width=width,
        class_label="midpoint" if width else None,
        sample_size=min(round(sum(filter(None, sizes))), limits.FISH) if stated else None,
    )


def _to_midpoint(sample: LengthSample) -> float:
    return (sample.class_width or 0) / 2 if sample.class_label == "lower" else 0


def has_fish(sample: LengthSample) -> bool:
    return sample.counts is None or sum(sample.counts) >= 1e-12


def year_of(labels: Labels) -> int | None:
    found = re.match(r"[0-9]{4}(?![0-9])", str(labels.get("year") or labels.get("date")))
    return int(found[0]) if found else None


def pool(samples: list[LabelledSample], by: Pool) -> list[Group]:
    """An empty or undated sample stays a group of its own. Groups keep the order given."""
    groups: dict[object, list[LabelledSample]] = defaultdict(list)
    labels: dict[object, Labels] = {}
    for number, each in enumerate(samples):
        key: object = number
        pooled = each.labels
        if by != "none" and has_fish(each.sample) and (year := year_of(each.labels)):
            others = {name: value for name, value in each.labels.items() if name not in TIME_LABELS}
            pooled = {"year": year} | (_month(each.labels) if by == "month" else {}) | others
            key = frozenset(pooled.items())
        groups[key].append(each)
        labels[key] = pooled
    return [Group(labels[key], members) for key, members in groups.items()]


def _month(labels: Labels) -> Labels:
    dated = re.match(r"[0-9]{4}-([0-9]{2})", str(labels.get("date")))
    return {"month": int(dated[1]) if dated else labels.get("month")}
