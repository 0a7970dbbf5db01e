import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.errors import InputError
from app.services.catalogue import CATALOGUE
from app.services.examples import GOATFISH
from benchmarks.simulated.stocks import Stock
from benchmarks.support.common import compute
from tests.support import GROWTH, LENGTH_METHODS, classes, codes, on_lengths, refusal

each_method = pytest.mark.parametrize("method", LENGTH_METHODS)
seeds = st.integers(0, 10_000)
QUICK = {"bootstrap": {"resamples": 200}}


def catch(seed, fish=600, **stock):
    return replace(Stock(l95=42), **stock).catch(np.random.default_rng(seed), fish)


def z_of(*arguments, **options):
    z = on_lengths(*arguments, **QUICK, **options).estimates["z"]
    return pytest.approx([z.value, z.lower, z.upper], rel=1e-6)


@each_method
@settings(max_examples=8)
@given(seeds, st.sampled_from([None, 0, 1]), st.sampled_from([("mm", 10), ("in", 1 / 2.54)]))
def test_the_unit_and_the_order_of_rows_change_nothing(method, seed, decimals, conversion):
    fish, (unit, factor) = catch(seed), conversion
    fish = fish if decimals is None else fish.round(decimals)
    trips = np.arange(len(fish)) % 12
    order = np.random.default_rng(seed).permutation(len(fish))
    first = {"lengths": fish.tolist(), "clusters": trips.tolist()}
    second = {"lengths": (fish[order] * factor).tolist(), "clusters": trips[order].tolist()}
    converted = z_of(method, second, {"linf": 100 * factor, "k": 0.2}, unit=unit)
    assert z_of(method, first).expected == converted


@each_method
@settings(max_examples=8)
@given(seeds, st.sampled_from([0.5, 2, 2.95]), st.floats(1e-3, 1e4))
def test_labels_empty_classes_and_the_scale_of_counts_change_nothing(method, seed, width, scale):
    counts = np.histogram(catch(seed), np.arange(10, 110, width))[0]
    filled = np.flatnonzero(counts)
    other = {
        "lengths": np.repeat(10 + (filled + 0.5) * width, 2).tolist(),
        "counts": np.repeat(counts[filled] * scale / 2, 2).tolist(),
        "class_width": width,
        "class_label": "midpoint",
        "sample_size": 600,
    }
    assert z_of(method, classes(10, width, counts)).expected == z_of(method, other)


@each_method
@pytest.mark.parametrize("decimals", [0, 5])
def test_a_large_sample_gives_the_truth_without_warnings(method, decimals):
    result = on_lengths(method, {"lengths": catch(0, 50_000, l95=35).round(decimals).tolist()})
    assert result.estimates["z"].value == pytest.approx(0.6, rel=0.04)
    assert codes(result) <= {"l_upper_above_linf"}


@pytest.mark.parametrize("method", ["length-catch-curve", "jones-van-zalinge", "powell-wetherall"])
@pytest.mark.parametrize("decimals", [0, 5])
def test_the_reported_choices_repeat_the_answer(method, decimals):
    sample = {"lengths": catch(1).round(decimals).tolist()}
    first = on_lengths(method, sample)
    for choice in ({"range": first.used.range}, {"lc": first.used.lc}):
        assert on_lengths(method, sample, **choice).estimates["z"].value == pytest.approx(
            first.estimates["z"].value
        )


def test_selectivity_is_recovered_from_the_left_limb():
    found = on_lengths("length-catch-curve", {"lengths": catch(0, 50_000).tolist()}).estimates
    assert (found["l50"].value, found["l95"].value) == pytest.approx((35, 42), rel=0.03)
    assert (
        "l50"
        not in on_lengths(
            "length-catch-curve", {"lengths": catch(0, l95=35).tolist()}, lc=35
        ).estimates
    )


