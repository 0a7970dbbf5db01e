import numpy as np

from app.estimators.arrays import row
from app.estimators.beverton_holt import beverton_holt
from app.estimators.ehrhardt_ault import truncated_mean_length
from app.estimators.growth import Growth
from app.inference.results import heading
from app.schemas.methods.studies import TruncationBiasRequest, TruncationBiasStudy
from app.schemas.problems import Warnings
from app.services import costs
from app.services.entry import Entry


def study(request: TruncationBiasRequest) -> TruncationBiasStudy:
    # The bias does not depend on L∞ or Lc, so any will do.
    growth, lc = Growth(row(1), row(request.k)), row(0)
    z = request.m + np.array(request.fishing_mortalities)
    l_upper = growth.length_at(np.array(request.life_spans)[:, None])
    estimated = beverton_holt(truncated_mean_length(z, lc, l_upper, growth), lc, growth)
    return TruncationBiasStudy(
        life_spans=request.life_spans,
        fishing_mortalities=request.fishing_mortalities,
        bias_percent=(100 * (estimated / z - 1)).tolist(),
        **heading(ENTRY.name, request, Warnings()),
    )


ENTRY = Entry(
    name="truncation-bias",
    kind="study",
    title="Bias of Beverton-Holt when old fish are not caught",
    data_needed="K, M, and the exploitable life spans and values of F to try.",
    assumptions="Equilibrium. Fish leave the fishery at the end of the exploitable life span.",
    citation="Ehrhardt and Ault (1992), Table 2.",
    request=TruncationBiasRequest,
    result=TruncationBiasStudy,
    compute=study,
    cost=lambda _: costs.OVERHEAD,
    example={
        # Lane snapper.
        "k": 0.35,
        "m": 0.82,
        "life_spans": [0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5],
        "fishing_mortalities": [0.1, 0.3, 0.5, 0.7, 0.9],
    },
)
