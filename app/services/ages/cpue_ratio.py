import numpy as np
from numpy.random import Generator

from app.errors import InputError
from app.estimators.arrays import Floats
from app.estimators.cpue_ratio import cpue_ratio
from app.inference.estimates import infer, parameters_of, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.results import heading, points
from app.resampling import schemes
from app.resampling.bootstrap import Values
from app.resampling.parameters import lognormal
from app.samples.wording import listing
from app.schemas.methods.ages import AgePair, CpueRatioEstimate, CpueRatioRequest
from app.schemas.problems import Warnings
from app.schemas.results import Fit, Used
from app.services import costs
from app.services.entry import Entry


def _require_decline(request: CpueRatioRequest, cpue: Floats) -> None:
    if (zero := np.array(request.cpue) < 1e-12).any():
        raise InputError(
            "zero_catch_rate",
            f"The catch rate at age {request.ages[zero.argmax()]:g} is zero, which has no "
            "logarithm. Leave that age out.",
            f"/cpue/{zero.argmax()}",
        )
    if cpue[-1] >= cpue[0]:
        raise InputError(
            "no_decline",
            "The catch rate at the last age is not below that at the first, so there is no "
            "positive Z. Start from an age at which the cohort is fully selected.",
            "/cpue",
        )


def _check(request: CpueRatioRequest, ages: Floats, cpue: Floats, warnings: Warnings) -> None:
    if (rising := np.diff(cpue) >= 0).any():
        warnings.add(
            "catch_rate_rises",
            f"The catch rate does not fall after age {listing(ages[:-1][rising])}, so Z there is "
            "not positive. The cohort may not have been fully selected, or catchability changed.",
        )
    if request.bootstrap and not request.cpue_se:
        warnings.add("no_sample_size", "Without `cpue_se` there is no interval. Send it for one.")


def _fit(ages: Floats, cpue: Floats) -> Values:
    overall = cpue_ratio(cpue[:, 0], cpue[:, -1], ages[-1] - ages[0])
    pairs = cpue_ratio(cpue[:, :-1], cpue[:, 1:], np.diff(ages))
    return {"z": np.maximum(overall, 0)} | {f"pair_{i}": z for i, z in enumerate(pairs.T)}


def _scheme(cpue: Floats, cvs: Floats) -> schemes.Scheme:
    def draw(rng: Generator, rows: int) -> Floats:
        return lognormal(cpue, cvs, rng.standard_normal((rows, len(cpue))))

    return schemes.Scheme(cpue, draw, ("residuals",))


def estimate(request: CpueRatioRequest) -> CpueRatioEstimate:
    # Prepare
    parameters = parameters_of(None, request.natural_mortality)
    order = np.argsort(request.ages)
    ages, cpue = np.array(request.ages)[order], np.array(request.cpue)[order]
    _require_decline(request, cpue)

    # Fit
    point = _fit(ages, cpue[None])

    # Resample
    inference = infer(
        point,
        lambda draw: _fit(ages, draw.data),
        _scheme(cpue, np.array(request.cpue_se)[order] / cpue) if request.cpue_se else None,
        parameters,
        request.bootstrap,
        derive=lambda values: {"survival": np.exp(-values["z"])},
    )

    # Judge
    warnings = Warnings()
    _check(request, ages, cpue, warnings)
    check_inference(inference, warnings)
    estimates = inference.estimates
    pairs = [
        AgePair(from_age=ages[i], to_age=ages[i + 1], z=estimates.pop(f"pair_{i}"))
        for i in range(len(ages) - 1)
    ]
    z = estimates["z"].value
    intercept = np.log(cpue[0]) + z * ages[0]
    ends = np.isin(ages, ages[[0, -1]])
    return CpueRatioEstimate(
        estimates=estimates,
        pairs=pairs,
        used=Used(first_age=ages[0], last_age=ages[-1], **used_parameters(parameters)),
        interval=inference.interval,
        fit=Fit(
            points=points(ages, np.log(cpue), intercept - z * ages, ends),
            slope=-z,
            intercept=intercept,
        ),
        **heading(ENTRY.name, request, warnings),
    )


ENTRY = Entry(
    name="cpue-ratio",
    title="Decline of a cohort's catch rate",
    data_needed="Catch rates of one cohort at two or more ages.",
    assumptions="The cohort is equally catchable at each age. Recruitment need not be steady.",
    citation="Sparre and Venema (1998), section 4.3.",
    request=CpueRatioRequest,
    result=CpueRatioEstimate,
    estimates=("z", "survival"),
    compute=estimate,
    cost=lambda request: costs.series(request, len(request.ages), 1e-7),
    # The cohort of Table 4.4.1.1B of Sparre and Venema (1998), with made-up errors of 15%.
    example={"ages": [1, 2, 3, 4], "cpue": [942, 346, 127, 47], "cpue_se": [141, 52, 19, 7]},
)
