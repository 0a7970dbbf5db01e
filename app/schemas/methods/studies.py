"""Requests and results of the studies."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from app import limits
from app.schemas.base import (
    Age,
    Duration,
    Length,
    PositiveAmount,
    PositiveLength,
    PositiveRate,
    Rate,
    Schema,
    Seed,
    fault,
    require_not_both,
    sized,
)
from app.schemas.blocks import Growth, Request
from app.schemas.results import Result


class CohortPeriod(Schema):
    duration: Duration
    """In years."""
    m: Rate
    f: Rate


class CohortRequest(Request):
    recruits: PositiveAmount
    periods: Annotated[list[CohortPeriod], sized(1, 1000)]


class CohortFate(Schema):
    start: float
    end: float
    """Years since recruitment."""
    z: float
    survivors: float
    """At the end of the period."""
    catch: float
    natural_deaths: float
    mean_number: float
    exploitation_rate: float


class CohortStudy(Result):
    recruits: float
    periods: list[CohortFate]


class TruncationBiasRequest(Request):
    k: PositiveRate
    m: PositiveRate
    life_spans: Annotated[list[Duration], sized(1, 200)]
    """Years for which a cohort is open to the fishery."""
    fishing_mortalities: Annotated[list[Rate], sized(1, 50)]


class TruncationBiasStudy(Result):
    life_spans: list[float]
    fishing_mortalities: list[float]
    bias_percent: list[list[float]]
    """Of Beverton-Holt's Z: a row for each life span, a column for each F."""


class TransitionBiasRequest(Request):
    growth: Growth
    m: PositiveRate
    lc: Length
    l_upper: PositiveLength
    initial_f: PositiveRate
    """The stock starts at equilibrium with it."""
    increases: Annotated[list[Annotated[float, Field(ge=-1, le=10)]], sized(1, 20)] = [
        0.05,
        0.1,
        0.2,
    ]
    """The shares by which F rises each year."""
    years: Annotated[int, Field(ge=1, le=100)] = 15


class Transition(Schema):
    """Each list runs from year 0, the equilibrium."""

    increase: float
    z: list[float]
    mean_length: list[float]
    beverton_holt: list[float | None]
    ehrhardt_ault: list[float | None]
    """The bias of each estimator, in percent of that year's Z."""


class TransitionBiasStudy(Result):
    cases: list[Transition]


class SensitivityRequest(Request):
    growth: Growth
    mean_length: PositiveLength
    lc: Length
    l_upper: PositiveLength | None = None
    """With it, Z is Ehrhardt-Ault's; without, Beverton-Holt's."""
    percents: Annotated[list[Annotated[float, Field(gt=-100, le=1000)]], sized(1, 200)] = [
        *(-40, -20, -10, -5, -1, 1, 5, 10, 20, 40)
    ]


class SensitivityStudy(Result):
    z: float
    percents: list[float]
    change_percent: dict[str, list[float | None]]
    """For each input, the change in Z at each of `percents`; null where Z is undefined."""


class AgeLimits(Schema):
    first: Age
    last: Age
    t0_se: Age | None = None


class MonteCarloRequest(Request):
    growth: Growth
    mean_length: PositiveLength
    lc: Length | None = None
    l_upper: PositiveLength | None = None
    lc_se: Length | None = None
    l_upper_se: Length | None = None
    ages: AgeLimits | None = None
    """The ages at Lc and Lλ, in place of those lengths, which then vary with growth."""
    draws: Annotated[int, Field(ge=10, le=limits.RESAMPLES)] = 5000
    seed: Seed = 0

    @model_validator(mode="after")
    def _limits_given_once(self) -> Self:
        for name in ("lc", "l_upper"):
            require_not_both(self, name, "ages")
            require_not_both(self, f"{name}_se", "ages")
            if self.ages is None and getattr(self, name) is None:
                raise fault(name, "Give both `lc` and `l_upper`, or else `ages`.")
        if self.ages and not self.growth.t0 <= self.ages.first < self.ages.last:
            raise fault("ages", "`first` must be below `last`, and not below `growth.t0`.")
        return self


class Spread(Schema):
    """A draw whose mean length is too high for any positive Z counts as 0."""

    mean: float | None
    sd: float | None
    cv_percent: float | None
    undefined: int
    """Draws without a positive Z."""


class MonteCarloCase(Schema):
    varying: list[str]
    beverton_holt: Spread
    ehrhardt_ault: Spread


class MonteCarloStudy(Result):
    draws: int
    seed: int
    cases: list[MonteCarloCase]
    correlation_of: list[str]
    """The order of the rows and columns of `correlation`."""
    correlation: list[list[float | None]]
    """Of the draws in the last case; null for an input that does not vary."""
