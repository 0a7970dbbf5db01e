import numpy as np

from app.errors import InputError
from app.estimators.arrays import Floats, Mask, total
from app.estimators.chapman_robson import (
    chapman_robson,
    chapman_robson_plus_group,
    survival_variance,
)
from app.samples.ages import AgeClasses
from app.schemas.methods.ages import ChapmanRobsonRequest
from app.schemas.results import Estimate
from app.schemas.samples import LABEL_ROUNDING
from app.services import examples
from app.services.ages._checks import judge_ages
from app.services.ages._estimate import (
    AgeFit,
    cost,
    fit_and_resample,
)
from app.services.ages._results import age_result
from app.services.entry import Entry


def estimate(request: ChapmanRobsonRequest) -> Estimate:
    classes, plus_group = AgeClasses.of(request.sample), request.sample.plus_group
    if not classes.tally.measured:
        raise InputError(
            "no_sample_size",
            "Chapman-Robson needs numbers of fish, and these counts look like catch rates or "
            "raised numbers. Send `sample_size`, the fish really aged, or use `age-catch-curve`.",
            "/sample/sample_size",
        )
    widths = classes.spans[classes.closed]
    if widths.size and np.ptp(widths) > 2 * LABEL_ROUNDING * widths.min():
        raise InputError(
            "irregular_classes",
            "Chapman-Robson needs classes of one width. Use `age-catch-curve` for these.",
            "/sample/widths",
        )
    width = widths.mean() if widths.size else np.nan
    corrected = request.bias_correction and not plus_group

    def fit(counts: Floats, used: Mask) -> AgeFit:
        fish = classes.tally.measured_among(counts)
        n, summed = total(fish, used), total(fish * (np.cumsum(used, axis=1) - 1), used)
        if plus_group:
            return AgeFit(chapman_robson_plus_group(n, summed, fish[:, -1]) / width, used)
        z = chapman_robson(n, summed, bias_correction=corrected)
        se = np.sqrt(survival_variance(n, summed)) * (n + summed - 1) / summed
        return AgeFit(z / width, used, se / width)

    outcome = fit_and_resample(request, classes, fit)
    warnings = judge_ages(request, outcome)
    return age_result(ENTRY.name, request, outcome, warnings, bias_correction=corrected)


ENTRY = Entry(
    name="chapman-robson",
    title="Chapman-Robson survival",
    data_needed="One age sample, as numbers of fish in classes of one width.",
    assumptions="Steady recruitment and mortality. Fish from the first age up are equally "
    "catchable, and none is left out for being old.",
    citation="Chapman and Robson (1960); Sparre and Venema (1998), section 4.3.2.",
    request=ChapmanRobsonRequest,
    result=Estimate,
    estimates=("z", "survival"),
    compute=estimate,
    assesses="each age sample",
    cost=cost,
    example=examples.AGES,
)
