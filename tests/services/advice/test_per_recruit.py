import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.special import expit, hyp2f1

from benchmarks.support.common import compute
from tests.support import codes, refusal

STOCK = {
    "growth": {"linf": 100, "k": 0.2},
    "natural_mortality": {"value": 0.3},
    "selectivity": {"l50": 30, "l95": 40},
    "maturity": {"l50": 50, "l95": 60},
}


def run(**changes):
    return compute("per-recruit", STOCK | {"bootstrap": None} | changes)


@given(st.floats(0.3, 6), st.floats(5, 90), st.floats(0.01, 20), st.floats(2, 4), st.floats(0, 1))
def test_a_knife_edge_gives_beverton_and_holts_yield(m_over_k, lc, f_over_m, b, recruited):
    m, recruit_length = 0.2 * m_over_k, recruited * lc
    f, theta = m * f_over_m, m_over_k * (1 + f_over_m)
    reaching = ((100 - lc) / (100 - recruit_length)) ** m_over_k
    expected = f * reaching * hyp2f1(-b, theta, theta + 1, 1 - lc / 100) / (f + m)
    result = run(
        natural_mortality={"value": m},
        selectivity={"l50": lc},
        weight={"b": b},
        recruit_length=recruit_length,
        fishing_mortalities=[f],
    )
    assert result.grid.yield_[0][0] == pytest.approx(expected, rel=1e-3)


@given(st.floats(10, 80), st.floats(1, 30), st.floats(0.05, 3))
def test_logistic_selection_agrees_with_a_solver_of_the_equations(l50, width, f):
    def life(f):
        def change(age, state):
            length = -100 * np.expm1(-0.2 * age)
            held, mature = expit(np.log(19) * np.array([(length - l50) / width, length / 10 - 5]))
            mass = state[0] * (length / 100) ** 3
            return [-(0.3 + f * held) * state[0], f * held * mass, mature * mass]

        return solve_ivp(change, (0, 90), [1, 0, 0], rtol=1e-7, atol=1e-13).y[1:, -1]

    (caught, eggs), (_, unfished) = life(f), life(0)
    found = run(selectivity={"l50": l50, "l95": l50 + width}, f={"value": f}).estimates
    expected = pytest.approx([caught, eggs / unfished], rel=1e-3, abs=1e-9)
    assert [found["yield"].value, found["spr"].value] == expected


def test_each_reference_point_meets_its_definition():
    found = {name: each.value for name, each in run().estimates.items()}
    around = [found[name] + step for name in ("f_0_1", "f_max") for step in (-1e-4, 1e-4)]
    grid = run(fishing_mortalities=[0, *around, found["f_spr_30"], found["f_spr_40"]]).grid
    slopes = np.diff(grid.yield_[0][1:5])[::2] / 2e-4 / grid.exploited_biomass[0][0]
    assert [*slopes, *grid.spr[0][-2:]] == pytest.approx([0.1, 0, 0.3, 0.4], abs=1e-5)


@pytest.mark.parametrize(("lc", "exists"), [(60, True), (68, False)])
def test_yield_has_a_maximum_only_below_lopt(lc, exists):
    result = run(selectivity={"l50": lc})
    assert ("f_max" in result.estimates) == exists
    assert exists or "not_reached" in codes(result)


def test_an_error_in_f_alone_goes_straight_through():
    result = run(f={"value": 0.4, "se": 0.08}, bootstrap={"resamples": 4000})
    f, spr = result.estimates["f"], result.estimates["spr"]
    assert f.upper == pytest.approx(0.4 * np.exp(1.96 * np.log1p(0.2**2) ** 0.5), rel=0.02)
    assert spr.lower == pytest.approx(run(f={"value": f.upper}).estimates["spr"].value, rel=1e-3)


def test_a_point_that_many_draws_never_reach_has_no_upper_limit():
    request = {"selectivity": {"l50": 58}, "natural_mortality": {"value": 0.3, "cv": 0.4}}
    f_max = run(**request, bootstrap={}).estimates["f_max"]
    assert (f_max.lower < f_max.value, f_max.upper) == (True, None)


def test_a_larger_first_capture_is_the_same_as_other_gear():
    (other,) = run(f={"value": 0.6}, capture_lengths=[45]).captures
    today = run(f={"value": 0.6}).estimates
    moved = run(f={"value": 0.6}, selectivity={"l50": 45, "l95": 55}).estimates
    assert other.spr == moved["spr"]
    assert other.relative_yield.value == pytest.approx(moved["yield"].value / today["yield"].value)


def test_yield_keeps_its_name_over_http(client):
    assert "yield" in client.post("/v1/estimates/per-recruit", json=STOCK).json()["grid"]


def test_gear_that_no_fish_reaches_is_refused():
    assert refusal("per-recruit", STOCK | {"selectivity": {"l50": 300}}).code == "length_above_linf"


def test_draws_in_which_no_fish_matures_fail_and_do_not_look_safe():
    growth = {"linf": 80, "k": 0.3, "linf_se": 8}
    result = run(growth=growth, maturity={"l50": 70}, f={"value": 0.6}, bootstrap={})
    assert result.estimates["f_over_f_spr_40"].lower > 1 and "failed_resamples" in codes(result)