@pytest.mark.parametrize("weighting", ["count", "variance", "none"])
def test_powell_wetherall_at_given_cutoffs_is_a_weighted_regression(weighting):
    fish, cutoffs = catch(2), np.array([43, 47.5, 52, 60])
    groups = [fish[fish >= cutoff] for cutoff in cutoffs]
    weights = [
        {"count": len(g), "variance": len(g) / g.var(), "none": 1}[weighting] for g in groups
    ]
    beta, alpha = np.polyfit(cutoffs, [g.mean() for g in groups], 1, w=np.sqrt(weights))
    found = on_lengths(
        "powell-wetherall",
        {"lengths": fish.tolist()},
        cutoffs=cutoffs.tolist(),
        weighting=weighting,
    ).estimates
    assert (found["linf"].value, found["z_over_k"].value) == pytest.approx(
        (alpha / (1 - beta), beta / (1 - beta))
    )


def test_the_l50_form_takes_the_mean_of_the_whole_catch():
    fish = catch(3)
    result = on_lengths("beverton-holt", {"lengths": fish.tolist()}, l50=35)
    assert result.estimates["z"].value == pytest.approx(
        0.2 * (100 - fish.mean()) / (fish.mean() - 35)
    )
    assert (result.used.n, result.used.left_out) == (600, 0)


@pytest.mark.parametrize("limit", [{}, {"l_upper": 60}, {"sample_maxima": [59.9, 59.8, 60, 59.7]}])
def test_ehrhardt_ault_removes_the_bias_of_truncation(limit):
    fish = catch(4, 60_000, l95=35)
    sample = {"lengths": fish[fish < 60].tolist()}
    found = on_lengths("ehrhardt-ault", sample, lc=35, **limit).estimates
    assert found["z"].value == pytest.approx(0.6, rel=0.06)
    assert found["z_beverton_holt"].value > 0.9
    assert "truncated_tail" in codes(on_lengths("beverton-holt", sample, lc=35))


def test_an_lc_inside_a_class_moves_up():
    result = compute("beverton-holt", GOATFISH | {"lc": 12.5})
    assert (result.used.lc, result.used.n, result.used.left_out) == (13, 1563, 3816 - 1563)
    assert "limit_moved" in codes(result)


@pytest.mark.parametrize(
    ("code", "sample", "options"),
    [
        ("few_fish", {"lengths": catch(0, 30).tolist()}, {}),
        ("few_clusters", {"lengths": catch(0).tolist(), "clusters": ["a", "b", 3] * 200}, {}),
        ("single_cluster", {"lengths": catch(0).tolist(), "clusters": [1] * 600}, {}),
        ("fish_above_linf", {"lengths": [*catch(0), 101]}, {}),
        ("unit_mismatch", {"lengths": (catch(0) / 10).tolist()}, {}),
        ("partial_selection", {"lengths": catch(0).tolist()}, {"lc": 25}),
        ("truncated_tail", {"lengths": catch(0, 3000, dome=55).tolist()}, {}),
        ("poor_fit", {"lengths": catch(0, 3000, recruitment_sd=1).tolist()}, {}),
        ("rounded_lengths", {"lengths": (5 * (catch(0) / 5).round()).tolist()}, {"lc": 45}),
        ("wide_classes", classes(40, 15, [300, 90, 20, 2]), {"lc": 40}),
        ("negative_f", {"lengths": catch(0).tolist()}, {"natural_mortality": {"value": 2}}),
        ("few_resamples", {"lengths": catch(0).tolist()}, {"bootstrap": {"resamples": 50}}),
    ],
)
def test_what_is_doubtful_is_answered_with_a_warning(code, sample, options):
    assert code in codes(on_lengths("beverton-holt", sample, **options))


RISING = classes(40, 5, [5, 20, 60, 150, 400])


