import numpy as np

from app.estimators.arrays import Floats, Mask, pick, total
from app.estimators.heincke import heincke
from app.samples.ages import AgeClasses
from app.schemas.methods.ages import AgeRequest
from app.schemas.results import Estimate
from app.services import examples
from app.services.ages._checks import judge_ages
from app.services.ages._estimate import (
    AgeFit,
    cost,
    fit_and_resample,
)
from app.services.ages._results import age_result
from app.services.entry import Entry


def estimate(request: AgeRequest) -> Estimate:
    classes = AgeClasses.of(request.sample)

    def fit(counts: Floats, used: Mask) -> AgeFit:
        first, fish = used.argmax(axis=1), total(counts, used)
        young, span = pick(counts, first), classes.spans[first]
        measured = classes.tally.measured_among(fish)
        return AgeFit(
            heincke(fish, young) / span, used, np.sqrt(young / (fish - young) / measured) / span
        )

    outcome = fit_and_resample(request, classes, fit)
    return age_result(ENTRY.name, request, outcome, judge_ages(request, outcome))


ENTRY = Entry(
    name="heincke",
    title="Heincke survival",
    data_needed="One age sample. Only the first full age need be read; the rest may be a plus "
    "group.",
    assumptions="Steady recruitment and mortality. The first age's year class is of usual "
    "strength.",
    citation="Heincke (1913); Sparre and Venema (1998), section 4.3.1.",
    request=AgeRequest,
    result=Estimate,
    estimates=("z", "survival"),
    compute=estimate,
    assesses="each age sample",
    cost=cost,
    example=examples.AGES,
)
