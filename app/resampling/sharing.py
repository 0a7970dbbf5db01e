"""Draws that several methods would make alike, made once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from numpy.random import Generator

from app.estimators.arrays import Floats

Drawer = Callable[[Generator, int], Floats]
MOST_NUMBERS = 2_000_000

_kept: ContextVar[dict[object, tuple[Floats, Any]] | None] = ContextVar("draws", default=None)


@contextmanager
def sharing_draws() -> Iterator[None]:
    token = _kept.set({})
    try:
        yield
    finally:
        _kept.reset(token)


def shared(draw: Drawer, identity: object) -> Drawer:
    """`identity` must hold all that the draws depend on, besides the generator.

    Draws are reused only from the same state of the generator, so sharing changes no answer.
    """

    def draw_once(rng: Generator, rows: int) -> Floats:
        if (kept := _kept.get()) is None:
            return draw(rng, rows)
        key = (identity, rows, repr(rng.bit_generator.state))
        if key in kept:
            drawn, rng.bit_generator.state = kept[key]
            return drawn
        drawn = draw(rng, rows)
        if drawn.size * (len(kept) + 1) <= MOST_NUMBERS:
            drawn.flags.writeable = False
            kept[key] = drawn, rng.bit_generator.state
        return drawn

    return draw_once
