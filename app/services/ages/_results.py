"""What is reported of a method for one age sample."""

from typing import Any

import numpy as np

from app.estimators.arrays import Floats, Mask, edges_of
from app.estimators.catch_curve import expected_counts
from app.inference.estimates import used_parameters
from app.inference.results import classical, dispersion, heading, points
from app.inference.trials import successive
from app.samples.wording import tidy
from app.schemas.methods.ages import AgeCatchCurveRequest, AgeRequest
from app.schemas.problems import Warnings
from app.schemas.results import Classical, Estimate, Fit, Used
from app.services.ages._estimate import AgeFit, AgeOutcome


def textbook_interval(request: AgeRequest, point: AgeFit) -> dict[str, Classical] | None:
    if point.se is None:
        return None
    return classical(request, np.ravel(point.freedom)[0], z=(point.z[0], point.se[0]))


def age_result(
    name: str, request: AgeRequest, outcome: AgeOutcome, warnings: Warnings, **choices: Any
) -> Estimate:
    classes, point, inference = outcome.classes, outcome.point, outcome.inference
    (z,), edges = point.z, edges_of(classes.edges, outcome.spanned)
    counts = classes.counts(classes.cells.counts[None])
    curve = (counts, classes.starts[None], classes.spans[None], outcome.spanned[None])
    x, observed, fitted = point.plot or (
        classes.ages,
        np.log(counts / classes.spans),
        np.log(expected_counts(point.z, *curve) / classes.spans),
    )
    on_line = (np.ravel(fitted) + z * x)[point.used[0] & np.isfinite(fitted).ravel()]

    def refit(ranges: Mask) -> tuple[Floats, Floats, Floats | float]:
        found = outcome.method(counts.repeat(len(ranges), axis=0), ranges)
        return found.z, found.z * np.nan if found.se is None else found.se, found.freedom

    bounds, ends = (classes.starts, classes.starts), isinstance(request, AgeCatchCurveRequest)
    return Estimate(
        estimates=inference.estimates,
        used=Used(
            automatic=["first_age"] if request.first_age is None else [],
            first_age=tidy(edges[0]),
            last_age=tidy(edges[-2]),
            **{key: value[0] for key, value in point.details.items()},
            **choices,
            **outcome.sampling.described(),
            **used_parameters(inference.parameters),
        ),
        interval=inference.interval,
        classical=textbook_interval(request, point),
        fit=Fit(
            points=points(x, observed, fitted, point.used),
            slope=-z,
            intercept=on_line[0],
            **dispersion(outcome.misfit),
        ),
        **successive(request, refit, outcome.spanned, counts[0] > 0, bounds, ends=ends),
        **heading(name, request, warnings),
    )
