"""Bounds on the work and the memory that requests may hold at once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import ParamSpec, TypeVar

import anyio

from app import limits
from app.errors import UnavailableError
from app.settings import Settings

P = ParamSpec("P")
T = TypeVar("T")

QUICK_SECONDS = 0.1
BYTES_IN_FLIGHT = 2 * limits.BODY_BYTES


def _overloaded() -> UnavailableError:
    return UnavailableError(
        "overloaded",
        "The service is busy. Try again shortly, or send `Prefer: respond-async` to queue a job.",
    )


class Lane:
    """Runs blocking work on a few threads, and turns callers away once too many wait."""

    def __init__(self, running: int, waiting: int) -> None:
        self._threads, self._room = anyio.CapacityLimiter(running), running + waiting

    async def run(self, work: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        if not self._room:
            raise _overloaded()
        self._room -= 1
        try:
            return await anyio.to_thread.run_sync(
                partial(work, *args, **kwargs), limiter=self._threads
            )
        finally:
            self._room += 1


class Capacity:
    """Separate lanes, so that small requests never wait for large ones or for the database."""

    def __init__(self, settings: Settings) -> None:
        self.quick = Lane(2, 16 * settings.max_waiting_requests)
        self.costly = Lane(1, settings.max_waiting_requests)
        self.database = Lane(6, 500)
        self._bytes = 0

    def lane(self, seconds: float) -> Lane:
        return self.quick if seconds < QUICK_SECONDS else self.costly

    def lane_for_bytes(self, size: int) -> Lane:
        return self.lane(size * 2e-7)

    @contextmanager
    def holding(self) -> Iterator[Callable[[int], None]]:
        """Count the bytes of a request's body against the total, until the request ends."""
        held = 0

        def hold(size: int) -> None:
            nonlocal held
            held, self._bytes = held + size, self._bytes + size
            if self._bytes > BYTES_IN_FLIGHT and held > 2**16:
                raise _overloaded()

        try:
            yield hold
        finally:
            self._bytes -= held
