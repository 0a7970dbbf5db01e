"""What the two methods that split Z by fishing effort share."""

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats
from app.inference.results import finite
from app.resampling.bootstrap import Values
from app.schemas.methods.series import Year
from app.schemas.problems import Warnings
from app.schemas.results import Quantity

LITTLE_CONTRAST = 1.5


def require_contrast(effort: Floats) -> None:
    if np.ptp(effort) <= 1e-6 * effort.max() + 1e-12:
        raise InputError(
            "constant_effort",
            "Effort is the same in every year, so F cannot be told from M. Add years with other "
            "effort.",
            "/effort",
        )


def check_contrast(effort: Floats, warnings: Warnings) -> None:
    if effort.max() < LITTLE_CONTRAST * effort.min():
        warnings.add(
            "little_contrast",
            f"The highest effort is only {effort.max() / effort.min():.2f} times the lowest, so M "
            "is a long extrapolation to zero effort.",
        )


def by_year(**columns: Floats) -> Values:
    """Name each year's column, so that it gets an interval like any other quantity."""
    return {f"{name}_{i}": a for name, table in columns.items() for i, a in enumerate(table.T)}


def take_years(estimates: dict[str, Quantity], times: Floats, effort: Floats) -> list[Year]:
    """Move the yearly quantities out of `estimates`."""
    return [
        Year(
            time=time,
            effort=finite(effort[i]),
            z=estimates.pop(f"z_{i}", None),
            f=estimates.pop(f"f_{i}", None),
            **{"f_from_z": own} if (own := estimates.pop(f"f_from_z_{i}", None)) else {},
        )
        for i, time in enumerate(times)
    ]
