"""Real fishmort processes on loopback, for benchmarks and tests."""

import json
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import httpx


def wait_for(condition: Callable[[], Any], seconds: float = 90, every: float = 0.05) -> Any:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(httpx.TransportError):
            if found := condition():
                return found
        time.sleep(every)
    raise TimeoutError(f"not so after {seconds} s")


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


class Deployment:
    """Processes that share a database and a log. Leaving the block ends them all.

    `source` is a folder that holds another `app` than today's.
    """

    def __init__(self, folder: Path, source: Path | None = None, **settings: object) -> None:
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("FISHMORT_")}
        given = {f"FISHMORT_{name.upper()}": str(value) for name, value in settings.items()}
        self.environment = inherited | {"FISHMORT_DATA_DIR": str(folder)} | given
        self.log, self.source = folder / "log", source
        self.processes: list[subprocess.Popen] = []
        self.clients: list[httpx.Client] = []

    def __enter__(self) -> "Deployment":
        return self

    def __exit__(self, *_: object) -> None:
        for client in self.clients:
            client.close()
        self.kill()

    def start(self, *arguments: object) -> subprocess.Popen:
        with self.log.open("a") as log:
            process = subprocess.Popen(
                [sys.executable, "-m", "app", *map(str, arguments)],
                cwd=self.source,
                env=self.environment,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )
        self.processes.append(process)
        return process

    def serve(self, *arguments: object) -> httpx.Client:
        port = free_port()
        self.start("serve", "--port", port, *arguments)
        client = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=120, trust_env=False)
        self.clients.append(client)
        wait_for(lambda: client.get("/healthz").is_success)
        return client

    def kill(self) -> None:
        """kill -9 every process started here, with its children."""
        while self.processes:
            process = self.processes.pop()
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()

    def events(self, message: str) -> list[dict]:
        lines = self.log.read_text().split("\n")[:-1]
        return [
            e for line in lines if line[:1] == "{" and (e := json.loads(line))["message"] == message
        ]


def memory_mb(pid: int, measure: str = "VmHWM") -> float:
    """A process's peak memory on Linux, or with VmRSS its present memory."""
    status = dict(
        line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines()
    )
    return int(status[measure].split()[0]) / 1000


def submit(http: httpx.Client, route: str, request: dict, **headers: str) -> str:
    response = http.post(route, json=request, headers={"Prefer": "respond-async", **headers})
    assert response.status_code == 202, response.text
    return response.headers["Location"]


def finished(http: httpx.Client, job: str, seconds: float = 90) -> dict:
    def state() -> dict | None:
        found = http.get(job).json()
        return found if found.get("finished") else None

    return wait_for(state, seconds)
