import numpy as np
import pytest

from app.services.catalogue import CATALOGUE
from benchmarks.support.common import compute
from tests.support import refusal

GROUPER = CATALOGUE["transition-bias"].example
SPAN = np.log((129 - 46.13) / (129 - 105.98)) / 0.12


def case(increase):
    return compute("transition-bias", GROUPER | {"increases": [increase]}).cases[0]


def test_at_equilibrium_only_beverton_holt_is_biased():
    steady = {"k": 0.12, "m": 0.2, "life_spans": [SPAN], "fishing_mortalities": [0.2]}
    ((bias,),) = compute("truncation-bias", steady).bias_percent
    assert case(0).beverton_holt == pytest.approx([bias] * 16)
    assert case(0).ehrhardt_ault == pytest.approx([0] * 16, abs=1e-5)


@pytest.mark.parametrize("year", [1, 6, 15])
def test_mean_length_is_that_of_year_classes_followed_in_small_steps(year):
    ages = (np.arange(10**5) + 0.5) * SPAN / 10**5
    z = 0.2 + 0.2 * 1.2 ** (year - np.floor(ages)).clip(0)
    lengths = 129 - (129 - 46.13) * np.exp(-0.12 * ages)
    expected = np.average(lengths, weights=np.exp(-z.cumsum() * SPAN / 10**5))
    assert case(0.2).mean_length[year] == pytest.approx(expected, rel=1e-5)
    assert case(0.2).ehrhardt_ault[year] < 0


def test_a_runaway_f_is_refused():
    assert refusal("transition-bias", GROUPER | {"increases": [5]}).code == "limit_exceeded"
