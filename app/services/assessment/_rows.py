"""Each method on one sample."""

from dataclasses import dataclass, replace

from app import progress
from app.errors import InputError
from app.resampling.sharing import sharing_draws
from app.resampling.trip_effects import TripSpread
from app.samples.lengths import Lengths
from app.samples.pooling import Group
from app.samples.trips import lent_spread
from app.schemas.assessments import Row, Stock
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Problem
from app.schemas.results import Estimate
from app.services.assessment._lc import CommonLc
from app.services.assessment._methods import attempt, request_for
from app.services.entry import AnyEntry


@dataclass(frozen=True)
class Shared:
    """What a stock's samples lend to each other."""

    lc: CommonLc
    trips: TripSpread | None
    alone: bool
    """Whether there is only one sample, whose methods then choose Lc as they would alone."""

    @classmethod
    def of(cls, groups: list[Group], lc: CommonLc) -> "Shared":
        tallies = [each.built.tally for each in groups if isinstance(each.built, Lengths)]
        return cls(lc, lent_spread(tallies), len(tallies) == 1)


def _result(
    entry: AnyEntry, lengths: Lengths, stock: Stock, shared: Shared, bootstrap: Bootstrap | None
) -> Estimate:
    lc = None if shared.alone and shared.lc.chosen else shared.lc.in_sample(lengths)
    result: Estimate = entry.run(request_for(entry, stock, bootstrap, lc=lc), lengths)
    used = result.used
    from_range = stock.range and used.range
    if not shared.lc.chosen or used.lc is None or from_range or "lc" in used.automatic:
        return result
    listed = used.model_copy(update={"automatic": ["lc", *used.automatic]})
    return result.model_copy(update={"used": listed})


@sharing_draws()
def rows_of(
    group: Group, methods: list[tuple[AnyEntry, Bootstrap | None]], stock: Stock, shared: Shared
) -> list[Row]:
    if isinstance(built := group.built, InputError):
        return [
            Row(labels=group.labels, method=e.name, problem=Problem.of(built)) for e, _ in methods
        ]
    tally, errors = replace(built.tally, trip_spread=shared.trips), shared.lc.errors
    lengths, rows = replace(built, tally=tally, lc_errors=None if shared.alone else errors), []
    for entry, bootstrap in progress.each(methods):
        outcome = attempt(_result, entry, lengths, stock, shared, bootstrap)
        rows.append(Row(labels=group.labels, method=entry.name, **outcome))
    return rows
