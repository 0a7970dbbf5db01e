from dataclasses import dataclass

import numpy as np

from app import progress
from app.errors import InputError
from app.estimators.arrays import Floats, midpoints, row
from app.estimators.cohort_mixture import Mixture
from app.estimators.elefan import FULL, LIGHT, Effort, Scorer, search
from app.estimators.mixture_search import Search
from app.inference.estimates import infer
from app.inference.interval_checks import check_inference
from app.inference.results import heading
from app.resampling.bootstrap import Draw, Values
from app.resampling.parameters import Parameters
from app.samples.dated import DatedClasses
from app.samples.wording import tidy
from app.schemas.methods.growth import (
    Bounds,
    ElefanEstimate,
    ElefanRequest,
    Restructured,
    Score,
    ScoredCurve,
)
from app.schemas.methods.variable_growth import Seasonality
from app.schemas.problems import Warnings
from app.schemas.results import Used
from app.services import costs, examples
from app.services.entry import Entry
from app.services.life_history import _growth as growth
from app.services.life_history._dated import NO_MOVING_MODES, cells, check_dates, used_dates

NAMES = ("linf", "k", "anchor", "amplitude", "summer_point")
USUAL_LINF, USUAL_K = (0.5, 1.5), (0.1, 3)
RIVAL_SHARE, MOST_RIVALS = 0.95, 5
# Optima are distinct if the logs of L∞ or of K differ by these.
DISTINCT = (0.1, 0.2)
NEAR_A_BOUND = 0.01


@dataclass(frozen=True)
class _Searcher:
    dated: DatedClasses
    linf: Floats
    k: Floats
    seasonal: bool
    rng: np.random.Generator

    @classmethod
    def of(cls, request: ElefanRequest, dated: DatedClasses) -> "_Searcher":
        bounds = request.bounds or Bounds()
        linf = row(*bounds.linf or dated.edges[-1] * row(*USUAL_LINF))
        # The estimate must not depend on whether an interval was asked for.
        return cls(
            dated, linf, row(*bounds.k or USUAL_K), request.seasonal, np.random.default_rng(0)
        )

    def ranked(self, counts: Floats, window: int, effort: Effort = FULL) -> tuple[Floats, Floats]:
        """Curves and their Rn, the best first."""
        scorer = Scorer(self.dated.times, self.dated.edges, counts, window)
        curves, esp = search(scorer, self.linf, self.k, self.seasonal, effort, self.rng)
        return curves, scorer.rn(esp)


def _scored(curve: Floats, rn: float, window: int) -> ScoredCurve:
    return ScoredCurve.model_construct(
        **dict(zip(NAMES, curve.tolist(), strict=False)), rn=float(rn), moving_average=window
    )


def _rivals(curves: Floats, rn: Floats, window: int) -> list[ScoredCurve]:
    kept = [0]
    for number in np.flatnonzero(rn >= RIVAL_SHARE * rn[0]).tolist():
        if (np.abs(np.log(curves[kept, :2] / curves[number, :2])) > DISTINCT).any(axis=1).all():
            kept.append(number)
    return [_scored(curves[number], rn[number], window) for number in kept[1 : MOST_RIVALS + 1]]


def _named(curves: Floats, best: Floats) -> Values:
    """Times of year are put beside the estimate's."""
    beside = best + (curves - best + 0.5) % 1 - 0.5
    return {
        name: (beside if name in ("anchor", "summer_point") else curves)[:, column]
        for column, name in enumerate(NAMES[: len(best)])
    }


def _check_search(searcher: _Searcher, best: Floats, warnings: Warnings) -> None:
    dated = searcher.dated
    if (
        not Search(searcher.seasonal)
        .best(Mixture(dated.times, dated.edges, dated.fish, 1), 1)
        .modes_move()
    ):
        warnings.add("no_moving_modes", NO_MOVING_MODES)
    for name, value, bounds in zip(("L∞", "K"), best, (searcher.linf, searcher.k), strict=False):
        if np.abs(value / bounds - 1).min() < NEAR_A_BOUND:
            warnings.add("on_bound", f"{name} ends on a bound of the search. Try other `bounds`.")


