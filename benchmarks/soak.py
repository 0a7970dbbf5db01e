"""Ten minutes of mixed load on loopback: no errors, and flat memory."""

import random
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import httpx

from app.services.catalogue import CATALOGUE
from benchmarks.speed import fresh_service
from benchmarks.support.common import publish, table
from benchmarks.support.service import finished, memory_mb, submit

MINUTES, CALLERS, MOST_CALLS = 10, 4, 20_000
GROWTH_ALLOWED = 1.1
FILE = (Path(__file__).parents[1] / "examples" / "simulated-years.csv").read_bytes()


def call(http: httpx.Client, rng: random.Random) -> int:
    entry, dice = rng.choice(list(CATALOGUE.values())), rng.random()
    if dice < 0.1:
        job = submit(http, entry.route, entry.example)
        finished(http, job)
        return http.get(f"{job}/result").status_code
    if dice < 0.2:
        return http.post("/v1/imports", content=FILE).status_code
    if dice < 0.25:
        return http.get(rng.choice(["/", "/metrics", "/readyz", "/v1/jobs"])).status_code
    accept = "text/html, image/*;q=0.5" if dice < 0.35 else "application/json"
    return http.post(entry.route, json=entry.example, headers={"Accept": accept}).status_code


def caller(http: httpx.Client, seed: int, end: float) -> Counter:
    rng = random.Random(seed)
    return Counter(call(http, rng) for _ in range(MOST_CALLS) if time.monotonic() < end)


def main() -> int:
    with fresh_service() as (service, http), ThreadPoolExecutor(CALLERS) as pool:
        pids = service.processes[0].pid, service.events("worker ready")[0]["pid"]
        end = time.monotonic() + 60 * MINUTES
        callers = [pool.submit(caller, http, seed, end) for seed in range(CALLERS)]
        memory = []
        for _ in range(MINUTES):
            time.sleep(60)
            memory.append([memory_mb(pid, "VmRSS") for pid in pids])
        statuses = sum((each.result() for each in callers), Counter())
    errors = statuses.total() - statuses[200]
    rows = [
        [name, *(f"{memory[minute - 1][i]:.0f}" for minute in (2, 4, 6, 8, 10))]
        for i, name in enumerate(("API", "Worker"))
    ]
    figures = table("MB at minute | 2 | 4 | 6 | 8 | 10", rows)
    publish("performance.md", "soak", f"{statuses.total():,} calls, {errors} errors.\n\n{figures}")
    grew = any(
        last > GROWTH_ALLOWED * early for early, last in zip(memory[2], memory[-1], strict=True)
    )
    return int(errors > 0 or grew)


if __name__ == "__main__":
    sys.exit(main())
