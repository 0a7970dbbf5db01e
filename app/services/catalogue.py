"""Everything that the service computes. Routes, jobs and the page are made from this list."""

from app.services.ages import (
    age_catch_curve,
    beverton_holt_age,
    chapman_robson,
    cpue_ratio,
    heincke,
)
from app.services.assessment import assessment
from app.services.entry import AnyEntry
from app.services.lengths import (
    beverton_holt,
    dynamic_catch_curve,
    ehrhardt_ault,
    jones_van_zalinge,
    lbspr,
    length_catch_curve,
    powell_wetherall,
    seasonal_catch_curve,
)
from app.services.life_history import (
    elefan,
    growth_from_ages,
    growth_from_lengths,
    growth_from_tags,
    natural_mortality,
)
from app.services.series import gedamke_hoenig, mean_length_effort, z_on_effort
from app.services.studies import cohort, monte_carlo, sensitivity, truncation_bias

_ENTRIES: list[AnyEntry] = [
    dynamic_catch_curve.ENTRY,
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
    growth_from_lengths.ENTRY,
    growth_from_ages.ENTRY,
    growth_from_tags.ENTRY,
    elefan.ENTRY,
    natural_mortality.ENTRY,
    cohort.ENTRY,
    truncation_bias.ENTRY,
    sensitivity.ENTRY,
    monte_carlo.ENTRY,
]
CATALOGUE = {entry.name: entry for entry in [*_ENTRIES, assessment.entry_over(_ENTRIES)]}
