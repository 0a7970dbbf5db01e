"""Requests for the methods that work on one length sample."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

from app.schemas.base import (
    Length,
    PositiveLength,
    PositiveRate,
    Rate,
    fault,
    require_not_both,
    sized,
)
from app.schemas.blocks import Growth, MortalityRequest
from app.schemas.samples import LengthSample, LengthsOrSummary, SummarySample


def _rising(limits: list[float]) -> list[float]:
    if limits[0] >= limits[1]:
        raise ValueError("give the range as [from, to], the smaller length first")
    return limits


Range = Annotated[list[Length], sized(2, 2), AfterValidator(_rising)]


class MeanLengthRequest(MortalityRequest):
    growth: Growth
    sample: LengthsOrSummary
    lc: Length | None = None
    """The length from which fish are fully selected; chosen from the lengths if left out."""

    def require_lc_for_summary(self) -> None:
        if isinstance(self.sample, SummarySample) and self.lc is None:
            raise fault("lc", "Lc cannot be chosen from a mean alone. Give `lc`, or the lengths.")


class BevertonHoltRequest(MeanLengthRequest):
    l50: Length | None = None
    """The length at 50% retention, in place of `lc`: the mean is then of the whole catch."""

    @model_validator(mode="after")
    def _one_lower_limit(self) -> Self:
        require_not_both(self, "lc", "l50")
        if self.l50 is None:
            self.require_lc_for_summary()
        return self


class EhrhardtAultRequest(MeanLengthRequest):
    l_upper: PositiveLength | None = None
    """Lλ, the largest length that the gear catches; by default the largest fish."""
    sample_maxima: Annotated[list[PositiveLength], sized(3, 1000)] | None = None
    """The largest fish of each of several samples, from which to estimate Lλ."""

    @model_validator(mode="after")
    def _both_limits(self) -> Self:
        require_not_both(self, "l_upper", "sample_maxima")
        self.require_lc_for_summary()
        if isinstance(self.sample, SummarySample) and not (self.l_upper or self.sample_maxima):
            raise fault(
                "l_upper",
                "A mean does not show the largest fish. Give `l_upper` or `sample_maxima`.",
            )
        return self


class RangeRequest(MortalityRequest):
    sample: LengthSample
    range: Range | None = None
    """[from, to]: the classes wholly inside it are fitted. Chosen if left out."""
    lc: Length | None = None
    """In place of `range`: where it starts, leaving its end to be chosen."""

    @model_validator(mode="after")
    def _one_start(self) -> Self:
        require_not_both(self, "range", "lc")
        return self


class PowellWetherallRequest(RangeRequest):
    cutoffs: Annotated[list[Length], sized(3, 200)] | None = None
    """The cut-off lengths, in place of `range`."""
    weighting: Literal["count", "variance", "none"] = "count"
    """Weigh each mean by its number of fish, by the inverse of its variance, or not at all."""
    k: PositiveRate | None = None
    """K per year, which turns Z/K into Z."""
    k_se: Rate | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        require_not_both(self, "range", "cutoffs")
        require_not_both(self, "lc", "cutoffs")
        if self.k is None and (self.k_se is not None or self.natural_mortality):
            raise fault("k", "Give `k`: `k_se` and `natural_mortality` need Z, not only Z/K.")
        if self.k and (self.k_se or 0) > 2 * self.k:
            raise fault("k_se", "`k_se` is over twice `k`. Give it per year, not as a percentage.")
        return self


class JonesVanZalingeRequest(RangeRequest):
    growth: Growth


class LengthCatchCurveRequest(RangeRequest):
    growth: Growth
    fit: Literal["likelihood", "least-squares"] = "likelihood"
