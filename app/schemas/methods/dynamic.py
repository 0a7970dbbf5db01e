"""The request and result of the dynamic catch curve."""

import datetime
from typing import Annotated, Self

from pydantic import Field, model_validator

from app import limits
from app.schemas.base import Length, PositiveLength, Schema, Time, fault, require_not_both, sized
from app.schemas.blocks import Growth, MortalityRequest
from app.schemas.methods.variable_growth import LinfCv, Maturity
from app.schemas.results import Estimate, Point, Quantity
from app.schemas.samples import LengthSample


class TimedSample(Schema):
    year: Annotated[int, Field(ge=-9999, le=9999)] | None = None
    date: datetime.date | Time | None = None
    """2021-06-15, or a decimal year, in place of `year`."""
    sample: LengthSample

    @model_validator(mode="after")
    def _one_time(self) -> Self:
        require_not_both(self, "year", "date")
        if self.year is None and self.date is None:
            raise fault("year", "Give the sample's `year`, or else its `date`.")
        return self


class Dome(Schema):
    """Selection falls above `start`, as a normal curve."""

    start: Length
    sd: PositiveLength


class DynamicCatchCurveRequest(MortalityRequest):
    growth: Growth
    samples: Annotated[list[TimedSample], sized(1, limits.SAMPLES)]
    """In any order, with gaps or several in a year."""
    maturity: Maturity | None = None
    """With `natural_mortality`, it adds SPR."""
    linf_cv: LinfCv = 0.1
    """About how much L∞ varies between fish; the lengths refine it."""
    dome: Dome | None = None


class DynamicYear(Schema):
    year: int
    z: Quantity
    """Of fully selected fish."""
    f: Quantity | None = None
    f_over_m: Quantity | None = None
    spr: Quantity | None = None
    """What that year's F and selection would lead to, were they kept up."""
    recruitment: Quantity
    """The year class hatched in that year, relative to the median."""
    l50: Quantity
    n: float
    """Fish, in the scale of the counts; 0 for a year without samples."""


class Change(Schema):
    years: int
    """How many years before the latest the comparison starts: five, or as many as there are."""
    ratio: Quantity
    """The latest Z over that year's."""
    probability_rising: float


class YearFit(Schema):
    year: int
    points: list[Point]
    """Fish by class midpoint. The first and last class are open."""


class DynamicEstimate(Estimate):
    years: list[DynamicYear]
    """Every year from the first sampled to the last."""
    change: Change | None
    """Null for a single year."""
    fits: list[YearFit]
