import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from benchmarks.support.common import compute, covers
from tests.support import codes, refusal, width

AGES = np.repeat(np.arange(1.0, 11), 8)


def curve(ages, linf, k, t0):
    return -linf * np.expm1(-k * (ages - t0))


def aged(lengths, ages=AGES, **more):
    return {"ages": ages.tolist(), "lengths": np.asarray(lengths).tolist()} | more


def noisy(seed=0):
    return curve(AGES, 60, 0.3, -0.5) + np.random.default_rng(seed).normal(0, 2, len(AGES))


def tagged(released, recaptured, years, **more):
    columns = zip(("release_lengths", "recapture_lengths"), (released, recaptured), strict=True)
    return {name: list(values) for name, values in columns} | {"years_at_large": list(years)} | more


@given(st.floats(5, 500), st.floats(0.05, 1.2), st.floats(-2, 0.5))
def test_exact_lengths_give_their_curve_without_a_start(linf, k, t0):
    found = compute("growth-from-ages", aged(curve(AGES, linf, k, t0), bootstrap=None)).growth
    assert (found.linf, found.k, found.t0) == pytest.approx((linf, k, t0), rel=1e-3, abs=1e-3)


@given(st.floats(5, 500), st.floats(0.05, 2))
def test_exact_increments_give_their_curve(linf, k):
    ages, years = AGES[::8] / 4, np.linspace(2, 0.3, 10)
    request = tagged(
        curve(ages, linf, k, 0), curve(ages + years, linf, k, 0), years, bootstrap=None
    )
    result = compute("growth-from-tags", request)
    assert (result.growth.linf, result.growth.k) == pytest.approx((linf, k), rel=1e-3)
    assert "t0" not in result.estimates and "tags_bias_growth" in codes(result)


def test_it_agrees_with_scipy_and_resamples_about_as_widely():
    best, covariance = curve_fit(curve, AGES, noisy(), (60, 0.3, 0))
    result = compute("growth-from-ages", aged(noisy()))
    for name, value, se in zip(("linf", "k", "t0"), best, np.diag(covariance) ** 0.5, strict=True):
        assert result.estimates[name].value == pytest.approx(value, rel=1e-4)
        assert result.classical[name].se == pytest.approx(se, rel=1e-3)
        assert result.estimates[name].se == pytest.approx(se, rel=0.3)
    assert np.corrcoef([(d.linf, d.k) for d in result.growth.draws], rowvar=False)[0, 1] < -0.8


def test_order_does_not_matter_and_copies_within_a_trip_add_nothing():
    once = compute("growth-from-ages", aged(noisy()))
    assert compute("growth-from-ages", aged(noisy()[::-1], AGES[::-1])).estimates == once.estimates
    copies = aged(
        np.repeat(noisy(), 9), np.repeat(AGES, 9), clusters=np.repeat(range(80), 9).tolist()
    )
    copied = compute("growth-from-ages", copies)
    assert width(copied.estimates["k"]) == pytest.approx(width(once.estimates["k"]), rel=0.15)


def test_the_growth_block_carries_its_error_into_another_request():
    growth = compute("growth-from-ages", aged(noisy())).growth.model_dump(exclude_unset=True)
    request = {"lc": 20, "sample": {"mean_length": 20 + 40 / 3, "n": 10**6, "sd": 9}}
    result = compute("beverton-holt", request | {"growth": growth})
    assert "growth" in result.interval.sources and covers(result.estimates["z"], 0.6)


@pytest.mark.parametrize(
    ("method", "request_", "code"),
    [
        ("growth-from-ages", aged(5 * AGES), "no_growth"),
        ("growth-from-ages", aged(noisy()[::-1]), "no_growth"),
        ("growth-from-ages", aged(noisy()[:16], AGES[:16]), "too_few_observations"),
        ("growth-from-tags", tagged([20, 30, 40], [25, 35, 45], [1, 1, 1]), "no_growth"),
        ("growth-from-tags", tagged([25, 34, 42], [20, 30, 40], [1, 1, 1]), "no_growth"),
        ("growth-from-tags", tagged([20, 30, 40], [25, 34, 42], [0, 0, 1]), "too_few_observations"),
    ],
)
def test_fish_that_settle_no_curve_are_refused(method, request_, code):
    assert refusal(method, request_).code == code


def test_young_fish_alone_make_linf_an_extrapolation():
    young = aged(curve(AGES / 6, 60, 0.3, -0.5), AGES / 6, bootstrap=None)
    assert "implausible_linf" in codes(compute("growth-from-ages", young))
