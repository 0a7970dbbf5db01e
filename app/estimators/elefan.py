"""ELEFAN I: the growth curve that passes through most peaks of dated length samples.

The score is TropFishR's, which is not quite the original's.

References
----------
Pauly and David (1981); Mildenberger, Taylor and Wolff (2017).
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from app import progress
from app.estimators.arrays import Floats, Ints

ROUNDS = 14
STEP_SDS = np.geomspace(0.08, 0.002, ROUNDS)
# Along the ridge of equal scores, K goes as this power of L∞.
RIDGE = -1.5
BATCH_NUMBERS = 60_000


def restructure(counts: Floats, window: int) -> Floats:
    """One sample's points: positive for classes that stand above their moving average."""
    points, filled = np.zeros(len(counts)), np.flatnonzero(counts)
    if not filled.size:
        return points
    span = slice(filled[0], filled[-1] + 1)

    def summed(values: Floats) -> Floats:
        return np.convolve(np.pad(values, window // 2), np.ones(window), "valid")

    own = counts[span]
    quotients = np.divide(own * window, summed(own), out=np.zeros(len(own)), where=own > 0)
    r = quotients / quotients.mean() - 1
    r = np.where(r > 0, r / 2 ** (window - summed(np.sign(own))), r)
    r[-2:] *= np.where(r[-2:] < 0, [0.5, 0][-len(r[-2:]) :], 1)
    positive, negative = r[r > 0].sum(), -r[r < 0].sum()
    r[np.abs(r + 1) < 1e-8] = 0
    points[span] = np.where(r < 0, r * positive / (negative or 1), r)
    return points


class Scorer:
    """A curve is a row of L∞, K and anchor, and then C and ts if it has seasons."""

    def __init__(self, times: Floats, edges: Floats, counts: Floats, window: int) -> None:
        self.times, self.start, self.width = times, edges[0], edges[1] - edges[0]
        self.points = np.array([restructure(each, window) for each in counts])
        # An empty class on either side stands for all that is off the grid.
        self._points = np.pad(self.points, ((0, 0), (1, 1))).ravel()
        raised = self._points > 0
        self._peaks = np.cumsum(raised & ~np.roll(raised, 1)) * raised
        highest = np.zeros(self._peaks.max() + 1)
        np.maximum.at(highest, self._peaks, self._points)
        self._highest, self.asp = highest[self._peaks], float(highest.sum())

    def esp(self, curves: Floats) -> Floats:
        order, found = np.argsort(curves[:, 1]), np.empty(len(curves))
        size = max(BATCH_NUMBERS // len(self.times), 1)
        for start in range(0, len(curves), size):
            rows = order[start : start + size]
            found[rows] = self._esp_of_sorted(curves[rows])
        return found

    def rn(self, esp: Floats) -> Floats:
        return np.asarray(10 ** (esp / self.asp) / 10)

    def _esp_of_sorted(self, curves: Floats) -> Floats:
        """With K rising, the curves that reach each age come first."""
        linf, k, anchor = curves.T[:3, :, None]
        growing = 1 - (anchor - self.times) % 1
        if curves.shape[1] > 3:
            amplitude, summer = curves.T[3:, :, None]
            now, then = (np.sin(2 * np.pi * (time - summer)) for time in (self.times, anchor))
            growing += amplitude / (2 * np.pi) * (now - then)
        # In classes, counted from the one below the grid.
        top, left = (linf - self.start) / self.width + 1, linf / self.width * np.exp(-k * growing)
        classes, yearly = self.points.shape[1] + 2, np.exp(-k)
        offsets, ages = np.arange(len(self.times)) * classes, np.ceil(np.log(20) / k[:, 0])
        total, credited = np.zeros((2, *left.shape))
        before: Ints = np.zeros(left.shape, np.intp)
        for age in range(int(ages[0])):
            n = np.count_nonzero(ages > age)
            hit = (top[:n] - left[:n]).clip(0, classes - 1).astype(np.intp) + offsets
            peak, points = self._peaks.take(hit), self._points.take(hit)
            # Curves that share a peak are neighbours in age, and together earn its highest point.
            again = (peak == before[:n]) & (peak > 0)
            earned = np.where(again, self._highest.take(hit), points)
            total[:n] += earned - again * credited[:n]
            before, credited, left = peak, earned, left[:n] * yearly[:n]
        return np.asarray(total.sum(axis=1))


@dataclass(frozen=True)
class Effort:
    scanned_power_of_two: int
    kept: int
    steps_a_round: int


FULL, LIGHT = Effort(15, 128, 3072), Effort(12, 16, 256)


def search(
    scorer: Scorer, linf: Floats, k: Floats, seasonal: bool, effort: Effort, rng: Generator
) -> tuple[Floats, Floats]:
    """Curves within these bounds and their ESP, the best first. The score has no gradient."""
    # It takes a third of a second to import, and nothing else needs it.
    from scipy.stats.qmc import Sobol

    size, reach = 5 if seasonal else 3, np.log(k[1] / k[0])

    def curves(unit: Floats) -> Floats:
        scaled = linf[0] + unit[:, 0] * (linf[1] - linf[0]), k[0] * np.exp(unit[:, 1] * reach)
        return np.column_stack([*scaled, unit[:, 2:]])

    places = Sobol(size, rng=rng).random_base2(effort.scanned_power_of_two)
    scores = scorer.esp(curves(places))
    best = np.argsort(-scores)[: effort.kept]
    places, scores, going = places[best], scores[best], effort.kept
    circular = np.arange(size) % 2 == 0
    circular[0] = False
    for number, sd in enumerate(STEP_SDS, 1):
        progress.report()
        origins = places[:going].repeat(effort.steps_a_round // going, axis=0)
        trials = origins + sd * rng.standard_normal(origins.shape)
        trials[:, 0] = trials[:, 0].clip(0, 1)
        trials[:, 1] += RIDGE * np.log(curves(trials)[:, 0] / curves(origins)[:, 0]) / reach
        trials = np.where(circular, trials % 1, trials.clip(0, 1))
        tried = scorer.esp(curves(trials)).reshape(going, -1)
        chosen = tried.argmax(axis=1) + np.arange(going) * tried.shape[1]
        moved = np.flatnonzero(tried.ravel()[chosen] >= scores[:going])
        places[moved], scores[moved] = trials[chosen[moved]], tried.ravel()[chosen[moved]]
        order = np.argsort(-scores, kind="stable")
        places = places[order]
        scores = scores[order]
        going = going if number % 3 else -(-going // 2)
    return curves(places), scores
