import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.support.common import compute, covers
from tests.support import GROWTH, classes, codes, refusal

LOWER = np.arange(20, 71, 5.0)


def request_for(fs, **sample):
    """The catch of 100,000 recruits, followed forwards. The plus group's F is M, 0.3."""
    z = 0.3 + np.r_[fs, 0.3]
    alive = 1e5 * np.exp(-np.r_[0, np.cumsum(z[:-1] * np.diff(-np.log1p(-LOWER / 100) / 0.2))])
    catch = (1 - 0.3 / z) * -np.diff(alive, append=0)
    known = {"growth": GROWTH, "natural_mortality": {"value": 0.3}, "fit": "exact"}
    return known | {"sample": classes(20, 5, catch, **sample)}


@given(st.lists(st.floats(0.01, 2), min_size=10, max_size=10))
def test_it_undoes_the_catch_equation(fs):
    result = compute("length-cohort-analysis", request_for(fs))
    assert [each.f for each in result.classes] == pytest.approx([*fs, 0.3], rel=1e-5)
    assert result.estimates["recruits"].value == pytest.approx(1e5)


def test_joness_shortcut_is_close_and_the_last_classes_rest_on_the_terminal_rate():
    request = request_for([0.5] * 10, sample_size=2000) | {"fit": "jones", "lc": 20}
    result = compute("length-cohort-analysis", request)
    assert result.estimates["f"].value == pytest.approx(0.5, rel=0.03)
    assert covers(result.estimates["f"], 0.5) and "needs_whole_catch" in codes(result)
    assert [result.classes[at].depends_on_terminal for at in (0, -2)] == [False, True]
    first = result.classes[0]
    assert first.f_lower < 0.5 < first.f_upper
    assert first.yield_ == pytest.approx(first.catch * 0.225**3)


def test_an_empty_class_has_no_f_and_a_plus_group_adds_up_the_rest():
    request = request_for([0.4, 0, *[0.4] * 8]) | {"plus_group_from": 52}
    result = compute("length-cohort-analysis", request)
    assert (result.classes[1].f, result.classes[-1].lower) == (0, 50)
    assert result.classes[-1].catch == pytest.approx(sum(request["sample"]["counts"][6:]))
    assert "limit_moved" in codes(result)


@pytest.mark.parametrize(
    ("more", "code"),
    [
        ({"plus_group_from": 100}, "length_above_linf"),
        ({"plus_group_from": 20}, "too_few_classes"),
        ({"lc": 70}, "limits_out_of_order"),
    ],
)
def test_limits_that_leave_nothing_are_refused(more, code):
    assert refusal("length-cohort-analysis", request_for([0.5] * 10) | more).code == code


def test_an_empty_plus_group_gives_way_to_the_last_class_with_fish():
    sample = classes(20, 5, [10, 80, 200, 120, 40, 5, 0], plus_group=True)
    result = compute("length-cohort-analysis", request_for([0.5] * 10) | {"sample": sample})
    assert result.used.plus_group_from == 45