@pytest.mark.parametrize(
    ("method", "sample", "options", "code"),
    [
        ("beverton-holt", {"lengths": [20, 25]}, {"lc": 45}, "no_fish_in_range"),
        ("beverton-holt", {"lengths": [50, 50]}, {"lc": 50}, "mean_too_low"),
        ("beverton-holt", {"lengths": [50, 60]}, {"lc": 100}, "length_above_linf"),
        ("beverton-holt", {"lengths": (catch(0) * 10).tolist()}, {}, "length_above_linf"),
        ("beverton-holt", classes(40, 5, [0, 0]), {}, "empty_sample"),
        ("beverton-holt", classes(40, 5, [3, 2], lengths=[40, 47]), {}, "irregular_classes"),
        ("beverton-holt", {"lengths": [40, 45], "class_width": 5}, {}, "invalid_request"),
        ("ehrhardt-ault", {"lengths": [50, 60]}, {"lc": 50, "l_upper": 45}, "limits_out_of_order"),
        ("length-catch-curve", RISING, {"range": [40, 65]}, "no_decline"),
        ("length-catch-curve", RISING, {"range": [40, 65], "fit": "least-squares"}, "no_decline"),
        ("length-catch-curve", {"lengths": (catch(0) * 10).tolist()}, {}, "length_above_linf"),
        ("jones-van-zalinge", RISING, {"range": [40, 65]}, "no_decline"),
        ("jones-van-zalinge", RISING, {"range": [50, 60]}, "too_few_classes"),
    ],
)
def test_what_is_impossible_is_refused(method, sample, options, code):
    assert refusal(method, {"growth": GROWTH, "sample": sample, **options}).code == code


LIMIT = st.sampled_from([0, 20, 33, 35, 37.5, 44, 50, 61.2, 80, 99, 100, 130])
LIMITS = st.lists(LIMIT, min_size=3, max_size=4, unique=True).map(sorted)
OPTIONS = {
    "lc": LIMIT,
    "l50": LIMIT,
    "l_upper": LIMIT,
    "sample_maxima": LIMITS,
    "cutoffs": LIMITS,
    "range": LIMITS.map(lambda limits: limits[::2]),
    "fit": st.just("least-squares"),
    "weighting": st.just("variance"),
}


@each_method
@settings(max_examples=120)
@given(seeds, st.sampled_from([1, 3, 12, 200]), st.sampled_from([1e-6, 0.5, 1, 10]), st.data())
def test_any_sample_with_any_limits_gets_an_answer_or_a_reason(method, seed, fish, step, data):
    sample = {"lengths": (step * (catch(seed, fish) / step).round()).tolist()}
    if step >= 0.5 and data.draw(st.booleans()):
        sample |= {"class_width": step, "class_label": "lower"}
    if data.draw(st.booleans()):
        sample["clusters"] = (np.arange(fish) % 3).tolist()
    known = [name for name in OPTIONS if name in CATALOGUE[method].request.model_fields]
    options = {
        name: data.draw(OPTIONS[name])
        for name in data.draw(st.lists(st.sampled_from(known), max_size=2))
    }
    try:
        z = on_lengths(method, sample, bootstrap={"resamples": 20}, **options).estimates["z"]
    except InputError as error:
        assert error.code != "no_estimate"
    else:
        assert z.value > 0
        assert 0 < (z.lower or z.value) <= z.value <= (z.upper or z.value)


@pytest.mark.parametrize("level", [0.9, 0.95, 0.97, 0.99])
def test_the_resamples_that_a_warning_asks_for_are_enough(level):
    def asked_for(resamples):
        settings = {"resamples": resamples, "level": level}
        result = on_lengths("beverton-holt", {"lengths": catch(0).tolist()}, bootstrap=settings)
        said = [each.message for each in result.warnings if each.code == "few_resamples"]
        return [int(re.sub(r"\D", "", message.split()[-1])) for message in said]

    (enough,) = asked_for(20)
    assert (asked_for(enough - 1), asked_for(enough)) == ([enough], [])
