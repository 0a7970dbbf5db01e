"""What a dynamic catch curve reports, year by year."""

from dataclasses import dataclass

import numpy as np

from app.estimators import scoring
from app.estimators.arrays import Floats, midpoints
from app.estimators.dynamic_catch_curve import Model, Reported
from app.estimators.dynamic_recruit import RecruitTable, logs_of
from app.inference.dynamic import Uncertainty
from app.inference.results import points
from app.resampling.bootstrap import Draw, Values
from app.samples.occasions import Record
from app.samples.wording import tidy
from app.schemas.methods.dynamic import (
    DynamicCatchCurveRequest,
    DynamicYear,
    YearFit,
)
from app.schemas.results import Quantity

CHANGE_OVER_YEARS = 5
YEARLY = ("z", "f", "f_over_m", "spr", "recruitment", "l50")


@dataclass(frozen=True)
class Naming:
    """Gives each quantity its name, so that it gets an interval. A yearly one is such as z_0."""

    uncertainty: Uncertainty
    spr: RecruitTable | None

    @classmethod
    def of(cls, request: DynamicCatchCurveRequest, model: Model, found: Uncertainty) -> "Naming":
        if not (request.maturity and request.natural_mortality):
            return cls(found, None)
        point = Draw.as_observed(found.centre, found.parameters)
        logs = np.array([each[0, -1] for each in _spr_inputs(point, found.reported(point))])
        maturity = request.maturity.l50, request.maturity.l95
        return cls(found, RecruitTable.about(logs, model.biology.dome, maturity))

    def __call__(self, draw: Draw) -> Values:
        found = self.uncertainty.reported(draw)
        z, l50, m = found.z, found.l50[:, -1], draw.m[:, None]
        yearly = {"z": z, "recruitment": found.recruitment, "l50": found.l50}
        values = {"z": z[:, -1], "l50": l50, "l95": l50 * (1 + found.width)}
        values |= {"recruitment_sd": found.recruitment_sd, "linf_cv": found.cv}
        if np.isfinite(m[0, 0]):
            yearly |= {"f": z - m, "f_over_m": z / m - 1}
        if self.spr:
            yearly["spr"] = self.spr.spr(yearly["f_over_m"], _spr_inputs(draw, found))
            values["spr"] = yearly["spr"][:, -1]
        values["ratio"] = z[:, -1] / z[:, compared(z.shape[1])]
        return values | {
            f"{name}_{i}": a for name, by in yearly.items() for i, a in enumerate(by.T)
        }


def _spr_inputs(draw: Draw, found: Reported) -> list[Floats]:
    logs = logs_of(draw.growth.linf, draw.growth.k, draw.m, found.l50, found.width, found.cv)
    return [each.reshape(len(found.z), -1) for each in logs]


def compared(years: int) -> int:
    return max(years - 1 - CHANGE_OVER_YEARS, 0)


def take_years(estimates: dict[str, Quantity], record: Record, model: Model) -> list[DynamicYear]:
    """Move the yearly quantities out of `estimates`."""
    fish = np.bincount(model.data.years - model.years[0], record.totals)
    return [
        DynamicYear(
            year=year,
            n=tidy(fish[i]),
            **{name: found for name in YEARLY if (found := estimates.pop(f"{name}_{i}", None))},
        )
        for i, year in enumerate(model.years.tolist())
    ]


def year_fits(record: Record, model: Model, fit: scoring.Fit) -> list[YearFit]:
    starts, data = record.shown, model.data
    lengths = midpoints(data.edges)[starts]
    scale = (record.totals / data.counts.sum(axis=1))[:, None]
    observed, fitted = (
        np.add.reduceat(counts * scale, np.r_[0, starts[1:]], axis=1)
        for counts in (data.counts, fit.expected)
    )
    return [
        YearFit(
            year=year,
            points=points(
                lengths, observed[own].sum(axis=0).round(9), fitted[own].sum(axis=0), starts >= 0
            ),
        )
        for year, own in zip(
            model.sampled.tolist(), data.years == model.sampled[:, None], strict=True
        )
    ]
