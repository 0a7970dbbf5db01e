"""Everything that the service computes. Routes, jobs and the page are made from this list."""

from typing import Any

from app.services import (
    age_catch_curve,
    assessment,
    beverton_holt,
    beverton_holt_age,
    chapman_robson,
    cohort,
    cpue_ratio,
    ehrhardt_ault,
    gedamke_hoenig,
    heincke,
    jones_van_zalinge,
    lbspr,
    length_catch_curve,
    mean_length_effort,
    monte_carlo,
    natural_mortality,
    powell_wetherall,
    seasonal_catch_curve,
    sensitivity,
    truncation_bias,
    z_on_effort,
)
from app.services.entry import Entry

_ENTRIES: list[Entry[Any, Any]] = [
    beverton_holt.ENTRY,
    ehrhardt_ault.ENTRY,
    length_catch_curve.ENTRY,
    jones_van_zalinge.ENTRY,
    powell_wetherall.ENTRY,
    lbspr.ENTRY,
    seasonal_catch_curve.ENTRY,
    gedamke_hoenig.ENTRY,
    mean_length_effort.ENTRY,
    z_on_effort.ENTRY,
    age_catch_curve.ENTRY,
    chapman_robson.ENTRY,
    heincke.ENTRY,
    beverton_holt_age.ENTRY,
    cpue_ratio.ENTRY,
    natural_mortality.ENTRY,
    cohort.ENTRY,
    truncation_bias.ENTRY,
    sensitivity.ENTRY,
    monte_carlo.ENTRY,
    assessment.ENTRY,
]
CATALOGUE = {entry.name: entry for entry in _ENTRIES}
