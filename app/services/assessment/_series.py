"""The dynamic catch curve of each fleet, sex or other series of a stock."""

from app import progress
from app.samples.occasions import Timed
from app.samples.pooling import Member, by_series
from app.schemas.assessments import DynamicRow, Stock
from app.schemas.blocks import Bootstrap
from app.schemas.methods.dynamic import TimedSample
from app.services.assessment._methods import attempt, request_for
from app.services.entry import AnyEntry

# The middle of year 0.
UNDATED = 0.5


def _time(member: Member) -> float:
    return UNDATED if member.time is None else member.time


def series_rows(
    entry: AnyEntry, stock: Stock, sound: list[Member], bootstrap: Bootstrap | None
) -> list[DynamicRow]:
    def fit(members: list[Member]) -> object:
        timed = [Timed(_time(each), each.lengths) for each in members]
        return entry.run(request_for(entry, stock, bootstrap, samples=[]), timed)

    return [
        DynamicRow(labels=group.labels, **attempt(fit, group.members))
        for group in progress.each(by_series(sound))
    ]


def series_cost(
    entry: AnyEntry, stock: Stock, members: list[Member], bootstrap: Bootstrap | None
) -> float:
    seconds = 0.0
    for group in by_series(members):
        samples = [
            TimedSample.model_construct(date=_time(m), sample=m.sample) for m in group.members
        ]
        seconds += entry.cost(request_for(entry, stock, bootstrap, samples=samples))
    return seconds
