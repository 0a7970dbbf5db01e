"""The dynamic catch curve of each fleet, sex or other series of a stock."""

from app import progress
from app.resampling.bootstrap import Values
from app.samples.occasions import Timed
from app.samples.pooling import Member, by_series
from app.schemas.assessments import DynamicRow, Stock
from app.schemas.blocks import Bootstrap
from app.schemas.methods.dynamic import TimedSample
from app.services.assessment._methods import attempt, request_for
from app.services.entry import AnyEntry

# The middle of year 0.
UNDATED = 0.5
# These decide which series leads, and its direction.
RECENT_YEARS = 5


def _time(member: Member) -> float:
    return UNDATED if member.time is None else member.time


def series_rows(
    entry: AnyEntry, stock: Stock, sound: list[Member], bootstrap: Bootstrap | None
) -> tuple[list[DynamicRow], Values]:
    """The rows, and the draws of the leading one."""

    def fit(members: list[Member], draws: Values) -> object:
        timed = [Timed(_time(each), each.lengths) for each in members]
        return entry.run(request_for(entry, stock, bootstrap, samples=[]), timed, draws)

    rows: list[DynamicRow] = []
    kept: Values = {}
    for group in progress.each(by_series(sound)):
        draws: Values = {}
        rows.append(DynamicRow(labels=group.labels, **attempt(fit, group.members, draws)))
        kept = draws if leading(rows) is rows[-1] else kept
    return rows, kept


def by_standing(rows: list[DynamicRow]) -> list[DynamicRow]:
    """The fitted series, led by the one that says most about the present."""

    def standing(row: DynamicRow) -> tuple[bool, int, int, float]:
        assert row.result
        years = row.result.years
        recent = [year.n for year in years[-RECENT_YEARS:] if year.n]
        return bool(row.result.interval), years[-1].year, len(recent), sum(recent)

    return sorted((row for row in rows if row.result), key=standing, reverse=True)


def leading(rows: list[DynamicRow]) -> DynamicRow | None:
    return next(iter(by_standing(rows)), None)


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
