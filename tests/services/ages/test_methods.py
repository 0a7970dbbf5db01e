import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.support.common import compute
from tests.support import codes, point, refusal, shared, width

METHODS = ["age-catch-curve", "chapman-robson", "heincke", "beverton-holt-age"]
FITS = ["likelihood", "least-squares", "weighted", "cumulated"]


def ideal(edges, z=0.5, **more):
    """The catch that Z predicts. The last edge is infinite for a plus group."""
    edges = np.array(edges, dtype=float)
    sample = {"ages": edges[:-1].tolist(), "counts": (-1e6 * np.diff(np.exp(-z * edges))).tolist()}
    widths = np.minimum(
        np.diff(edges), 1 if np.isinf(edges[-1]) and len(set(np.diff(edges))) == 2 else 5
    )
    return (
        sample
        | {"widths": widths.tolist(), "plus_group": bool(np.isinf(edges[-1])), "sample_size": 10**6}
        | more
    )


def tallied(counts, **more):
    return {"ages": list(range(len(counts))), "counts": counts, **more}


@pytest.mark.parametrize("fit", FITS)
@given(st.floats(0.1, 1.2), st.sampled_from([0.25, 0.5, 1]))
def test_a_plus_group_is_no_ordinary_age(fit, z, width):
    sample = ideal([*(width * np.arange(7)), np.inf], z)
    assert point("age-catch-curve", sample=sample, fit=fit) == pytest.approx(z, rel=1e-6)


@pytest.mark.parametrize("method", METHODS[1:])
def test_the_other_methods_take_a_plus_group_too(method):
    assert point(method, sample=ideal([*np.arange(0, 2.1, 0.25), np.inf])) == pytest.approx(
        0.5, rel=0.002
    )


@pytest.mark.parametrize(
    ("fit", "tolerance"), list(zip(FITS, (1e-6, 0.03, 0.03, 1e-6), strict=True))
)
def test_variable_widths(fit, tolerance):
    sample = ideal([1, 1.25, 1.5, 2, 3, 4, 5.5, np.inf])
    assert point("age-catch-curve", sample=sample, first_age=1, fit=fit) == pytest.approx(
        0.5, rel=tolerance
    )


@pytest.mark.parametrize("method", METHODS)
def test_single_ages_equal_their_tally(method):
    counts = [5, 40, 60, 31, 17, 0, 4, 1]
    single = {"ages": np.random.default_rng(0).permutation(np.repeat(range(8), counts)).tolist()}
    results = [compute(method, {"sample": sample}) for sample in (single, tallied(counts))]
    assert results[0].estimates == results[1].estimates
    assert results[0].used.first_age == 3


def test_the_weighted_fit_starts_at_the_peak_and_gives_no_negative_weight():
    result = compute(
        "age-catch-curve",
        {"sample": tallied([20, 300, 80, 20, 4, 1, 1, 0, 1, 1]), "fit": "weighted"},
    )
    assert result.used.first_age == 1
    assert {"zero_weights", "classes_left_out"} <= codes(result)
    ages, logs = np.array([1, 2, 3, 4, 5, 6, 8, 9]), np.log([300, 80, 20, 4, 1, 1, 1, 1])
    weights = np.polyval(np.polyfit(ages, logs, 1), ages).clip(0)
    assert result.estimates["z"].value == pytest.approx(
        -np.polyfit(ages, logs, 1, w=np.sqrt(weights))[0]
    )


def test_catch_rates_are_not_taken_for_fish():
    rates = tallied([0.52, 0.26, 0.13, 0.06, 0.03])
    assert refusal("chapman-robson", {"sample": rates}).code == "no_sample_size"
    assert refusal("age-catch-curve", {"sample": rates, "fit": "weighted"}).code == "no_sample_size"
    told = point("chapman-robson", sample=rates | {"sample_size": 100})
    assert told == pytest.approx(point("chapman-robson", sample=tallied([52, 26, 13, 6, 3])))


@pytest.mark.parametrize("method", METHODS)
def test_ages_missing_from_the_middle_keep_their_place(method):
    gappy = compute(
        method, {"sample": {"ages": [2, 3, 5, 6], "counts": [90, 40, 9, 4]}, "first_age": 2}
    )
    assert "missing_ages" in codes(gappy)
    whole = point(method, sample=tallied([0, 0, 90, 40, 0, 9, 4]), first_age=2)
    assert gappy.estimates["z"].value == pytest.approx(whole)


@pytest.mark.parametrize(
    ("method", "options"),
    [(method, {}) for method in METHODS] + [("age-catch-curve", {"fit": fit}) for fit in FITS],
)
def test_a_rising_catch_never_gives_a_positive_z(method, options):
    request = {"sample": tallied([10, 20, 40, 80, 160]), "first_age": 0, **options}
    assert refusal(method, request).code == "no_decline"


@pytest.mark.parametrize(
    ("method", "request_", "code"),
    [
        ("heincke", {"sample": {"ages": [1.2, 1.7, 2.4]}}, "irregular_classes"),
        ("heincke", {"sample": tallied([9, 4]), "first_age": 7}, "no_fish_in_range"),
        ("age-catch-curve", {"sample": tallied([9, 4])}, "too_few_classes"),
        ("chapman-robson", {"sample": ideal([1, 1.5, 2, 4, 6])}, "irregular_classes"),
        ("cpue-ratio", {"ages": [1, 2], "cpue": [3, 4]}, "no_decline"),
        ("cpue-ratio", {"ages": [1, 2], "cpue": [3, 0]}, "zero_catch_rate"),
    ],
)
def test_refusals_name_the_cause(method, request_, code):
    assert refusal(method, request_).code == code


