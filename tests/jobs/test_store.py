"""The job routes, with jobs run by hand in this process."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from app.jobs.database import FORMAT_VERSION, documents
from app.jobs.execution import Execution
from app.jobs.worker import Worker
from app.services.catalogue import CATALOGUE
from app.services.examples import GOATFISH
from benchmarks.support.service import submit, wait_for

ROUTE = "/v1/estimates/beverton-holt"
ASYNC = {"Prefer": "respond-async"}


def work_off(client, job):
    Execution(client.app.state.store, job.rsplit("/")[-1]).run()
    return client.get(f"{job}/result")


def test_every_entry_runs_as_a_job_with_the_direct_answer(client):
    for entry in CATALOGUE.values():
        direct = client.post(entry.route, json=entry.example)
        assert work_off(client, submit(client, entry.route, entry.example)).text == direct.text


def test_the_life_of_a_job(make_client, database):
    client = make_client(**database)
    job = submit(client, ROUTE, GOATFISH)
    assert (
        client.get(job).json().items()
        >= {"status": "accepted", "progress": 0, "started": None}.items()
    )
    assert client.get(f"{job}/result").status_code == 409
    work_off(client, job)
    done = client.get(job).json()
    assert (done["status"], done["progress"]) == ("successful", 100)
    assert done["created"] <= done["started"] <= done["finished"] < done["expires"]
    assert client.get(f"{job}/result", headers={"Accept": "image/svg+xml"}).text.startswith("<svg")
    assert [client.delete(job).status_code for _ in range(2)] == [204, 404]
    assert client.get("/v1/jobs/%00").status_code == 404


def test_a_request_is_validated_before_it_is_stored_and_a_failure_is_the_direct_one(client):
    assert client.post(ROUTE, json={}, headers=ASYNC).status_code == 422
    assert client.get("/v1/jobs").json()["jobs"] == []
    hopeless = GOATFISH | {"lc": 40}
    result = work_off(client, submit(client, ROUTE, hopeless))
    assert (result.status_code, result.json()) == (422, client.post(ROUTE, json=hopeless).json())


def test_costly_work_becomes_a_job_by_itself(client):
    request = CATALOGUE["lbspr"].example | {"bootstrap": {"resamples": 100_000}}
    assert client.post("/v1/estimates/lbspr", json=request).status_code == 202


def test_idempotency_paging_and_the_cap(make_client, database):
    client, key = make_client(max_waiting_jobs=5, **database), {"Idempotency-Key": "k"}
    jobs = [submit(client, ROUTE, GOATFISH, **key)] + [
        submit(client, ROUTE, GOATFISH) for _ in range(4)
    ]
    assert submit(client, ROUTE, dict(reversed(GOATFISH.items())), **key) == jobs[0]
    other = client.post(ROUTE, json=GOATFISH | {"lc": 14}, headers=ASYNC | key)
    assert (other.status_code, other.json()["code"]) == (422, "idempotency_key_reused")
    full = client.post(ROUTE, json=GOATFISH, headers=ASYNC)
    assert (full.status_code, full.headers["Retry-After"]) == (429, "30")
    pages = [client.get("/v1/jobs?limit=2").json()]
    while cursor := pages[-1]["next"]:
        pages.append(client.get("/v1/jobs", params={"limit": 2, "cursor": cursor}).json())
    assert [f"/v1/jobs/{job['id']}" for page in pages for job in page["jobs"]] == jobs[::-1]


def test_an_expired_job_is_hidden_and_then_erased(make_client, database):
    client = make_client(job_retention_days=1e-6, **database)
    old, waiting = (submit(client, ROUTE, GOATFISH) for _ in range(2))
    work_off(client, old)
    wait_for(lambda: client.get(old).status_code == 404)
    worker = Worker(client.app.state.store.settings, None)
    worker.erase_expired()
    with worker.db.transaction() as connection:
        assert [row.id for row in connection.execute(documents.select())] == [
            waiting.rsplit("/")[-1]
        ]
    worker.db.engine.dispose()


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_what_every_release_stored_still_opens(make_client, tmp_path, version):
    with closing(sqlite3.connect(tmp_path / "fishmort.sqlite")) as connection:
        connection.executescript(
            (Path(__file__).parent / "stored" / f"format-{version}.sql").read_text()
        )
        stored = dict(connection.execute("SELECT id, result FROM fishmort_documents"))
    client = make_client()
    jobs = client.get("/v1/jobs").json()["jobs"]
    assert {job["status"] for job in jobs} == {"accepted", "successful", "failed", "dismissed"}
    assert len(jobs) == len(stored)
    for job in jobs:
        route = f"/v1/jobs/{job['id']}"
        if job["status"] == "successful":
            assert client.get(f"{route}/result").json() == json.loads(stored[job["id"]])
            assert client.get(f"{route}/result", headers={"Accept": "image/svg+xml"}).is_success
        elif job["status"] == "accepted":
            assert work_off(client, route).json()["estimates"]["z"]["value"] == pytest.approx(
                0.92, abs=0.002
            )
        elif job["status"] == "failed":
            assert client.get(f"{route}/result").json()["code"] == "mean_too_low"
