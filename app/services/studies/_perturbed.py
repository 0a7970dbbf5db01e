"""Z from inputs that a study has moved about, undefined wherever they stop making sense."""

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats
from app.estimators.beverton_holt import beverton_holt
from app.estimators.ehrhardt_ault import ehrhardt_ault
from app.estimators.growth import Growth
from app.inference.length_checks import UNIT_HINT

Inputs = dict[str, Floats]


def z_of(inputs: Inputs, *, truncated: bool) -> Floats:
    """Ehrhardt-Ault's Z if `truncated`, else Beverton-Holt's; 0 or NaN if none is positive."""
    given = dict(zip(inputs, np.broadcast_arrays(*inputs.values()), strict=True))
    growth, mean, lc = Growth(given["linf"], given["k"]), given["mean_length"], given["lc"]
    z = (
        ehrhardt_ault(mean, lc, given["l_upper"], growth)
        if truncated
        else beverton_holt(mean, lc, growth)
    )
    return np.where(lc >= 0, z, np.nan)


def require_z(inputs: Inputs, *, truncated: bool) -> float:
    (z,) = z_of(inputs, truncated=truncated)
    if not z > 0:
        too_low = inputs["mean_length"] <= inputs["lc"]
        raise InputError(
            "mean_too_low" if too_low else "mean_too_high",
            f"The mean length is too {'low' if too_low else 'high'} for any positive Z: it must "
            f"lie above Lc, and below L∞ and about halfway to Lλ. {UNIT_HINT}",
            "/mean_length",
        )
    return float(z)
