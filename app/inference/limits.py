"""Limits that would mislead are not given."""

from dataclasses import dataclass

from app.estimators.arrays import SLACK
from app.schemas.results import Quantity

# A limit further than this many times from Z tells nobody anything.
USEFUL_RATIO = 5
WITH_Z = ("z", "z_over_k", "z_beverton_holt", "f", "exploitation_rate", "f_over_m")
AGAINST_Z = ("survival", "spr")
OTHER_SIDE = {"lower": "upper", "upper": "lower"}


@dataclass(frozen=True)
class Withheld:
    missed: tuple[str, ...] = ()
    """Quantities that lie outside their own limits."""
    useless: tuple[str, ...] = ()
    """The sides on which the data do not limit Z."""
    above_ceiling: tuple[str, ...] = ()


def withhold(
    estimates: dict[str, Quantity], ceilings: dict[str, float]
) -> tuple[dict[str, Quantity], Withheld]:
    """`ceilings` are values that some quantities cannot pass."""
    missed = [name for name, quantity in estimates.items() if _misses(quantity)]
    z = estimates.get("z") or estimates.get("z_over_k")
    useless = _useless_sides(z) if z and not _misses(z) else []
    above = [
        name
        for name, most in ceilings.items()
        if name in estimates and (estimates[name].upper or 0) > most
    ]
    dropped = [(name, side) for name in missed for side in OTHER_SIDE]
    dropped += [(name, "upper") for name in above]
    dropped += [(name, side) for side in useless for name in WITH_Z]
    dropped += [(name, OTHER_SIDE[side]) for side in useless for name in AGAINST_Z]
    kept = dict(estimates)
    for name, side in dropped:
        if name in kept:
            kept[name] = kept[name].model_copy(update={side: None})
    return kept, Withheld(tuple(missed), tuple(useless), tuple(above))


def at_estimate(limit: float, value: float) -> float:
    """Draws that stay on the estimate, as at a bound, differ from it by rounding alone."""
    return value if abs(limit - value) <= SLACK * abs(value) else limit


def _misses(found: Quantity) -> bool:
    return (
        found.lower is not None
        and found.upper is not None
        and not found.lower <= found.value <= found.upper
    )


def _useless_sides(z: Quantity) -> list[str]:
    if z.lower is None or z.upper is None:
        return []
    far = {"lower": z.lower * USEFUL_RATIO < z.value, "upper": z.upper > z.value * USEFUL_RATIO}
    return [side for side, is_far in far.items() if is_far]
