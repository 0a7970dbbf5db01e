"""Advice as rows, for the report and the figures."""

from collections import defaultdict

from app.figures.tables import notices_of
from app.schemas.assessments import Advice, describe, describe_all
from app.schemas.base import Labels
from app.schemas.methods.advice import PerRecruitEstimate
from app.schemas.results import Quantity

INDICATORS = {
    "first_capture_over_l_mat": ("Young are spared", "Lc/Lmat > 1"),
    "l_25_over_l_mat": ("Most are mature", "L25/Lmat > 1"),
    "l_max_5_over_linf": ("Largest are large", "Lmax5%/L∞ > 0.8"),
    "p_mega": ("Many large spawners", "Pmega > 0.3"),
    "mean_over_l_opt": ("Best size for yield", "Lmean/Lopt > 0.9"),
    "mean_over_l_f_equals_m": ("F is at most M", "Lmean/LF=M ≥ 1"),
}
MARKS = {"met": "✓ met", "missed": "✗ missed", "uncertain": "? uncertain"}


def _percent(found: Quantity | None, *, as_change: bool = False) -> str:
    if not found:
        return "–"
    value, *limits = (
        f"{x - 1:+.0%}" if as_change else f"{x:.0%}"
        for x in (found.value, found.lower, found.upper)
        if x is not None
    )
    return f"{value} ({' to '.join(limits)})" if limits[1:] else value


def capture_rows(result: PerRecruitEstimate) -> list[list[str]]:
    """The first is today's gear."""
    return [
        [
            f"{each.l50:.3g} {result.unit}" + ("" if at else ", as today"),
            _percent(each.relative_yield if at else None, as_change=True),
            _percent(each.spr),
        ]
        for at, each in enumerate(result.captures)
    ]


def indicator_rows(advice: Advice) -> list[tuple[str, list[tuple[str, float]]]]:
    """Each sample's verdicts and values."""
    return [
        (
            describe(row.labels),
            [(result.thresholds[n].verdict, result.estimates[n].value) for n in INDICATORS],
        )
        for row in advice.indicators
        if (result := row.result)
    ]


def indicator_notes(advice: Advice) -> list[str]:
    """Each kind of warning or problem once, after the samples that it concerns."""
    concerned: dict[str, list[Labels]] = defaultdict(list)
    latest = {}
    for row in advice.indicators:
        for notice in notices_of(row):
            concerned[notice.code].append(row.labels)
            latest[notice.code] = notice.message
    return [f"{describe_all(labels)}: {latest[code]}" for code, labels in concerned.items()]
