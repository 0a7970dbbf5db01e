"""Samples of lengths and of ages."""

from typing import Annotated, Literal, Self

from pydantic import Discriminator, Tag, model_validator

from app import limits
from app.schemas.base import (
    Age,
    Amount,
    Duration,
    Length,
    PositiveLength,
    SampleSize,
    Schema,
    Text,
    fault,
    require_not_both,
    require_same_length,
    sized,
)

ClassLabel = Literal["lower", "midpoint"]
# Labels such as 0.33 and 0.67 are rounded; beyond this share of a class they are off the grid.
LABEL_ROUNDING = 0.03


class CountedSample(Schema):
    counts: Annotated[list[Amount], sized(1, limits.ENTRIES)] | None = None
    """Fish at each entry; one each if left out."""
    clusters: Annotated[list[Text | int | float], sized(1, limits.ENTRIES)] | None = None
    """The trip or haul of each entry. Fish caught together are alike, so give it if known."""
    sample_size: SampleSize | None = None
    """Fish really measured, when the counts are raised or are percentages."""


class LengthSample(CountedSample):
    """Single measurements, or length classes when `class_width` or `widths` is given."""

    lengths: Annotated[list[Length], sized(1, limits.ENTRIES)]
    """In any order. Repeats add up, and classes left out are empty."""
    class_width: PositiveLength | None = None
    class_label: ClassLabel | None = None
    """Whether `lengths` are the classes' lower limits or their midpoints."""
    widths: Annotated[list[PositiveLength], sized(1, limits.ENTRIES)] | None = None
    """One for each entry, for unequal classes, in place of `class_width`.

    `class_width` may repeat the first of them, for clients that expect one.
    """
    plus_group: bool = False
    """Whether the last class also holds all longer fish, as "34+" does."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_same_length(self, "lengths", "counts", "clusters", "widths")
        if not self.widths or self.class_width != self.widths[0]:
            require_not_both(self, "class_width", "widths")
        classed = self.class_width or self.widths
        if classed and not self.class_label:
            raise fault(
                "class_label",
                'Say whether the lengths are "lower" limits or "midpoint"s of their classes: '
                "the two give different Z.",
            )
        if self.class_label and not classed:
            raise fault(
                "class_width",
                "Give the width of the classes, or leave out `class_label` for single fish.",
            )
        if self.plus_group and not classed:
            raise fault("plus_group", "A plus group is a class. Give `class_width` or `widths`.")
        return self

    @property
    def fish(self) -> float:
        return sum(self.counts) if self.counts else len(self.lengths)


class SummarySample(Schema):
    """The mean length of the fish from Lc up."""

    mean_length: PositiveLength
    n: SampleSize | None = None
    """Fish behind the mean. An interval needs it."""
    sd: Length | None = None
    """Standard deviation of their lengths; by default the one that the model implies."""


def _kind(sample: object) -> str:
    is_summary = isinstance(sample, dict) and "mean_length" in sample
    return "Summary" if is_summary or isinstance(sample, SummarySample) else "Lengths"


LengthsOrSummary = Annotated[
    Annotated[LengthSample, Tag("Lengths")] | Annotated[SummarySample, Tag("Summary")],
    Discriminator(_kind),
]


class AgeSample(CountedSample):
    """Single ages or age classes."""

    ages: Annotated[list[Age], sized(1, limits.ENTRIES)]
    """Lower limits in years, in any order. Repeats add up, and ages left out are empty."""
    widths: Duration | Annotated[list[Duration], sized(1, limits.ENTRIES)] = 1
    """Years that a class spans: one number, or one for each entry."""
    plus_group: bool = False
    """Whether the oldest class also holds all older fish."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_same_length(self, "ages", "counts", "clusters", "widths")
        return self

    @property
    def fish(self) -> float:
        return sum(self.counts) if self.counts else len(self.ages)


class AgedFish(Schema):
    """The age and the length of each fish."""

    ages: Annotated[list[Age], sized(1, limits.AGED_FISH)]
    lengths: Annotated[list[Length], sized(1, limits.AGED_FISH)]
    clusters: Annotated[list[Text | int | float], sized(1, limits.AGED_FISH)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_same_length(self, "ages", "lengths", "clusters")
        return self


def _measure(sample: object) -> str:
    aged = isinstance(sample, dict) and "ages" in sample
    return "Ages" if aged or isinstance(sample, AgeSample) else "Lengths"


LengthsOrAges = Annotated[
    Annotated[LengthSample, Tag("Lengths")] | Annotated[AgeSample, Tag("Ages")],
    Discriminator(_measure),
]
