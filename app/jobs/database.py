"""The stored format, and the connection to SQLite or PostgreSQL."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from threading import Lock

import sqlalchemy as sa
from dbos import DBOS, DBOSClient, DBOSPortableJSONSerializer
from dbos import error as dbos_errors
from sqlalchemy.schema import CreateIndex, CreateTable

from app.errors import UnavailableError
from app.settings import Settings

log = logging.getLogger(__name__)

# Stored with every job. A change to what is stored raises it and adds a migration;
# tests/jobs/stored holds a database of each version.
FORMAT_VERSION = 1
# DBOS strands work that was queued under other names, so these never change.
APPLICATION, APPLICATION_VERSION, QUEUE, WORKFLOW = "fishmort", "1", "fishmort", "run_job"
CONNECT_SECONDS = 3
ADVISORY_LOCK = 0x66697368

_metadata = sa.MetaData()
jobs = sa.Table(
    "fishmort_jobs",
    _metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("format_version", sa.Integer, nullable=False),
    sa.Column("owner", sa.Text, nullable=False),
    sa.Column("idempotency_key", sa.Text),
    sa.Column("fingerprint", sa.Text, nullable=False),
    sa.Column("method", sa.Text, nullable=False),
    sa.Column("status", sa.Text, nullable=False, index=True),
    sa.Column("progress", sa.Integer, nullable=False),
    sa.Column("attempts", sa.Integer, nullable=False),
    sa.Column("problem", sa.Text),
    sa.Column("created", sa.Double, nullable=False),
    sa.Column("started", sa.Double),
    sa.Column("finished", sa.Double),
    sa.Column("expires", sa.Double, index=True),
    sa.UniqueConstraint("owner", "idempotency_key"),
    sa.Index("fishmort_jobs_by_owner", "owner", "created"),
)
# Apart from `jobs`, so that a progress report does not rewrite megabytes.
documents = sa.Table(
    "fishmort_documents",
    _metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("request", sa.Text, nullable=False),
    sa.Column("result", sa.Text),
)
workers = sa.Table(
    "fishmort_workers",
    _metadata,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("lease_ends", sa.Double, nullable=False),
)


class Database:
    """Connects and creates its tables on first use, and again after any failure to do so."""

    def __init__(self, settings: Settings) -> None:
        default = sa.URL.create(
            "sqlite", database=str(settings.data_dir.resolve() / "fishmort.sqlite")
        )
        url = (
            sa.make_url(settings.database_url.get_secret_value())
            if settings.database_url
            else default
        )
        self.is_sqlite = url.drivername == "sqlite"
        if self.is_sqlite:
            self.engine = sa.create_engine(url, connect_args={"timeout": 30}, hide_parameters=True)
            sa.event.listen(self.engine, "connect", _tune_sqlite)
            clock = "(julianday('now') - 2440587.5) * 86400"
        else:
            url = url.set(drivername="postgresql+psycopg")
            patience = {"connect_timeout": CONNECT_SECONDS, "tcp_user_timeout": 10_000}
            self.engine = sa.create_engine(
                url, connect_args=patience, pool_pre_ping=True, hide_parameters=True
            )
            clock = "CAST(EXTRACT(EPOCH FROM clock_timestamp()) AS DOUBLE PRECISION)"
        self.url = url.render_as_string(hide_password=False)
        # Machines disagree on the time, so every time is the database's.
        self.now = sa.literal_column(f"({clock})", sa.Double)
        self._queue: DBOSClient | None = None
        self._preparing = Lock()

    @contextmanager
    def transaction(self) -> Iterator[sa.Connection]:
        with self.reachable():
            self._prepare()
            with self.engine.begin() as connection:
                yield connection

    @property
    def queue(self) -> DBOSClient:
        with self.reachable():
            return self._prepare()

    @contextmanager
    def reachable(self) -> Iterator[None]:
        try:
            yield
        except (sa.exc.SQLAlchemyError, dbos_errors.DBOSException, OSError) as error:
            log.warning("database unavailable: %s", getattr(error, "orig", error))
            raise UnavailableError(
                "database_unavailable",
                "The job database cannot be reached. Direct estimates still work; try jobs again "
                "shortly.",
            ) from error

    def take_turn(self, connection: sa.Connection) -> None:
        """Keep other writers that take turns waiting until this transaction ends."""
        lock = (
            "BEGIN IMMEDIATE"
            if self.is_sqlite
            else f"SELECT pg_advisory_xact_lock({ADVISORY_LOCK})"
        )
        connection.exec_driver_sql(lock)

    def _prepare(self) -> DBOSClient:
        if self._queue:
            return self._queue
        if self.is_sqlite:
            Path(self.engine.url.database or "").parent.mkdir(
                parents=True, exist_ok=True, mode=0o700
            )
        # Connecting comes first, so that callers do not wait in line for a database that is down.
        with self.engine.connect() as connection, self._preparing:
            if self._queue is None:
                DBOS.migrate(self.url)
                self.take_turn(connection)
                for table in _metadata.sorted_tables:
                    connection.execute(CreateTable(table, if_not_exists=True))
                    for index in table.indexes:
                        connection.execute(CreateIndex(index, if_not_exists=True))
                connection.commit()
                self._queue = DBOSClient(
                    system_database_engine=self.engine,
                    serializer=DBOSPortableJSONSerializer(),
                    application_name=APPLICATION,
                    retry_connection_errors=False,
                )
        return self._queue


def _tune_sqlite(connection: sqlite3.Connection, _: object) -> None:
    # WAL lets the API read while a worker writes.
    connection.execute("PRAGMA journal_mode=WAL")
    connection.execute("PRAGMA foreign_keys=ON")
