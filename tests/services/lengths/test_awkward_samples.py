"""Samples as they really come. The stock has Z = 0.6 unless a test says otherwise."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from app.figures.formats import SVG, render
from app.samples.raising import raising_factor
from app.services.examples import GOATFISH
from benchmarks.simulated.stocks import SeasonalStock, Stock
from benchmarks.support.common import compute
from tests.support import GROWTH, LENGTH_METHODS, classes, codes, on_lengths, refusal

DYNAMIC = "dynamic-catch-curve"
EVERY_METHOD = [*LENGTH_METHODS, "lbspr", DYNAMIC]
every_method = pytest.mark.parametrize("method", EVERY_METHOD)
few = settings(max_examples=5)
seeds = st.integers(0, 10_000)
BIOLOGY = {"natural_mortality": {"value": 0.3}, "maturity": {"l50": 55, "l95": 65}}


def catch(seed, fish=2000, **stock):
    return Stock(**{"l95": 42} | stock).catch(np.random.default_rng(seed), fish)


def run(method, sample, **more):
    more = {"bootstrap": None} | more
    if method == DYNAMIC:
        return compute(
            method, {"growth": GROWTH, "samples": [{"year": 2020, "sample": sample}]} | more
        )
    return on_lengths(method, sample, **(BIOLOGY if method == "lbspr" else {}) | more)


def z_of(method, sample, **more):
    return run(method, sample, **more).estimates["z"].value


def in_classes(fish, width=2, **more):
    return classes(0, width, np.bincount((fish // width).astype(int)), **more)


def exact(edges, z=0.6, fish=20_000):
    """What a stock caught from the first edge up leaves in each class."""
    return np.round(-fish * np.diff(((100 - np.array(edges)) / (100 - edges[0])) ** (z / 0.2)))


@every_method
@few
@given(seeds, st.lists(st.sampled_from([0, 0.4, 345, 512, 999, 9999]), min_size=1, max_size=4))
def test_strays_are_left_out_and_change_nothing(method, seed, strays):
    fish = catch(seed, 580).round(1).tolist()
    clean, spoilt = (run(method, {"lengths": each}) for each in (fish, fish + strays))
    assert spoilt.estimates["z"].value == pytest.approx(clean.estimates["z"].value)
    assert spoilt.used.left_out == pytest.approx(clean.used.left_out + len(strays))
    assert codes(spoilt) - codes(clean) == {"stray_lengths"}


@every_method
def test_a_stray_class_is_left_out_and_a_real_giant_stays(method):
    fish = catch(0)
    assert z_of(method, in_classes(np.r_[fish, 999])) == pytest.approx(
        z_of(method, in_classes(fish))
    )
    giant = run(method, {"lengths": [*fish, 135]})
    assert "stray_lengths" not in codes(giant)
    assert giant.used.n + giant.used.left_out == len(fish) + 1


def test_an_linf_far_too_low_makes_no_strays():
    result = on_lengths(
        "beverton-holt", {"lengths": catch(0).tolist()}, {"linf": 58, "k": 0.2}, lc=35
    )
    assert ("stray_lengths" in codes(result), "fish_above_linf" in codes(result)) == (False, True)


@every_method
@few
@given(seeds, st.floats(0.2, 3), st.floats(10, 18))
def test_a_pulse_of_young_fish_leaves_z_nearly_unchanged(method, seed, times, length):
    fish = catch(seed)
    young = np.random.default_rng(seed).normal(length, 2.5, int(times * len(fish))).clip(3)
    clean, mixed = (run(method, in_classes(each)) for each in (fish, np.r_[fish, young]))
    # The classes that are merged, and so the start, may differ by one.
    allowed = 0.25 if method == "powell-wetherall" else 0.08
    assert mixed.estimates["z"].value == pytest.approx(clean.estimates["z"].value, rel=allowed)
    assert "several_modes" in codes(mixed)


def test_a_pulse_that_dwarfs_the_catch_is_still_passed_over():
    young = np.random.default_rng(0).normal(14, 2.5, 30_000).clip(3)
    assert z_of("beverton-holt", in_classes(np.r_[catch(0), young])) == pytest.approx(0.6, rel=0.08)


def test_a_start_inside_the_pulse_is_blamed_on_the_pulse():
    young = np.random.default_rng(0).normal(15, 2.5, 2000)
    result = run("beverton-holt", in_classes(np.r_[catch(0), young]), lc=16)
    assert "several_modes" in codes(result)
    assert "truncated_tail" not in codes(result)


@given(seeds, st.sampled_from([40, 150, 600]))
def test_chance_makes_no_second_mode(seed, fish):
    assert "several_modes" not in codes(
        run("beverton-holt", {"lengths": catch(seed, fish).tolist()})
    )


@pytest.mark.parametrize(("k", "z"), [(0.3, 0.7), (0.5, 1)])
def test_modes_that_are_year_classes_are_taken_for_no_minimum_size(k, z):
    """No start is right for one date of a pulsed stock, but over the year they must average out."""
    rng, stock = np.random.default_rng(0), SeasonalStock(amplitude=0, k=k, z=z, l50=4)
    catches = (stock.catch(rng, 2020 + month / 12, 20_000) for month in range(12))
    samples = ({"lengths": list(each * rng.normal(1, 0.08, len(each)))} for each in catches)
    found = [on_lengths("beverton-holt", s, {"linf": 20, "k": k}, bootstrap=None) for s in samples]
    assert np.median([each.estimates["z"].value for each in found]) == pytest.approx(z, rel=0.15)


@every_method
@few
@given(seeds, st.sampled_from([62, 66, 74]))
def test_lumping_the_tail_leaves_z_nearly_unchanged(method, seed, limit):
    fish = catch(seed, 20_000)
    lumped = run(method, in_classes(np.minimum(fish, limit), plus_group=True))
    # Powell-Wetherall must find L∞ without the fish that come near it.
    allowed = 0.4 if method == "powell-wetherall" else 0.08
    assert lumped.estimates["z"].value == pytest.approx(z_of(method, in_classes(fish)), rel=allowed)
    assert lumped.used.plus_group_from == limit
    assert "truncated_tail" not in codes(lumped)


@pytest.mark.parametrize("method", LENGTH_METHODS)
def test_a_plus_group_is_exact_for_a_steady_stock(method):
    sample = classes(40, 0.5, exact([*np.arange(40, 60.1, 0.5), 100], fish=1e7), plus_group=True)
    result = run(method, sample | {"sample_size": 5000}, lc=40, bootstrap={"resamples": 100})
    assert result.estimates["z"].value == pytest.approx(0.6, rel=0.005)
    assert render(result, SVG).startswith("<svg")


@every_method
@pytest.mark.parametrize("label", ["lower", "midpoint"])
def test_unequal_classes_give_the_z_of_equal_ones(method, label):
    fish, edges = catch(1, 20_000), np.r_[10:50:1, 50:70:2, 70:101:5]
    lengths = edges[:-1] + np.diff(edges) / 2 * (label == "midpoint")
    sample = {"lengths": lengths.tolist(), "widths": np.diff(edges).tolist(), "class_label": label}
    result = run(method, sample | {"counts": np.histogram(fish, edges)[0].tolist()})
    assert result.estimates["z"].value == pytest.approx(z_of(method, in_classes(fish, 1)), rel=0.06)
    assert "poor_fit" not in codes(result) - codes(run(method, in_classes(fish, 1)))
    assert render(result, SVG).startswith("<svg")


@pytest.mark.parametrize(
    ("sample", "code"),
    [
        ({"lengths": [30, 32], "widths": [5, 5], "class_label": "lower"}, "irregular_classes"),
        ({"lengths": [30, 32], "widths": [2, 5]}, "invalid_request"),
        ({"lengths": [30, 32], "plus_group": True}, "invalid_request"),
        ({"lengths": [45, 52]}, "too_few_fish"),
        ({"mean_length": 50, "n": 2}, "too_few_fish"),
    ],
)
def test_what_is_impossible_is_refused(sample, code):
    assert refusal("beverton-holt", {"growth": GROWTH, "sample": sample, "lc": 30}).code == code


@pytest.mark.parametrize("method", LENGTH_METHODS)
@pytest.mark.parametrize("undersized", [0, 150])
def test_a_minimum_size_loses_no_fish(method, undersized):
    result = run(method, classes(45, 5, [undersized, *exact(np.arange(50, 101, 5))]))
    assert result.used.lc == 50
    assert result.estimates["z"].value == pytest.approx(0.6, rel=0.05)


def test_a_class_that_the_minimum_size_cuts_is_passed_over():
    counts = exact(np.arange(50, 101, 5), z=1.6)
    counts[0] *= 0.6
    assert run("length-catch-curve", classes(50, 5, counts)).used.lc > 50


@pytest.mark.parametrize(("step", "digit"), [(2.54, 1), (1.27, 0.1), (2.54, 0.1), (0.635, 0.1)])
def test_inches_converted_and_rounded_are_found_on_their_step(step, digit):
    taken = step * (catch(2, 20_000) / step).round()
    result = run("length-catch-curve", {"lengths": (digit * (taken / digit).round()).tolist()})
    assert result.used.class_width / step == pytest.approx(round(result.used.class_width / step))
    assert result.estimates["z"].value == pytest.approx(0.6, rel=0.03)
    assert not codes(result)


@given(seeds, st.floats(2.5, 5000))
def test_raised_and_rounded_counts_get_the_interval_of_their_fish(seed, factor):
    counts = np.bincount((catch(seed, 600) // 2).astype(int))
    quick = {"bootstrap": {"resamples": 300}}
    plain, raised = (
        run("beverton-holt", classes(0, 2, c), lc=44, **quick)
        for c in (counts, np.round(counts * factor))
    )
    assert codes(raised) - codes(plain) == {"counts_look_raised"}
    assert raised.estimates["z"].se == pytest.approx(plain.estimates["z"].se, rel=0.15)


@pytest.mark.parametrize("factor", [2.5, 2.8, 3, 3.5, 4.5])
def test_a_small_factor_is_found_though_its_multiples_are_in_doubt(factor):
    # Raised by 2.5 and rounded, the first two are 2 and 8, which looks like four times as many.
    fish = np.array([1, 3, 4, 6, 7, 9, 12, 15, 17, 20, 24, 29, 33, 38, 41, 47, 52, 58])
    assert raising_factor(np.round(fish * factor)) == pytest.approx(factor, rel=0.005)


@given(seeds, st.sampled_from([300, 5000]))
def test_counts_of_fish_are_not_taken_for_raised(seed, fish):
    lengths = catch(seed, fish)
    assert "counts_look_raised" not in codes(
        run("beverton-holt", in_classes(lengths[(lengths > 38) & (lengths < 70)]))
    )


@pytest.mark.parametrize("method", ["lbspr", DYNAMIC])
def test_maturity_in_another_unit_is_seen(method):
    slipped = BIOLOGY | {"maturity": {"l50": 5.5, "l95": 6.5}}
    assert "unit_mismatch" in codes(run(method, in_classes(catch(0)), **slipped))


def test_selection_near_linf_is_seen_and_gets_no_limit_above_it():
    fish = catch(0, 300, z=0.35, l50=85, l95=102, linf_cv=0.1)
    result = run("lbspr", in_classes(fish), bootstrap={"resamples": 100})
    assert {"selection_near_linf", "no_useful_limit"} <= codes(result)
    assert result.estimates["l95"].upper is None


def test_two_trips_give_no_useless_limits():
    fish = np.sort(catch(0, 200, l95=35))
    trips = (np.arange(200) % 10 < np.linspace(2, 8, 200)).astype(int).tolist()
    sample = {"lengths": fish.tolist(), "clusters": trips}
    result = on_lengths("beverton-holt", sample, lc=35, natural_mortality={"value": 0.3})
    assert "no_useful_limit" in codes(result)
    assert (result.estimates["z"].lower, result.estimates["exploitation_rate"].lower) == (
        None,
        None,
    )


def test_draws_that_miss_the_estimate_are_not_hidden():
    elsewhere = [{"linf": 100, "k": k} for k in (0.1, 0.11)]
    result = on_lengths(
        "beverton-holt", {"lengths": catch(0).tolist()}, GROWTH | {"draws": elsewhere}
    )
    assert (result.estimates["z"].lower, result.estimates["z"].upper) == (None, None)
    assert "draws_miss_estimate" in codes(result)


@pytest.mark.parametrize(
    ("method", "options"),
    [(method, {}) for method in LENGTH_METHODS]
    + [("length-catch-curve", {"fit": "least-squares"})],
)
def test_each_trial_is_the_answer_for_its_own_range(method, options):
    sample = in_classes(catch(3), 3)
    result = run(method, sample, **options)
    assert [trial.z for trial in result.by_start if trial.chosen] == [
        pytest.approx(result.estimates["z"].value)
    ]
    for trial in result.by_start[::3] + (result.by_end or [])[::3]:
        choice = {"range": [trial.start, trial.end]} if result.by_end else {"lc": trial.start}
        assert trial.z == pytest.approx(z_of(method, sample, **options, **choice))
    assert "Start of the range (cm)" in render(result, SVG)


def test_successive_ends_are_those_of_fao_table_4_4_5_1():
    trials = compute("length-catch-curve", GOATFISH | {"lc": 13, "fit": "least-squares"}).by_end
    assert [trial.z for trial in trials[:5]] == pytest.approx(
        [2.60, 3.58, 3.19, 4.03, 4.19], abs=0.01
    )
    assert (trials[3].end, trials[3].lower, trials[3].upper) == pytest.approx(
        (19, 2.8, 5.3), abs=0.05
    )
