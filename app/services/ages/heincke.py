from app.estimators.arrays import Floats, Mask, pick, total
from app.estimators.heincke import heincke
from app.samples.ages import AgeClasses
from app.schemas.ages import AgeRequest
from app.schemas.problems import Warnings
from app.schemas.results import Estimate
from app.services import examples
from app.services.ages import _estimate as age_estimate
from app.services.ages._estimate import AgeFit, estimate_from_ages
from app.services.entry import Entry


def estimate(request: AgeRequest) -> Estimate:
    classes = AgeClasses.of(request.sample)

    def fit(counts: Floats, used: Mask) -> AgeFit:
        first = used.argmax(axis=1)
        return AgeFit(
            heincke(total(counts, used), pick(counts, first)) / classes.spans[first], used
        )

    return estimate_from_ages(ENTRY.name, request, classes, fit, Warnings())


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
    compute=estimate,
    cost=age_estimate.cost,
    example=examples.AGES,
)
