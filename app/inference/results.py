"""Assembling a result: its heading, its points and its textbook intervals."""

import math
from typing import Any

import numpy as np

from app import __version__
from app.estimators.arrays import Floats, Mask
from app.resampling.dispersion import Misfit
from app.resampling.intervals import student_factor
from app.samples.wording import tidy
from app.schemas.blocks import Request, ResampledRequest
from app.schemas.problems import Warnings
from app.schemas.results import Classical, Point


def heading(method: str, request: Request, warnings: Warnings) -> dict[str, Any]:
    """The fields that every result has."""
    return {"method": method, "version": __version__, "unit": request.unit, "warnings": warnings}


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def points(x: Floats, observed: Floats, fitted: Floats, used: Mask) -> list[Point]:
    columns = zip(
        *(np.ravel(column).tolist() for column in (x, observed, fitted, used)), strict=True
    )
    return [
        Point(
            x=tidy(at),
            observed=finite(seen),
            fitted=finite(expected),
            residual=finite(seen - expected),
            used=counted,
        )
        for at, seen, expected, counted in columns
        if math.isfinite(at)
    ]


def used_classes(edges: Floats, open_from: float) -> dict[str, Any]:
    """Their part of a result's `used`."""
    widths = np.diff(edges)
    described: dict[str, Any] = {"class_width": tidy(float(np.median(widths)))}
    if np.ptp(widths) > 1e-6 * widths.max():
        described["class_limits"] = [tidy(edge) for edge in edges]
    return described | ({"plus_group_from": tidy(open_from)} if np.isfinite(open_from) else {})


def dispersion(misfit: Misfit | None) -> dict[str, float]:
    """Its part of a result's `fit`."""
    return {"dispersion": misfit.dispersion} if misfit else {}


def level_of(request: ResampledRequest) -> float:
    return request.bootstrap.level if request.bootstrap else 0.95


def classical(
    request: ResampledRequest, freedom: float, **estimates: tuple[float, float]
) -> dict[str, Classical] | None:
    """Textbook intervals, each from a value and its standard error, where those exist."""
    factor = student_factor(freedom, level_of(request))
    intervals = {
        name: Classical(se=se, lower=value - factor * se, upper=value + factor * se)
        for name, (value, se) in estimates.items()
        if np.isfinite(value + factor * se)
    }
    return intervals or None
