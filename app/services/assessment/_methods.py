"""Which of the catalogue's methods a stock gets, and what each is asked."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from app.errors import InputError
from app.inference.interval_checks import fewest_resamples
from app.schemas.assessments import AssessmentRequest, Stock
from app.schemas.blocks import Bootstrap
from app.schemas.problems import Problem
from app.services.entry import AnyEntry, Part

# The assessment itself makes or chooses these.
PROVIDED = ("lc", "series")


@dataclass(frozen=True)
class Methods:
    chosen: list[AnyEntry]
    asked: bool = False

    @classmethod
    def of(cls, offered: list[AnyEntry], request: AssessmentRequest, stock: Stock) -> "Methods":
        if request.methods:
            return cls([entry for entry in offered if entry.name in request.methods], asked=True)
        return cls([entry for entry in offered if not lacking(entry, stock)])

    def all_for(self, part: Part) -> list[AnyEntry]:
        return [entry for entry in self.chosen if entry.assesses == part]

    def each_sample(
        self, bootstrap: Bootstrap | None, samples: int
    ) -> list[tuple[AnyEntry, Bootstrap | None]]:
        """With the resampling that each gets. Naming methods or resamples gets it in full."""
        shared = bootstrap
        if bootstrap and not self.asked and bootstrap.resamples == Bootstrap().resamples:
            fewest = fewest_resamples(bootstrap.level)
            resamples = min(
                max(bootstrap.resamples // max(samples, 1), fewest), bootstrap.resamples
            )
            shared = bootstrap.model_copy(update={"resamples": resamples})
        return [(each, shared if each.slow else bootstrap) for each in self.all_for("each sample")]

    def one_for(self, part: Part) -> AnyEntry | None:
        return next(iter(self.all_for(part)), None)


def attempt(work: Callable[..., object], *arguments: object) -> dict[str, Any]:
    """A row's `result`, or else its `problem`, as one method's failure must not stop the rest."""
    try:
        return {"result": work(*arguments)}
    except InputError as error:
        return {"problem": Problem.of(error)}


def lacking(entry: AnyEntry, stock: Stock) -> list[str]:
    """What the method needs and the stock does not give."""
    required = (name for name, field in entry.request.model_fields.items() if field.is_required())
    return [
        name for name in required if name not in PROVIDED and getattr(stock, name, True) is None
    ]


def request_for(entry: AnyEntry, stock: Stock, bootstrap: Bootstrap | None, **more: Any) -> Any:
    """Each method takes from the stock, and from `more`, the fields that it knows."""
    if missing := lacking(entry, stock):
        raise InputError("invalid_request", f"{entry.name} needs the stock's `{missing[0]}`.")
    fields, growth = entry.request.model_fields, stock.growth
    offered = {name: value for name, value in vars(stock).items() if value is not None}
    if growth:
        spread_of_k = float(np.std([draw.k for draw in growth.draws])) if growth.draws else None
        offered |= {"k": growth.k, "k_se": growth.k_se or spread_of_k}
    offered |= more
    offered["bootstrap"] = bootstrap
    if stock.range and "range" in fields:
        offered["lc"] = None
    return entry.request.model_construct(
        **{name: offered[name] for name in fields if name in offered}
    )
