"""Background jobs, as callers see them."""

from datetime import datetime
from typing import Literal

from app.schemas.base import Schema
from app.schemas.problems import Problem

Status = Literal["accepted", "running", "successful", "failed", "dismissed"]
UNFINISHED: tuple[Status, ...] = ("accepted", "running")


class Job(Schema):
    id: str
    method: str
    status: Status
    progress: int
    """From 0 to 100."""
    created: datetime
    started: datetime | None
    finished: datetime | None
    expires: datetime | None
    """When a finished job is erased."""
    problem: Problem | None = None


class JobPage(Schema):
    jobs: list[Job]
    """The newest first."""
    next: str | None
    """Send it as `cursor` for the next page; null on the last."""
