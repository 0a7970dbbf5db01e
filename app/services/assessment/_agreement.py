"""Whether the methods agree."""

from math import inf

from app.schemas.assessments import Row, describe, describe_all
from app.schemas.problems import Warnings
from app.schemas.results import Quantity, apart

DISAGREEING_RATIO = 1.25
DISAGREEING_RATIO_WITHOUT_INTERVALS = 1.5


def _disagree(low: Quantity, high: Quantity) -> bool:
    if low.se is None or high.se is None:
        return high.value > DISAGREEING_RATIO_WITHOUT_INTERVALS * low.value
    return high.value > DISAGREEING_RATIO * low.value and apart(low, high)


def _by_sample(rows: list[Row]) -> list[list[Row]]:
    """Samples may share their labels, so a method that comes again also begins a new one."""
    found: list[list[Row]] = [[]]
    for row in rows:
        if any(each.labels != row.labels or each.method == row.method for each in found[-1]):
            found.append([])
        found[-1].append(row)
    return found


def check_agreement(rows: list[Row], titles: dict[str, str], warnings: Warnings) -> None:
    """Once for the stock, with the samples that it concerns and the worst of them."""
    pairs = []
    for own in _by_sample(rows):
        found = [(row, z) for row in own if (z := row.result and row.result.estimates.get("z"))]
        pairs += [(low, high) for low in found for high in found if _disagree(low[1], high[1])]
    if pairs:
        (low, least), (high, most) = max(
            pairs, key=lambda p: p[1][1].value / (p[0][1].value or inf)
        )
        warnings.add(
            "methods_disagree",
            f"The classic methods differ by more than chance explains for "
            f"{describe_all([row.labels for (row, _), _ in pairs])}. At worst, for "
            f"{describe(low.labels)}, Z is {least.value:.3g} by the {titles[low.method]} and "
            f"{most.value:.3g} by the {titles[high.method]}.",
        )
