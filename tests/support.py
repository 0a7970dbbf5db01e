"""What the tests share."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from app.errors import InputError
from benchmarks.growth import TIDY
from benchmarks.simulated.fisheries import Fishery
from benchmarks.support.common import compute

ROOT = Path(__file__).parents[1]
LENGTH_METHODS = [
    "beverton-holt",
    "ehrhardt-ault",
    "length-catch-curve",
    "jones-van-zalinge",
    "powell-wetherall",
]
GROWTH = {"linf": 100, "k": 0.2}


def classes(first, width, counts, **more):
    lengths = [first + width * i for i in range(len(counts))]
    sample = {"lengths": lengths, "counts": np.asarray(counts).tolist()}
    return sample | {"class_width": width, "class_label": "lower"} | more


def on_lengths(method, sample, growth=GROWTH, **more):
    known = {"k": growth["k"]} if method == "powell-wetherall" else {"growth": growth}
    return compute(method, {"sample": sample, **known, **more})


def point(method, quantity="z", **request):
    return compute(method, {"bootstrap": None, **request}).estimates[quantity].value


def codes(result):
    return {warning.code for warning in result.warnings}


def width(quantity):
    return quantity.upper - quantity.lower


def refusal(method, request):
    with pytest.raises(InputError) as caught:
        compute(method, request)
    return caught.value


def monthly_rows(pulses):
    fishery = Fishery(replace(TIDY, k_range=(0.4, 0.7), pulses=pulses), np.random.default_rng(1))
    rows = [
        f"2020-{month + 1:02}-15,{length:.1f}"
        for month, (_, lengths) in enumerate(fishery.trips[0])
        for length in lengths
    ]
    return fishery, ["date,length (cm)", *rows]


def printed(text):
    """A number as a table prints it: right to its last digit."""
    return pytest.approx(float(text), abs=0.5001 * 10 ** -len(text.partition(".")[2]))


def shared(path):
    file = ROOT.parent / "shared" / path
    if not file.exists():
        pytest.skip("the third-party data are not here")
    return file


def require(tool, name):
    if not tool:
        (pytest.fail if os.environ.get("REQUIRE_SYSTEM_TOOLS") else pytest.skip)(f"no {name} here")
    return tool
