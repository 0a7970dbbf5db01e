"""The dynamic catch curve and the classic methods, on fisheries in which everything varies.

A full run rewrites its tables in docs/validation.md. With --only or --share it prints them.
"""

import argparse
import sys
import zlib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from app.errors import InputError
from app.schemas.results import Quantity
from benchmarks.simulated.fisheries import FIRST_YEAR, SITUATIONS, USUAL, Fishery
from benchmarks.support.common import compute, covers, publish, table

DYNAMIC, TREND, DOUBLING = "dynamic-catch-curve", "gedamke-hoenig", "F doubles suddenly"
BY_YEAR = ["beverton-holt", "length-catch-curve", "powell-wetherall", "lbspr"]
YEARS_FOR_CLASSIC, CLASSIC_BOOTSTRAP = 2, {"resamples": 300}
# These must cover at least 90%, so they get more stocks than the rest.
STOCKS = {
    USUAL: 300,
    "one year": 400,
    "uncertain growth and M": 120,
    "trips not stated": 120,
    "July survey": 120,
    "CV of L∞ 0.05": 120,
    "CV of L∞ 0.15": 120,
    "dome, stated": 120,
}
OTHER_STOCKS = 60
# The classic methods take most of the time, so they get the first few stocks of each row.
CLASSIC_STOCKS, OTHER_CLASSIC_STOCKS = {USUAL: 150}, 30


@dataclass
class Outcome:
    """For each method, a row for each year: the relative error, coverage, and upper over lower."""

    scores: dict[str, list[tuple[float, bool, float]]] = field(default_factory=dict)
    codes: set[str] = field(default_factory=set)
    rising: tuple[float, float] | None = None
    """The probability given, and whether Z rose: a half if it stayed the same."""
    after_doubling: list[tuple[float, float]] = field(default_factory=list)
    """For each year since, the share of the rise that shows, and the probability of a rise."""

    def add(self, method: str, found: Quantity | None, truth: float) -> None:
        """A refusal, or an answer without an interval, counts as a miss."""
        score = (np.nan, False, np.nan)
        if found and found.se is not None:
            covered = covers(found, truth)
            score = (
                found.value / truth - 1,
                covered,
                (found.upper or np.inf) / (found.lower or 1e-9),
            )
        self.scores.setdefault(method, []).append(score)


def _dynamic(fishery: Fishery, outcome: Outcome) -> None:
    try:
        result = compute(DYNAMIC, fishery.request())
    except InputError as error:
        outcome.codes, result = {error.code, "failed"}, None
    for year, truth in enumerate(fishery.z):
        outcome.add(DYNAMIC, result and result.years[year].z, truth)
    if result:
        outcome.codes = {warning.code for warning in result.warnings}
    if result and (change := result.change):
        rose = np.sign(round(fishery.z[-1] - fishery.z[-1 - change.years], 9)) / 2 + 0.5
        outcome.rising = change.probability_rising, rose


def _classic(fishery: Fishery, outcome: Outcome) -> None:
    samples, growth = fishery.yearly_samples, fishery.biology["growth"]
    known = {
        "powell-wetherall": {name: growth[name] for name in growth if name.startswith("k")},
        "lbspr": {"natural_mortality": {"value": 1.5 * growth["k"]}, "maturity": fishery.maturity}
        | fishery.biology,
    }
    for year in fishery.rng.permutation(list(samples))[:YEARS_FOR_CLASSIC].tolist():
        for method in BY_YEAR:
            request, z = known.get(method, {"growth": growth}) | {"sample": samples[year]}, None
            with suppress(InputError):
                z = compute(method, request | {"bootstrap": CLASSIC_BOOTSTRAP}).estimates["z"]
            outcome.add(method, z, fishery.z[year - FIRST_YEAR])
    labelled = [{"labels": {"year": year}, "sample": each} for year, each in samples.items()]
    stocks = [{"name": "", "growth": growth, "samples": labelled}]
    request = {"stocks": stocks, "methods": [TREND], "bootstrap": CLASSIC_BOOTSTRAP}
    if trend := compute("assessment", request).stocks[0].trend:
        for year in samples:
            period = next((p for p in trend.periods if year < p.end), trend.periods[-1])
            outcome.add(TREND, period.z, fishery.z[year - FIRST_YEAR])


def _watch_doubling(fishery: Fishery, outcome: Outcome) -> None:
    request, before = fishery.request(), len(fishery.z) // 2
    for years in range(before + 1, len(fishery.z) + 1):
        result = compute(
            DYNAMIC, request | {"samples": request["samples"][:years], "bootstrap": None}
        )
        seen = (result.years[-1].z.value - fishery.z[0]) / (fishery.z[-1] - fishery.z[0])
        outcome.after_doubling.append((seen, result.change.probability_rising))


