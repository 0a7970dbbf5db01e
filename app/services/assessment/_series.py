"""The dynamic catch curve of each fleet, sex or other series of a stock."""

from app import progress
from app.errors import InputError
from app.samples.occasions import Timed
from app.samples.pooling import Member, by_series
from app.schemas.assessments import DynamicRow, Stock
from app.schemas.blocks import Bootstrap
from app.schemas.dynamic import TimedSample
from app.schemas.problems import Problem
from app.services.assessment._methods import request_for
from app.services.entry import AnyEntry

# The middle of year 0.
UNDATED = 0.5


def _time(member: Member) -> float:
    return UNDATED if member.time is None else member.time


def series_rows(
    entry: AnyEntry, stock: Stock, sound: list[Member], bootstrap: Bootstrap | None
) -> list[DynamicRow]:
    rows, groups, request = [], by_series(sound), request_for(entry, stock, bootstrap, samples=[])
    for number, group in enumerate(groups):
        with progress.stage(number / len(groups), (number + 1) / len(groups)):
            try:
                timed = [Timed(_time(each), each.lengths) for each in group.members]
                rows.append(DynamicRow(labels=group.labels, result=entry.run(request, timed)))
            except InputError as error:
                rows.append(DynamicRow(labels=group.labels, problem=Problem.of(error)))
    return rows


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
