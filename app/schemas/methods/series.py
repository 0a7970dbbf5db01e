"""Requests and results for the methods that follow a stock through time."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from app import limits
from app.schemas.base import (
    Amount,
    Length,
    PositiveLength,
    PositiveRate,
    Rate,
    Schema,
    Time,
    fault,
    require_not_both,
    require_same_length,
    sized,
)
from app.schemas.blocks import Growth, MortalityRequest, ResampledRequest
from app.schemas.results import Estimate, Point, Quantity

MOST_CHANGES = 4
Changes = Annotated[int, Field(ge=0, le=MOST_CHANGES)]


class TimeSeries(Schema):
    times: Annotated[list[Time], sized(1, limits.SERIES)]
    """Decimal years, in any order and spacing; repeats are allowed."""
    sample_sizes: Annotated[list[Amount | None], sized(1, limits.SERIES)] | None = None
    """Weights for the observations; equal if left out."""


class MeanLengthSeries(TimeSeries):
    mean_lengths: Annotated[list[PositiveLength | None], sized(1, limits.SERIES)]
    """Of the fish from Lc up; null for a gap."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_same_length(self, "times", "mean_lengths", "sample_sizes")
        return self


class IndexSeries(TimeSeries):
    """Catch rates of the fish from Lc up."""

    values: Annotated[list[Amount | None], sized(1, limits.SERIES)]
    errors: Literal["lognormal", "normal"] = "lognormal"
    kind: Literal["numbers", "weight"] = "numbers"
    weight_exponent: Annotated[float, Field(ge=1, le=5)] = 3
    """b in weight = a·length^b."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_same_length(self, "times", "values", "sample_sizes")
        return self


class GedamkeHoenigRequest(MortalityRequest):
    growth: Growth
    lc: Length
    series: MeanLengthSeries
    index: IndexSeries | None = None
    changes: Changes | None = None
    """How often Z changed; if left out, chosen by `criterion` from 0 to `max_changes`."""
    max_changes: Changes = 2
    criterion: Literal["bic", "aic"] = "bic"
    change_times: Annotated[list[Time], sized(0, MOST_CHANGES)] | None = None
    """Holds the changes at these times."""
    min_gap: Annotated[float, Field(ge=0, le=1000)] = 3
    """The fewest years between two changes that are estimated."""
    z_bounds: Annotated[list[PositiveRate], sized(2, 2)] = [0.01, 10]

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.z_bounds[0] >= self.z_bounds[1]:
            raise fault("z_bounds", "Give the bounds as [lowest, highest].")
        if self.change_times is not None:
            if self.changes not in (None, len(self.change_times)):
                raise fault("changes", "`changes` differs from the number of `change_times`.")
            if len(set(self.change_times)) < len(self.change_times):
                raise fault("change_times", "Give each change time once.")
        return self


class Period(Schema):
    start: float
    end: float
    z: Quantity


class ModelComparison(Schema):
    changes: int
    log_likelihood: float
    """Without constants, so only differences have meaning."""
    aic: float
    bic: float
    p_value: float | None
    """Of the likelihood ratio against one change fewer. Approximate, and tends to be too small."""
    p_value_approximate: bool
    selected: bool
    z: list[float]
    change_times: list[float]


class ProfilePoint(Schema):
    time: float
    log_likelihood: float


class GedamkeHoenigEstimate(Estimate):
    """The intervals take the chosen number of changes as right."""

    periods: list[Period]
    change_times: list[Quantity]
    models: list[ModelComparison]
    profiles: list[list[ProfilePoint]]
    """For each estimated change, the best likelihood with that change held at each time."""
    index_points: list[Point] | None = None


class ZOnEffortRequest(ResampledRequest):
    effort: Annotated[list[Amount | None], sized(1, limits.YEARS)]
    """Null for a gap."""
    z: Annotated[list[Rate | None], sized(1, limits.YEARS)] | None = None
    mean_lengths: Annotated[list[PositiveLength | None], sized(1, limits.YEARS)] | None = None
    """In place of `z`, with `growth` and `lc`."""
    growth: Growth | None = None
    lc: Length | None = None
    times: Annotated[list[Time], sized(1, limits.YEARS)] | None = None
    """Labels for the years; 1, 2, 3… if left out."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name in ("mean_lengths", "growth", "lc"):
            require_not_both(self, "z", name)
            if self.z is None and getattr(self, name) is None:
                raise fault(name, "Give `z`, or else all of `mean_lengths`, `growth` and `lc`.")
        require_same_length(self, "effort", "z", "mean_lengths", "times")
        return self


class MeanLengthEffortRequest(ResampledRequest):
    growth: Growth
    lc: Length
    series: MeanLengthSeries
    effort: Annotated[list[Amount], sized(1, limits.YEARS)]
    """One for each time. It holds from that time until the next."""
    initial_effort: Amount | None = None
    """The effort that the stock was used to before the series; by default the first."""
    fixed_m: PositiveRate | None = None
    """M, to estimate q alone."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self.effort) != len(self.series.times):
            raise fault(
                "effort", f"Give one effort for each of the {len(self.series.times)} times."
            )
        if len(set(self.series.times)) < len(self.series.times):
            raise fault("series", "Give each time once, as each has its own effort.")
        return self


class Year(Schema):
    time: float
    effort: float | None
    z: Quantity | None
    f: Quantity | None
    """q times the effort."""
    f_from_z: Quantity | None = None
    """That year's own Z less M, from `z-on-effort`."""


class EffortEstimate(Estimate):
    years: list[Year]