def trial(name: str, replicate: int, classic: bool = False) -> Outcome:
    rng = np.random.default_rng([zlib.crc32(name.encode()), replicate])
    fishery, outcome = Fishery(SITUATIONS[name], rng), Outcome()
    _dynamic(fishery, outcome)
    if classic:
        _classic(fishery, outcome)
    if name == DOUBLING:
        _watch_doubling(fishery, outcome)
    return outcome


def summary(outcomes: list[Outcome], method: str, years: slice = slice(None)) -> dict[str, float]:
    rows = [row for outcome in outcomes for row in outcome.scores.get(method, [])[years]]
    errors, covered, widths = np.array(rows, dtype=float).reshape(-1, 3).T
    if np.isnan(errors).all():
        return {}
    return {
        "bias": np.nanmedian(errors),
        "error": np.nanmedian(np.abs(errors)),
        "coverage": covered.mean(),
        "width": np.nanmedian(widths),
    }


def _dynamic_table(done: dict[str, list[Outcome]]) -> str:
    rows = []
    for name, outcomes in done.items():
        every, last = (
            summary(outcomes, DYNAMIC, years) for years in (slice(None), slice(-1, None))
        )
        codes = Counter(code for outcome in outcomes for code in sorted(outcome.codes))
        warned = [
            f"`{c}` {n / len(outcomes):.0%}"
            for c, n in codes.most_common(1)
            if n > 0.02 * len(outcomes)
        ]
        rows.append(
            [
                name,
                len(outcomes),
                f"{every['bias']:+.0%}",
                f"{every['error']:.1%}",
                f"{every['coverage']:.1%}",
                f"{every['width']:.2f}",
                f"{last['error']:.0%}, {last['coverage']:.0%}",
                "".join(warned),
            ]
        )
    headings = "Situation | Stocks | Bias | Error | Coverage | Upper over lower"
    return table(f"{headings} | Latest year: error, coverage | Commonest warning", rows)


def _classic_table(done: dict[str, list[Outcome]]) -> str:
    def cell(found: dict[str, float]) -> str:
        return f"{found['error']:.0%}, {found['coverage']:.0%}" if found else "–"

    methods = [*BY_YEAR, TREND]
    rows = [[name, *(cell(summary(each, m)) for m in methods)] for name, each in done.items()]
    return table(" | ".join(["Error, coverage", *(f"`{method}`" for method in methods)]), rows)


def _calibration_table(outcomes: list[Outcome]) -> str:
    given, rose = np.array([outcome.rising for outcome in outcomes if outcome.rising]).T
    rows = [
        [
            f"{low:g} to {high:g}",
            inside.sum(),
            f"{given[inside].mean():.2f}",
            f"{rose[inside].mean():.2f}",
        ]
        for low, high in pairwise([0, 0.1, 0.3, 0.5, 0.7, 0.9, 1])
        if (inside := (given > low) & (given <= high)).any()
    ]
    return table("`probability_rising` | Stocks | Its mean | Share that rose", rows)


def _doubling_table(outcomes: list[Outcome]) -> str:
    seen, rising = np.array([outcome.after_doubling for outcome in outcomes]).T
    rows = [
        [
            "Share of the rise in Z that shows, median",
            *(f"{s:.0%}" for s in np.median(seen, axis=1)),
        ],
        ["Stocks with a probability above 0.8", *(f"{s:.0%}" for s in (rising > 0.8).mean(axis=1))],
    ]
    return table(" | ".join(["Years at the doubled F", *map(str, range(1, len(seen) + 1))]), rows)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="part of the name of a situation")
    parser.add_argument("--share", type=float, default=1.0, help="of the usual stocks")
    options, done = parser.parse_args(), {}
    with ProcessPoolExecutor() as pool:
        for name in (name for name in SITUATIONS if options.only in name):
            stocks = round(STOCKS.get(name, OTHER_STOCKS) * options.share)
            classic = np.arange(stocks) < CLASSIC_STOCKS.get(name, OTHER_CLASSIC_STOCKS)
            done[name] = list(pool.map(trial, [name] * stocks, range(stocks), classic))
            print(name, summary(done[name], DYNAMIC), file=sys.stderr, flush=True)
    everything = [outcome for outcomes in done.values() for outcome in outcomes]
    failed = sum("failed" in outcome.codes for outcome in everything)
    tables = {
        "dynamic": f"{_dynamic_table(done)}\n\n{failed} of the {len(everything):,} fits failed.",
        "classic": _classic_table(done),
    }
    if options.only or options.share != 1:
        print(*tables.values(), sep="\n\n")
        return 0
    tables |= {
        "rising": _calibration_table(everything),
        "doubling": _doubling_table(done[DOUBLING]),
    }
    for marker, text in tables.items():
        publish("validation.md", marker, text)
    usual = summary(done[USUAL], DYNAMIC)
    covered = all(summary(done[name], DYNAMIC)["coverage"] >= 0.9 for name in STOCKS)
    return int(
        failed or not covered or not 0.92 <= usual["coverage"] <= 0.98 or usual["error"] > 0.07
    )


if __name__ == "__main__":
    sys.exit(main())
