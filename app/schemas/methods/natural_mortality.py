"""The request and result of the empirical formulas for M."""

from typing import Annotated, Literal

from pydantic import Field

from app.schemas.base import Duration, Schema
from app.schemas.blocks import Growth, ResampledRequest
from app.schemas.results import Estimate


class LifeHistory(Schema):
    growth: Growth | None = None
    temperature: Annotated[float, Field(ge=-3, le=45)] | None = None
    """Mean annual water temperature in °C."""
    schooling: bool = False
    max_age: Duration | None = None
    """Longevity in years."""
    age_at_maturity: Duration | None = None
    """The age at which half the fish are mature."""
    taxon: Literal["fish", "mollusc", "other"] = "fish"


class NaturalMortalityRequest(LifeHistory, ResampledRequest):
    pass


class NaturalMortalityEstimate(Estimate):
    left_out: dict[str, str]
    """Each formula that was not applied, and why."""
