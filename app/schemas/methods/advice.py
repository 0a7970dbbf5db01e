"""Requests and results for the methods that judge fishing."""

from typing import Annotated, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from app.schemas.base import Length, PositiveLength, Rate, Schema, fault, sized
from app.schemas.blocks import Growth, MortalityRequest, NaturalMortality, ResampledRequest
from app.schemas.results import Estimate, Quantity
from app.schemas.samples import LengthSample


class Ogive(Schema):
    """Logistic by length, or without `l95` a knife edge."""

    l50: PositiveLength
    l95: PositiveLength | None = None

    @model_validator(mode="after")
    def _rising(self) -> Self:
        if self.l95 is not None and self.l95 <= self.l50:
            raise fault("l95", "`l95` must be above `l50`. Leave it out for a knife edge.")
        return self


class Weight(Schema):
    """a·L^b, with L in the request's unit."""

    a: Annotated[float, Field(ge=1e-15, le=1e6)] | None = None
    """Without it, weights are shares of W∞."""
    b: Annotated[float, Field(ge=1, le=5)] = 3


class FishingMortality(Schema):
    value: Rate
    se: Rate | None = None


class PerRecruitRequest(ResampledRequest):
    growth: Growth
    natural_mortality: NaturalMortality
    selectivity: Ogive
    maturity: Ogive | None = None
    weight: Weight = Weight()
    recruit_length: Length = 0
    f: FishingMortality | None = None
    """Today's, on fully selected fish."""
    fishing_mortalities: Annotated[list[Rate], sized(1, 500)] | None = None
    """For the grid; by default from 0 to 5·M."""
    capture_lengths: Annotated[list[PositiveLength], sized(1, 100)] | None = None
    """Other values of L50 to try. Each keeps L95 − L50."""


class WithYield(Schema):
    """`yield` is a word of Python's own, so there it is `yield_`."""

    model_config = ConfigDict(serialize_by_alias=True, validate_by_name=True)


class YieldGrid(WithYield):
    """Each table has a row for each capture length, and a column for each F."""

    fishing_mortalities: list[float]
    capture_lengths: list[float]
    yield_: list[list[float]] = Field(alias="yield")
    biomass: list[list[float]]
    exploited_biomass: list[list[float]]
    spr: list[list[float]] | None = None


class Capture(Schema):
    """Where today's F would lead in the long run, with this L50."""

    l50: float
    relative_yield: Quantity | None = None
    """Over that with today's gear."""
    spr: Quantity | None = None


class PerRecruitEstimate(Estimate):
    grid: YieldGrid
    captures: list[Capture] = []
    """With `f`."""


class LengthIndicatorsRequest(MortalityRequest):
    sample: LengthSample
    growth: Growth
    maturity: Ogive
    regroup: PositiveLength | None = None
    """A class width; the limits are its multiples. Chosen for single fish if left out."""
    first_capture: PositiveLength | None = None
    """By default the first class with half the count of the fullest."""


class Threshold(Schema):
    limit: float
    met: bool
    """By the estimate alone."""
    verdict: Literal["met", "missed", "uncertain"]
    """Uncertain if the interval holds the limit, or a plus group may be why it was missed."""


class IndicatorsEstimate(Estimate):
    thresholds: dict[str, Threshold]


class LengthCohortRequest(MortalityRequest):
    sample: LengthSample
    """A year's catch."""
    growth: Growth
    natural_mortality: NaturalMortality
    weight: Weight = Weight()
    terminal_exploitation_rate: Annotated[float, Field(ge=0.01, le=0.99)] = 0.5
    """F/Z in the plus group."""
    plus_group_from: PositiveLength | None = None
    """By default the last class limit up to 0.7 L∞."""
    lc: Length | None = None
    """The overall F is of the fish from here up."""
    fit: Literal["jones", "exact"] = "jones"


class CohortClass(WithYield):
    lower: float
    upper: float | None
    """Null for the plus group."""
    catch: float
    survivors: float
    """The fish that reach `lower` each year."""
    mean_number: float
    f: float
    f_lower: float | None
    f_upper: float | None
    z: float
    biomass: float
    yield_: float = Field(alias="yield")
    depends_on_terminal: bool
    """Whether F differs by over 20% between terminal rates of 0.25 and 0.75."""


class LengthCohortEstimate(Estimate):
    classes: list[CohortClass]
