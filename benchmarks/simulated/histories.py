"""Stocks whose Z changes over time, from first principles. Nothing here comes from `app`."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.random import Generator
from scipy.optimize import minimize

from benchmarks.simulated.stocks import Floats

LINF, K, LC = 100.0, 0.2, 35.0


def lengths_at(rng: Generator, time: float, z: Sequence, changes: Sequence, fish: int) -> Floats:
    """Lengths of fish alive at `time`, each recruited at Lc at a random moment and then at risk."""
    since_recruited = np.linspace(0, 12 / min(z), 20_000)
    began, ended = np.r_[-np.inf, changes], np.minimum(np.r_[changes, np.inf], time)
    exposure = (ended - np.maximum(began, time - since_recruited[:, None])).clip(0)
    alive = np.exp(-exposure @ np.asarray(z))
    cumulative = np.r_[0, np.cumsum(alive[1:] + alive[:-1])]
    years = np.interp(rng.random(fish) * cumulative[-1], cumulative, since_recruited)
    return LINF - (LINF - LC) * np.exp(-K * years)


def sampled_series(rng: Generator, times: Floats, z: Sequence, changes: Sequence, fish=(40, 160)):
    sizes = rng.integers(*fish, len(times)).tolist()
    means = [lengths_at(rng, t, z, changes, n).mean() for t, n in zip(times, sizes, strict=True)]
    return {"times": [float(t) for t in times], "mean_lengths": means, "sample_sizes": sizes}


def standing(times: Floats, z: Floats, changes: Floats, extra: float) -> Floats:
    """The recursion of Gedamke and Hoenig, period by period."""
    stock = np.full(len(times), 1 / (z[0] + extra))
    for rate, start, end in zip(z[1:] + extra, changes, [*changes[1:], np.inf], strict=False):
        stock = 1 / rate + (stock - 1 / rate) * np.exp(-rate * (np.clip(times, start, end) - start))
    return stock


def negative_log_likelihood(request: dict, z: Floats, changes: Floats) -> float:
    series, growth = request["series"], request["growth"]
    times, linf = np.asarray(series["times"]), growth["linf"]
    ratio = standing(times, z, changes, growth["k"]) / standing(times, z, changes, 0)
    errors = series["mean_lengths"] - (linf - (linf - request["lc"]) * ratio)
    variances = [(len(times), np.mean(series["sample_sizes"] * errors**2))]
    if index := request.get("index"):
        logs = np.log(index["values"] / standing(np.asarray(index["times"]), z, changes, 0))
        variances.append((len(logs), logs.var()))
    return sum(n / 2 * (np.log(variance) + 1) for n, variance in variances)


@np.errstate(invalid="ignore")  # SLSQP tries changes out of order on its way
def exhaustive_search(request: dict, count: int, step: float = 1.0, gap: float = 3.0) -> float:
    """The best log-likelihood that scipy finds from every choice of change times on a grid."""
    times = [*request["series"]["times"], *request.get("index", {}).get("times", [])]
    first, last = min(times), max(times) - 1
    z_bounds = [np.log([0.01, 10])] * (count + 1)

    def cost(x: Floats) -> float:
        return negative_log_likelihood(request, np.exp(x[: count + 1]), x[count + 1 :])

    fits = []
    for changes in combinations([*np.arange(first, last, step), last], count):
        if (np.diff(changes) >= gap - 1e-9).all():
            start = np.full(count + 1, np.log(0.5))
            fit = minimize(lambda z, at=changes: cost(np.r_[z, at]), start, bounds=z_bounds)
            fits.append((fit.fun, np.r_[fit.x, changes]))
    fits.sort(key=lambda fit: fit[0])
    best = fits[0][0]
    apart = {"type": "ineq", "fun": lambda x: np.diff(x[count + 1 :]) - gap}
    for _, start in fits[:15]:
        bounds = z_bounds + [(first, last)] * count
        fit = minimize(
            cost, start, bounds=bounds, constraints=[apart] * (count > 1), method="SLSQP"
        )
        if (apart["fun"](fit.x) > -1e-6).all():
            best = min(best, fit.fun)
    return -best


def awkward_request(rng: Generator) -> dict:
    """A noisy series with gaps and up to two real changes; half have an index."""
    years = int(rng.integers(16, 31))
    changes = np.sort(rng.uniform(2, years - 3, rng.integers(3)))
    z = rng.uniform(0.15, 1.2, len(changes) + 1)
    times = np.sort(rng.choice(years, int(years * 0.75), replace=False)).astype(float)
    times += rng.random(len(times)) * rng.integers(2)
    series = sampled_series(rng, times, z, changes, fish=(4, 50))
    request = {"growth": {"linf": LINF, "k": K}, "lc": LC, "series": series}
    if rng.random() < 0.5:
        dates = np.sort(rng.choice(years, 12, replace=False)).astype(float)
        values = standing(dates, z, changes, 0) * rng.lognormal(0, 0.3, len(dates))
        request["index"] = {"times": dates.tolist(), "values": values.tolist()}
    return request
