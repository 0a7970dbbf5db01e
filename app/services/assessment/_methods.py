"""Which of the catalogue's methods a stock gets, and what each is asked."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from app.errors import InputError
from app.schemas.assessments import AssessmentRequest, Stock
from app.schemas.blocks import Bootstrap
from app.services.entry import AnyEntry


@dataclass(frozen=True)
class Methods:
    each_sample: list[AnyEntry]
    each_series: AnyEntry | None
    trend: AnyEntry | None

    @classmethod
    def of(cls, offered: list[AnyEntry], request: AssessmentRequest, stock: Stock) -> "Methods":
        if request.methods:
            chosen = [entry for entry in offered if entry.name in request.methods]
        else:
            chosen = [entry for entry in offered if not lacking(entry, stock)]
        return cls(
            [entry for entry in chosen if entry.assesses == "each sample"],
            next((entry for entry in chosen if entry.assesses == "each series"), None),
            next((entry for entry in chosen if entry.assesses == "the trend"), None),
        )


def lacking(entry: AnyEntry, stock: Stock) -> list[str]:
    """What the method needs and the stock does not give. Lc can always be chosen."""
    required = (name for name, field in entry.request.model_fields.items() if field.is_required())
    return [name for name in required if name != "lc" and getattr(stock, name, True) is None]


def request_for(entry: AnyEntry, stock: Stock, bootstrap: Bootstrap | None, **more: Any) -> Any:
    """Each method takes from the stock, and from `more`, the fields that it knows."""
    if missing := lacking(entry, stock):
        raise InputError("invalid_request", f"{entry.name} needs the stock's `{missing[0]}`.")
    fields, growth = entry.request.model_fields, stock.growth
    spread_of_k = float(np.std([draw.k for draw in growth.draws])) if growth.draws else None
    offered = (
        {name: value for name, value in vars(stock).items() if value is not None}
        | {"k": growth.k, "k_se": growth.k_se or spread_of_k}
        | more
    )
    offered["bootstrap"] = bootstrap
    if stock.range and "range" in fields:
        offered["lc"] = None
    return entry.request.model_construct(
        **{name: offered[name] for name in fields if name in offered}
    )
