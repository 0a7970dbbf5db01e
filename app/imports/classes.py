"""The unit of a file's lengths, and whether they are classes or single fish."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats, Mask
from app.imports.cells import words
from app.schemas.base import Unit
from app.schemas.imports import ImportOptions
from app.schemas.problems import Warnings
from app.schemas.samples import LABEL_ROUNDING, ClassLabel

# Few stocks have a typical fish this many cm long.
TOO_LONG_FOR_CM = 150


@dataclass(frozen=True)
class Classes:
    """Without a width, the lengths are single measurements."""

    lengths: Floats
    width: float | None = None
    label: ClassLabel | None = None
    plus: Mask | None = None
    """The entries that are a plus group."""


def find_unit(stated: set[str], lengths: Floats, option: Unit | None, warnings: Warnings) -> Unit:
    if len(stated) > 1:
        raise InputError(
            "mixed_units",
            f"The lengths are in {' and '.join(sorted(stated))}. Convert them to one unit.",
        )
    if stated and option not in (None, *stated):
        warnings.add(
            "unit_mismatch",
            f"The file says {min(stated)}, and `unit` says {option}, which was used.",
        )
    if option or stated:
        return option or cast(Unit, min(stated))
    unit: Unit = "mm" if np.median(lengths) > TOO_LONG_FOR_CM else "cm"
    warnings.add(
        "unit_assumed", f"The file gives no unit, so {unit} was assumed. `unit` overrides it."
    )
    return unit


def find_classes(
    lengths: Floats,
    uppers: Floats,
    header: str,
    counted: bool,
    options: ImportOptions,
    warnings: Warnings,
) -> Classes:
    """`uppers` are as in `Numbers`. `counted` says that each length has a count."""
    ranged, below = np.isfinite(uppers), uppers == -np.inf
    said = "lower" if ranged.any() else words.class_label_in(header)
    if not (
        counted
        or said
        or options.class_width
        or options.class_label
        or words.CLASSES.search(words.plain(header))
    ):
        _warn_of_open_classes(lengths, uppers, warnings)
        return Classes(lengths)
    distinct = np.unique(lengths[~np.isinf(uppers)])
    width = options.class_width or _width(distinct, (uppers - lengths)[ranged])
    if not width:
        _warn_of_open_classes(lengths, uppers, warnings)
        at = "their midpoints" if ranged.any() else "the lengths given"
        warnings.add(
            "irregular_classes",
            f"The classes have no one width, so the fish were taken as measured at {at}. "
            "`class_width` overrides it.",
        )
        return Classes(np.where(ranged, (lengths + uppers) / 2, lengths))
    halfway = abs(distinct[0] / width % 1 - 0.5) < LABEL_ROUNDING if distinct.size else False
    label = options.class_label or said or ("midpoint" if halfway else "lower")
    if not (options.class_label or said):
        warnings.add(
            "class_label_assumed",
            "The file does not say if the lengths are midpoints or lower limits of classes of "
            f"{width:g}; they were taken as {'midpoints' if halfway else 'lower limits'}. That "
            "moves Z, so check it: `class_label` overrides it.",
        )
    plus = uppers == np.inf
    _warn_of_open_classes(lengths[~plus], uppers[~plus], warnings)
    if plus.any():
        warnings.add(
            "open_class",
            f"The class at {lengths[plus][-1]:g} was taken as a plus group, open above.",
        )
    if distinct.size:
        steps = np.ceil((lengths - distinct[-1]) / width - LABEL_ROUNDING)
        lengths = np.where(plus, (distinct[-1] + steps * width).round(9), lengths)
        lengths = np.where(below, max(distinct[0] - width, 0), lengths)
    return Classes(lengths, width, label, plus)


def _width(distinct: Floats, spans: Floats) -> float | None:
    """The step of the grid that the labels lie on, allowing for classes left out."""
    gaps = np.diff(distinct)
    if spans.size and np.ptp(spans) > LABEL_ROUNDING * spans.max():
        return None
    if not gaps.size:
        return float(spans[0]) if spans.size and spans[0] >= 1e-3 else None
    step = gaps.min()
    # 10-14 and 15-19 adjoin, though each spans less than their step; 10-15 and 20-25 do not.
    if spans.size and step > spans[0] * 1.01 + 1:
        step = spans[0]
    steps = np.round(gaps / step)
    width = (distinct[-1] - distinct[0]) / steps.sum()
    positions = (distinct - distinct[0]) / width
    on_grid = (np.abs(positions - np.round(positions)) <= LABEL_ROUNDING).all()
    mostly_adjoining = spans.size or (steps == 1).mean() >= 0.5
    return float(f"{width:.10g}") if on_grid and mostly_adjoining and width >= 1e-3 else None


def _warn_of_open_classes(lengths: Floats, uppers: Floats, warnings: Warnings) -> None:
    if (open_ended := np.isinf(uppers)).any():
        warnings.add(
            "open_class",
            f"The open class at {lengths[open_ended][-1]:g} was taken as one of ordinary width. "
            "If it holds many fish, end the `range` of a catch curve below it.",
        )
