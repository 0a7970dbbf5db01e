import numpy as np

from app import progress
from app.estimators import cohort_mixture as at
from app.estimators.arrays import Floats, midpoints
from app.estimators.cohort_mixture import Mixture
from app.estimators.mixture_search import Fitted, Search
from app.inference.estimates import Inference, infer
from app.inference.interval_checks import check_inference
from app.inference.results import heading, points
from app.resampling import schemes
from app.resampling.bootstrap import Values
from app.resampling.parameters import Parameters
from app.samples.dated import DatedClasses
from app.schemas.methods.growth import (
    Bounds,
    DateFit,
    GrowthFromLengthsRequest,
    MixtureEstimate,
    YearClass,
)
from app.schemas.methods.variable_growth import Seasonality
from app.schemas.problems import Warnings
from app.schemas.results import Fit, Used
from app.services import costs, examples
from app.services.entry import Entry
from app.services.life_history import _growth as growth
from app.services.life_history._dated import NO_MOVING_MODES, cells, check_dates, used_dates

MUST_BE_FREE = {at.LINF: "L∞", at.K: "K", at.Z: "Z", at.CV: "the spread of length at age"}
YEARS_BEFORE_SHOWN = 3


def _named(rows: Floats, fit: Fitted, seasonal: bool) -> Values:
    """Times of year stay beside the estimate's, and so a limit may pass 0 or 1."""
    x = rows.clip(fit.lower[: at.FIXED], fit.upper[: at.FIXED]).T
    linf, k, z, cv, l50, width = np.exp(x[[at.LINF, at.K, at.Z, at.CV, at.L50, at.WIDTH]])
    found = {"linf": linf, "k": k, "anchor": x[at.ANCHOR] - np.floor(fit.x[at.ANCHOR]), "z": z}
    found |= {"linf_cv": cv, "l50": l50, "l95": l50 * (1 + width)}
    if seasonal:
        drawn, own = x[at.COSINE] + 1j * x[at.SINE], complex(*fit.x[[at.COSINE, at.SINE]]) or 1
        turns = np.angle(own) / (2 * np.pi) % 1 + np.angle(drawn / own) / (2 * np.pi)
        found |= {"amplitude": np.abs(drawn).clip(0, 1), "summer_point": turns}
    return found


def _resample(request: GrowthFromLengthsRequest, fit: Fitted) -> Inference:
    scheme, free = None, fit.free
    if request.bootstrap:
        covariance = np.zeros((len(fit.x), len(fit.x)))
        covariance[np.ix_(free, free)] = fit.model.covariance(fit.x, free)
        own = covariance[: at.FIXED, : at.FIXED]
        scheme = schemes.student(fit.x[: at.FIXED], own, len(fit.model.times) - 1, ("clusters",))
    return infer(
        _named(fit.x[None, : at.FIXED], fit, request.seasonal),
        lambda draw: _named(draw.data, fit, request.seasonal),
        scheme,
        Parameters(),
        request.bootstrap,
        derive=growth.with_phi_prime(request.unit),
    )


def _check_fit(fit: Fitted, warnings: Warnings) -> bool:
    """Whether its growth may be passed on."""
    if not (moving := fit.modes_move()):
        warnings.add("no_moving_modes", NO_MOVING_MODES)
    if held := [name for place, name in MUST_BE_FREE.items() if place not in fit.free]:
        warnings.add(
            "on_bound",
            f"The fit ends on a bound for {' and '.join(held)}, so the lengths do not settle "
            "growth. Add dates, or take growth from ages, tags or another study.",
        )
    return moving and not held


def _year_classes(fit: Fitted) -> list[YearClass]:
    model, anchor = fit.model, fit.x[at.ANCHOR]
    hatched = model.first_year + np.arange(len(fit.x) - at.FIXED) + anchor
    shown = (hatched > model.times[0] - YEARS_BEFORE_SHOWN) & (hatched < model.times[-1])
    pairs = zip(np.floor(hatched[shown]), np.exp(fit.x[at.FIXED :][shown]), strict=True)
    return [YearClass(year=int(year), strength=strength) for year, strength in pairs]


def estimate(request: GrowthFromLengthsRequest) -> MixtureEstimate:
    # Prepare
    dated, bounds = DatedClasses.of(request.samples, request.regroup), request.bounds or Bounds()

    # Fit
    with progress.stage(0, 0.9):
        search = Search(request.seasonal, bounds.linf, bounds.k)
        fit = search.best(Mixture(dated.times, dated.edges, dated.fish, 1), request.pulses)

    # Resample
    inference = _resample(request, fit)

    # Judge
    warnings, found = Warnings(), {name: each.value for name, each in inference.estimates.items()}
    trusted = _check_fit(fit, warnings)
    check_dates(dated, warnings)
    growth.check_linf(found["linf"], dated.edges[-1], warnings)
    check_inference(inference, warnings)
    seasons = {name: found.get(name, 0) for name in ("amplitude", "summer_point", "anchor")}
    lengths, counts = midpoints(dated.edges), dated.counts
    expected = fit.model.shares(fit.x)[0] * counts.sum(axis=1, keepdims=True)
    return MixtureEstimate(
        estimates=inference.estimates,
        growth=growth.growth_block(inference) if trusted else None,
        seasonality=Seasonality(**seasons) if trusted else None,
        year_classes=_year_classes(fit),
        fits=[
            DateFit(date=date, points=points(lengths, seen, fitted, lengths > 0))
            for date, seen, fitted in zip(dated.times, counts, expected, strict=True)
        ],
        fit=Fit(
            points=points(lengths, counts.sum(axis=0), expected.sum(axis=0), lengths > 0),
            dispersion=fit.model.dispersion(fit.x),
        ),
        used=Used(
            automatic=[] if request.pulses else ["pulses"],
            pulses=fit.model.pulses,
            **({"second_pulse_delay": fit.x[at.DELAY]} if fit.model.pulses == 2 else {}),
            **used_dates(dated),
        ),
        interval=inference.interval,
        **heading(ENTRY.name, request, warnings),
    )


ENTRY = Entry(
    name="growth-from-lengths",
    title="Growth from dated lengths",
    data_needed="Length samples at six dates or more, over half a year or more.",
    assumptions="Fish hatch in one or two seasons a year, so that modes move. Z is steady.",
    citation="After Fournier and others (1990).",
    request=GrowthFromLengthsRequest,
    result=MixtureEstimate,
    estimates=(
        "linf",
        "k",
        "anchor",
        "phi_prime",
        "z",
        "linf_cv",
        "l50",
        "l95",
        "amplitude",
        "summer_point",
    ),
    compute=estimate,
    cost=lambda request: (
        (0.1 + 4e-4 * cells(request)) * (request.pulses or 3) + 3e-6 * costs.resamples(request)
    ),
    example=examples.MONTHLY,
)
