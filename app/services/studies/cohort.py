import numpy as np

from app.estimators.cohort import decay
from app.inference.results import heading
from app.samples.wording import tidy
from app.schemas.methods.studies import CohortFate, CohortRequest, CohortStudy
from app.schemas.problems import Warnings
from app.services import costs
from app.services.entry import Entry


def study(request: CohortRequest) -> CohortStudy:
    durations, m, f = np.array([(p.duration, p.m, p.f) for p in request.periods]).T
    z, ends = m + f, np.cumsum(durations)
    survivors, mean_numbers = decay(request.recruits, durations, z)
    periods = [
        CohortFate(
            start=tidy(ends[i] - durations[i]),
            end=tidy(ends[i]),
            z=z[i],
            survivors=survivors[i],
            catch=f[i] * durations[i] * mean_numbers[i],
            natural_deaths=m[i] * durations[i] * mean_numbers[i],
            mean_number=mean_numbers[i],
            exploitation_rate=f[i] / z[i] if z[i] else 0,
        )
        for i in range(len(z))
    ]
    return CohortStudy(
        recruits=request.recruits, periods=periods, **heading(ENTRY.name, request, Warnings())
    )


ENTRY = Entry(
    name="cohort",
    kind="study",
    title="Decay and catch of a cohort",
    data_needed="The number of recruits, and M and F for each period of their life.",
    assumptions="M and F are constant within a period.",
    citation="Baranov (1918); Sparre and Venema (1998), section 4.2.",
    request=CohortRequest,
    result=CohortStudy,
    compute=study,
    cost=lambda _: costs.OVERHEAD,
    example={
        # Table 4.2.2 of Sparre and Venema (1998).
        "recruits": 100000,
        "periods": [
            {"duration": 0.5, "m": 2, "f": 0},
            {"duration": 0.5, "m": 1, "f": 0.5},
            {"duration": 6, "m": 0.5, "f": 1},
        ],
    },
)
