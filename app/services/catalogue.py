"""Everything that the service computes. Routes, jobs and the page are made from this list."""

from typing import Any

from app.services import (
    beverton_holt,
    ehrhardt_ault,
    gedamke_hoenig,
    jones_van_zalinge,
    length_catch_curve,
    powell_wetherall,
)
from app.services.entry import Entry

_ENTRIES: list[Entry[Any, Any]] = [
    beverton_holt.ENTRY,
    ehrhardt_ault.ENTRY,
    powell_wetherall.ENTRY,
    length_catch_curve.ENTRY,
    jones_van_zalinge.ENTRY,
    gedamke_hoenig.ENTRY,
]
CATALOGUE = {entry.name: entry for entry in _ENTRIES}
