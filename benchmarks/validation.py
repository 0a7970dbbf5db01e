"""Bias, error and interval coverage of every estimator, on simulated stocks of known Z.

A full run rewrites the tables in docs/validation.md. With --only or --share it prints them.
"""

import argparse
import zlib
from collections import Counter, defaultdict
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from app.errors import InputError
from benchmarks.simulated.scenarios import SCENARIOS, Scenario
from benchmarks.support.common import compute, covers, publish

BOOTSTRAP = {"resamples": 500}
HEADER = """| Situation | Method | Bias | Error | Coverage | Warned | Commonest warning |
|---|---|--:|--:|--:|--:|---|"""


@dataclass
class Record:
    errors: list[float] = field(default_factory=list)
    covered: list[bool] = field(default_factory=list)
    warned: int = 0
    codes: Counter = field(default_factory=Counter)
    changes_found: Counter = field(default_factory=Counter)

    def cells(self) -> list[str]:
        n = len(self.covered)
        notes = [
            f"`{code}` {count / n:.0%}"
            for code, count in self.codes.most_common(1)
            if count >= 0.005 * n
        ]
        if self.changes_found:
            found = "/".join(f"{self.changes_found[count] / n:.0%}" for count in range(3))
            notes.append(f"found 0/1/2 changes in {found}")
        return [
            f"{np.median(self.errors):+.1%}",
            f"{np.median(np.abs(self.errors)):.1%}",
            f"{np.mean(self.covered):.1%}",
            f"{self.warned / n:.0%}",
            "; ".join(notes),
        ]


def simulate(scenario: Scenario, replicates: int, **overrides: object) -> dict[str, Record]:
    """A refusal, or an answer without an interval, counts as a miss."""
    records: dict[str, Record] = defaultdict(Record)
    stream = zlib.crc32(f"{scenario.group}: {scenario.name}".encode())
    for replicate in range(replicates):
        request = result = None
        for trial in scenario.trials(np.random.default_rng([stream, replicate])):
            record = records[trial.label]
            try:
                if trial.request is not request or result.method != trial.method:
                    result = compute(trial.method, trial.request | overrides)
                    request = trial.request
            except InputError as error:
                request, codes, covered = None, {error.code}, False
            else:
                codes = {warning.code for warning in result.warnings}
                found = result.estimates[trial.quantity]
                record.errors.append(found.value / trial.truth - 1)
                covered = covers(found, trial.truth)
                if result.used.changes is not None:
                    record.changes_found[result.used.changes] += 1
            record.covered.append(covered)
            record.warned += bool(codes)
            record.codes.update(sorted(codes))
    return records


def _rows(job: tuple[int, float]) -> list[str]:
    scenario = SCENARIOS[job[0]]
    records = simulate(scenario, round(scenario.replicates * job[1]), bootstrap=BOOTSTRAP)
    names = [scenario.name] + [""] * len(records)
    return [
        "| " + " | ".join([name, label, *record.cells()]) + " |"
        for name, (label, record) in zip(names, records.items(), strict=False)
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", help="part of the name of a table or situation")
    parser.add_argument("--share", type=float, default=1.0, help="of the usual replicates")
    options = parser.parse_args()
    chosen = [i for i, s in enumerate(SCENARIOS) if options.only in f"{s.group}: {s.name}"]
    with ProcessPoolExecutor() as pool:
        done = zip(chosen, pool.map(_rows, [(i, options.share) for i in chosen]), strict=True)
        tables = []
        for group, members in groupby(done, lambda pair: SCENARIOS[pair[0]].group):
            numbers, rows = zip(*members, strict=True)
            replicates = round(SCENARIOS[numbers[0]].replicates * options.share)
            lines = "\n".join(line for part in rows for line in part)
            tables.append(f"### {group}\n\n{replicates:,} samples a row.\n\n{HEADER}\n{lines}")
    if not options.only and options.share == 1:
        publish("validation.md", "validation", "\n\n".join(tables))
    else:
        print(*tables, sep="\n\n")


if __name__ == "__main__":
    main()
