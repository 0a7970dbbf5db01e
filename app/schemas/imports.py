"""Options for reading a file, and what was read from it."""

from typing import Annotated, Literal

from pydantic import Field

from app.schemas.base import Labels, PositiveLength, Schema, Text, Unit
from app.schemas.problems import Notice
from app.schemas.samples import ClassLabel, LengthSample

Layout = Literal["fish-rows", "count-rows", "classes-down", "classes-across", "fish-columns"]
Columns = Annotated[list[Text], Field(max_length=20)]


class ImportOptions(Schema):
    """Each option overrides what is detected. Name a column by its header or its number from 1."""

    layout: Layout | None = None
    sheet: Text | None = None
    length_column: Text | None = None
    count_column: Text | None = None
    date_column: Text | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    group_by: Columns | None = None
    cluster_by: Columns | None = None
    class_width: PositiveLength | None = None
    class_label: ClassLabel | None = None
    unit: Unit | None = None


class LabelledSample(Schema):
    labels: Labels = Field(default_factory=dict)
    """What sets this sample apart, such as `year`, `date` (ISO 8601) or `sex`."""
    sample: LengthSample


class Imported(Schema):
    layout: Layout
    unit: Unit
    samples: list[LabelledSample]
    rows_read: int
    rows_skipped: int
    warnings: list[Notice]