def test_cpue_ratio_has_the_standard_error_of_a_log_ratio():
    result = compute(
        "cpue-ratio", {"ages": [4, 2, 3], "cpue": [20, 100, 110], "cpue_se": [2, 10, 9]}
    )
    assert result.estimates["z"].se == pytest.approx(np.hypot(0.1, 0.1) / 2, rel=0.05)
    assert result.pairs[0].z.value == pytest.approx(np.log(100 / 110))
    assert codes(result) == {"catch_rate_rises"}


@pytest.mark.parametrize(
    ("counts", "z"),
    [
        ([330, 288, 323, 243, 80, 31, 8], 1.12),
        ([685, 418, 335, 203, 69, 8, 5], 1.33),
        ([599, 678, 1097, 275, 40, 6, 1], 1.88),
    ],
    ids=["1980", "1978", "1974"],
)
def test_the_whiting_of_fao_table_4_4_3_1_start_where_the_manual_does(counts, z):
    for method in METHODS:
        assert compute(method, {"sample": tallied(counts), "bootstrap": None}).used.first_age == 3
    found = point("age-catch-curve", sample=tallied(counts), last_age=6, fit="least-squares")
    assert found == pytest.approx(z, abs=0.01)


@given(st.integers(0, 1000), st.integers(2, 5), st.floats(0.7, 1.4))
def test_a_plateau_is_passed_over_whichever_age_is_highest(seed, ages, z):
    decline = 1500 * np.exp(-z * np.arange(8))
    counts = np.random.default_rng(seed).poisson(np.r_[np.full(ages, 1500), decline]).tolist()
    assert point("chapman-robson", sample=tallied(counts)) == pytest.approx(z, rel=0.15)


def test_an_age_that_was_not_sampled_widens_no_regression():
    counts, request = np.round(900 * np.exp(-0.8 * np.arange(6))), {"fit": "least-squares"}
    whole, gappy = (
        compute(
            "age-catch-curve",
            request
            | {
                "first_age": 0,
                "last_age": 5,
                "sample": {"ages": ages, "counts": list(counts[ages])},
            },
        )
        for ages in ([0, 1, 2, 3, 4, 5], [0, 1, 3, 4, 5])
    )
    assert gappy.interval.sources == ["fish"]
    assert width(gappy.estimates["z"]) == pytest.approx(width(whole.estimates["z"]), rel=0.15)


def test_ages_looked_for_and_not_found_are_zeros():
    counts = [130, 90, 61, 39, 27, 18]
    sought = compute("age-catch-curve", {"sample": tallied(counts), "last_age": 9})
    assert sought.estimates["z"].value == point("age-catch-curve", sample=tallied(counts + [0] * 4))
    assert sought.used.last_age == 9
    assert not {"limit_moved", "missing_ages"} & codes(sought)


def test_the_textbook_error_of_the_likelihood_fit_is_chapman_and_robsons():
    sample = tallied(np.round(3000 * np.exp(-0.5 * np.arange(18))).tolist())
    curve, survival = (compute(m, {"sample": sample, "first_age": 0}) for m in METHODS[:2])
    assert curve.classical["z"].se == pytest.approx(survival.classical["z"].se, rel=0.02)
    assert curve.estimates["z"].se == pytest.approx(curve.classical["z"].se, rel=0.1)
    assert "interval_widened" not in codes(curve)


@pytest.mark.parametrize("method", METHODS)
def test_an_interval_much_wider_than_the_textbooks_says_why(method):
    counts = np.round(2000 * np.exp(-0.5 * np.arange(10)) * ([1.3, 0.7] * 5)).tolist()
    result = compute(method, {"sample": tallied(counts), "first_age": 0})
    assert "year classes" in {w.code: w.message for w in result.warnings}["interval_widened"]


def rock_bass():
    ages = [int(age) for age in shared("data/rock-bass.csv").read_text().split()[1:]]
    return compute("chapman-robson", {"sample": {"ages": ages}})


def test_the_rock_bass_interval_holds_that_of_smith_and_others_and_says_why_it_is_wider():
    result = rock_bass()
    assert result.estimates["z"].lower < 0.78 < 1.22 < result.estimates["z"].upper
    assert "interval_widened" in codes(result)


@pytest.mark.xfail(reason="Allowing for year classes with a log SD near 0.5 makes it 2.06 times.")
def test_the_rock_bass_interval_is_under_twice_that_of_smith_and_others():
    assert width(rock_bass().estimates["z"]) < 2 * (1.22 - 0.78)


@pytest.mark.parametrize(("taxon", "a", "b"), [("fish", 1.46, -1.01), ("mollusc", 1.23, -0.832)])
def test_hoenig_gives_z_and_f_from_the_oldest_age(taxon, a, b):
    result = compute("hoenig", {"max_age": 6, "taxon": taxon, "natural_mortality": {"value": 0.3}})
    z = np.exp(a + b * np.log(6))
    assert [result.estimates[name].value for name in "zf"] == pytest.approx([z, z - 0.3])
    assert "no_interval" in codes(result)
