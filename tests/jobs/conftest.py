import pytest

from benchmarks.support.postgres import INITDB, running_postgres
from benchmarks.support.service import Deployment
from tests.support import require


@pytest.fixture(scope="session")
def postgres():
    require(INITDB, "PostgreSQL")
    with running_postgres() as server:
        yield server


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
