"""The probability that fishing is too heavy."""

import numpy as np
from scipy.special import ndtr, ndtri

from app.estimators.arrays import Floats, Mask
from app.resampling.bootstrap import Values
from app.schemas.headline import Reference, Status
from app.schemas.results import Estimate

# What F/M is among fished stocks, before any data: lognormal, 95% of it from a seventh to seven.
USUAL_F_OVER_M, USUAL_LOG_SD = 1.0, 1.0


def status_of(result: Estimate, draws: Values, reference: Reference) -> Status | None:
    """From the estimate's own draws if there are any, and otherwise from its interval."""
    if "spr" in draws:
        below = _weighed_share(draws["spr"] < reference.spr, draws["f_over_m"])
        return Status(measure="spr", reference=reference.spr, probability_overfishing=below)
    if "f_over_m" in draws:
        above: float | None = float(np.mean(draws["f_over_m"] > reference.f_over_m))
    else:
        above = _from_interval(result, reference.f_over_m)
    if above is None:
        return None
    return Status(measure="f_over_m", reference=reference.f_over_m, probability_overfishing=above)


def _weighed_share(event: Mask, f_over_m: Floats) -> float:
    """Draws are even-handed in log Z, so many have an F that is negative or next to none.

    SPR's reference lies near those, and counted in full they would clear too many stocks.
    """
    fished = f_over_m > 0
    ratio = f_over_m[fished]
    usual = np.exp(-((np.log(ratio / USUAL_F_OVER_M) / USUAL_LOG_SD) ** 2) / 2)
    # The last factor carries a density in log F/M over to log Z/M.
    weights = usual * (1 + ratio) / ratio
    return float(np.average(event[fished], weights=weights)) if weights.any() else 0.0


def _from_interval(result: Estimate, reference: float) -> float | None:
    """Z/M is taken as lognormal on each side. None if the interval cannot tell."""
    ratio, interval = result.estimates.get("f_over_m"), result.interval
    if not (ratio and interval and ratio.value > -1):
        return None
    limit = ratio.lower if ratio.value > reference else ratio.upper
    if limit is None or limit <= -1 or limit == ratio.value:
        return None
    error = abs(np.log1p(limit) - np.log1p(ratio.value)) / ndtri((1 + interval.level) / 2)
    return float(ndtr((np.log1p(ratio.value) - np.log1p(reference)) / error))
