"""Jobs under faults, and one large job on several workers. Rewrites docs/performance.md."""

import os
import signal
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

import httpx

from app.services.examples import GOATFISH
from benchmarks.speed import Row, assessment
from benchmarks.support.common import compute, publish, table
from benchmarks.support.postgres import running_postgres
from benchmarks.support.service import Deployment, finished, memory_mb, submit, wait_for

JOBS, STOCKS, FAULT_EVERY_SECONDS = 500, 100, 2
ROUTE = "/v1/estimates/length-catch-curve"
# Of one worker that held the same job whole, at its peak over its idle size.
WHOLE_JOB_MB = 464


@contextmanager
def serving(workers: int, **settings: object) -> Iterator[tuple[Deployment, httpx.Client]]:
    with (
        tempfile.TemporaryDirectory() as folder,
        Deployment(Path(folder), worker_lease_seconds=3, **settings) as service,
    ):
        http = service.serve("--workers", workers)
        wait_for(lambda: len(service.events("worker ready")) == workers)
        yield service, http


def under_faults() -> Row:
    requests = [
        GOATFISH | {"bootstrap": {"seed": seed, "resamples": 25_000}} for seed in range(JOBS)
    ]
    with running_postgres() as postgres, serving(2, database_url=postgres.new_database()) as made:
        service, http = made
        jobs, faults = [submit(http, ROUTE, request) for request in requests], Counter()

        def unfinished() -> bool:
            pages = [http.get(f"/v1/jobs?limit=1&status={s}") for s in ("accepted", "running")]
            return any(not page.is_success or page.json()["jobs"] for page in pages)

        deadline = time.monotonic() + 600
        for turn in count():
            time.sleep(FAULT_EVERY_SECONDS)
            if not unfinished() or time.monotonic() > deadline:
                break
            if turn % 2:
                postgres.crash()
                postgres.start()
                faults["restarts"] += 1
            elif turn < 60:
                with suppress(ProcessLookupError):
                    os.kill(service.events("job started")[-1]["pid"], signal.SIGKILL)
                    faults["kills"] += 1
            # A lease that ran out while the database was down is trusted again only after this.
            time.sleep(1.5 * (turn % 2))
        right = sum(
            http.get(f"{job}/result").text == compute("length-catch-curve", request).to_json()
            for job, request in zip(jobs, requests, strict=True)
        )
    what = f"{JOBS} jobs, through {faults['kills']} killed workers"
    what += f" and {faults['restarts']} crashes of PostgreSQL"
    return what, f"{right} gave the direct answer", str(JOBS), right == JOBS


def one_large_job() -> Iterator[Row]:
    request, took, grown, results = assessment(STOCKS), {}, {}, set()
    for workers in (1, 2):
        with serving(workers) as (service, http):
            pids = [event["pid"] for event in service.events("worker ready")]
            idle, began = sum(map(memory_mb, pids)), time.perf_counter()
            job = submit(http, "/v1/assessments", request)
            wait_for(lambda job=job: http.get(job).json()["finished"], 1800, every=0.5)
            took[workers] = time.perf_counter() - began
            grown[workers] = sum(map(memory_mb, pids)) - idle
            results.add(http.get(f"{job}/result").text)
    ratio = took[1] / took[2]
    figure = f"{took[1]:.0f} s; {took[2]:.0f} s: {ratio:.2f}×"
    yield f"{STOCKS} stocks of 20 years, on one worker; on two", figure, "1.7×", ratio >= 1.7
    figure = f"+{grown[1]:.0f} MB; +{grown[2]:.0f} MB"
    yield (
        "The workers' peak memory, added up",
        figure,
        f"+{WHOLE_JOB_MB} MB",
        grown[2] <= WHOLE_JOB_MB,
    )

    with serving(2) as (service, http):
        job = submit(http, "/v1/assessments", request)
        wait_for(lambda: http.get(job).json()["progress"] >= 60, 1800, every=0.5)
        service.kill()
        http = service.serve("--workers", 2)
        finished(http, job, 1800)
        results.add(http.get(f"{job}/result").text)
        runs = Counter(event["part"] for event in service.events("job started"))
    again = runs.total() - len(runs)
    figure = (
        f"{again} of {len(runs)} parts ran again; {len(results)} distinct result in the three runs"
    )
    yield (
        "The same, with everything killed at 60%",
        figure,
        "2; 1",
        again <= 2 and len(results) == 1,
    )


def main() -> int:
    rows = [under_faults(), *one_large_job()]
    cells = [
        [what, figure, aim + ("" if met else ": **missed**")] for what, figure, aim, met in rows
    ]
    publish("performance.md", "jobs", table("Trial | Measured | Target", cells))
    return int(not all(met for *_, met in rows))


if __name__ == "__main__":
    sys.exit(main())
