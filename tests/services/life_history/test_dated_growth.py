from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.estimators.elefan import restructure
from benchmarks.growth import TIDY
from benchmarks.simulated.fisheries import Fishery
from benchmarks.support.common import compute
from tests.support import classes, codes, refusal


def simulated(**changes):
    fishery = Fishery(replace(TIDY, **{"k_range": (0.4, 0.7)} | changes), np.random.default_rng(0))
    return fishery, {"samples": fishery.request()["samples"], "regroup": fishery.linf / 40}


@pytest.mark.parametrize("pulses", [1, 2])
def test_the_mixture_finds_growth_z_and_the_number_of_pulses(pulses):
    """Modes half a year apart stand clear only in fish that grow twice as fast."""
    fishery, request = simulated(pulses=pulses, k_range=(0.4 * pulses, 0.7 * pulses))
    result = compute("growth-from-lengths", request)
    found = [result.estimates[name].value for name in ("linf", "k", "z")]
    assert found == pytest.approx([fishery.linf, fishery.k, fishery.z[0]], rel=0.2)
    assert (result.used.pulses, len(result.growth.draws)) == (pulses, 1000)


@pytest.mark.parametrize("trips_alike", [0, 0.2])
def test_both_methods_say_when_the_modes_do_not_move(trips_alike):
    request = simulated(pulses=48, trip_correlation=trips_alike)[1] | {"bootstrap": None}
    result = compute("growth-from-lengths", request)
    assert (result.growth, result.seasonality) == (None, None)
    assert "no_moving_modes" in codes(result)
    assert {"no_moving_modes", "elefan_unreliable"} <= codes(compute("elefan", request))


def test_a_bound_that_holds_the_fit_withholds_growth():
    result = compute("growth-from-lengths", simulated()[1] | {"bounds": {"k": [1.5, 2]}})
    assert result.growth is None and "on_bound" in codes(result)


def test_the_search_scores_no_less_than_the_true_curve_and_at_agrees():
    fishery, request = simulated()
    found = compute("elefan", request | {"bootstrap": None})
    best = {name: found.estimates[name].value for name in ("linf", "k", "anchor")}
    truth = {"linf": fishery.linf, "k": fishery.k, "anchor": fishery.hatching}
    again, true = (compute("elefan", request | {"at": at}).score.rn for at in (best, truth))
    assert true <= found.score.rn == again
    assert [each.moving_average for each in found.windows] == [3, 7]


def test_restructuring_by_hand():
    ratios = np.array([3 / 4, 9 / 5, 3 / 4])
    peak = ratios[1] / ratios.mean() - 1
    # The last class is zeroed, so the first alone must balance the peak.
    assert restructure(np.array([1.0, 3, 1]), 3) == pytest.approx([-peak, peak, 0])


@given(st.lists(st.integers(0, 50), min_size=6, max_size=30).filter(any), st.integers(1, 5))
def test_restructuring_ignores_the_scale_and_empty_classes_beyond_the_fish(counts, empty):
    counts = np.array(counts, float)
    padded = restructure(np.pad(8 * counts, empty), 5)
    assert padded[empty:-empty] == pytest.approx(restructure(counts, 5))


@pytest.mark.parametrize("method", ["growth-from-lengths", "elefan"])
def test_samples_that_cannot_share_a_grid_are_refused(method):
    def dated(*widths):
        samples = [classes(10, width, [3, 9, 20, 9, 4, 8, 3, 1]) for width in widths]
        return {"samples": [{"date": 2020 + i / 4, "sample": s} for i, s in enumerate(samples)]}

    assert refusal(method, dated(1, 1)).code == "too_few_observations"
    assert "regroup" in str(refusal(method, dated(1, 1, 2)))
