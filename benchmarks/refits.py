"""The dynamic catch curve's draws, which take the model as linear, against real refits.

Each refit is to counts drawn from the fit, with prior means drawn from the priors.
"""

import sys
from dataclasses import replace

import numpy as np

from app.estimators import scoring
from app.estimators.dynamic_catch_curve import Model, Start
from app.estimators.dynamic_stock import Biology
from app.samples.lengths import Lengths
from app.samples.occasions import Record, Timed
from app.schemas.samples import LengthSample
from benchmarks.simulated.fisheries import Fishery, Situation
from benchmarks.support.common import publish

STOCKS, REFITS = 8, 200


def model_of(fishery: Fishery) -> Model:
    samples = [
        Timed(
            each.get("date") or each["year"] + 0.5,
            Lengths.of(LengthSample(**each["sample"]), fishery.linf),
        )
        for each in fishery.request()["samples"]
    ]
    dome = fishery.dome and (fishery.dome["start"], fishery.dome["sd"])
    data = Record.of(samples, fishery.linf).occasions
    biology = Biology(fishery.linf, fishery.k, fishery.m, dome)
    return Model(data, biology, Start.of(data, biology, 0.1))


@np.errstate(all="ignore")
def spread_of_refits_over_draws(fishery: Fishery, refits: int) -> np.ndarray:
    """For the log of each year's Z."""
    model, rng = model_of(fishery), fishery.rng
    fit, to_log_z = scoring.maximise(model.problem()), model.reported()[0][: len(model.years)]
    fish, found = np.round(model.data.counts.sum(axis=1) / fit.dispersions).astype(int), []
    for _ in range(refits):
        counts = rng.multinomial(fish, fit.shares) * fit.dispersions[:, None]
        centres = fit.x + rng.normal(0, fit.normal.precisions**-0.5)
        moved = replace(fit, tuning=replace(fit.tuning, centres=centres))
        found.append(centres + scoring.refit(moved, replace(fit.problem, counts=counts), 0.01))
    return (to_log_z @ np.transpose(found)).std(axis=1, ddof=1) / np.linalg.norm(
        to_log_z @ fit.normal.root, axis=1
    )


if __name__ == "__main__":
    fisheries = (Fishery(Situation(), np.random.default_rng([9, seed])) for seed in range(STOCKS))
    ratios = np.array([spread_of_refits_over_draws(each, REFITS).mean() for each in fisheries])
    publish(
        "validation.md",
        "refits",
        f"Over {REFITS} refits of each of {STOCKS} stocks, the SD of ln Z is {ratios.mean():.2f} "
        f"times that of the draws ({ratios.min():.2f} to {ratios.max():.2f} by stock).",
    )
    sys.exit(int(abs(ratios.mean() - 1) > 0.15))
