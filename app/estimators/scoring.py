"""Fisher scoring for counts in classes, with normal priors whose spreads are themselves estimated.

Each row of counts is multinomial. Parameters are scaled so that zero is a fair start.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product

import numpy as np
from scipy.linalg import cho_solve, lapack
from scipy.special import softmax

from app import progress
from app.estimators.arrays import Floats, Mask

# Gives the log of each class's catch, up to a constant in each row, and a way to its derivatives.
# Their axes: row, class, parameter.
LogCatch = Callable[[Floats], tuple[Floats, Callable[[], Floats]]]

# This share is spread evenly over the classes, so that a stray fish cannot steer the fit.
STRAYS = 1e-4
STEPS, STEPS_WITH_NEW_SPREADS, SHORTENINGS = 60, 25, 8
NEAR, SETTLED, SETTLED_SPREAD = 10.0, 0.02, 0.1
LONGEST_STEP, NUDGE = 1.0, 0.05
LEAST_EXPECTED = 1.0


class NoOptimumError(ArithmeticError):
    pass


@dataclass(frozen=True)
class Spread:
    """The SD that a block of parameters shares, and its own lognormal prior."""

    block: slice
    median: float
    log_sd: float
    largest: float = np.inf


@dataclass(frozen=True)
class Problem:
    log_catch: LogCatch
    counts: Floats
    measured: Mask
    """Rows whose counts are fish measured. The scale of the others has no meaning."""
    sds: Floats
    """Of each parameter's prior; within a `Spread`, as a multiple of it."""
    spreads: Sequence[Spread]
    centres: Callable[["Normal"], Floats]
    """The priors' means, which may depend on the spreads and on what is left uncertain."""

    def precisions(self, spreads: Floats) -> Floats:
        sds = self.sds.copy()
        for spread, value in zip(self.spreads, spreads, strict=True):
            sds[spread.block] *= value
        return np.asarray(sds**-2)


@dataclass(frozen=True)
class Tuning:
    """What is estimated between the steps, and held during each."""

    spreads: Floats
    centres: Floats
    dispersions: Floats
    """For each row, how many times the variance of its counts exceeds the multinomial's."""


@dataclass(frozen=True)
class Fit:
    """The model at some parameters. About them it is taken to be linear, and the counts normal."""

    problem: Problem
    x: Floats
    tuning: Tuning
    modelled: Floats
    """The shares before strays are mixed in."""
    log_slopes: Callable[[], Floats]

    @classmethod
    def at(cls, problem: Problem, x: Floats, tuning: Tuning) -> "Fit":
        logs, slopes = problem.log_catch(x)
        return cls(problem, x, tuning, softmax(logs, axis=1), cache(slopes))

    @property
    def dispersions(self) -> Floats:
        return self.tuning.dispersions

    @cached_property
    def shares(self) -> Floats:
        return np.asarray((1 - STRAYS) * self.modelled + STRAYS / self.modelled.shape[1])

    @cached_property
    def expected(self) -> Floats:
        return np.asarray(self.shares * self.problem.counts.sum(axis=1, keepdims=True))

    @cached_property
    def objective(self) -> float:
        likelihood = (self.problem.counts * np.log(self.shares)).sum(axis=1) @ (
            1 / self.dispersions
        )
        precisions = self.problem.precisions(self.tuning.spreads)
        return float(likelihood - precisions @ (self.x - self.tuning.centres) ** 2 / 2)

    @cached_property
    def residuals(self) -> Floats:
        """Pearson's, of unit variance."""
        variance = self.expected * self.dispersions[:, None]
        return np.asarray((self.problem.counts - self.expected) / np.sqrt(variance))

    def standardised(self, log_slopes: Floats) -> Floats:
        """Derivatives of the log catch, as those of the counts in units of their errors."""
        scale = np.sqrt(self.expected / self.dispersions[:, None]) * self.modelled / self.shares
        centred = log_slopes - self.modelled[:, None] @ log_slopes
        centred *= (1 - STRAYS) * scale[:, :, None]
        return np.asarray(centred.reshape(-1, centred.shape[2]))

    @cached_property
    def jacobian(self) -> Floats:
        return self.standardised(self.log_slopes())

    @cached_property
    def information(self) -> Floats:
        return np.asarray(self.jacobian.T @ self.jacobian)

    @cached_property
    def score(self) -> Floats:
        return np.asarray(self.residuals.ravel() @ self.jacobian)

    @cached_property
    def normal(self) -> "Normal":
        return self.given(self.tuning.spreads)

    @property
    def step(self) -> Floats:
        """To the optimum, were the model linear."""
        return self.tuning.centres + self.normal.mean - self.x

    def given(self, spreads: Floats, tilt: Floats | float = 0.0) -> "Normal":
        """The parameters' distribution, were these the spreads and `tilt` added to the score."""
        precisions = self.problem.precisions(spreads)
        factor, failed = lapack.dpotrf(self.information + np.diag(precisions), lower=True)
        if failed or not np.isfinite(self.score).all():
            raise NoOptimumError
        pull = self.score + tilt + self.information @ (self.x - self.tuning.centres)
        mean = cho_solve((factor, True), pull, check_finite=False)
        volume = np.log(precisions).sum() / 2 - np.log(factor.diagonal()).sum()
        prior = sum(
            (np.log(value / spread.median) / spread.log_sd) ** 2
            for spread, value in zip(self.problem.spreads, spreads, strict=True)
        )
        return Normal(spreads, precisions, mean, factor, volume + (pull @ mean - prior) / 2)

    def surprise(self, log_slopes: Floats) -> tuple[Floats, Floats]:
        """For each term that the model lacks, its estimate and standard error were it added."""
        columns = self.standardised(log_slopes)
        left = self.residuals.ravel() - self.jacobian @ self.step
        absorbed = self.normal.root.T @ (self.jacobian.T @ columns)
        information = np.maximum((columns**2).sum(axis=0) - (absorbed**2).sum(axis=0), 1e-12)
        return left @ columns / information, information**-0.5


