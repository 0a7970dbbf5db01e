"""The simulated situations of the validation study. Each makes requests with a known answer."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from numpy.random import Generator

from benchmarks.simulated import histories
from benchmarks.simulated.stocks import (
    SeasonalStock,
    Stock,
    aged_catch,
    by_trips,
    growth_as_estimated,
    lived_catch,
)

BASE = Stock()
GROWTH = {"linf": BASE.linf, "k": BASE.k}
M = 0.3


@dataclass(frozen=True)
class Trial:
    label: str
    method: str
    request: dict
    truth: float
    quantity: str = "z"


@dataclass(frozen=True)
class Scenario:
    group: str
    name: str
    trials: Callable[[Generator], Iterator[Trial]]
    replicates: int


def _growth(rng: Generator, uncertain: bool, linf: float = BASE.linf, k: float = BASE.k) -> dict:
    return growth_as_estimated(rng, linf, k) if uncertain else {"linf": linf, "k": k}


def _sample(rng: Generator, catch: Callable, name: str, fish: int, trips: int) -> dict:
    if not trips:
        return {name: np.asarray(catch(fish)).tolist()}
    values, clusters = by_trips(rng, catch, trips, fish // trips)
    return {name: values.tolist(), "clusters": clusters}


def lengths(rng, stock=BASE, fish=500, trips=0, uncertain=False) -> Iterator[Trial]:
    sample = _sample(rng, partial(stock.catch, rng), "lengths", fish, trips)
    growth = _growth(rng, uncertain)
    request = {"sample": sample, "growth": growth}
    for method in ("beverton-holt", "ehrhardt-ault", "length-catch-curve", "jones-van-zalinge"):
        yield Trial(method, method, request, stock.z)
    squares = request | {"fit": "least-squares"}
    yield Trial("length-catch-curve, least-squares", "length-catch-curve", squares, stock.z)
    k = {name: value for name, value in growth.items() if name.startswith("k")}
    yield Trial("powell-wetherall", "powell-wetherall", {"sample": sample, **k}, stock.z)


@cache
def _lived(stock: Stock) -> tuple[np.ndarray, float]:
    return lived_catch(np.random.default_rng(0), stock, M, 100_000)


def variable_growth(rng, stock, fish=1000, trips=0, uncertain=False) -> Iterator[Trial]:
    """Steady stocks are followed fish by fish; the others have the same Z at all ages."""
    steady = not (stock.recruitment_sd or stock.earlier_z)
    catch = partial(rng.choice, _lived(stock)[0]) if steady else partial(stock.catch, rng)
    request = {
        "sample": _sample(rng, catch, "lengths", fish, trips),
        "growth": _growth(rng, uncertain),
        "natural_mortality": {"value": M},
        "maturity": {"l50": 55, "l95": 65},
    }
    yield Trial("lbspr", "lbspr", request, stock.z)
    if steady:
        yield Trial("lbspr, SPR", "lbspr", request, _lived(stock)[1], "spr")


def ages(rng, stock=BASE, fish=500, trips=0) -> Iterator[Trial]:
    request = {"sample": _sample(rng, partial(aged_catch, rng, stock), "ages", fish, trips)}
    for method in ("age-catch-curve", "chapman-robson", "heincke", "beverton-holt-age"):
        yield Trial(method, method, request, stock.z)
    for fit in ("least-squares", "weighted", "cumulated"):
        yield Trial(f"age-catch-curve, {fit}", "age-catch-curve", request | {"fit": fit}, stock.z)


def catch_rates(rng) -> Iterator[Trial]:
    cpue = 1000 * np.exp(-BASE.z * np.arange(4)) * rng.lognormal(0, 0.2, 4)
    request = {"ages": [2, 3, 4, 5], "cpue": cpue.tolist(), "cpue_se": (0.2 * cpue).tolist()}
    yield Trial("cpue-ratio", "cpue-ratio", request, BASE.z)


def changing(rng, z, changes, uncertain=False, index=False) -> Iterator[Trial]:
    times = np.arange(25.0)
    request = {
        "growth": _growth(rng, uncertain),
        "lc": histories.LC,
        "series": histories.sampled_series(rng, times, z, changes),
    }
    if index:
        numbers = histories.standing(times, np.array(z), np.array(changes), 0)
        values = numbers * rng.lognormal(0, 0.2, len(times))
        request["index"] = {"times": times.tolist(), "values": values.tolist()}
    yield Trial("gedamke-hoenig", "gedamke-hoenig", request, z[-1])


def with_effort(rng, uncertain=False) -> Iterator[Trial]:
    times = np.arange(20.0)
    effort = np.interp(times, [0, 2, 9, 13, 19], [1, 1, 6, 6, 2])
    z = M + 0.1 * effort
    known = {"growth": _growth(rng, uncertain), "lc": histories.LC, "effort": effort.tolist()}
    request = known | {"series": histories.sampled_series(rng, times, z, times[1:], (100, 300))}
    yield Trial("mean-length-effort", "mean-length-effort", request, z[-1])
    yield Trial("mean-length-effort, M", "mean-length-effort", request, M, "m")
    lagging = known | {"mean_lengths": request["series"]["mean_lengths"]}
    yield Trial("z-on-effort, M, stock lags behind effort", "z-on-effort", lagging, M, "m")
    settled = [histories.lengths_at(rng, 0, [rate], [], 200).mean() for rate in z]
    at_equilibrium = known | {"mean_lengths": settled}
    yield Trial("z-on-effort, M, each year at equilibrium", "z-on-effort", at_equilibrium, M, "m")


def seasonal(rng, stock, uncertain=False) -> Iterator[Trial]:
    dates = 2020 + (np.arange(12) + 0.5) / 12
    catches = [stock.catch(rng, date, 4000).tolist() for date in dates]
    growth = _growth(rng, uncertain, stock.linf, stock.k)
    request = {
        "growth": growth,
        "seasonality": {
            "amplitude": stock.amplitude,
            "summer_point": stock.summer_point,
            "anchor": stock.hatching,
        },
        "samples": [
            {"date": date, "sample": {"lengths": catch}}
            for date, catch in zip(dates.tolist(), catches, strict=True)
        ],
    }
    yield Trial("seasonal-catch-curve", "seasonal-catch-curve", request, stock.z)
    pooled = {"growth": growth, "sample": {"lengths": np.concatenate(catches).tolist()}}
    yield Trial("length-catch-curve, months pooled", "length-catch-curve", pooled, stock.z)


def _group(name: str, replicates: int, trials: Callable, cases: dict[str, dict]) -> list[Scenario]:
    return [
        Scenario(name, case, partial(trials, **options), replicates)
        for case, options in cases.items()
    ]


def _breaches(stock: Stock) -> dict[str, dict]:
    return {
        "own assumptions": {"stock": stock},
        "10 trips": {"stock": stock, "trips": 10},
        "uncertain growth": {"stock": stock, "uncertain": True},
        "dome-shaped selection": {"stock": replace(stock, dome=55)},
        "variable recruitment": {"stock": replace(stock, recruitment_sd=0.4)},
        "Z doubled 2 years ago": {"stock": replace(stock, earlier_z=stock.z / 2)},
    }


SEASONS = SeasonalStock()
SCENARIOS = [
    *_group(
        "One length sample",
        1000,
        lengths,
        _breaches(BASE)
        | {
            "variable L∞": {"stock": replace(BASE, linf_cv=0.1)},
            "gradual selection": {"stock": replace(BASE, l95=45)},
            "4 trips": {"trips": 4, "fish": 200},
            "light fishing, Z = 0.3": {"stock": replace(BASE, z=0.3)},
            "heavy fishing, Z = 1.2": {"stock": replace(BASE, z=1.2)},
        },
    ),
    *_group("LB-SPR", 300, variable_growth, _breaches(replace(BASE, l95=45, linf_cv=0.1))),
    *_group(
        "One age sample",
        1000,
        ages,
        {
            "own assumptions": {},
            "10 trips": {"trips": 10},
            "variable recruitment": {"stock": replace(BASE, recruitment_sd=0.4)},
            "Z doubled 2 years ago": {"stock": replace(BASE, earlier_z=0.3)},
        },
    ),
    *_group("Catch rates", 1000, catch_rates, {"own assumptions": {}}),
    *_group(
        "Mean lengths over time",
        400,
        changing,
        {
            "no change": {"z": [0.5], "changes": []},
            "one change": {"z": [0.3, 0.6], "changes": [12.5]},
            "two changes": {"z": [0.3, 0.8, 0.45], "changes": [7.5, 16]},
            "one change, with an index": {"z": [0.3, 0.6], "changes": [12.5], "index": True},
            "one change, uncertain growth": {"z": [0.3, 0.6], "changes": [12.5], "uncertain": True},
            "Z doubled 2 years ago": {"z": [0.3, 0.6], "changes": [22]},
        },
    ),
    *_group(
        "Effort", 400, with_effort, {"known growth": {}, "uncertain growth": {"uncertain": True}}
    ),
    *_group(
        "Seasonal growth",
        500,
        seasonal,
        {
            "hatching in spring": {"stock": SEASONS},
            "hatching in autumn": {"stock": replace(SEASONS, hatching=0.7)},
            "hatching all year": {"stock": replace(SEASONS, hatching_sd=0.4)},
            "uncertain growth": {"stock": SEASONS, "uncertain": True},
        },
    ),
]
