"""How long an assessment will take, and whether its result can be held."""

from app import limits
from app.errors import InputError
from app.samples.pooling import Group, Member, members_of, pool
from app.schemas.assessments import AssessmentRequest
from app.services import costs
from app.services.assessment._methods import Methods, lacking, request_for
from app.services.assessment._series import series_cost
from app.services.assessment._trend import trend_cost
from app.services.entry import AnyEntry


def _largest(group: Group) -> Member:
    return max(group.members, key=lambda member: len(member.sample.lengths))


def cost(offered: list[AnyEntry], request: AssessmentRequest) -> float:
    seconds = 0.0
    for stock in request.stocks:
        methods, members = (
            Methods.of(offered, request, stock),
            members_of(stock.samples, stock.growth.linf),
        )
        able = [entry for entry in methods.each_sample if not lacking(entry, stock)]
        seconds += sum(len(each.sample.lengths) for each in members) * costs.PER_ENTRY * len(able)
        for largest in map(_largest, pool(members, request.pool)):
            seconds += sum(
                entry.cost(request_for(entry, stock, request.bootstrap, sample=largest.sample))
                for entry in able
                if largest.has_fish
            )
        if methods.each_series:
            seconds += series_cost(methods.each_series, stock, members, request.bootstrap)
        if methods.trend:
            seconds += trend_cost(methods.trend, stock, members, request.bootstrap)
    return seconds


def limit_plotted_points(offered: list[AnyEntry], request: AssessmentRequest) -> None:
    plotted = 0.0
    for stock in request.stocks:
        methods = Methods.of(offered, request, stock).each_sample
        able = sum(not lacking(entry, stock) for entry in methods)
        largest = map(_largest, pool(members_of(stock.samples, stock.growth.linf), request.pool))
        plotted += able * sum(costs.length_classes(m.sample) for m in largest if m.has_fish)
    if plotted > limits.PLOTTED_POINTS:
        raise InputError(
            "limit_exceeded",
            f"Classes times samples times methods may be at most {limits.PLOTTED_POINTS:,}. "
            "Split the assessment, or use wider classes.",
            "/stocks",
        )