@dataclass(frozen=True)
class Normal:
    spreads: Floats
    precisions: Floats
    mean: Floats
    """Less that of the prior."""
    factor: Floats
    """Cholesky's, of the inverse of the covariance."""
    log_weight: float
    """The marginal likelihood of the spreads times their prior, up to a constant."""

    @cached_property
    def root(self) -> Floats:
        """The covariance is this times its transpose."""
        return np.asarray(lapack.dtrtri(self.factor, lower=True)[0].T)

    @cached_property
    def learnt(self) -> Floats:
        """For each parameter, the share of its prior variance that the data remove."""
        return np.asarray(1 - np.vecdot(self.root, self.root) * self.precisions)

    def spread_slopes(self, spreads: Sequence[Spread]) -> tuple[Floats, Floats]:
        """The gradient of `log_weight` by the log of each spread, and its expected curvature."""
        gradient, curvature = [], []
        for spread, value in zip(spreads, self.spreads, strict=True):
            block, precisions = spread.block, self.precisions[spread.block]
            root = self.root[block] * np.sqrt(precisions)[:, None]
            learnt = np.eye(len(root)) - root @ root.T
            prior = np.log(value / spread.median) / spread.log_sd**2
            gradient.append(precisions @ self.mean[block] ** 2 - learnt.trace() - prior)
            curvature.append(2 * (learnt**2).sum() + spread.log_sd**-2)
        return np.array(gradient), np.array(curvature)


def maximise(problem: Problem, near: Fit | None = None) -> Fit:
    """The optimum, with the spreads and dispersions that suit it, from zero or a fit `near` it."""
    medians = np.array([spread.median for spread in problem.spreads])
    zeros = np.zeros(len(problem.sds))
    tuning = Tuning(medians, zeros, np.ones(len(problem.counts)))
    fit = Fit.at(problem, near.x, near.tuning) if near else Fit.at(problem, zeros, tuning)
    for step in range(STEPS):
        progress.report()
        promised, tuned = _promise(fit), fit
        if step < STEPS_WITH_NEW_SPREADS and (promised < NEAR or step > 3):
            tuned = _tuned(fit)
        steady = _alike(tuned.tuning, fit.tuning)
        if promised < SETTLED and steady:
            return fit
        better = _improve(tuned)
        if better is None and steady:
            break
        fit = better or tuned
    # Expected information can overstate what is left to gain, where a few fish are far out.
    if _promise(fit) < 1:
        return fit
    raise NoOptimumError


