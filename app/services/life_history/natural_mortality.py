from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from app.errors import InputError
from app.estimators import natural_mortality as formulas
from app.inference.estimates import exact, parameters_of, used_parameters
from app.inference.results import heading
from app.resampling.parameters import Parameters
from app.schemas.base import CENTIMETRES
from app.schemas.methods.natural_mortality import NaturalMortalityEstimate, NaturalMortalityRequest
from app.schemas.problems import Warnings
from app.schemas.results import Interval, Quantity, Used
from app.services import costs
from app.services.entry import Entry

WIDE_DISAGREEMENT = 3.0
INPUTS = {"temperature", "schooling", "max_age", "age_at_maturity", "taxon"}
FISH, ANY = ("fish",), ("fish", "mollusc", "other")


@dataclass(frozen=True)
class _Formula:
    needs: tuple[str, ...]
    taxa: tuple[str, ...]
    m: Callable[[], float]
    log_sd: float | None = None


def _formulas(request: NaturalMortalityRequest, known: Parameters) -> dict[str, _Formula]:
    linf, k = known.linf * CENTIMETRES[request.unit], known.k
    age, maturity = request.max_age or 0, request.age_at_maturity or 0
    draws = known.growth_draws
    k_variance = np.log(draws.k).var() if draws else np.log1p(known.k_cv**2)
    by_age, by_growth = ("max_age",), ("growth",)
    return {
        "pauly": _Formula(
            ("growth", "temperature"),
            FISH,
            lambda: formulas.pauly(linf, k, request.temperature or 0, schooling=request.schooling),
        ),
        "rikhter_efanov": _Formula(
            ("age_at_maturity",), FISH, lambda: formulas.rikhter_efanov(maturity)
        ),
        "alagaraja_1_percent": _Formula(by_age, ANY, lambda: formulas.alagaraja(age, 0.01)),
        "alagaraja_0_1_percent": _Formula(by_age, ANY, lambda: formulas.alagaraja(age, 0.001)),
        "hoenig": _Formula(
            by_age, ANY[:2], lambda: formulas.hoenig(age, mollusc=request.taxon == "mollusc")
        ),
        "then_max_age": _Formula(by_age, FISH, lambda: formulas.then_max_age(age)),
        "then_growth": _Formula(by_growth, FISH, lambda: formulas.then_growth(linf, k)),
        "hamel_cope_max_age": _Formula(
            by_age,
            FISH,
            lambda: formulas.hamel_cope_max_age(age),
            formulas.HAMEL_COPE_MAX_AGE_LOG_SD,
        ),
        "hamel_cope_k": _Formula(
            by_growth,
            FISH,
            lambda: formulas.hamel_cope_k(k),
            np.sqrt(formulas.HAMEL_COPE_K_LOG_SD**2 + k_variance),
        ),
    }


def _obstacle(formula: _Formula, request: NaturalMortalityRequest) -> str | None:
    if request.taxon not in formula.taxa:
        return f"It was fitted to {' and '.join(formula.taxa)} stocks only."
    if lacking := [f"`{name}`" for name in formula.needs if getattr(request, name) is None]:
        return f"It needs {' and '.join(lacking)}."
    if "temperature" in formula.needs and (request.temperature or 0) <= 0:
        return "It takes the log of the temperature, which must be above 0 °C."
    return None if formula.m() > 0 else "It gives no positive M for these values."


def _lognormal(median: float, log_sd: float, level: float) -> Quantity:
    factor = np.exp(ndtri((1 + level) / 2) * log_sd)
    se = median * np.sqrt(np.exp(log_sd**2) * np.expm1(log_sd**2))
    return Quantity(value=median, se=se, lower=median / factor, upper=median * factor)


def estimate(request: NaturalMortalityRequest) -> NaturalMortalityEstimate:
    warnings, parameters, settings = Warnings(), parameters_of(request.growth), request.bootstrap
    estimates, left_out, interval = {}, {}, None
    for name, formula in _formulas(request, parameters).items():
        if obstacle := _obstacle(formula, request):
            left_out[name] = obstacle
        elif settings and formula.log_sd:
            estimates[name] = _lognormal(formula.m(), formula.log_sd, settings.level)
            interval = Interval(
                level=settings.level,
                resamples=0,
                failed=0,
                seed=settings.seed,
                sources=["natural_mortality"],
            )
        else:
            estimates[name] = exact(formula.m())
    reasons = " ".join(f"{name}: {reason}" for name, reason in left_out.items())
    if not estimates:
        raise InputError(
            "no_formula", f"No formula applies. `max_age` suits every taxon. {reasons}"
        )
    if left_out:
        warnings.add("formulas_left_out", f"Some formulas do not apply. {reasons}")
    values = [quantity.value for quantity in estimates.values()]
    if max(values) > WIDE_DISAGREEMENT * min(values):
        warnings.add(
            "methods_disagree",
            f"The formulas range from {min(values):.2g} to {max(values):.2g}. Check the inputs and "
            "their units. Those from longevity are usually the most reliable.",
        )
    return NaturalMortalityEstimate(
        estimates=estimates,
        left_out=left_out,
        used=Used(
            **request.model_dump(include=INPUTS, exclude_none=True), **used_parameters(parameters)
        ),
        interval=interval,
        **heading(ENTRY.name, request, warnings),
    )


ENTRY = Entry(
    name="natural-mortality",
    title="Natural mortality from life history",
    data_needed="Any of longevity, growth, water temperature and age at maturity.",
    assumptions="The stock is like those that the formulas were fitted to. Expect errors of a "
    "half.",
    citation="Sparre and Venema (1998), section 4.7; Then and others (2015); Hamel and Cope "
    "(2022).",
    request=NaturalMortalityRequest,
    result=NaturalMortalityEstimate,
    estimates=(
        "pauly",
        "rikhter_efanov",
        "alagaraja_1_percent",
        "alagaraja_0_1_percent",
        "hoenig",
        "then_max_age",
        "then_growth",
        "hamel_cope_max_age",
        "hamel_cope_k",
    ),
    compute=estimate,
    cost=lambda _: costs.OVERHEAD,
    example={
        "growth": {"linf": 80, "k": 0.3},
        "temperature": 25,
        "max_age": 10,
        "age_at_maturity": 3,
    },
)
