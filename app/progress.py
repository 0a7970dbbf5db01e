"""Progress of the running computation, for whoever listens. A listener raises to stop it."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import TypeVar

Listener = Callable[[float], None]
T = TypeVar("T")


@dataclass
class _Span:
    listener: Listener
    start: float = 0.0
    width: float = 1.0


_span: ContextVar[_Span | None] = ContextVar("progress", default=None)


@contextmanager
def _within(span: _Span | None) -> Iterator[None]:
    token = _span.set(span)
    try:
        yield
    finally:
        _span.reset(token)


@contextmanager
def listen(listener: Listener) -> Iterator[None]:
    """Call `listener` with the share done, which never falls, several times a second or more."""
    furthest = 0.0

    def forward(share: float) -> None:
        nonlocal furthest
        furthest = max(furthest, share)
        listener(furthest)

    with _within(_Span(forward)):
        yield


@contextmanager
def stage(start: float, end: float) -> Iterator[None]:
    """Mark the enclosed work as the part from `start` to `end` of the enclosing work."""
    outer = _span.get()
    inner = outer and replace(
        outer, start=outer.start + start * outer.width, width=(end - start) * outer.width
    )
    with _within(inner):
        yield
        report(1.0)


def each(items: Sequence[T]) -> Iterator[T]:
    """Go through the items, each as an equal stage of the enclosing work."""
    outer = _span.get()
    for number, item in enumerate(items):
        width = outer.width / len(items) if outer else 0
        _span.set(outer and replace(outer, start=outer.start + number * width, width=width))
        yield item
        report(1.0)
    _span.set(outer)


def report(share: float = 0.0) -> None:
    """Say how much of the present stage is done; without a share, only offer a place to stop."""
    if span := _span.get():
        span.listener(span.start + share * span.width)
