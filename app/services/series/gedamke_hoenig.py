from dataclasses import replace

import numpy as np

from app import progress
from app.estimators.arrays import Floats
from app.estimators.change_search import STARTS
from app.estimators.gedamke_hoenig import Model, Series
from app.inference.estimates import exact, infer, parameters_of, used_parameters
from app.inference.interval_checks import check_inference
from app.inference.results import classical, heading, points
from app.resampling.bootstrap import Draw, Statistic, Values
from app.schemas.methods.series import (
    GedamkeHoenigEstimate,
    GedamkeHoenigRequest,
    Period,
    ProfilePoint,
)
from app.schemas.problems import Warnings
from app.schemas.results import Classical, Fit, Point, Used
from app.services import costs
from app.services.entry import Entry
from app.services.series import _change_checks as checks
from app.services.series import _observations as observations
from app.services.series._change_models import (
    Candidate,
    check_choice,
    compare,
    fit_candidates,
    ranked,
    span,
)
from app.services.series._checks import check_lengths, check_sizes, check_streaks

# A resample may be fitted best by quite other change times, so each starts from whichever of
# these profile points suits it best.
STARTS_FOR_RESAMPLES = 30
REFIT_GAIN = 5e-4


def _named(model: Model, z: Floats, changes: Floats, draw: Draw) -> Values:
    predicted = model.predict(z, changes, draw.growth)
    sigmas = np.sqrt(model.variances(model.errors(predicted, draw.data)))
    values = {"z": z[:, -1], "sigma_length": sigmas[0]}
    if len(model.series) > 1:
        index = model.series[1]
        q = index.catchability(predicted[1], model.split(draw.data)[1])
        values |= {"sigma_index": sigmas[1], "q": q}
    values |= {f"z_{number}": column for number, column in enumerate(z.T, 1)}
    return values | {f"change_time_{number}": column for number, column in enumerate(changes.T, 1)}


def _refit(chosen: Candidate) -> Statistic:
    search, model = chosen.search, chosen.search.model
    starts = sum(chosen.profiles, chosen.best).best(STARTS_FOR_RESAMPLES)
    predicted = model.predict(starts.z, starts.changes, search.growth)

    def statistic(draw: Draw) -> Values:
        suited = np.argmin(
            [
                model.negative_log_likelihood(model.errors([p[[i]] for p in predicted], draw.data))
                for i in range(len(starts.cost))
            ],
            axis=0,
        )
        fits = replace(search, observed=draw.data, growth=draw.growth).descend(
            starts.z[suited],
            starts.changes[suited],
            held="none" if chosen.estimated else "all",
            gain=REFIT_GAIN,
            steps=30,
        )
        z = np.where(np.isfinite(fits.cost)[:, None], fits.z, np.nan)
        return _named(model, z, fits.changes, draw)

    return statistic


def _classical(request: GedamkeHoenigRequest, chosen: Candidate) -> dict[str, Classical] | None:
    errors = checks.standard_errors(chosen.search, chosen.best, chosen.estimated)
    if errors is None:
        return None
    (z,), (changes,) = chosen.best.z, chosen.best.changes
    names = [f"z_{i + 1}" for i in range(len(z))] + [
        f"change_time_{i + 1}" for i in range(len(changes))
    ]
    pairs = dict(zip(names, zip(np.r_[z, changes], errors, strict=False), strict=False))
    return classical(request, np.inf, z=pairs[f"z_{len(z)}"], **pairs)


def _points(series: Series, predicted: Floats) -> list[Point]:
    observed, fitted = series.values, series.fitted(predicted, series.values[None])
    if series.lognormal:
        observed, fitted = np.exp(observed), np.exp(fitted)
    return points(series.times, observed, fitted, np.ones(len(observed), dtype=bool))


