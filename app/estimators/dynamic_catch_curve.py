"""The dynamic catch curve: Z by year from lengths, while year classes and fishing vary.

This holds the parameters and their priors. `dynamic_stock` has the stock, and `scoring` the fit.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, pairwise

import numpy as np
from scipy.special import softmax

from app.estimators.arrays import Floats, Ints, Mask, midpoints, row
from app.estimators.beverton_holt import beverton_holt
from app.estimators.dynamic_stock import (
    HARMONICS,
    PHASES,
    Ages,
    Biology,
    Growing,
    Selection,
    Standing,
    hats,
)
from app.estimators.growth import Growth
from app.estimators.scoring import Normal, Problem, Spread

# Lognormal priors for SDs on the log scale: each a median, a log SD and a largest value.
SPREADS = {
    "z_steps": (0.06, 0.7, 0.3),
    "recruitment": (0.5, 0.5, 1.5),
    "z_noise": (0.02, 0.7, 0.3),
    "l50_steps": (0.01, 1.0, 0.05),
}
# The SDs of normal priors, on the log scale, about the starting values.
Z_SD, L50_SD, WIDTH_SD, CV_SD = 1.5, 0.3, 1.0, 0.35
SEASON_SDS = (1.5, 1.5, 0.5, 0.5)
USUAL_WIDTH = 0.25
LEANS = ("size_leans", "spread_leans")
HATCHING_PHASE = (np.arange(PHASES)[:, None] - np.arange(PHASES)) % PHASES
# From one year to the next.
RECRUITMENT_CORRELATION, L50_CORRELATION = 0.2, 0.9
# Where fish grow fast, lengths show when one year class gives way to the next, so recruitment is
# read at this many times K points a year, within these limits.
HATCHINGS_OVER_K, MOST_HATCHINGS_A_YEAR, MOST_HATCHINGS = 6, 4, 130


@dataclass(frozen=True)
class Occasions:
    """Samples on one set of classes, a row for each year or part of a year, in order of time."""

    edges: Floats
    counts: Floats
    measured: Mask
    times: Floats
    phases: Floats
    """The share of each row's fish that was sampled at each of `PHASES` times of the year."""
    scores: Floats
    """Two contrasts between each row's classes: large against small, and outer against middle."""
    trips: Floats
    """The equivalent number of equal trips."""
    leans: tuple[tuple[float, float, float], ...]
    """For each score, the prior for how far one trip leans along it, as in `SPREADS`."""

    @property
    def years(self) -> Ints:
        return np.floor(self.times).astype(np.intp)

    def quantiles(self, *shares: float) -> Floats:
        """Of the lengths of all the fish, spread evenly within their classes."""
        counts = self.counts.sum(axis=0)
        return np.asarray(np.interp(shares, np.cumsum(np.r_[0, counts]) / counts.sum(), self.edges))


@dataclass(frozen=True)
class Start:
    """Rough values, which are also the centres of wide priors."""

    z: float
    l50: float
    cv: float

    @classmethod
    def of(cls, data: Occasions, biology: Biology, cv: float) -> "Start":
        """L50 from the rising side of all the lengths, and Beverton-Holt's Z above their middle."""
        counts, lengths = data.counts.sum(axis=0), midpoints(data.edges)
        l50, lc = data.quantiles(0.2, 0.4)
        mean = np.average(lengths, weights=counts * (data.edges[1:] > lc))
        (z,) = beverton_holt(row(mean), row(lc), Growth(row(biology.linf), row(biology.k)))
        z = np.clip(np.nan_to_num(z, nan=np.inf), 0.5 * biology.k, 20 * biology.k)
        return cls(float(z), float(l50), cv)


