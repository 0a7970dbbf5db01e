"""What the methods that estimate growth share."""

from typing import Any

import numpy as np

from app.estimators.arrays import Floats
from app.estimators.growth import phi_prime
from app.inference.estimates import Derive, Inference
from app.schemas.base import CENTIMETRES, FASTEST, FURTHEST_T0, LONGEST, SHORTEST, SLOWEST, Unit
from app.schemas.blocks import Growth, GrowthDraw
from app.schemas.problems import Warnings

MOST_DRAWS = 1000
FAR_BEYOND_THE_FISH = 1.5


def with_phi_prime(unit: Unit) -> Derive:
    return lambda values: {"phi_prime": phi_prime(values["linf"] * CENTIMETRES[unit], values["k"])}


def growth_block(inference: Inference) -> Growth:
    """The errors of L∞ and K are skewed and tied to each other, so they go on as draws."""

    def allowed(linf: Any, k: Any) -> dict[str, float]:
        bounded = {"linf": min(max(linf, SHORTEST), LONGEST), "k": min(max(k, SLOWEST), FASTEST)}
        return {name: float(f"{value:.6g}") for name, value in bounded.items()}

    found: dict[str, Any] = allowed(*(inference.estimates[name].value for name in ("linf", "k")))
    if t0 := inference.estimates.get("t0"):
        found["t0"] = min(max(t0.value, -FURTHEST_T0), FURTHEST_T0)
    if inference.draws:
        pairs: Floats = np.column_stack([inference.draws["linf"], inference.draws["k"]])
        pairs = pairs[np.isfinite(pairs).all(axis=1)][:MOST_DRAWS]
        found["draws"] = [GrowthDraw(**allowed(*pair)) for pair in pairs.tolist()]
    return Growth(**found)


def check_linf(linf: float, largest: float, warnings: Warnings) -> None:
    if linf > FAR_BEYOND_THE_FISH * largest:
        warnings.add(
            "implausible_linf",
            f"L∞ comes out at {linf:.4g} and the largest fish is {largest:.4g}, so it is an "
            "extrapolation. Add older fish, and never use this K with another study's L∞.",
        )
