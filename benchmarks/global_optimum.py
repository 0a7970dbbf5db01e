"""Gedamke-Hoenig's search against an exhaustive one with scipy, on 200 awkward series."""

import sys

import numpy as np

from benchmarks.simulated.histories import awkward_request, exhaustive_search
from benchmarks.support.common import compute

SERIES = 200
ALLOWED = 0.01


def awkward_case(seed: int) -> dict:
    changes = (1, 2, 2, 2, 1, 2, 3, 2, 2, 4)[seed % 10]
    request = awkward_request(np.random.default_rng([3, seed]))
    return request | {"changes": changes, "bootstrap": None}


def shortfall(seed: int) -> float:
    request = awkward_case(seed)
    ours, count = compute("gedamke-hoenig", request), request["changes"]
    theirs = exhaustive_search(request, count, step=1.0 if count < 3 else 1.5)
    gap = theirs - ours.models[-1].log_likelihood
    if gap > ALLOWED:
        print(f"series {seed}, {count} changes: {gap:.3f} worse", flush=True)
    return gap


if __name__ == "__main__":
    gaps = np.array([shortfall(seed) for seed in range(SERIES)])
    print(f"{SERIES} series: at worst {gaps.max():.5f} below the exhaustive search; ", end="")
    print(f"better by over {ALLOWED} on {(gaps < -ALLOWED).sum()}")
    sys.exit(int(gaps.max() > ALLOWED))
