"""Each method on one sample, and whether they agree."""

from app import progress
from app.errors import InputError
from app.resampling.sharing import sharing_draws
from app.samples.pooling import Group
from app.schemas.assessments import Row, Stock, describe
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Problem, Warnings
from app.schemas.results import Quantity
from app.services.assessment._methods import request_for
from app.services.entry import AnyEntry

DISAGREEING_RATIO = 1.25
DISAGREEING_RATIO_WITHOUT_INTERVALS = 1.5


@sharing_draws()
def rows_of(
    group: Group,
    methods: list[AnyEntry],
    stock: Stock,
    lc: float | None,
    bootstrap: Bootstrap | None,
) -> list[Row]:
    rows, lengths = [], None
    for number, entry in enumerate(methods):
        with progress.stage(number / len(methods), (number + 1) / len(methods)):
            try:
                lengths = lengths or group.lengths()
                request = request_for(entry, stock, bootstrap, lc=lc)
                outcome = {"result": entry.run(request, lengths)}
            except InputError as error:
                outcome = {"problem": Problem.of(error)}
        rows.append(Row(labels=group.labels, method=entry.name, **outcome))
    return rows


def _apart(low: Quantity, high: Quantity) -> bool:
    if low.upper is None or high.lower is None:
        return high.value > DISAGREEING_RATIO_WITHOUT_INTERVALS * low.value
    return high.value > DISAGREEING_RATIO * low.value and high.lower > low.upper


def check_agreement(rows: list[Row], warnings: Warnings) -> None:
    found = [(row.method, row.result.estimates["z"]) for row in rows if row.result]
    pairs = [(low, high) for low in found for high in found if _apart(low[1], high[1])]
    if pairs:
        (low_name, low), (high_name, high) = max(pairs, key=lambda p: p[1][1].value / p[0][1].value)
        warnings.add(
            "methods_disagree",
            f"{describe(rows[0].labels)}: {low_name} gives Z = {low.value:.3g} and {high_name} "
            f"{high.value:.3g}, further apart than chance explains.",
        )
