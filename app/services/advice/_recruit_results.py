"""What is reported per recruit, whether the stock was stated or fitted."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from app.estimators.arrays import Floats
from app.estimators.per_recruit import MOST_F_OVER_M, Recruit
from app.resampling.bootstrap import Values
from app.schemas.methods.advice import Capture, YieldGrid
from app.schemas.problems import Warnings
from app.schemas.results import Quantity

SYMBOLS = {"f_0_1": "F0.1", "f_max": "Fmax", "f_spr_30": "F30%", "f_spr_40": "F40%"}
SYMBOLS["f_spr_reference"] = "the reference SPR"
COMPARED = ("f_0_1", "f_spr_40", "f_spr_reference")
GRID_POINTS, GRID_REACH = 51, 5


def usual_grid(m: float, f: float) -> Floats:
    return np.linspace(0, max(GRID_REACH * m, 1.2 * f), GRID_POINTS)


def grid_of(fs: Floats, lengths: list[float], recruits: Iterable[Recruit]) -> YieldGrid:
    rows = [recruit.at(fs) for recruit in recruits]
    tables: dict[str, Any] = {name: [each[name].tolist() for each in rows] for name in rows[0]}
    return YieldGrid(fishing_mortalities=fs.tolist(), capture_lengths=lengths, **tables)


def capped(points: Values, m: Floats) -> Values:
    """Draws that do not reach a point stay in its upper tail."""
    return {name: np.minimum(found, MOST_F_OVER_M * m) for name, found in points.items()}


def position(f: Floats, points: Values, today: Values, others: Iterable[Values]) -> Values:
    """Today's F against the points, and its outcome with other gear, named as in spr_0."""
    found = {"f": f} | {name: today[name] for name in ("yield", "biomass", "spr") if name in today}
    found |= {f"f_over_{name}": f / points[name] for name in COMPARED if name in points}
    for at, other in enumerate(others):
        # That is the ratio of the yields, and holds at F = 0 too.
        found[f"relative_yield_{at}"] = other["exploited_biomass"] / today["exploited_biomass"]
        found |= {f"spr_{at}": other["spr"]} if "spr" in other else {}
    return found


def take_captures(estimates: dict[str, Quantity], lengths: list[float]) -> list[Capture]:
    """Move the quantities for other gear out of `estimates`."""
    names = ("relative_yield", "spr")
    return [
        Capture(l50=l50, **{n: found for n in names if (found := estimates.pop(f"{n}_{at}", None))})
        for at, l50 in enumerate(lengths)
    ]


def drop_unreached(
    estimates: dict[str, Quantity], m: float, draws: Values, level: float, warnings: Warnings
) -> None:
    """`draws` hold "m" too, if there are any."""
    gone = []
    for name in [name for name in SYMBOLS if name in estimates]:
        found = estimates[name]
        if found.value >= MOST_F_OVER_M * m:
            gone.append(SYMBOLS[name])
            del estimates[name]
            estimates.pop(f"f_over_{name}", None)
        elif draws and np.mean(draws[name] >= MOST_F_OVER_M * draws["m"]) > (1 - level) / 2:
            estimates[name] = found.model_copy(update={"upper": None})
    if gone:
        warnings.add(
            "not_reached",
            f"No F up to {MOST_F_OVER_M} times M reaches {' or '.join(gone)}, as the gear spares "
            "fish until late in life. That does not make any F safe.",
        )
