"""Reasons to doubt a dynamic catch curve."""

import numpy as np

from app.estimators import dynamic_diagnostics as diagnostics
from app.estimators.dynamic_catch_curve import Model
from app.estimators.scoring import Fit
from app.inference import length_checks as checks
from app.inference.sample_checks import check_fish, check_raising, check_strays
from app.samples.occasions import Record
from app.schemas.methods.dynamic import DynamicCatchCurveRequest
from app.schemas.problems import Warnings

POOR_DISPERSION, MOST_MISPLACED = 2.5, 0.04
JUMP_ERRORS, JUMP_THAT_MATTERS = 3.0, 1.08
DOME_ERRORS = 2.0
LEAST_OWN_SHARE = 0.08
MANY_BEYOND_LINF = 0.01


def check_samples(
    request: DynamicCatchCurveRequest, record: Record, empty: list[float], warnings: Warnings
) -> None:
    data, tally = record.occasions, record.pooled.tally
    checks.check_empty(np.array(empty), warnings)
    if record.split_classes:
        warnings.add(
            "irregular_classes",
            "The samples' classes do not share their limits, so some were shared out evenly among "
            "common ones. Regroup them to one set of classes if you can.",
        )
    check_strays(tally, warnings)
    checks.check_modes(record.young_until, np.inf, warnings)
    if raised := next((each for each in record.tallies if each.raised_by), None):
        check_raising(raised, warnings)
    if data.measured.all():
        check_fish(data.counts.sum(), warnings)
    if request.bootstrap and not record.noise_known:
        warnings.add(
            "no_sample_size",
            "The counts are not numbers of fish measured, and there are too few samples for their "
            "scatter to tell, so there is no interval. Send `sample_size`, or `clusters`.",
        )
    linf = request.growth.linf
    checks.check_reach(record.pooled, linf, warnings)
    longest = linf * (1 + 2 * request.linf_cv)
    if (share := tally.share_above(longest)) > MANY_BEYOND_LINF:
        warnings.add(
            "fish_above_linf",
            f"{share:.1%} of the fish are longer than {longest:.4g}, which few would reach with "
            "this L∞ and `linf_cv`. L∞ may be too low, and then so is Z.",
        )
    if request.maturity:
        checks.check_maturity(request.maturity.l50, linf, warnings)
    if request.maturity and not request.natural_mortality:
        warnings.add("no_spr", "SPR needs `natural_mortality` as well as `maturity`.")


def check_fit(model: Model, fit: Fit, warnings: Warnings) -> None:
    dispersion = fit.dispersions[model.data.measured].max(initial=1)
    if (misplaced := diagnostics.misplaced(fit)) > MOST_MISPLACED:
        warnings.add(
            "poor_fit",
            f"The model puts {misplaced:.0%} of the fish in other length classes than they were "
            "found in. Growth may be wrong, or gears mixed. Look at the figure before using Z.",
        )
    elif dispersion > POOR_DISPERSION:
        warnings.add(
            "poor_fit",
            f"The counts scatter about the model {dispersion:.1f} times as much as sampling "
            "explains, and the interval is widened for it. They may be raised (send "
            "`sample_size`), or growth or selection may not be as the model takes them.",
        )
    jump = diagnostics.selection_jump(model, fit)
    if jump and jump.errors > JUMP_ERRORS and max(jump.ratio, 1 / jump.ratio) > JUMP_THAT_MATTERS:
        warnings.add(
            "selection_changed",
            f"The length at first capture {'rose' if jump.ratio > 1 else 'fell'} by "
            f"{abs(jump.ratio - 1):.0%} from {jump.before} to {jump.after}. If the gear, the "
            "grounds or the sampling changed, Z may seem to change with them.",
        )
    if diagnostics.dome_evidence(model, fit) > DOME_ERRORS:
        warnings.add(
            "truncated_tail",
            "Large fish are scarcer than the fit allows. If they escape the gear, or L∞ is too "
            "high, then Z is too high or shows a false trend. State a `dome` if the gear has one.",
        )
    if len(model.years) > 1 and diagnostics.own_share_of_latest(model, fit) < LEAST_OWN_SHARE:
        warnings.add(
            "latest_year_borrowed",
            f"The samples of {model.years[-1]} add little, so its Z rests mostly on earlier years. "
            "A change in fishing since then would not show yet.",
        )
