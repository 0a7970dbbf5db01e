import numpy as np

from app.estimators.arrays import row
from app.inference.results import finite, heading
from app.schemas.methods.studies import SensitivityRequest, SensitivityStudy
from app.schemas.problems import Warnings
from app.services import costs, examples
from app.services.entry import Entry
from app.services.studies._perturbed import require_z, z_of


def study(request: SensitivityRequest) -> SensitivityStudy:
    given = {
        "k": request.growth.k,
        "linf": request.growth.linf,
        "lc": request.lc,
        "l_upper": request.l_upper,
        "mean_length": request.mean_length,
    }
    inputs = {name: row(value) for name, value in given.items() if value is not None}
    truncated = request.l_upper is not None
    z = require_z(inputs, truncated=truncated)
    factors = 1 + np.array(request.percents) / 100
    changes = {}
    for name, value in inputs.items():
        moved = z_of(inputs | {name: value * factors}, truncated=truncated)
        changes[name] = [
            finite(change) for change in np.where(moved > 0, 100 * (moved / z - 1), np.nan)
        ]
    return SensitivityStudy(
        z=z,
        percents=request.percents,
        change_percent=changes,
        **heading(ENTRY.name, request, Warnings()),
    )


ENTRY = Entry(
    name="sensitivity",
    kind="study",
    title="Sensitivity of Z to each input",
    data_needed="A mean length, its limits, L∞ and K.",
    assumptions="One input is wrong at a time.",
    citation="Ehrhardt and Ault (1992), Table 4.",
    request=SensitivityRequest,
    result=SensitivityStudy,
    compute=study,
    cost=lambda _: costs.OVERHEAD,
    example={
        "growth": {"linf": 63.9, "k": 0.33},
        "mean_length": examples.HAKE_MEAN_LENGTH,
        **examples.HAKE_LIMITS,
    },
)