def _tuned(fit: Fit) -> Fit:
    """The same parameters, with the dispersions estimated and a scoring step for the spreads."""
    gradient, curvature = fit.normal.spread_slopes(fit.problem.spreads)
    spreads = fit.tuning.spreads * np.exp((gradient / curvature).clip(-0.7, 0.7))
    spreads = np.minimum(spreads, [spread.largest for spread in fit.problem.spreads])
    return replace(fit, tuning=Tuning(spreads, fit.problem.centres(fit.normal), _dispersions(fit)))


def _alike(new: Tuning, old: Tuning) -> bool:
    ratios = np.r_[new.spreads / old.spreads, new.dispersions / old.dispersions]
    return bool(np.abs(np.r_[np.log(ratios), new.centres - old.centres]).max() < SETTLED_SPREAD)


def refit(fit: Fit, problem: Problem, tolerance: float = 0.5) -> Floats:
    """As `Normal.mean`, for a problem near the one fitted and with the same tuning."""
    near = Fit.at(problem, fit.x, fit.tuning)
    for _ in range(STEPS):
        if _promise(near) < tolerance:
            return near.normal.mean
        if not (better := _improve(near)):
            break
        near = better
    return near.x - near.tuning.centres


def _promise(fit: Fit) -> float:
    """What a full step would gain, were the model linear."""
    return float(((fit.normal.factor.T @ fit.step) ** 2).sum() / 2)


def _improve(fit: Fit) -> Fit | None:
    """A scoring step. One that gains little has overshot, and is shortened."""
    step = fit.step * min(1, LONGEST_STEP / np.abs(fit.step).max())
    gradient = fit.score - fit.normal.precisions * (fit.x - fit.tuning.centres)
    for _ in range(SHORTENINGS):
        trial = Fit.at(fit.problem, fit.x + step, fit.tuning)
        share = (trial.objective - fit.objective) / (gradient @ step)
        if share > 0.25:
            return trial
        # To the top of the parabola through both ends.
        step *= np.clip(np.nan_to_num(0.5 / (1 - share)), 0.2, 0.7)
    return None


def _dispersions(fit: Fit) -> Floats:
    """Pearson's, for the measured rows and for the rest. Real fish never scatter less than 1."""
    problem, dispersions = fit.problem, fit.dispersions.copy()
    counted = fit.expected > LEAST_EXPECTED * np.where(problem.measured, 1, dispersions)[:, None]
    spent = fit.normal.learnt.sum() / len(counted) + 1
    for rows, least in ((problem.measured, 1), (~problem.measured, 0.2)):
        if rows.any():
            freedom = max(counted[rows].sum() - spent * rows.sum(), 1)
            chi_square = (fit.residuals**2 * counted)[rows].sum()
            dispersions[rows] = max(dispersions[rows][0] * chi_square / freedom, least)
    return dispersions


def laplace_tilt(fit: Fit, index: int, integrated: slice) -> Floats:
    """What integrating out a block of parameters adds to the score of another.

    A parameter that sets how freely that block can follow noise is biased at their joint mode.
    """
    along = np.eye(len(fit.x))[index]
    prior = np.diag(fit.normal.precisions[integrated])
    here, there = (
        np.linalg.slogdet(each.information[integrated, integrated] + prior)[1]
        for each in (fit, Fit.at(fit.problem, fit.x + NUDGE * along, fit.tuning))
    )
    return np.asarray(along * (here - there) / 2 / NUDGE)


def mixture(
    fit: Fit, grids: Sequence[Sequence[float]], tilt: Floats
) -> tuple[Floats, list[Normal], Floats]:
    """Weights and normal distributions over a grid of the first spreads, and the spreads' errors.

    `grids` are in standard errors of each spread's logarithm.
    """
    errors = fit.normal.spread_slopes(fit.problem.spreads)[1] ** -0.5
    # A spread that is not mixed over takes its mean, which is above its mode.
    offsets = [*grids, *((error / 2,) for error in errors[len(grids) :])]
    grid = [fit.tuning.spreads * np.exp(errors * at) for at in product(*offsets)]
    normals = [fit.given(spreads, tilt) for spreads in grid]
    return softmax([normal.log_weight for normal in normals]), normals, errors
