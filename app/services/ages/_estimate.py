"""What the methods for one age sample share."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from app import limits
from app.errors import InputError
from app.estimators.arrays import SLACK, Floats, Mask
from app.estimators.catch_curve import expected_counts, likelihood_curve
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.length_checks import refuse_no_decline
from app.inference.results import classical, heading, points
from app.inference.sampling import Sampling, describe_misfit
from app.resampling.bootstrap import Draw, Values
from app.samples.ages import AgeClasses
from app.samples.wording import tidy
from app.schemas.ages import AgeRequest
from app.schemas.problems import Warnings
from app.schemas.results import Estimate, Fit, Used
from app.services import costs

# Below this many degrees of freedom, variation between year classes mostly goes unseen.
FEW_AGES = 2


@dataclass(frozen=True)
class AgeFit:
    """A method's answer for each resample. A method that fits a line adds its plot."""

    z: Floats
    used: Mask
    se: Floats | None = None
    freedom: float = np.inf
    plot: tuple[Floats, Floats, Floats] | None = None
    """x, and the observed and fitted y."""
    details: dict[str, Floats] = field(default_factory=dict)


# Takes the counts, and for each class whether it lies from the first age up.
AgeMethod = Callable[[Floats, Mask], AgeFit]


def estimate_from_ages(
    name: str,
    request: AgeRequest,
    classes: AgeClasses,
    method: AgeMethod,
    warnings: Warnings,
    *,
    from_peak: bool = False,
    **choices: Any,
) -> Estimate:
    parameters = parameters_of(None, request.natural_mortality)
    given = classes.locate(request.first_age, "first_age", warnings)

    def fit(data: Floats) -> AgeFit:
        counts = classes.counts(data)
        first = classes.first(counts, given, from_peak=from_peak)
        return method(counts, np.arange(len(classes.starts)) >= first[:, None])

    def statistic(draw: Draw) -> Values:
        return {"z": fit(draw.data).z}

    counts = classes.counts(classes.cells.counts[None])
    point = fit(classes.cells.counts[None])
    _require_decline(point, counts[0], classes, request)
    (z,), inside = point.z, np.flatnonzero(point.used[0])
    spanned = np.zeros_like(point.used)
    spanned[0, inside[0] : inside[-1] + 1] = True
    edges = classes.edges[inside[0] : inside[-1] + 2]
    classes.check_gaps(spanned[0], warnings)

    ages = classes.cells.largest / (1 - SLACK)
    sampling = Sampling(classes.tally, classes.cells, (ages >= edges[0]) & (ages < edges[-1]))
    scheme, settings = sampling.plan(request.bootstrap, warnings)
    curve = (counts, classes.starts[None], classes.spans[None], spanned)
    misfit = sampling.misfit(edges, expected_counts(likelihood_curve(*curve), *curve)[spanned])
    if settings and (misfit is None or misfit.freedom < FEW_AGES):
        warnings.add(
            "few_ages",
            "Too few ages are well filled to show how year classes vary, so the interval may be "
            "too narrow.",
        )
    inference = infer(
        statistic,
        sampling.widened(scheme, misfit, classes.edges),
        parameters,
        settings,
        warnings,
        derive=lambda values: {"survival": np.exp(-values["z"])},
        point={"z": point.z},
    )
    x, observed, fitted = point.plot or (
        classes.ages,
        np.log(counts / classes.spans),
        np.log(expected_counts(point.z, *curve) / classes.spans),
    )
    on_line = (np.ravel(fitted) + z * x)[point.used[0] & np.isfinite(fitted).ravel()]
    return Estimate(
        estimates=inference.estimates,
        used=Used(
            automatic=["first_age"] if given is None else [],
            first_age=tidy(edges[0]),
            last_age=tidy(edges[-2]),
            **{key: value[0] for key, value in point.details.items()},
            **choices,
            **sampling.described(),
            **used_parameters(parameters),
        ),
        interval=inference.interval,
        classical=None
        if point.se is None
        else classical(request, point.freedom, z=(z, point.se[0])),
        fit=Fit(
            points=points(x, observed, fitted, point.used),
            slope=-z,
            intercept=on_line[0],
            **describe_misfit(misfit, warnings),
        ),
        **heading(name, request, warnings),
    )


def cost(request: AgeRequest) -> float:
    sample = request.sample
    width = min(sample.widths) if isinstance(sample.widths, list) else sample.widths
    classes = min((max(sample.ages) - min(sample.ages)) / width + 5, limits.CLASSES)
    return costs.counted(sample, len(sample.ages), costs.resamples(request), classes * 2.5e-7)


def _require_decline(
    point: AgeFit, counts: Floats, classes: AgeClasses, request: AgeRequest
) -> None:
    pointer = "/sample" if request.first_age is None else "/first_age"
    filled = (point.used[0] & (counts > 0)).sum()
    if filled < 2 or not np.isfinite(point.z[0]):
        raise InputError(
            "too_few_classes",
            f"Only {filled} of the age classes to be fitted can be used, which is too few to show "
            f"a decline; the ages run from {classes.starts[0]:g} to {classes.starts[-1]:g}. "
            "Give a lower `first_age`, or a larger sample.",
            pointer,
        )
    # Some formulas give a positive Z even for catches that rise with age.
    trend = likelihood_curve(counts[None], classes.starts[None], classes.spans[None], point.used)
    gapless = np.diff(np.flatnonzero(point.used[0])).max() == 1
    if not point.z[0] > 1e-9 or (gapless and trend[0] == 0):
        refuse_no_decline(pointer)
