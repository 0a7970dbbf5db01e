import json

import numpy as np
import pytest

from app.services.catalogue import CATALOGUE
from benchmarks.simulated import histories
from benchmarks.support.common import compute
from tests.support import GROWTH, codes, refusal, shared, width

YEARS = np.arange(1990.0, 2015)


def series(z, changes, times=YEARS, fish=(150, 300)):
    found = histories.sampled_series(np.random.default_rng(0), times, z, changes, fish)
    return {"growth": GROWTH, "lc": 35, "series": found}


def fit(request, **options):
    return compute("gedamke-hoenig", request | {"bootstrap": None} | options)


def index(z, changes, noise=0.05):
    values = histories.standing(YEARS, np.array(z), np.array(changes), 0) * 3
    values *= np.random.default_rng(1).lognormal(0, noise, len(YEARS))
    return {"times": YEARS.tolist(), "values": values.tolist()}


ONE_CHANGE = series([0.3, 0.7], [2001.5])


@pytest.mark.parametrize("seed", range(4))
def test_the_search_matches_an_exhaustive_one(seed):
    request, count = histories.awkward_request(np.random.default_rng(seed)), 1 + seed % 2
    ours = fit(request, changes=count).models[-1]
    direct = -histories.negative_log_likelihood(
        request, np.array(ours.z), np.array(ours.change_times)
    )
    assert ours.log_likelihood == pytest.approx(direct, abs=1e-4)
    assert ours.log_likelihood > histories.exhaustive_search(request, count, step=1.5) - 0.01


def test_a_change_is_found_with_intervals_a_profile_and_the_comparison():
    result = fit(ONE_CHANGE, max_changes=1, bootstrap={}, natural_mortality={"value": 0.2})
    assert [period.z.value for period in result.periods] == pytest.approx([0.3, 0.7], rel=0.05)
    assert result.change_times[0].value == pytest.approx(2001.5, abs=0.6)
    assert result.estimates["f"].value == pytest.approx(result.periods[1].z.value - 0.2)
    assert [(m.changes, m.selected) for m in result.models] == [(0, False), (1, True)]
    best = result.models[1]
    assert best.bic - best.aic == pytest.approx(4 * (np.log(25) - 2))
    assert max(p.log_likelihood for p in result.profiles[0]) == pytest.approx(
        best.log_likelihood, abs=1e-3
    )
    assert result.classical["z"].se == pytest.approx(result.estimates["z"].se, rel=0.3)
    vague = fit(ONE_CHANGE, max_changes=1, bootstrap={}, growth=GROWTH | {"k_se": 0.03})
    assert width(vague.estimates["z"]) > 2 * width(result.estimates["z"])


def test_order_gaps_and_unit_change_nothing():
    given = ONE_CHANGE["series"]
    other = {
        "times": [2003.5, *given["times"][::-1]],
        "mean_lengths": [None, *(10 * mean for mean in given["mean_lengths"][::-1])],
        "sample_sizes": [None, *given["sample_sizes"][::-1]],
    }
    result = fit({"growth": {"linf": 1000, "k": 0.2}, "lc": 350, "unit": "mm", "series": other})
    assert result.estimates["z"].value == pytest.approx(
        fit(ONE_CHANGE).estimates["z"].value, rel=1e-4
    )
    assert result.used.left_out == 1


def test_trips_with_repeated_dates_work():
    times = np.random.default_rng(0).choice(np.arange(2000, 2015, 0.25), 300)
    result = fit(series([0.4, 0.9], [2006], times, (10, 40)), changes=1)
    assert [period.z.value for period in result.periods] == pytest.approx([0.4, 0.9], rel=0.08)


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
def test_an_index_is_fitted_with_its_catchability(errors):
    result = fit(ONE_CHANGE, index=index([0.3, 0.7], [2001.5]) | {"errors": errors}, changes=1)
    assert result.estimates["q"].value == pytest.approx(3, rel=0.05)
    assert len(result.index_points) == 25
    assert "series_disagree" not in codes(result)