class Model:
    """Every parameter has an independent normal prior. Matrices turn them into rates."""

    def __init__(self, data: Occasions, biology: Biology, start: Start) -> None:
        self.data, self.biology, self.start = data, biology, start
        self.ages = ages = Ages(biology)
        self.years = np.arange(data.years[0], data.years[-1] + 1)
        self.sampled, self.sampled_index = np.unique(data.years, return_inverse=True)
        years = len(self.years)

        knots = np.r_[self.years[0] - ages.lags[:0:-1], self.years] + 0.5
        self.z_at_lag = hats(data.times[:, None] - ages.lags, knots)
        own_year = np.eye(len(knots))[:, -years:]
        self.to_log_z = np.c_[np.ones(len(knots)), _walk(len(knots), years), own_year]
        self.to_log_l50 = _wandering(self.sampled)

        span = years + int(ages.lags[-1]) + 1
        parts = round(HATCHINGS_OVER_K * biology.k)
        self.parts = max(min(parts, MOST_HATCHINGS_A_YEAR, MOST_HATCHINGS // span), 1)
        hatchings = self.years[-1] + 1 - span + (np.arange(span * self.parts) + 0.5) / self.parts
        self.to_log_recruits, self.from_log_recruits = _year_classes(len(hatchings), self.parts)
        self.age_hatchings = ages.by_hatching(data.times, hatchings)
        self.age_phases = ages.by_phase()

        sds = {
            "z": row(Z_SD),
            "z_steps": np.sqrt(np.diff(knots)),
            "z_noise": np.ones(years),
            "recruitment": np.ones(len(self.from_log_recruits)),
            "growing": row(L50_SD, WIDTH_SD, CV_SD),
            "l50_steps": np.ones(len(self.sampled)),
            "season": row(*SEASON_SDS),
            **dict.fromkeys(LEANS, data.trips**-0.5),
        }
        self.sds = np.concatenate(list(sds.values()))
        bounds = pairwise(accumulate(map(len, sds.values()), initial=0))
        self.blocks = {name: slice(*pair) for name, pair in zip(sds, bounds, strict=True)}
        self.blocks["all_z"] = slice(0, self.blocks["z_noise"].stop)
        self.cv_index = self.blocks["growing"].stop - 1
        self.log_start = np.log([start.l50, USUAL_WIDTH, start.cv])

    def problem(self, biology: Biology | None = None) -> Problem:
        """With another `biology`, the same parameters on the same ages."""
        priors = SPREADS | dict(zip(LEANS, self.data.leans, strict=True))
        return Problem(
            partial(self.log_catch, biology or self.biology),
            self.data.counts,
            self.data.measured,
            self.sds,
            [Spread(self.blocks[name], *prior) for name, prior in priors.items()],
            self._centres,
        )

    def _centres(self, normal: Normal) -> Floats:
        centres, recruitment = np.zeros(len(self.sds)), self.blocks["recruitment"]
        # The catch holds the mean of a year class that is poorly known, which is above its median.
        variances = ((self.to_log_recruits @ normal.root[recruitment]) ** 2).sum(axis=1)
        centres[recruitment] = self.from_log_recruits @ variances / 2
        # A few trips hold a narrower range of lengths than the catch, by as much as they lean.
        # Leaning beyond what trips are known to do is lack of fit, and narrows nothing.
        lean_variances = 1 / normal.precisions[self.blocks[LEANS[0]]]
        of_trips = np.minimum(lean_variances, self.data.leans[0][0] ** 2 / self.data.trips)
        centres[self.blocks[LEANS[1]]] = -of_trips / np.sqrt(2)
        return centres

    def _by_age(self, by_hatching_phase: Floats) -> Floats:
        """From how hatching is spread over the year to how it falls in each step of age."""
        return self.data.phases @ by_hatching_phase[..., HATCHING_PHASE] @ self.age_phases.T

    def log_catch(self, biology: Biology, x: Floats) -> tuple[Floats, Callable[[], Floats]]:
        data, part = self.data, {name: x[block] for name, block in self.blocks.items()}
        z = self.start.z * np.exp(self.to_log_z @ part["all_z"])
        recruits = np.exp(self.to_log_recruits @ part["recruitment"])
        log_l50, log_width, log_cv = self.log_start + part["growing"]
        season = np.exp(part["season"] @ HARMONICS)

        # Year classes before the first that is estimated are of median strength.
        strength, in_season = 1 + self.age_hatchings @ (recruits - 1), self._by_age(season)
        usual_gear = Selection(log_l50, log_width)
        growing = Growing(biology, self.ages, data.edges, np.exp(log_cv), usual_gear)
        stock = Standing(growing, biology.m, self.z_at_lag @ z - biology.m, strength * in_season)
        to_l50, lengths = self.to_log_l50[self.sampled_index], midpoints(data.edges)
        gear = Selection((log_l50 + to_l50 @ part["l50_steps"])[:, None], log_width)
        selected, by_l50, by_width = gear.logs(lengths)
        leaning = sum(part[n][:, None] * score for n, score in zip(LEANS, data.scores, strict=True))
        logs = np.log(stock.at_length) + selected + biology.log_dome(lengths) + leaning

        def slopes() -> Floats:
            by_hatched, by_growing = stock.by_hatched(), stock.by_selection_and_cv()
            by_growing[..., 0] += by_l50
            by_growing[..., 1] += by_width
            by_recruits = by_hatched * in_season[:, None] @ self.age_hatchings
            by_season = self._by_age(season * HARMONICS) * strength
            parts = {
                "all_z": stock.by_f() @ (self.z_at_lag @ (z[:, None] * self.to_log_z)),
                "recruitment": by_recruits @ (recruits[:, None] * self.to_log_recruits),
                "growing": by_growing,
                "l50_steps": by_l50[:, :, None] * to_l50[:, None],
                "season": by_hatched @ by_season.transpose(1, 2, 0),
            }
            found, rows = np.zeros((*logs.shape, len(x))), np.arange(len(logs))
            for name, columns in parts.items():
                found[..., self.blocks[name]] = columns
            for name, score in zip(LEANS, data.scores, strict=True):
                found[rows, :, self.blocks[name].start + rows] = score
            return found

        return logs, slopes

    def shares_without_leans(self, x: Floats) -> Floats:
        level = np.where(np.arange(len(x)) < self.blocks[LEANS[0]].start, x, 0)
        return np.asarray(softmax(self.log_catch(self.biology, level)[0], axis=1))

    def reported(self) -> tuple[Floats, Floats]:
        """A matrix and an offset that turn parameters into the logs of `Reported`, but its last."""
        years, unit = len(self.years), np.eye(len(self.sds))
        of = {name: unit[block] for name, block in self.blocks.items()}
        by_year = self.to_log_recruits[-years * self.parts :].reshape(years, self.parts, -1)
        through_gaps = hats(self.years.astype(float), self.sampled.astype(float))
        l50, width, cv = of["growing"]
        rows = [
            self.to_log_z[-years:] @ of["all_z"],
            by_year.mean(axis=1) @ of["recruitment"],
            l50 + through_gaps @ self.to_log_l50 @ of["l50_steps"],
            width,
            cv,
        ]
        levels = [np.log(self.start.z), 0, *self.log_start]
        return np.vstack(rows), np.repeat(levels, [years, years, years, 1, 1])


@dataclass(frozen=True)
class Reported:
    """A row for each draw. The first three have a column for each year."""

    z: Floats
    recruitment: Floats
    l50: Floats
    width: Floats
    cv: Floats
    recruitment_sd: Floats

    @classmethod
    def of(cls, logs: Floats) -> "Reported":
        values = np.exp(logs)
        z, recruitment, l50 = np.split(values[:, :-3], 3, axis=1)
        return cls(z, recruitment, l50, *values[:, -3:].T)


def _walk(knots: int, centred_on_last: int) -> Floats:
    """From the steps of a random walk to its levels, of which the last few average zero."""
    levels = np.tri(knots, knots - 1, -1)
    return np.asarray(levels - levels[-centred_on_last:].mean(axis=0))


def _wandering(years: Ints) -> Floats:
    """From yearly steps to departures that average zero, and that never stray far from it."""
    correlation = L50_CORRELATION ** np.abs(years - years[:, None])
    levels = np.linalg.cholesky(correlation / (1 - L50_CORRELATION**2))
    return np.asarray(levels - levels.mean(axis=0))


def _year_classes(hatchings: int, parts: int) -> tuple[Floats, Floats]:
    """From independent deviates to log recruitment at `parts` times a year, and back.

    Each value is a moving sum over a year, as a year class lasts a year and may begin at any time.
    """
    deviates = hatchings + parts - 1
    moving = (np.tri(hatchings, deviates, parts - 1) - np.tri(hatchings, deviates, -1)) / parts**0.5
    years, off_phase = np.divmod(np.abs(np.arange(deviates) - np.arange(deviates)[:, None]), parts)
    forth = moving @ np.linalg.cholesky(np.where(off_phase, 0, RECRUITMENT_CORRELATION**years))
    return forth, np.linalg.solve(forth @ forth.T, forth).T
