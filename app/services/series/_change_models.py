"""Fitting each number of changes that a Gedamke-Hoenig request allows, and choosing one."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import chdtrc

from app import progress
from app.errors import InputError
from app.estimators.change_search import STARTS, Fits, Search, Space
from app.estimators.gedamke_hoenig import Model
from app.estimators.growth import Growth
from app.schemas.methods.series import GedamkeHoenigRequest, ModelComparison
from app.schemas.problems import Warnings
from app.services.series._observations import require_observations

CLOSE_CRITERIA = 2.0


@dataclass(frozen=True)
class Candidate:
    search: Search
    best: Fits
    profiles: list[Fits]
    estimated: bool
    """Whether the change times are estimated, not given."""

    @property
    def parameters(self) -> int:
        """Z and change times; σ and q are not counted here."""
        return self.best.z.size + self.best.changes.size * self.estimated

    def criterion(self, name: str) -> float:
        model = self.search.model
        penalty = 2 if name == "aic" else np.log(model.size)
        return float(
            2 * self.best.cost[0] + penalty * (self.parameters + 2 * len(model.series) - 1)
        )


def span(model: Model) -> tuple[float, float]:
    return min(s.times[0] for s in model.series), max(s.times[-1] for s in model.series)


def fit_candidates(
    request: GedamkeHoenigRequest, model: Model, growth: Growth
) -> tuple[list[Candidate], InputError | None]:
    """The models that the data allow, and why no more changes were tried, if they do not."""
    _require_data(model, 1, "A model without changes")
    first, last = span(model)
    space = Space(first, last - 1, request.min_gap, (request.z_bounds[0], request.z_bounds[1]), 0)
    search = Search(model, model.observed[None], growth, space)
    if request.change_times is not None:
        return [_at_given_times(search, request.change_times)], None
    most = request.max_changes if request.changes is None else request.changes
    candidates: list[Candidate] = []
    for count in range(most + 1):
        search = replace(search, space=replace(space, count=count))
        try:
            _require_room(replace(space, count=count if request.changes is None else most), model)
        except InputError as error:
            if request.changes is not None:
                raise
            return candidates, error
        effort = np.cumsum([0, *STARTS[: most + 1]]) / sum(STARTS[: most + 1])
        with progress.stage(effort[count], effort[count + 1]):
            best, profiles = search.optimum(candidates[-1].best if candidates else None)
        candidates.append(Candidate(search, best, profiles, estimated=True))
    return candidates, None


def ranked(request: GedamkeHoenigRequest, candidates: list[Candidate]) -> list[Candidate]:
    """Those that the request leaves open, the chosen one first."""
    if request.changes is not None:
        return candidates[-1:]
    return sorted(candidates, key=lambda each: each.criterion(request.criterion))


def check_choice(
    request: GedamkeHoenigRequest,
    ranking: list[Candidate],
    obstacle: InputError | None,
    warnings: Warnings,
) -> None:
    if obstacle:
        most = len(ranking) - 1
        warnings.add("models_left_out", f"No more than {most} changes were tried. {obstacle}")
    if len(ranking) < 2:
        return
    chosen, runner_up, *_ = ranking
    margin = runner_up.criterion(request.criterion) - chosen.criterion(request.criterion)
    if margin < CLOSE_CRITERIA:
        warnings.add(
            "close_models",
            f"{_a_model_with(runner_up.best.changes.size)} is only {margin:.1f} "
            f"{request.criterion.upper()} units worse, and gives a latest Z of "
            f"{runner_up.best.z[0, -1]:.3g}. The intervals take the chosen number as right.",
        )


def compare(candidates: list[Candidate], chosen: Candidate) -> list[ModelComparison]:
    return [
        ModelComparison(
            changes=each.best.changes.size,
            log_likelihood=-each.best.cost[0],
            aic=each.criterion("aic"),
            bic=each.criterion("bic"),
            p_value=simpler and chdtrc(2, max(2 * (simpler.best.cost[0] - each.best.cost[0]), 0)),
            p_value_approximate=True,
            selected=each is chosen,
            z=each.best.z[0].tolist(),
            change_times=each.best.changes[0].tolist(),
        )
        for simpler, each in zip([None, *candidates], candidates, strict=False)
    ]


def _a_model_with(changes: int) -> str:
    return f"A model with {changes} change{'s' * (changes != 1)}"


def _at_given_times(search: Search, times: list[float]) -> Candidate:
    first, last = span(search.model)
    if not all(first <= time < last for time in times):
        raise InputError(
            "change_outside_series",
            f"Changes must lie from {first:g} to before {last:g}, the span of the observations.",
            "/change_times",
        )
    _require_data(search.model, len(times) + 1, f"A model with {len(times)} given changes")
    search = replace(search, space=replace(search.space, latest=last, gap=0, count=len(times)))
    best = replace(search.at_times(np.sort(times)), changes=np.sort(times)[None])
    return Candidate(search, best, [], estimated=False)


def _require_data(model: Model, parameters: int, purpose: str) -> None:
    # With fewer, one series could be fitted exactly, and the likelihood would have no maximum.
    for series, pointer in zip(model.series, ("/series", "/index"), strict=False):
        require_observations(series, parameters + 2, purpose, pointer)


def _require_room(space: Space, model: Model) -> None:
    purpose = _a_model_with(space.count)
    _require_data(model, 2 * space.count + 1, purpose)
    if space.count and space.room < 0:
        years = space.latest + 1 - space.earliest
        raise InputError(
            "too_few_observations",
            f"{purpose} needs {years - space.room:g} years from the first observation to the last, "
            f"and there are {years:g}. Ask for fewer changes, or a smaller `min_gap`.",
            "/changes",
        )
