import numpy as np
import pytest
from scipy import stats

from app import progress
from app.resampling.parameters import Parameters
from benchmarks.simulated.scenarios import SCENARIOS
from benchmarks.simulated.stocks import Stock, by_trips
from benchmarks.support.common import compute
from benchmarks.validation import simulate
from tests.support import GROWTH, LENGTH_METHODS, classes, codes, on_lengths, width

FISH = Stock().catch(np.random.default_rng(0), 800)
SAMPLE = {"lengths": FISH.tolist()}
BY_NAME = {(scenario.group, scenario.name): scenario for scenario in SCENARIOS}


@pytest.mark.parametrize(
    ("group", "name", "least"),
    [
        ("One length sample", "own assumptions", 0.92),
        ("One length sample", "10 trips", 0.92),
        ("One length sample", "uncertain growth", 0.92),
        ("One age sample", "variable recruitment", 0.88),
    ],
)
def test_coverage_is_not_clearly_short(group, name, least):
    """A quick alarm. benchmarks/validation.py measures coverage."""
    for label, record in simulate(BY_NAME[group, name], 80, bootstrap={"resamples": 200}).items():
        assert sum(record.covered) >= stats.binom.ppf(0.001, 80, least), label


def test_the_interval_agrees_with_scipys_bootstrap():
    theirs = stats.bootstrap(
        (FISH,),
        lambda fish, axis: 0.2 * (100 - fish.mean(axis)) / (fish.mean(axis) - 35),
        method="percentile",
        rng=np.random.default_rng(1),
    )
    result = on_lengths("beverton-holt", SAMPLE, lc=35, bootstrap={"resamples": 10_000})
    ours = result.estimates["z"]
    assert ours.se == pytest.approx(theirs.standard_error, rel=0.04)
    assert (ours.lower, ours.upper) == pytest.approx(
        theirs.confidence_interval, abs=0.1 * ours.se + 1e-3
    )
    assert result.classical["z"].se == pytest.approx(theirs.standard_error, rel=0.04)


@pytest.mark.parametrize("sd", [{"sd": FISH.std()}, {}])
def test_a_summary_gives_the_interval_of_its_fish(sd):
    summary = on_lengths("beverton-holt", {"mean_length": FISH.mean(), "n": 800, **sd}, lc=35)
    fish = on_lengths("beverton-holt", SAMPLE, lc=35)
    assert summary.estimates["z"].se == pytest.approx(fish.estimates["z"].se, rel=0.1)


def test_trips_widen_the_interval():
    rng = np.random.default_rng(0)
    lengths, trips = by_trips(rng, lambda n: Stock().catch(rng, n), 10, 50)
    by_fish = on_lengths("beverton-holt", {"lengths": lengths.tolist()}, lc=35)
    by_trip = on_lengths("beverton-holt", {"lengths": lengths.tolist(), "clusters": trips}, lc=35)
    assert by_trip.interval.sources == ["clusters"]
    assert width(by_trip.estimates["z"]) > 2 * width(by_fish.estimates["z"])


def test_growth_draws_have_the_stated_spread_and_correlation():
    known = Parameters(linf=100, k=0.2, linf_cv=0.05, k_cv=0.1, correlation=-0.7)
    drawn = known.draw_growth(np.random.default_rng(0), 50_000)
    assert (drawn.linf.std(), drawn.k.std()) == pytest.approx((5, 0.02), rel=0.02)
    assert np.corrcoef(drawn.linf, drawn.k)[0, 1] == pytest.approx(-0.7, abs=0.01)


def test_given_draws_stand_in_for_standard_errors():
    draws = [{"linf": 100, "k": k} for k in np.linspace(0.1, 0.3, 201)]
    result = on_lengths("beverton-holt", {"mean_length": 50}, GROWTH | {"draws": draws}, lc=25)
    z = result.estimates["z"]
    assert (z.lower, z.upper) == pytest.approx((2 * 0.105, 2 * 0.295), abs=0.006)
    assert (result.interval.sources, codes(result)) == (["growth"], {"no_sample_size"})


def test_uncertain_m_widens_f_and_leaves_z():
    exact, uncertain = (
        on_lengths("beverton-holt", SAMPLE, natural_mortality={"value": 0.2, "cv": cv}).estimates
        for cv in (0, 0.3)
    )
    assert exact["z"] == uncertain["z"]
    assert exact["f"].lower == pytest.approx(exact["z"].lower - 0.2)
    assert exact["f_over_m"].value == pytest.approx(exact["z"].value / 0.2 - 1)
    assert exact["exploitation_rate"].value == pytest.approx(1 - 0.2 / exact["z"].value)
    assert width(uncertain["f"]) > 1.5 * width(exact["f"])


@pytest.mark.parametrize("method", LENGTH_METHODS)
def test_raised_counts_are_never_taken_for_fish(method):
    counts = np.histogram(FISH, np.arange(35, 101, 3))[0]
    raised = on_lengths(method, classes(35, 3, counts * 17.3))
    assert (raised.interval, raised.estimates["z"].lower) == (None, None)
    assert "no_sample_size" in codes(raised)
    told = on_lengths(method, classes(35, 3, counts * 17.3, sample_size=800)).estimates["z"]
    assert vars(told) == pytest.approx(
        vars(on_lengths(method, classes(35, 3, counts)).estimates["z"])
    )
    assert "counts_look_raised" in codes(on_lengths(method, classes(35, 3, counts * 10)))


def test_overdispersed_counts_widen_a_catch_curve():
    smooth = np.round(2000 * np.exp(-0.5 * np.arange(10)))
    results = [
        compute("age-catch-curve", {"sample": {"ages": list(range(10)), "counts": counts.tolist()}})
        for counts in (smooth, np.round(smooth * ([1.3, 0.7] * 5)))
    ]
    assert [r.interval.sources for r in results] == [["fish"], ["fish", "dispersion"]]
    assert width(results[1].estimates["z"]) > 3 * width(results[0].estimates["z"])


def test_the_seed_alone_decides_the_draws():
    first, again, other = (
        on_lengths("beverton-holt", SAMPLE, bootstrap={"seed": s}) for s in (1, 1, 2)
    )
    assert first == again
    assert first.estimates["z"].lower != other.estimates["z"].lower


def test_progress_rises_in_steps_and_changes_no_result():
    shares, request = [], {"bootstrap": {"resamples": 20_000}}
    with progress.listen(shares.append):
        heard = on_lengths("beverton-holt", SAMPLE, **request)
    assert (shares, shares[-1]) == (sorted(shares), pytest.approx(1))
    assert len(set(shares)) > 5
    assert heard == on_lengths("beverton-holt", SAMPLE, **request)
