"""Samples that come with a time."""

from collections.abc import Sequence
from typing import Protocol

from app.errors import InputError
from app.samples.lengths import Lengths
from app.schemas.samples import LengthSample


class _Holder(Protocol):
    @property
    def sample(self) -> LengthSample: ...


def lengths_with_fish(samples: Sequence[_Holder], linf: float) -> list[Lengths | None]:
    """The classes of each of a request's `samples`, or None for an empty one."""
    built: list[Lengths | None] = []
    for number, each in enumerate(samples):
        try:
            built.append(Lengths.of(each.sample, linf))
        except InputError as error:
            if error.code != "empty_sample":
                raise error.under(f"/samples/{number}") from None
            built.append(None)
    return built
