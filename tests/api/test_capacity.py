"""Slow callers, and callers that have gone, cost the others nothing."""

import json
import socket
from contextlib import ExitStack, contextmanager
from threading import Event, Thread

import httpx
import pytest
import uvicorn

from app import progress
from app.api.application import create_app
from app.services.examples import GOATFISH
from app.settings import Settings
from benchmarks.support.service import free_port, wait_for
from tests.support import ROOT

ROUTE = "/v1/estimates/beverton-holt"


@pytest.fixture
def http(tmp_path, monkeypatch):
    """A real server in this process, with room for a megabyte of bodies."""
    monkeypatch.setattr("app.api.capacity.BYTES_IN_MEMORY", 2**20)
    app, port = create_app(Settings(data_dir=tmp_path)), free_port()
    server = uvicorn.Server(uvicorn.Config(app, port=port, log_config=None, ws="none"))
    (thread := Thread(target=server.run)).start()
    with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False) as client:
        wait_for(lambda: client.get("/healthz").is_success)
        client.app = app
        yield client
    server.should_exit = True
    thread.join()
    app.state.store.db.engine.dispose()


@contextmanager
def posting(http, body, missing=0):
    with socket.create_connection(("127.0.0.1", http.base_url.port), 20) as connection:
        head = f"POST {ROUTE} HTTP/1.1\r\nHost: x\r\nContent-Length: {len(body) + missing}\r\n\r\n"
        connection.sendall(head.encode() + body)
        yield connection


def test_unfinished_uploads_take_no_room_from_others(http):
    padded = json.dumps(GOATFISH).encode().ljust(500_000)
    with posting(http, padded, 9), posting(http, padded, 9), posting(http, padded, 9):
        assert [http.post(ROUTE, content=padded).status_code for _ in range(5)] == [200] * 5


def test_a_trickle_is_cut_off(http, monkeypatch):
    monkeypatch.setattr("app.api.bodies.PATIENCE_SECONDS", 0.5)
    with posting(http, b"{", 1000) as connection:
        connection.settimeout(0.1)

        def trickle():
            try:
                return connection.recv(100)
            except TimeoutError:
                connection.sendall(b" ")

        assert wait_for(trickle, 10).startswith(b"HTTP/1.1 408")


def test_work_for_callers_that_have_gone_is_stopped_or_never_begun(http, monkeypatch):
    begun, stopped = [], Event()

    def endless(entry, request):
        begun.append(request)
        try:
            wait_for(progress.report, 20)
        finally:
            stopped.set()

    monkeypatch.setattr("app.services.entry.Entry.run", endless)
    lane = http.app.state.capacity.costly
    body, idle = json.dumps(GOATFISH | {"bootstrap": {"resamples": 100_000}}).encode(), lane._room
    with posting(http, body):
        wait_for(lambda: begun)
        with ExitStack() as waiting:
            for _ in range(5):
                waiting.enter_context(posting(http, body))
            wait_for(lambda: lane._room == idle - 6)
        wait_for(lambda: lane._room == idle - 1, 10)
    assert (stopped.wait(10), len(begun)) == (True, 1)


def test_only_those_whom_a_job_would_help_are_told_to_ask_for_one(client):
    lanes = client.app.state.capacity
    file = {"file": (ROOT / "examples" / "goatfish.csv").read_bytes()}
    options = {"options": json.dumps({"growth": GOATFISH["growth"]})}
    queued = {"Prefer": "respond-async"}
    lanes.costly._room = lanes.quick._room = 0
    assert "respond-async" in client.post("/v1/assessments", files=file, data=options).text
    assert (
        client.post("/v1/assessments", files=file, data=options, headers=queued).status_code == 202
    )
    lanes.reading._room = 0
    busy = client.post("/v1/assessments", files=file, data=options, headers=queued)
    assert (busy.status_code, "respond-async" in busy.text) == (503, False)
