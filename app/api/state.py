"""What the application holds, as typed dependencies for its routes."""

from typing import Annotated, cast

from fastapi import Depends, Request

from app.api.capacity import Capacity
from app.jobs.store import Store


async def _store(request: Request) -> Store:
    return cast(Store, request.app.state.store)


async def _capacity(request: Request) -> Capacity:
    return cast(Capacity, request.app.state.capacity)


Jobs = Annotated[Store, Depends(_store)]
Lanes = Annotated[Capacity, Depends(_capacity)]
