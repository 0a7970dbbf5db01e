"""Running one job to its end."""

import logging
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

import sqlalchemy as sa

from app import progress
from app.errors import FishmortError, InputError, UnavailableError, internal_error
from app.jobs.database import FORMAT_VERSION, documents, jobs
from app.jobs.store import Store, unfinished
from app.schemas.problems import Problem
from app.services.catalogue import CATALOGUE

log = logging.getLogger(__name__)
T = TypeVar("T")

MOST_ATTEMPTS = 3
REPORT_EVERY_SECONDS = 0.25
RETRY_SECONDS = 1.0


class _FinishedElsewhereError(Exception):
    """The job was dismissed, or another worker finished it."""


def patiently(action: Callable[[], T]) -> T:
    """Wait for the database for as long as it takes."""
    while True:
        with suppress(UnavailableError):
            return action()
        time.sleep(RETRY_SECONDS)


class Execution:
    def __init__(self, store: Store, job_id: str) -> None:
        self.store, self.job_id = store, job_id
        self.began = self.reported = time.monotonic()

    def run(self) -> None:
        """Returns only once the job is finished."""
        if not (found := patiently(self._begin)):
            return
        fields = {"job_id": self.job_id, "method": found.method, "attempt": found.attempts}
        log.info("job started", extra={"fields": fields})
        self.began = time.monotonic()
        try:
            outcome: str | FishmortError = self._compute(found)
        except _FinishedElsewhereError:
            log.info("job stopped", extra={"fields": fields})
            return
        except FishmortError as error:
            outcome = error
        except Exception:
            log.exception("job raised", extra={"fields": fields})
            outcome = internal_error(f"job {self.job_id}")
        patiently(lambda: self._finish(outcome))
        log.info(
            "job finished", extra={"fields": fields | {"code": getattr(outcome, "code", None)}}
        )

    def hand_back(self) -> None:
        """An orderly shutdown is not the job's fault, so it costs no attempt."""
        with self.store.db.transaction() as connection:
            running = unfinished(self.job_id).where(jobs.c.status == "running")
            connection.execute(running.values(status="accepted", attempts=jobs.c.attempts - 1))

    def _begin(self) -> sa.Row[Any] | None:
        db = self.store.db
        claim = unfinished(self.job_id).values(
            status="running",
            attempts=jobs.c.attempts + 1,
            started=sa.func.coalesce(jobs.c.started, db.now),
        )
        details = sa.select(jobs, documents.c.request).join(documents, documents.c.id == jobs.c.id)
        with db.transaction() as connection:
            if not connection.execute(claim).rowcount:
                return None
            return connection.execute(details.where(jobs.c.id == self.job_id)).one()

    def _compute(self, job: sa.Row[Any]) -> str:
        if job.attempts > MOST_ATTEMPTS:
            raise FishmortError(
                "job_crashed",
                f"The job's worker died {MOST_ATTEMPTS} times, perhaps for lack of memory. "
                "Split the request, or give the workers more memory.",
            )
        if job.format_version > FORMAT_VERSION or job.method not in CATALOGUE:
            raise FishmortError(
                "worker_outdated",
                "The job is from a newer release. Upgrade the workers, and resend it.",
            )
        entry = CATALOGUE[job.method]
        with progress.listen(self._report):
            return str(entry.run(entry.request.model_validate_json(job.request)).to_json())

    def _report(self, share: float) -> None:
        now, limit = time.monotonic(), self.store.settings.job_time_limit_seconds
        if now - self.began > limit:
            raise InputError(
                "job_timed_out",
                f"The job ran past the limit of {limit:g} s. Ask for fewer resamples, or split it.",
            )
        if now - self.reported < REPORT_EVERY_SECONDS:
            return
        percent = min(int(share * 100), 99)
        furthest = sa.case((jobs.c.progress > percent, jobs.c.progress), else_=percent)
        try:
            with self.store.db.transaction() as connection:
                if not connection.execute(
                    unfinished(self.job_id).values(progress=furthest)
                ).rowcount:
                    raise _FinishedElsewhereError
            self.reported = time.monotonic()
        except UnavailableError:
            # The work goes on without the database, and does not spend its time on it.
            self.reported = time.monotonic() + 2 * RETRY_SECONDS

    def _finish(self, outcome: str | FishmortError) -> None:
        with self.store.db.transaction() as connection:
            if isinstance(outcome, FishmortError):
                failure = self.store.finishing(self.job_id, "failed")
                connection.execute(failure.values(problem=Problem.of(outcome).to_json()))
            elif connection.execute(
                self.store.finishing(self.job_id, "successful").values(progress=100)
            ).rowcount:
                mine = documents.update().where(documents.c.id == self.job_id)
                connection.execute(mine.values(result=outcome))