def estimate(request: GedamkeHoenigRequest) -> GedamkeHoenigEstimate:
    # Prepare
    parameters = parameters_of(request.growth, request.natural_mortality)
    lengths = observations.read_lengths(request.series, request.lc, request.growth.linf)
    index = (observations.read_index(request.index),) if request.index else ()
    model = Model((lengths, *index), request.lc)

    # Fit
    searching = 0.25 if request.bootstrap else 1.0
    with progress.stage(0, searching):
        candidates, obstacle = fit_candidates(request, model, parameters.growth)
        ranking = ranked(request, candidates)
        chosen = ranking[0]
        search, best = chosen.search, chosen.best
        agreement = checks.agreement(search, best, chosen.estimated)
    predicted = model.predict(best.z, best.changes, parameters.growth)

    # Resample
    with progress.stage(searching, 1):
        inference = infer(
            _named(model, best.z, best.changes, Draw.as_observed(model.observed, parameters)),
            _refit(chosen),
            observations.about_fit(model, predicted, chosen.parameters),
            parameters,
            request.bootstrap,
        )

    # Judge
    warnings = Warnings()
    check_lengths(request.series, lengths, request.growth.linf, warnings)
    if request.index:
        check_sizes(request.index, request.index.values, warnings)
    check_choice(request, ranking, obstacle, warnings)
    checks.check_agreement(agreement, warnings)
    on_bound = checks.check_bounds(search, best, chosen.estimated, warnings)
    checks.check_last_period(search, best, warnings)
    checks.check_rivals(best, chosen.profiles, warnings)
    for series, errors in zip(model.series, model.errors(predicted, search.observed), strict=True):
        check_streaks(series, errors[0], warnings)
    check_inference(inference, warnings)
    estimates, changes = inference.estimates, best.changes[0].tolist()
    # Resamples draw σ anew, which would count its error twice.
    estimates |= {name: exact(q.value) for name, q in estimates.items() if name.startswith("sigma")}
    first, last = span(model)
    periods = [
        Period(start=start, end=end, z=estimates.pop(f"z_{number}"))
        for number, (start, end) in enumerate(
            zip([first, *changes], [*changes, last], strict=True), 1
        )
    ]
    change_times = [estimates.pop(f"change_time_{i + 1}") for i in range(len(changes))]
    return GedamkeHoenigEstimate(
        estimates=estimates,
        periods=periods,
        change_times=change_times if chosen.estimated else [exact(time) for time in changes],
        models=compare(candidates, chosen),
        profiles=[
            [
                ProfilePoint(time=time, log_likelihood=-cost)
                for time, cost in zip(profile.changes[:, change], profile.cost, strict=True)
            ]
            for change, profile in enumerate(chosen.profiles)
        ],
        used=Used(
            automatic=["changes"] if request.changes is None and chosen.estimated else [],
            lc=request.lc,
            n=len(lengths.times),
            left_out=len(request.series.times) - len(lengths.times),
            changes=len(changes),
            criterion=request.criterion,
            min_gap=request.min_gap,
            z_bounds=request.z_bounds,
            **used_parameters(parameters),
        ),
        interval=inference.interval,
        classical=None if on_bound else _classical(request, chosen),
        fit=Fit(points=_points(lengths, predicted[0])),
        index_points=_points(index[0], predicted[1]) if index else None,
        **heading(ENTRY.name, request, warnings),
    )


def _cost(request: GedamkeHoenigRequest) -> float:
    changes = request.max_changes if request.changes is None else request.changes
    count, searches = len(request.series.times), 2
    if index := request.index:
        count = count + len(index.times) * (6 if index.kind == "weight" else 1)
        searches = 4
    if request.change_times is not None:
        changes, searches = len(request.change_times), 0
    starts = searches * (sum(STARTS[: changes + 1]) + 100 * changes**2)
    fits = starts + 0.45 * costs.resamples(request)
    return costs.OVERHEAD + (count + 15) * (2 * changes + 2) * fits * 3e-7


ENTRY = Entry(
    name="gedamke-hoenig",
    title="Gedamke-Hoenig mean lengths over time",
    data_needed="Mean lengths over several years, with catch rates if there are any; L∞, K and Lc.",
    assumptions="Steady recruitment and selection. Z changes in a few steps, from equilibrium.",
    citation="Gedamke and Hoenig (2006); Gedamke and Porch (2007).",
    request=GedamkeHoenigRequest,
    result=GedamkeHoenigEstimate,
    estimates=("z", "sigma_length", "sigma_index", "q"),
    compute=estimate,
    assesses="the trend",
    cost=_cost,
    example={
        # Made up: Z rises from 0.3 to 0.7 in 2008.
        "growth": {"linf": 100, "k": 0.2},
        "lc": 35,
        "series": {
            "times": list(range(2000, 2020)),
            "mean_lengths": [
                *(61.4, 60.2, 61.9, 60.6, 61.3, 60.1, 61.6, 60.8, 61.2, 59.1),
                *(58.3, 54.6, 53.4, 50.7, 51.0, 49.3, 50.2, 48.9, 49.9, 49.2),
            ],
        },
    },
)
