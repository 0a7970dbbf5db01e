"""Each stated limit, just inside and far outside, against a service under a memory cap (Linux)."""

import json
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from app import limits
from app.services.catalogue import CATALOGUE
from benchmarks.support.common import publish, table
from benchmarks.support.service import Deployment, memory_mb

MEMORY_CAP = 2 * 2**30
GROWTH = {"linf": 100, "k": 0.2}
MEAN, FILE = "/v1/estimates/beverton-holt", "/v1/imports"
SMALL = {"growth": GROWTH, "lc": 35, "sample": {"mean_length": 50, "n": 100}}


def fish(n: int) -> list[float]:
    return (100 - 65 * np.random.default_rng(0).random(n) ** (1 / 3)).round(1).tolist()


def classed(n: int, repeats: int = 1) -> dict:
    sample = {
        "lengths": (35 + 60 * np.arange(n) / n).tolist() * repeats,
        "counts": list(range(n, 0, -1)) * repeats,
    }
    return sample | {"class_width": 60 / n, "class_label": "lower"}


def series(n: int) -> dict:
    times = np.linspace(0, 30, n)
    return {"times": times.tolist(), "mean_lengths": (55 - times / 9 + np.sin(times * 99)).tolist()}


def stocks(n: int, each: int, sample: dict) -> dict:
    stock = {"name": "s", "growth": GROWTH, "samples": [{"sample": sample}] * each}
    return {"stocks": [stock] * n, "methods": ["beverton-holt"], "bootstrap": None}


def chunked(size: int) -> Iterator[bytes]:
    yield json.dumps(SMALL).encode()
    yield from (b" " * 2**16 for _ in range(size // 2**16 - 1))


def with_sample(sample: dict) -> dict:
    return {"growth": GROWTH, "sample": sample}


def effort(years: int, resamples: int) -> dict:
    return {
        "effort": list(range(years)),
        "z": (1 + np.sin(np.arange(years)) / 2).tolist(),
        "bootstrap": {"resamples": resamples},
    }


def aged(n: int) -> dict:
    ages = np.arange(n) % 12 + 1
    return {
        "ages": ages.tolist(),
        "lengths": (np.sin(range(n)) - 80 * np.expm1(-0.3 * ages)).tolist(),
    }


def dated(n: int) -> dict:
    return {"samples": [{"date": 2000 + at / 12, "sample": classed(100)} for at in range(n)]}


# The limit, the route, the request of a given size, and sizes just inside and far outside.
CASES: list[tuple[str, str, Callable[[int], object], int, int]] = [
    ("Body, chunked", MEAN, chunked, limits.BODY_BYTES, 8 * limits.BODY_BYTES),
    (
        "Entries",
        MEAN,
        lambda n: with_sample(
            {"lengths": fish(n), "counts": [1] * n, "clusters": ["a", "b"] * (n // 2)}
        ),
        limits.ENTRIES,
        2 * limits.ENTRIES,
    ),
    (
        "Entries, all wrong",
        MEAN,
        lambda n: with_sample({"lengths": ["x"] * n}),
        0,
        3 * limits.ENTRIES,
    ),
    (
        "Unknown fields",
        MEAN,
        lambda n: dict.fromkeys(map(str, range(n)), 0),
        0,
        limits.JSON_CONTAINERS_AND_KEYS - 9,
    ),
    ("Nesting", MEAN, lambda n: b"[" * n + b"]" * n, 0, 10**7),
    (
        "Classes",
        "/v1/estimates/length-catch-curve",
        lambda n: with_sample(classed(n)),
        limits.CLASSES,
        50_000,
    ),
    (
        "Clusters",
        MEAN,
        lambda n: with_sample({"lengths": fish(n), "clusters": list(range(n))}),
        limits.CLUSTERS,
        10**6,
    ),
    (
        "Clusters × classes",
        MEAN,
        lambda n: with_sample(classed(n, 20_000 // n) | {"clusters": list(range(20_000))}),
        250,
        2000,
    ),
    (
        "Resamples",
        MEAN,
        lambda n: with_sample({"lengths": fish(500)}) | {"bootstrap": {"resamples": n}},
        limits.RESAMPLES,
        10**12,
    ),
    (
        "Growth draws",
        MEAN,
        lambda n: SMALL | {"growth": GROWTH | {"draws": [GROWTH] * n}},
        limits.GROWTH_DRAWS,
        10**6,
    ),
    (
        "Observations",
        CATALOGUE["gedamke-hoenig"].route,
        lambda n: {"growth": GROWTH, "lc": 35, "series": series(n), "bootstrap": None},
        limits.SERIES,
        10**6,
    ),
    (
        "Years of effort",
        CATALOGUE["z-on-effort"].route,
        lambda n: effort(n, 2000),
        limits.YEARS,
        10**5,
    ),
    (
        "Resamples × quantities",
        CATALOGUE["z-on-effort"].route,
        lambda n: effort(498, n),
        20_000,
        limits.RESAMPLES,
    ),
    ("Aged fish", CATALOGUE["growth-from-ages"].route, aged, limits.AGED_FISH, 10**6),
    ("Dates × classes", CATALOGUE["growth-from-lengths"].route, dated, 200, 500),
    ("Stocks", "/v1/assessments", lambda n: stocks(n, 1, classed(20)), limits.STOCKS, 10**4),
    ("Samples", "/v1/assessments", lambda n: stocks(1, n, classed(10)), limits.SAMPLES, 10**5),
    ("Plotted points", "/v1/assessments", lambda n: stocks(1, n, classed(1995)), 1000, 1500),
    (
        "Rows",
        FILE,
        lambda n: b"length\n" + b"41.5\n38\n" * (n // 2 - 1),
        limits.FILE_ROWS,
        7 * limits.FILE_ROWS,
    ),
    (
        "Columns",
        FILE,
        lambda n: (
            b"length"
            + b"".join(b",s%d" % i for i in range(n - 1))
            + b"".join(b"\n%d" % x + b",1" * (n - 1) for x in range(9, 40))
        ),
        limits.FILE_COLUMNS,
        500_000,
    ),
    (
        "Cells",
        FILE,
        lambda n: b"length" + b",id" * 19 + (b"\n41" + b",1" * 19) * (n // 20 - 1),
        limits.FILE_CELLS,
        32_000_000,
    ),
]


def attempt(route: str, request: object) -> tuple[int, str]:
    """Each gets a service of its own, so that the peak memory is this request's."""
    body = json.dumps(request).encode() if isinstance(request, dict) else request
    with (
        tempfile.TemporaryDirectory() as folder,
        Deployment(Path(folder), direct_seconds=600) as service,
    ):
        http, pid = service.serve("--workers", 0), service.processes[0].pid
        resource.prlimit(pid, resource.RLIMIT_DATA, (MEMORY_CAP, MEMORY_CAP))
        began = time.perf_counter()
        status = http.post(route, content=body, timeout=600).status_code
        took = time.perf_counter() - began
        assert http.get("/healthz").is_success
        return status, f"{status}, {took:.1f} s, {memory_mb(pid):.0f} MB"


def main() -> int:
    rows, faults = [], 0
    for name, route, request, inside, outside in CASES:
        taken = attempt(route, request(inside)) if inside else (200, "–")
        refused = attempt(route, request(outside))
        faults += taken[0] != 200 or refused[0] not in (413, 422)
        rows.append([name, taken[1], refused[1]])
        print(*rows[-1], sep=" | ", flush=True)
    publish("performance.md", "limits", table("Limit | Just inside | Far outside", rows))
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
