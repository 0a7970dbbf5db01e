import numpy as np

from app.estimators.arrays import Floats, Mask, total
from app.estimators.beverton_holt_age import beverton_holt_age
from app.inference.length_checks import BIAS_THAT_MATTERS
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
        fish = total(counts, used)
        mean_age = total(counts * classes.ages, used) / fish
        open_ended = total(counts, used & ~classes.closed) / fish
        z = beverton_holt_age(mean_age, classes.starts[used.argmax(axis=1)], open_ended)
        measured = classes.tally.measured_among(fish)
        return AgeFit(
            z, used, z / np.sqrt(measured * (1 - open_ended)), details={"mean_age": mean_age}
        )

    outcome = fit_and_resample(request, classes, fit)
    warnings = judge_ages(request, outcome)
    width = classes.spans[outcome.spanned.argmax()]
    if (bias := (outcome.point.z[0] * width) ** 2 / 12) > BIAS_THAT_MATTERS:
        warnings.add(
            "wide_classes",
            f"Most fish in a class this wide are younger than its midpoint, which makes Z at least "
            f"{bias:.0%} too low. `chapman-robson` and `age-catch-curve` have no such bias.",
        )
    return age_result(ENTRY.name, request, outcome, warnings)


ENTRY = Entry(
    name="beverton-holt-age",
    title="Beverton-Holt mean age",
    data_needed="One age sample, in classes that are narrow beside 1/Z.",
    assumptions="Steady recruitment and mortality. Fish from the first age up are equally "
    "catchable.",
    citation="Beverton and Holt (1956); Sparre and Venema (1998), section 4.5.2.",
    request=AgeRequest,
    result=Estimate,
    estimates=("z", "survival"),
    compute=estimate,
    assesses="each age sample",
    cost=cost,
    example=examples.AGES,
)
