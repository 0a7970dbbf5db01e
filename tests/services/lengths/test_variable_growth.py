import numpy as np
import pytest

from app.services.catalogue import CATALOGUE
from benchmarks.simulated.scenarios import seasonal
from benchmarks.simulated.stocks import SeasonalStock, Stock, lived_catch
from benchmarks.support.common import compute
from tests.support import GROWTH, classes, codes, point, refusal

BIOLOGY = {
    "growth": GROWTH,
    "natural_mortality": {"value": 0.3},
    "maturity": {"l50": 55, "l95": 65},
}


@pytest.mark.parametrize("z", [0.45, 0.9])
def test_lbspr_recovers_a_stock_simulated_fish_by_fish(z):
    fish, spr = lived_catch(np.random.default_rng(0), Stock(z=z, l95=45, linf_cv=0.1), 0.3, 8000)
    counts = np.histogram(fish, np.arange(1, 150, 2))[0]
    for sample in ({"lengths": fish.tolist()}, classes(1, 2, counts)):
        found = compute("lbspr", BIOLOGY | {"sample": sample, "bootstrap": None}).estimates
        assert [found[name].value for name in ("z", "l50", "l95")] == pytest.approx(
            [z, 35, 45], rel=0.06
        )
        assert found["spr"].value == pytest.approx(spr, abs=0.03)
        assert found["f_over_m"].value == pytest.approx(found["z"].value / 0.3 - 1)


def test_lbspr_is_the_same_in_millimetres():
    cm = CATALOGUE["lbspr"].example
    mm = cm | {
        "unit": "mm",
        "growth": {"linf": 231, "k": 0.59},
        "maturity": {"l50": 125, "l95": 150},
        "sample": classes(60, 10, cm["sample"]["counts"]),
    }
    assert point("lbspr", "spr", **mm) == pytest.approx(point("lbspr", "spr", **cm), rel=1e-4)


def test_lbspr_warns_when_f_is_held_at_zero():
    fish = Stock(z=0.2, l95=45, linf_cv=0.1).catch(np.random.default_rng(0), 2000)
    result = compute("lbspr", BIOLOGY | {"sample": {"lengths": fish.tolist()}, "bootstrap": None})
    assert (result.estimates["spr"].value, "on_bound" in codes(result)) == (1, True)


def test_the_seasonal_curve_lacks_the_ordinary_curves_bias():
    trials = [list(seasonal(np.random.default_rng(seed), SeasonalStock())) for seed in range(12)]
    ours, ordinary = np.mean(
        [[point(t.method, **t.request) for t in pair] for pair in trials], axis=0
    )
    assert ours == pytest.approx(1.8, rel=0.04)
    assert ordinary > 1.8 * 1.05


def test_the_anchor_may_be_a_point_on_the_curve():
    request = CATALOGUE["seasonal-catch-curve"].example
    swing = np.sin(2 * np.pi * (2021.9 - 0.4)) - np.sin(2 * np.pi * (0.3 - 0.4))
    anchor = {"date": 2021.9, "length": 20 * (1 - np.exp(-0.9 * (0.6 + swing / (2 * np.pi))))}
    by_point = request | {"seasonality": request["seasonality"] | {"anchor": anchor}}
    assert point("seasonal-catch-curve", **by_point) == pytest.approx(
        point("seasonal-catch-curve", **request), rel=1e-4
    )


def test_a_faulty_dated_sample_is_pointed_at():
    request = CATALOGUE["seasonal-catch-curve"].example
    faulty = {"date": 2022.1, "sample": classes(4, 2, [1, 1], lengths=[4, 5])}
    error = refusal("seasonal-catch-curve", request | {"samples": [*request["samples"], faulty]})
    assert error.faults[0][0] == "/samples/12/sample/lengths/1"