def test_given_times_gaps_and_bounds_are_honoured():
    held = fit(ONE_CHANGE, change_times=[2005, 2004])
    assert [time.value for time in held.change_times] == [2004, 2005]
    bounded = fit(ONE_CHANGE, changes=3, min_gap=9, z_bounds=[0.35, 0.6])
    assert np.diff([time.value for time in bounded.change_times]).min() >= 9 - 1e-9
    assert all(0.35 - 1e-9 <= period.z.value <= 0.6 + 1e-9 for period in bounded.periods)
    assert ("on_bound" in codes(bounded), bounded.classical) == (True, None)


def test_warnings():
    assert "residual_streaks" in codes(fit(ONE_CHANGE, changes=0))
    assert "short_last_period" in codes(fit(series([0.3, 2], [2012]), changes=1))
    assert "series_disagree" in codes(fit(ONE_CHANGE, index=index([0.7, 0.3], [2001.5]), changes=1))
    assert "rival_optimum" in codes(fit(series([0.5], []), changes=1))
    assert "models_left_out" in codes(fit(series([0.5], [], YEARS[:6])))


def test_too_few_observations_say_how_many_are_needed():
    error = refusal("gedamke-hoenig", series([0.5], [], YEARS[:6]) | {"changes": 2})
    assert (error.code, " 7 " in error.detail) == ("too_few_observations", True)


def test_the_reference_optimum_that_local_searches_miss():
    cases = json.loads(shared("reference/gedamke-hoenig.json").read_text())
    case = next(case for case in cases if "misses" in case["name"])
    value, tolerance = case["expect"]["estimates.z.value"]
    assert fit(case["request"]).estimates["z"].value == pytest.approx(value, abs=tolerance)


@pytest.mark.parametrize("fixed", [{}, {"fixed_m": 0.3}])
def test_mean_length_effort_recovers_m_and_q(fixed):
    effort = np.interp(YEARS, [1990, 2000, 2014], [2000, 6000, 1000])
    z = 0.3 + 1e-4 * np.append(500, effort)
    request = series(z, YEARS, fish=(2000, 2001)) | {
        "effort": effort.tolist(),
        "initial_effort": 500,
    }
    result = compute("mean-length-effort", request | fixed)
    assert (result.estimates["m"].value, result.estimates["q"].value) == pytest.approx(
        (0.3, 1e-4), rel=0.05
    )
    assert [year.z.value for year in result.years] == pytest.approx(z[1:], rel=0.04)


def test_z_on_effort_has_the_t_interval_and_flags_a_falling_line():
    result = compute(
        "z-on-effort", CATALOGUE["z-on-effort"].example | {"bootstrap": {"resamples": 50_000}}
    )
    m = result.estimates["m"]
    assert (m.lower, m.upper) == pytest.approx((1.36, 2.70), abs=0.02)
    assert result.years[0].f.value == pytest.approx(2.08 * 0.2532, abs=0.002)
    assert "negative_f" in codes(
        compute("z-on-effort", {"effort": [1, 2, 3], "z": [0.9, 0.8, 0.6]})
    )
    assert refusal("z-on-effort", {"effort": [2, 2, 2], "z": [1, 2, 3]}).code == "constant_effort"


def test_z_on_effort_warns_of_a_stock_that_lags():
    slow = {"growth": GROWTH, "lc": 35, "effort": [1, 2, 3, 4], "mean_lengths": [56, 55, 53, 52]}
    assert codes(compute("z-on-effort", slow)) == {"lagging_stock"}
    assert not codes(compute("z-on-effort", CATALOGUE["z-on-effort"].example))


def test_yearly_f_comes_both_from_effort_and_from_z():
    request = {"effort": [1, 2, 3, 4, None], "z": [0.5, 0.5, 0.6, 0.8, 0.9]}
    years = compute("z-on-effort", request).years
    # The line is 0.35 + 0.1 f.
    assert [year.f.value for year in years[:4]] == pytest.approx([0.1, 0.2, 0.3, 0.4])
    assert [year.f_from_z.value for year in years] == pytest.approx([0.15, 0.15, 0.25, 0.45, 0.55])
    assert years[3].f_from_z.lower < 0.45 < years[3].f_from_z.upper
