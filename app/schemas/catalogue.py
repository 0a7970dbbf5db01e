"""The catalogue, as callers see it."""

from typing import Any, Literal

from app.schemas.base import Schema

Kind = Literal["estimate", "study", "assessment"]


class Method(Schema):
    name: str
    kind: Kind
    family: str = ""
    """Its heading in a list of methods."""
    title: str
    route: str
    data_needed: str
    assumptions: str
    citation: str
    example: dict[str, Any]
    """A request that works."""


class Catalogue(Schema):
    methods: list[Method]
