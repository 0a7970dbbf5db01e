import os
import shutil
import subprocess
import tempfile
import uuid
from pathlib import Path

import psycopg
import pytest

from benchmarks.service import Deployment, free_port
from tests.support import require


class Postgres:
    """A server of the tests' own, which they may stop and start."""

    def __init__(self, programs, folder):
        self.programs, self.folder, self.port = programs, folder, free_port()
        # PostgreSQL refuses to run as root.
        self.user = "postgres" if os.geteuid() == 0 else None
        if self.user:
            shutil.chown(folder, self.user)
        self.run("initdb", "--auth=trust", "--username=fish", "--encoding=UTF8", "--no-sync")

    def run(self, program, *arguments):
        command = [self.programs / program, "-D", self.folder, *arguments]
        subprocess.run(command, user=self.user, cwd="/", check=True, stdout=subprocess.DEVNULL)

    def start(self):
        self.run(
            "pg_ctl",
            "start",
            "-l",
            f"{self.folder}/log",
            "-o",
            f"-p {self.port} -h 127.0.0.1 -k ''",
        )

    def crash(self):
        self.run("pg_ctl", "stop", "--mode=immediate")

    def new_database(self):
        address, name = f"postgresql://fish@127.0.0.1:{self.port}", f"test_{uuid.uuid4().hex}"
        with psycopg.connect(f"{address}/postgres", autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{address}/{name}"


@pytest.fixture(scope="session")
def postgres():
    found = shutil.which("initdb") or max(
        Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None
    )
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(require(found, "PostgreSQL")).parent, folder)
        server.start()
        yield server
        server.crash()


@pytest.fixture(params=["sqlite", "postgres"])
def database(request):
    """Settings that choose each database in turn."""
    if request.param == "sqlite":
        return {}
    return {"database_url": request.getfixturevalue("postgres").new_database()}


@pytest.fixture
def deployment(database, tmp_path):
    with Deployment(tmp_path, worker_lease_seconds=2, **database) as made:
        yield made
