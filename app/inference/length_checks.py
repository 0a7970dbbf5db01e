"""Signs that a length sample breaks what the methods assume."""

from typing import NoReturn

import numpy as np

from app.errors import InputError
from app.estimators import tail
from app.estimators.arrays import SLACK, Floats
from app.samples.lengths import Lengths
from app.samples.wording import listing
from app.schemas.problems import Warnings

UNIT_HINT = "Check that the lengths and L∞ are in the same unit."
MANY_ABOVE_LINF = 0.02
# Lengths in inches against an L∞ in cm stay below this share of it.
SUSPICIOUSLY_SMALL = 0.4
EARLIEST_MATURITY, LATEST_SELECTION = 0.25, 0.8
MISSING_LARGE_FISH = 5.0
TAIL_ERRORS, THIN_TAIL = 1.9, 0.1
RISING = 0.6
BIAS_THAT_MATTERS = 0.03


def require_below_linf(length: float, linf: float, name: str, pointer: str) -> None:
    if length >= linf:
        raise InputError(
            "length_above_linf",
            f"{name} ({length:.5g}) must be below L∞ ({linf:g}). {UNIT_HINT}",
            pointer,
        )


def require_maturity_below_linf(l50: float, linf: float) -> None:
    require_below_linf(l50, linf, "`maturity.l50`", "/maturity/l50")


def refuse_no_decline(pointer: str) -> NoReturn:
    raise InputError(
        "no_decline",
        "The catch does not fall with age over the classes used, so it gives no positive Z. "
        "Start after the peak, where fish are fully selected.",
        pointer,
    )


def check_against_linf(lengths: Lengths, linf: float, warnings: Warnings) -> None:
    tally = lengths.tally
    beyond = float(tally.counts[tally.values > linf * (1 + SLACK)].sum())
    if beyond:
        share = beyond / tally.total
        advice = " That is many: L∞ may be too low, and then so is Z." * (share > MANY_ABOVE_LINF)
        warnings.add(
            "fish_above_linf",
            f"Fish longer than L∞ ({linf:g}): {beyond:.6g}, or {share:.2%} of the sample.{advice}",
        )
    if beyond > tally.total / 2:
        warnings.add("unit_mismatch", f"Most fish are longer than L∞. {UNIT_HINT}")
    check_reach(lengths, linf, warnings)


def check_reach(lengths: Lengths, linf: float, warnings: Warnings) -> None:
    if not lengths.is_open:
        check_size(lengths.largest, linf, warnings)


def check_size(largest: float, linf: float, warnings: Warnings) -> None:
    if largest < SUSPICIOUSLY_SMALL * linf:
        warnings.add(
            "unit_mismatch", f"The lengths reach only {largest / linf:.0%} of L∞. {UNIT_HINT}"
        )


def check_empty(times: Floats, warnings: Warnings) -> None:
    if times.size:
        warnings.add("observations_left_out", f"The samples at {listing(times)} are empty.")


def check_maturity(l50: float, linf: float, warnings: Warnings) -> None:
    if l50 < EARLIEST_MATURITY * linf:
        warnings.add(
            "unit_mismatch",
            f"Maturity at {l50:g} is only {l50 / linf:.0%} of L∞, which makes SPR too high. Check "
            "that both are in the same unit.",
        )


def check_selection(l50: float, l95: float, linf: float, warnings: Warnings) -> None:
    if l50 > LATEST_SELECTION * linf or l95 > linf:
        warnings.add(
            "selection_near_linf",
            f"The fitted gear is half selective at {l50 / linf:.0%} of L∞ and fully so at "
            f"{l95 / linf:.0%}. Few fish grow so long, so their Z is an extrapolation. L∞ may be "
            "too low.",
        )


def check_modes(trough: float, start: float, warnings: Warnings) -> None:
    if not trough:
        return
    consequence = (
        "They were left out, as a pulse of young fish or another gear would bias Z."
        if start >= trough * (1 - SLACK)
        else "Some of them were used. Unless they are fully selected and of usual strength, Z is "
        "wrong: start above the later mode."
    )
    warnings.add(
        "several_modes", f"The fish below {trough:.4g} form a mode of their own. {consequence}"
    )


def check_tail(shortfall: tail.Shortfall | None, warnings: Warnings) -> None:
    if shortfall and (
        shortfall.missing_fish > MISSING_LARGE_FISH
        or shortfall.missing_spread > max(TAIL_ERRORS * shortfall.spread_se, THIN_TAIL)
    ):
        warnings.add(
            "truncated_tail",
            "Large fish are scarcer than this Z predicts. If they escape the gear, or L∞ is too "
            "high, then Z is too high. Compare `ehrhardt-ault`, or a catch curve whose `range` "
            "ends sooner.",
        )


def check_start(
    lengths: Lengths, start: float, above: Floats, edges: Floats, linf: float, warnings: Warnings
) -> None:
    """Warn of other modes, or if the catch just above a given start is well short of its peak."""
    check_modes(lengths.young_until, start, warnings)
    width = lengths.histogram_width
    chosen = lengths.observed_full_selection(above, edges, linf)
    at_start, at_peak = (
        -np.diff(np.interp([low, low + 2 * width], edges, above))[0]
        for low in (start, chosen - 1.5 * width)
    )
    if start < chosen - 2 * width and at_start < RISING * at_peak:
        warnings.add(
            "partial_selection",
            f"The catch is still rising at {start:.5g}; it peaks just below {chosen:.5g}. "
            "If the smaller fish are not fully selected, Z is too low.",
        )


def check_moved(given: float, moved: float, name: str, warnings: Warnings) -> None:
    if not np.isclose(given, moved, rtol=1e-6, atol=0):
        warnings.add(
            "limit_moved",
            f"`{name}` ({given:g}) lies inside a class, so the class limit {moved:g} was used.",
        )
