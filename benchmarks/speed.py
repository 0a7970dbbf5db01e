"""The service's speed against its targets, over HTTP on loopback. Rewrites docs/performance.md."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import httpx
import numpy as np
from scipy import stats

from app.services.catalogue import CATALOGUE
from benchmarks.growth import TIDY
from benchmarks.simulated import histories
from benchmarks.simulated.fisheries import Fishery, Situation
from benchmarks.simulated.stocks import Stock, lived_catch
from benchmarks.support.common import compute, publish, table
from benchmarks.support.service import Deployment, finished, memory_mb, submit, wait_for

SHARED = Path(__file__).parents[2] / "shared"
GROWTH = {"linf": 100, "k": 0.2}
RNG = np.random.default_rng(0)
# What was timed, the figure, the target, and whether it was met.
Row = tuple[str, str, str, bool]


@contextmanager
def fresh_service(**settings: object) -> Iterator[tuple[Deployment, httpx.Client]]:
    with tempfile.TemporaryDirectory() as folder, Deployment(Path(folder), **settings) as service:
        http = service.serve()
        wait_for(lambda: service.events("worker ready"))
        yield service, http


def seconds(work: Callable[[], object], repeats: int = 9) -> float:
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def posting(http: httpx.Client, route: str, request: dict | bytes) -> Callable[[], None]:
    body = request if isinstance(request, bytes) else json.dumps(request).encode()

    def post() -> None:
        response = http.post(CATALOGUE[route].route if route in CATALOGUE else route, content=body)
        assert response.status_code == 200, response.text

    return post


def reference(name: str, case: str) -> dict:
    cases = json.loads((SHARED / "reference" / f"{name}.json").read_text())
    return next(each["request"] for each in cases if case in each["name"])


def against_scipy(http: httpx.Client) -> Iterator[Row]:
    silk = reference("beverton-holt", "silk")
    fish = np.repeat(silk["sample"]["lengths"], silk["sample"]["counts"])

    def z(lengths: np.ndarray, axis: int) -> np.ndarray:
        mean = lengths.mean(axis)
        return 0.1 * (794 - mean) / (mean - 310)

    options = {"n_resamples": 10_000, "method": "percentile", "batch": 100}
    theirs = seconds(lambda: stats.bootstrap((fish[fish >= 310],), z, **options), 5)
    ours = seconds(posting(http, "beverton-holt", silk), 21)
    figure = f"{ours * 1e3:.0f} ms; scipy {theirs * 1e3:.0f} ms: {theirs / ours:.0f}×"
    yield (
        "Silk snapper, 7,572 fish, 10,000 resamples, against `scipy.stats.bootstrap`",
        figure,
        "10×",
        theirs > 10 * ours,
    )

    goosefish = reference("gedamke-hoenig", "number of changes chosen")
    theirs = seconds(lambda: histories.exhaustive_search(goosefish, 2), 1)
    ours = seconds(lambda: compute("gedamke-hoenig", goosefish | {"changes": 2, "bootstrap": None}))
    figure = (
        f"{ours * 1e3:.0f} ms; exhaustive search with scipy {theirs:.1f} s: {theirs / ours:.0f}×"
    )
    yield "Goosefish, two changes, fit alone, in process", figure, "20×", theirs > 20 * ours
    ours = seconds(posting(http, "gedamke-hoenig", goosefish))
    yield "Goosefish, default request", f"{ours:.2f} s", "1 s", ours < 1

    command = [sys.executable, "-m", "app", "assess", SHARED / "data" / "silk-snapper.csv"]
    command += ["--linf", "794", "--k", "0.1", "--unit", "mm"]
    ours = seconds(lambda: subprocess.run(command, check=True, capture_output=True), 3)
    yield "`fishmort assess`, 31 years of silk snapper", f"{ours:.1f} s", "5 s", ours < 5


def default_requests(http: httpx.Client) -> Iterator[Row]:
    single = {"lengths": Stock(l95=42).catch(RNG, 2000).round(1).tolist()}
    for entry in list(CATALOGUE.values())[1:6]:
        known = {"growth": GROWTH} if "growth" in entry.request.model_fields else {"k": 0.2}
        requests = (
            known | {"sample": single},
            known | {"sample": CATALOGUE["beverton-holt"].example["sample"]},
        )
        requests[1].update({"growth": {"linf": 23.1, "k": 0.59}} if "growth" in known else {})
        fish, classes = (1e3 * seconds(posting(http, entry.name, each)) for each in requests)
        yield (
            f"`{entry.name}`: 2,000 fish; goatfish classes",
            f"{fish:.0f} ms; {classes:.0f} ms",
            "50 ms",
            max(fish, classes) < 50,
        )

    fish = lived_catch(RNG, Stock(l95=45, linf_cv=0.1), 0.3, 1000)[0]
    request = {
        "growth": GROWTH,
        "natural_mortality": {"value": 0.3},
        "maturity": {"l50": 55, "l95": 65},
    }
    counts = np.bincount(fish.astype(int)).tolist()
    fine = {
        "lengths": list(range(len(counts))),
        "counts": counts,
        "class_width": 1,
        "class_label": "lower",
    }
    fish, fine = (
        seconds(posting(http, "lbspr", request | {"sample": s}), 3)
        for s in ({"lengths": fish.tolist()}, fine)
    )
    yield (
        "`lbspr`, 2,000 resamples: 1,000 fish; 1 cm classes",
        f"{fish:.2f} s; {fine:.2f} s",
        "2 s",
        max(fish, fine) < 2,
    )


def dynamic_catch_curve() -> Iterator[Row]:
    def request(**situation: int) -> dict:
        return Fishery(Situation(**situation), RNG).request()

    def as_classes(each: dict, times: int) -> dict:
        counts = np.bincount(np.array(each["sample"]["lengths"], dtype=int)) * times
        sample = {"lengths": list(range(len(counts))), "counts": counts.tolist()}
        return each | {"sample": sample | {"class_width": 1, "class_label": "lower"}}

    def took(requests: list[dict]) -> float:
        return statistics.median(seconds(posting(http, name, each), 3) for each in requests)

    name, stocks = "dynamic-catch-curve", [request() for _ in range(9)]
    with fresh_service(direct_seconds=600) as (service, http):
        usual = took(stocks)
        yield (
            f"`{name}`: 12 years of 12 trips, median of 9 stocks",
            f"{usual:.2f} s",
            "0.3 s",
            usual < 0.3,
        )
        few, many = (
            took([s | {"samples": [as_classes(e, times) for e in s["samples"]]} for s in stocks])
            for times in (1, 1000)
        )
        yield (
            "The same in classes: 600 fish a year; 600,000",
            f"{few:.2f} s; {many:.2f} s",
            "about the same",
            many < 1.5 * few,
        )
        long = took([request(years=60) for _ in range(3)])
        peak = memory_mb(service.processes[0].pid)
        yield (
            "The same for 60 years",
            f"{long:.1f} s, {peak:.0f} MB",
            "3 s, 300 MB",
            long < 3 and peak < 300,
        )


def growth_and_advice(http: httpx.Client) -> Iterator[Row]:
    def timed(what: str, works: list[Callable[[], object]], target: float, slack: float = 1) -> Row:
        took = statistics.median(seconds(work, 3) for work in works)
        return what, f"{took:.2f} s", f"{'about ' * (slack > 1)}{target:g} s", took < target * slack

    monthly = [Fishery(TIDY, RNG) for _ in range(5)]
    dated = [{"samples": f.request()["samples"], "regroup": f.linf / 40} for f in monthly]
    works = [posting(http, "growth-from-lengths", each) for each in dated]
    yield timed("`growth-from-lengths` with its interval: 12 months, median of 5", works, 1, 1.25)
    ages = RNG.integers(1, 12, 200)
    lengths = -80 * np.expm1(-0.3 * ages) * RNG.normal(1, 0.1, 200)
    work = posting(http, "growth-from-ages", {"ages": ages.tolist(), "lengths": lengths.tolist()})
    yield timed("`growth-from-ages`: 200 fish, 2,000 resamples", [work], 0.2)
    if SHARED.exists():
        clams = reference("growth/elefan", "Abra alba, the search") | {"bootstrap": None}
        what = "`elefan` on the clams: three searches, and the check for moving modes"
        yield timed(what, [posting(http, "elefan", clams)], 0.3)
    fisheries = [Fishery(Situation(growth_known=False), RNG) for _ in range(5)]
    stocks = [each.stock() | {"maturity": each.maturity} for each in fisheries]
    works = [posting(http, "assessment", {"stocks": [stock]}) for stock in stocks]
    yield timed("A whole assessment of 12 years of 12 trips, with advice", works, 1, 1.25)


def trip_records(http: httpx.Client) -> Iterator[Row]:
    def timed(trips: int) -> float:
        series = histories.sampled_series(RNG, RNG.uniform(0, 25, trips), [0.3, 0.6], [12], (5, 40))
        return seconds(
            posting(
                http, "gedamke-hoenig", {"growth": GROWTH, "lc": 35, "series": series, "changes": 1}
            ),
            3,
        )

    few, many = timed(300), timed(3000)
    yield (
        "`gedamke-hoenig`, one change: 300 trips; 3,000 trips",
        f"{few:.1f} s; {many:.1f} s",
        "at most 10×",
        many < 10 * few,
    )


def a_million() -> Iterator[Row]:
    lengths = (100 - 65 * np.exp(-0.2 * RNG.exponential(1 / 0.6, 10**6))).round(4)
    with fresh_service() as (service, http):
        request = {"growth": GROWTH, "sample": {"lengths": lengths.tolist()}}
        took = seconds(posting(http, "beverton-holt", request), 3)
        peak = memory_mb(service.processes[0].pid)
        yield (
            "A million lengths",
            f"{took:.2f} s, {peak:.0f} MB",
            "2 s, 500 MB",
            took < 2 and peak < 500,
        )
        rows = (
            f"F{i},{2000 + i % 20}-{1 + i % 12:02}-{1 + i % 28:02},{x},{0.01 * x**3:.3f}\n"
            for i, x in enumerate(lengths)
        )
        took = seconds(
            posting(http, "/v1/imports", ("id,date,length,weight\n" + "".join(rows)).encode()), 3
        )
        yield (
            "Importing a million rows of nearly distinct ids, lengths and weights",
            f"{took:.1f} s",
            "5 s",
            took < 5,
        )


def assessment(stocks: int) -> dict:
    def sample(year: int) -> dict:
        counts = np.histogram(
            histories.lengths_at(RNG, year, [0.4, 0.7], [2010], 400), np.arange(35, 101, 3)
        )[0]
        return {
            "lengths": list(range(35, 98, 3)),
            "counts": counts.tolist(),
            "class_width": 3,
            "class_label": "lower",
        }

    def years() -> list[dict]:
        return [{"labels": {"year": year}, "sample": sample(year)} for year in range(2000, 2020)]

    return {
        "stocks": [{"name": str(i), "growth": GROWTH, "samples": years()} for i in range(stocks)]
    }


def large_jobs() -> Iterator[Row]:
    costs, slowest = [], {}
    for stocks in (10, 100):
        with fresh_service() as (service, http):
            worker, request = service.events("worker ready")[0]["pid"], assessment(stocks)
            idle, began = memory_mb(worker), time.perf_counter()
            job = submit(http, "/v1/assessments", request)
            if stocks == 100:
                calls = {
                    "small estimate": posting(
                        http, "beverton-holt", CATALOGUE["beverton-holt"].example
                    ),
                    "job poll": lambda job=job: http.get(job),
                }
                slowest = {
                    name: np.quantile([seconds(call, 1) for _ in range(1000)], 0.99)
                    for name, call in calls.items()
                }
                assert http.get(job).json()["status"] == "running"
            assert finished(http, job, 1800)["status"] == "successful"
            costs.append((time.perf_counter() - began, memory_mb(worker) - idle))
    (few, little), (many, much) = costs
    figure = f"{few:.0f} s, +{little:.0f} MB; {many:.0f} s, +{much:.0f} MB"
    yield (
        "One job of 20 years for 10 stocks; for 100",
        figure,
        "about 10×",
        many < 12 * few and much < 12 * little,
    )
    for name, took in slowest.items():
        yield (
            f"99th percentile of a {name}, while a job runs",
            f"{took * 1e3:.0f} ms",
            "100 ms",
            took < 0.1,
        )


def main() -> int:
    with fresh_service(direct_seconds=600) as (_, http):
        rows = [*default_requests(http), *growth_and_advice(http), *trip_records(http)]
        # The real data sets belong to their authors, and are not in this repository.
        rows += against_scipy(http) if SHARED.exists() else []
    rows += [*dynamic_catch_curve(), *a_million(), *large_jobs()]
    cells = [
        [what, figure, target + ("" if met else ": **missed**")]
        for what, figure, target, met in rows
    ]
    publish("performance.md", "speed", table("Work | Measured | Target", cells))
    return int(not all(met for *_, met in rows))


if __name__ == "__main__":
    sys.exit(main())
