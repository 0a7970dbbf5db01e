import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import softmax

from app.estimators.dynamic_recruit import RecruitTable
from app.estimators.dynamic_stock import Ages, Biology, Growing, Selection, Standing
from benchmarks.refits import model_of, spread_of_refits_over_draws
from benchmarks.simulated.fisheries import Fishery, Situation
from benchmarks.simulated.stocks import Stock, lived_catch


@settings(max_examples=6)
@given(st.integers(0, 1000), st.booleans(), st.booleans())
def test_every_derivative_agrees_with_differences(seed, dated, dome):
    rng = np.random.default_rng(seed)
    model = model_of(Fishery(Situation(years=3, trips=3, dated=dated, dome=dome), rng))
    x = rng.normal(0, 0.15, len(model.sds))
    logs, slopes = model.log_catch(model.biology, x)
    differences = [
        model.log_catch(model.biology, x + step)[0] - model.log_catch(model.biology, x - step)[0]
        for step in 1e-5 * np.eye(len(x))
    ]
    seen = softmax(logs, axis=1) > 1e-8
    assert slopes()[seen] == pytest.approx(np.stack(differences, -1)[seen] / 2e-5, abs=1e-5)


def test_the_draws_spread_as_real_refits_do():
    """The SD of 60 refits is known to 9%. benchmarks/refits.py does more."""
    fishery = Fishery(Situation(years=6), np.random.default_rng(0))
    assert spread_of_refits_over_draws(fishery, 60).mean() == pytest.approx(1, abs=0.27)


@given(st.floats(0.05, 1.5), st.floats(0.5, 6))
def test_a_steady_stock_that_is_all_selected_has_beverton_and_holts_mean_length(k, theta):
    biology, edges = Biology(100, k, 1.5 * k), np.linspace(0, 150, 151)
    ages = Ages(biology)
    growing = Growing(biology, ages, edges, 0.1, Selection(np.log(1e-3), 0.0))
    f = np.full((1, len(ages.lags)), theta * k - biology.m)
    (fish,) = Standing(growing, biology.m, f, ages.widths[None]).at_length
    assert np.average(growing.lengths, weights=fish) == pytest.approx(100 / (1 + theta), rel=0.005)


@pytest.mark.parametrize("z", [0.4, 0.9])
def test_spr_is_that_of_recruits_followed_one_by_one(z):
    _, truth = lived_catch(np.random.default_rng(0), Stock(z=z, l95=45, linf_cv=0.1), 0.3, 3000)
    logs = np.log([100, 0.2, 0.3, 35, 10 / 35, 0.1])
    # The table is made about other values, so its slopes are tested too.
    for centre in (logs, logs + np.array([0.02, -0.1, 0.1, 0.05, 0.2, -0.2])):
        table = RecruitTable.about(centre, None, (55, 65))
        assert table.spr(np.array(z / 0.3 - 1), list(logs)) == pytest.approx(truth, rel=0.05)
