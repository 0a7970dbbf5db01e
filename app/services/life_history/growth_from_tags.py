from dataclasses import replace
from functools import partial

import numpy as np

from app.errors import InputError
from app.estimators.growth_curves import from_tags
from app.schemas.methods.growth import CurveEstimate, GrowthFromTagsRequest
from app.schemas.problems import Warnings
from app.services.entry import Entry
from app.services.life_history._curves import Fitted, cost, require_curve, resample_and_judge


def estimate(request: GrowthFromTagsRequest) -> CurveEstimate:
    # Prepare
    columns = np.array([request.recapture_lengths, request.release_lengths, request.years_at_large])
    order = np.lexsort(columns)
    recaptured, released, years = columns[:, order]
    if (years > 1e-6).sum() < 3:
        raise InputError(
            "too_few_observations",
            "A growth curve needs three fish or more that were at large for some time.",
            "/years_at_large",
        )

    # Fit
    increments = recaptured - released
    refit = partial(from_tags, years, released, increments)
    curve = refit(np.ones((1, len(years))))
    grew = replace(curve, linf=curve.linf * (increments.sum() > 0))
    require_curve(grew, "The fish did not grow.", "/recapture_lengths")
    grown, room = -np.expm1(-curve.k * years), curve.linf - released
    jacobian = np.array([grown, room * years * (1 - grown)])
    # Each fish is plotted at the age that its length at release and its time at large imply.
    ages = years - np.log((room / curve.linf).clip(0.02)) / curve.k
    point = Fitted(curve, ages, recaptured, released + room * grown, jacobian, recaptured.max())

    warnings = Warnings()
    warnings.add(
        "tags_bias_growth",
        "Where fish differ in L∞, tags put L∞ too high and K too low: by about 8% and 19% at a CV "
        "of 0.1. Those errors mostly cancel in Z, so use the two together, never one alone.",
    )
    return resample_and_judge(ENTRY.name, request, point, refit, request.clusters, order, warnings)


ENTRY = Entry(
    name="growth-from-tags",
    title="Growth from tagged fish",
    data_needed="Each fish's length at release and at recapture, and its years at large.",
    assumptions="Von Bertalanffy growth, alike in all fish. Tags do not slow it.",
    citation="Fabens (1965).",
    request=GrowthFromTagsRequest,
    result=CurveEstimate,
    estimates=("linf", "k", "phi_prime"),
    compute=estimate,
    cost=lambda request: cost(request, request.years_at_large),
    example={
        # Made up from L∞ = 60 and K = 0.3.
        "release_lengths": [20, 22, 25, 28, 30, 33, 36, 39, 42, 45, 48, 52],
        "recapture_lengths": [
            31.2,
            26.5,
            41.6,
            33.9,
            41.9,
            36.0,
            48.1,
            45.3,
            44.0,
            52.6,
            50.2,
            55.9,
        ],
        "years_at_large": [1.0, 0.5, 2.0, 0.8, 1.6, 0.3, 2.5, 1.1, 0.6, 2.1, 0.9, 1.8],
    },
)
