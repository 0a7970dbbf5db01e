"""The job routes, with jobs run by hand in this process."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import pytest
import sqlalchemy as sa

from app.jobs import queue
from app.jobs.execution import Execution
from app.jobs.tables import FORMAT_VERSION, documents
from app.jobs.worker import Worker
from app.services.catalogue import CATALOGUE
from app.services.examples import GOATFISH
from benchmarks.support.service import free_port, submit, wait_for
from tests.jobs.requests import stocks

ROUTE = "/v1/estimates/beverton-holt"
ASYNC = {"Prefer": "respond-async"}


def work_off(client, job, parts=range(4)):
    for number in parts:
        Execution(client.app.state.store, job.rsplit("/")[-1], number).run()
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
    assert {job["status"] for job in jobs} >= {"accepted", "successful", "failed", "dismissed"}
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
        elif job["status"] == "running":
            assert [s["name"] for s in work_off(client, route, [1]).json()["stocks"]] == ["0", "1"]
        elif job["status"] == "failed":
            assert client.get(f"{route}/result").json()["code"] == "mean_too_low"


@pytest.fixture
def stock_by_stock(monkeypatch):
    monkeypatch.setattr("app.services.assessment._parts.LEAST_SECONDS", 0)


def test_parts_in_any_order_give_the_direct_answer(make_client, database, stock_by_stock):
    client, request = make_client(**database), stocks(3, resamples=50)
    request["stocks"][1]["name"] = '"stocks":[]}'
    job = submit(client, "/v1/assessments", request)
    assert work_off(client, job, [2, 0, 0]).status_code == 409
    assert client.get(job).json()["progress"] == 66
    assert work_off(client, job, [1]).text == client.post("/v1/assessments", json=request).text


def test_the_time_limit_and_cancelling_cover_all_parts(make_client, stock_by_stock, monkeypatch):
    client = make_client(job_time_limit_seconds=100)
    late, cancelled = (submit(client, "/v1/assessments", stocks(4, resamples=10)) for _ in range(2))
    work_off(client, late, [0, 1])
    with client.app.state.store.db.transaction() as connection:
        connection.exec_driver_sql("UPDATE fishmort_parts SET seconds = 60 WHERE done = 1")
    assert work_off(client, late, [2]).json()["code"] == "job_timed_out"
    client.delete(cancelled)
    assert len(queued(client)) == 3  # the parts that ran by hand


def queued(client):
    """The jobs on the queue, in the order in which workers will take them."""
    found = client.app.state.store.db.queue.list_workflows(status="ENQUEUED")
    return [w.workflow_id[:32] for w in sorted(found, key=lambda w: (w.priority, w.created_at))]


def test_each_key_has_a_share_and_a_turn(make_client, database):
    client = make_client(api_keys="a,b", max_waiting_jobs=10, **database)
    greedy, other = ({"Authorization": f"Bearer {key}"} for key in "ab")
    answers = [client.post(ROUTE, json=GOATFISH, headers=ASYNC | greedy) for _ in range(7)]
    assert [each.status_code for each in answers] == [202] * 5 + [429] * 2
    late = [submit(client, ROUTE, GOATFISH, **other)[-32:] for _ in range(2)]
    assert [job in late for job in queued(client)] == [False, True] * 2 + [False] * 3
    for each in answers[:5]:
        client.delete(each.headers["Location"], headers=greedy)
    assert queued(client) == late


def test_a_part_that_the_queue_lost_is_queued_again_once(make_client, database):
    client = make_client(**database)
    db, job = client.app.state.store.db, submit(client, ROUTE, GOATFISH)
    db.queue.delete_workflows([w.workflow_id for w in db.queue.list_workflows()])
    for _ in range(2):
        queue.requeue_lost(db)
        assert queued(client) == [job[-32:]]


def test_a_read_only_database_is_not_ready_and_says_why(make_client, postgres):
    client = make_client(database_url=(url := postgres.new_database()))
    assert client.get("/readyz").is_success
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(
            f"ALTER DATABASE {connection.info.dbname} SET default_transaction_read_only = on"
        )
    client.app.state.store.db.engine.dispose()
    for answer in (client.get("/readyz"), client.post(ROUTE, json=GOATFISH, headers=ASYNC)):
        assert (answer.status_code, "read-only" in answer.json()["detail"]) == (503, True)


def test_a_full_disk_is_not_ready_and_says_why(client):
    assert client.get("/readyz").is_success
    engine = client.app.state.store.db.engine
    with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        connection.exec_driver_sql("VACUUM")
    sa.event.listen(engine, "checkout", lambda raw, *_: raw.execute("PRAGMA max_page_count = 1"))
    large = GOATFISH | {"sample": {"lengths": [12.5] * 9000}}
    for answer in (client.get("/readyz"), client.post(ROUTE, json=large, headers=ASYNC)):
        assert (answer.status_code, "disk is full" in answer.json()["detail"]) == (503, True)


def test_several_hosts_and_sql_ascii(make_client, postgres):
    url = postgres.new_database("ENCODING 'SQL_ASCII' TEMPLATE template0")
    client = make_client(database_url=url.replace("@", f"@127.0.0.1:{free_port()},"))
    job = submit(client, ROUTE, GOATFISH | {"lc": 40})
    assert "L∞" in work_off(client, job).json()["detail"]
