"""From a fitted dynamic catch curve to draws of what it reports."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from app import progress
from app.estimators import scoring
from app.estimators.arrays import Floats, row
from app.estimators.dynamic_catch_curve import Model, Reported
from app.resampling import schemes
from app.resampling.bootstrap import Draw
from app.resampling.parameters import Parameters
from app.resampling.schemes import Scheme, Source

# The spreads of Z's steps and of recruitment are mixed over these, in standard errors.
GRIDS = ((-2, -1, 0, 1, 2), (-1.3, 0, 1.3))
UNSTATED_M_LOG_SD = 0.4
# Refits go one standard error out, but no further than a warm start can be trusted.
FURTHEST_REFIT = {"linf": 0.08, "k": 0.25, "m": 0.4}


@dataclass(frozen=True)
class Uncertainty:
    """A mixture of normal distributions for the logs that `Reported` names, given growth and M.

    `by_biology` holds the slopes of those logs by the logs of L∞, K and M, where they are drawn.
    """

    weights: Floats
    means: Floats
    roots: Floats
    parameters: Parameters
    by_biology: dict[str, Floats]

    @classmethod
    def of(
        cls, model: Model, fit: scoring.Fit, parameters: Parameters, *, drawn: bool
    ) -> "Uncertainty":
        # Narrow lengths at age let year classes follow noise, so the joint mode has too low a CV.
        tilt = scoring.laplace_tilt(fit, model.cv_index, model.blocks["recruitment"])
        weights, normals, errors = scoring.mixture(fit, GRIDS, tilt)
        matrix, offset = model.reported()
        # The SD of recruitment is no parameter, so it joins them with a deviate of its own.
        spread = weights @ np.log([normal.spreads[1] for normal in normals])
        means = np.array([np.r_[matrix @ normal.mean + offset, spread] for normal in normals])
        roots = np.zeros((len(normals), len(matrix) + 1, matrix.shape[1] + 2))
        roots[:, :-1, :-2] = [matrix @ normal.root for normal in normals]
        roots[:, -1, -2] = errors[1]

        slopes = {}
        for name, log_sd in (_log_sds(parameters) if drawn else {}).items():
            progress.report()
            step = np.clip(log_sd, 0.01, FURTHEST_REFIT[name])
            value = getattr(model.biology, name) * np.exp(step)
            moved = scoring.refit(fit, model.problem(replace(model.biology, **{name: value})))
            slopes[name] = np.r_[matrix @ (moved - fit.normal.mean) / step, 0]
        if drawn and np.isnan(parameters.m):
            roots[:, :, -1] = slopes.pop("m") * UNSTATED_M_LOG_SD
        return cls(weights, means, roots, parameters, slopes)

    @property
    def centre(self) -> Floats:
        return np.asarray(self.weights @ self.means)

    def scheme(self, sources: tuple[Source, ...]) -> Scheme:
        return schemes.normal_mixture(self.weights, self.means, self.roots, sources)

    def reported(self, draw: Draw) -> Reported:
        logs, drawn = draw.data, vars(draw.growth) | {"m": draw.m}
        for name, slopes in self.by_biology.items():
            logs = logs + np.log(drawn[name] / getattr(self.parameters, name))[:, None] * slopes
        return Reported.of(logs)

    def chance_above(self, later: int, earlier: int) -> float:
        """That one of the logs exceeds another. Growth and M move both nearly alike."""
        gaps = self.means[:, later] - self.means[:, earlier]
        errors = np.linalg.norm(self.roots[:, later, :-1] - self.roots[:, earlier, :-1], axis=1)
        return float(np.clip(self.weights @ ndtr(gaps / errors), 0, 1))


def _log_sds(parameters: Parameters) -> dict[str, float]:
    m_cv = UNSTATED_M_LOG_SD if np.isnan(parameters.m) else parameters.m_cv
    sds = row(parameters.linf_cv, parameters.k_cv, m_cv)
    if draws := parameters.growth_draws:
        offsets = np.log([draws.linf / parameters.linf, draws.k / parameters.k])
        sds[:2] = np.sqrt((offsets**2).mean(axis=1))
    return {name: sd for name, sd in zip(FURTHEST_REFIT, sds.tolist(), strict=True) if sd}
