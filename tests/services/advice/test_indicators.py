import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.support.common import compute
from tests.support import GROWTH, classes, codes

COUNTS = [4, 16, 30, 20, 14, 8, 5, 3]


def run(sample, **more):
    request = {"growth": GROWTH, "maturity": {"l50": 45}, "sample": sample}
    return compute("length-indicators", request | more)


def values(result):
    return {name: each.value for name, each in result.estimates.items()}


def test_a_hundred_fish_by_hand():
    result = run(classes(10, 10, COUNTS))
    expected = {
        "first_capture": 25,
        "l_25_percentile": 35,
        "l_95_percentile": 75,
        "l_max_5": (3 * 85 + 2 * 75) / 5,
        "mean_length": np.average(range(25, 86, 10), weights=COUNTS[1:]),
        "l_opt": 100 / 1.5,
        "l_f_equals_m": (100 + 3 * 25) / 4,
        "p_mat": 0.5,
        "p_opt": 0.08,
        "p_mega": 0.08,
        "p_mega_unfished": ((100 - 110 / 1.5) / 75) ** 1.5,
    }
    assert {name: values(result)[name] for name in expected} == pytest.approx(expected)
    assert "m_over_k_assumed" in codes(result)


def test_a_verdict_is_uncertain_until_there_are_fish_enough():
    few, many = (run(classes(10, 10, COUNTS, sample_size=n)).thresholds for n in (100, 10**6))
    name = "l_max_5_over_linf"
    assert (few[name].met, few[name].verdict, many[name].verdict) == (True, "uncertain", "met")
    assert few["p_mega"].verdict == "missed"


@pytest.mark.parametrize(("f", "met"), [(0.25, True), (0.35, False)])
def test_mean_length_tells_whether_f_is_above_m(f, met):
    counts = -np.diff((1 - np.arange(30, 100.1, 0.25) / 100).clip(0) ** ((0.3 + f) / 0.2))
    result = run(classes(30, 0.25, counts), natural_mortality={"value": 0.3})
    assert result.thresholds["mean_over_l_f_equals_m"].met == met


@given(st.lists(st.integers(1, 90), min_size=6, max_size=6))
def test_regrouping_is_the_same_as_wider_classes_or_single_fish(counts):
    wide = values(run(classes(20, 20, np.add(counts[::2], counts[1::2])), bootstrap=None))
    single = {"lengths": np.repeat(np.arange(23, 80, 10), counts).tolist()}
    for sample in (classes(20, 10, counts), single):
        assert values(run(sample, regroup=20, bootstrap=None)) == pytest.approx(wide)


def test_a_wide_class_does_not_pass_for_the_fullest():
    sample = {"lengths": [20, 22, 24, 26, 28], "counts": [10, 30, 25, 20, 90]}
    result = run(sample | {"widths": [2, 2, 2, 2, 20], "class_label": "lower"})
    assert values(result)["first_capture"] == 23


def test_a_plus_group_cannot_show_that_large_fish_are_lacking():
    found = run(classes(10, 10, COUNTS[:5], plus_group=True)).thresholds
    assert (found["p_mega"].verdict, found["l_25_over_l_mat"].verdict) == ("uncertain", "missed")


@pytest.mark.parametrize(("regroup", "warned"), [(15, True), (20, False)])
def test_regrouping_across_classes_is_said(regroup, warned):
    assert ("irregular_classes" in codes(run(classes(10, 10, COUNTS), regroup=regroup))) == warned