def estimate(request: ElefanRequest) -> ElefanEstimate:
    # Prepare
    dated, window = DatedClasses.of(request.samples, request.regroup), request.moving_average
    searcher, counts = _Searcher.of(request, dated), dated.counts
    scorer = Scorer(dated.times, dated.edges, counts, window)
    if not scorer.asp > 0:
        raise InputError(
            "too_few_classes", "No sample has a peak. Use narrower classes.", "/samples"
        )

    # Fit
    rivals, windows = [], []
    if request.at:
        best = row(
            *(getattr(request.at, name) for name in NAMES[: 5 if request.at.amplitude else 3])
        )
    else:
        curves, rn = searcher.ranked(counts, window)
        best, rivals = curves[0], _rivals(curves, rn, window)
        for other in [window - 2] * (window > 3) + [window + 2]:
            curves, rn = searcher.ranked(counts, other)
            windows += [_scored(curves[0], rn[0], other)] if np.isfinite(rn[0]) else []

    # Resample
    def statistic(draw: Draw) -> Values:
        # With seasons, a light search misses the best curve so often that it shifts the interval.
        effort, drawn = FULL if request.seasonal else LIGHT, draw.data.reshape(-1, *counts.shape)
        return _named(
            np.array(
                [searcher.ranked(each, window, effort)[0][0] for each in progress.each(list(drawn))]
            ),
            best,
        )

    settings = None if request.at else request.bootstrap
    derive = growth.with_phi_prime(request.unit)
    inference = infer(
        _named(best[None], best), statistic, dated.scheme(), Parameters(), settings, derive=derive
    )

    # Judge
    warnings = Warnings()
    warnings.add(
        "elefan_unreliable",
        "ELEFAN can be wrong by over half, as a low K draws more curves and so hits more peaks, "
        "and its interval does not show that. Use it to compare with published work, and "
        "`growth-from-lengths` for advice.",
    )
    if not request.at:
        _check_search(searcher, best, warnings)
    check_dates(dated, warnings)
    check_inference(inference, warnings)
    esp, found = scorer.esp(best[None]), dict(zip(NAMES, best.tolist(), strict=False))
    searched = (
        {}
        if request.at
        else {"linf_bounds": searcher.linf.tolist(), "k_bounds": searcher.k.tolist()}
    )
    return ElefanEstimate(
        estimates=inference.estimates,
        growth=growth.growth_block(inference),
        seasonality=Seasonality(**{name: found.get(name, 0) for name in NAMES[2:]}),
        score=Score(rn=scorer.rn(esp)[0], esp=esp[0], asp=scorer.asp),
        restructured=Restructured(
            dates=dated.times.tolist(),
            midpoints=list(map(tidy, midpoints(dated.edges))),
            points=scorer.points.tolist(),
        ),
        rivals=rivals,
        windows=windows,
        used=Used(moving_average=window, **searched, **used_dates(dated)),
        interval=inference.interval,
        **heading(ENTRY.name, request, warnings),
    )


def _cost(request: ElefanRequest) -> float:
    if request.at:
        return 0.01 + 3e-4 * len(request.samples)
    low, high = (request.bounds and request.bounds.k) or USUAL_K
    ages = 0.5 + 3 * (1 / low - 1 / high) / np.log(high / low)
    one = 0.03 + 7e-4 * len(request.samples) * (ages + 3 * request.seasonal)
    refits = costs.resamples(request) * (1 if request.seasonal else 0.15)
    return float(0.1 + 4e-4 * cells(request) + one * (3 + refits))


ENTRY = Entry(
    name="elefan",
    title="ELEFAN",
    data_needed="Length samples at six dates or more, in one set of classes.",
    assumptions="Peaks are year classes. It can be badly biased: prefer growth-from-lengths.",
    citation="Pauly and David (1981), scored as in TropFishR (Mildenberger and others 2017).",
    request=ElefanRequest,
    result=ElefanEstimate,
    estimates=(*NAMES, "phi_prime"),
    compute=estimate,
    cost=_cost,
    example=examples.MONTHLY | {"bounds": {"k": [0.4, 2]}, "moving_average": 7, "bootstrap": None},
)
