import numpy as np
import pytest

from benchmarks.support.common import compute
from tests.support import point, refusal


@pytest.mark.parametrize(("unit", "linf"), [("cm", 80), ("mm", 800), ("in", 80 / 2.54)])
def test_lengths_are_converted_to_centimetres(unit, linf):
    request = {"growth": {"linf": linf, "k": 1}, "unit": unit, "temperature": 25, "schooling": True}
    assert point("natural-mortality", "pauly", **request) == pytest.approx(0.8 * 1.29, abs=0.005)
    assert point("natural-mortality", "then_growth", **request) == pytest.approx(4.118 * 80**-0.33)


def test_only_formulas_with_a_known_error_have_an_interval():
    found = compute("natural-mortality", {"max_age": 10}).estimates
    assert found["hamel_cope_max_age"].upper == pytest.approx(0.54 * np.exp(1.96 * 0.31), rel=1e-4)
    assert found["hoenig"].upper is None
    assert found["hoenig"].value == pytest.approx(np.exp(1.46 - 1.01 * np.log(10)))


def test_each_formula_is_applied_or_accounted_for():
    result = compute(
        "natural-mortality", {"growth": {"linf": 9, "k": 1}, "max_age": 10, "taxon": "mollusc"}
    )
    assert set(result.estimates) == {"alagaraja_1_percent", "alagaraja_0_1_percent", "hoenig"}
    assert len(result.left_out) == 6
    assert "fish" in result.left_out["pauly"]
    cold = compute(
        "natural-mortality",
        {"growth": {"linf": 9, "k": 1}, "temperature": -1, "age_at_maturity": 30},
    )
    assert "above 0" in cold.left_out["pauly"]
    assert "no positive" in cold.left_out["rikhter_efanov"]
    assert refusal("natural-mortality", {}).code == "no_formula"


def test_the_inputs_are_given_back():
    given = {
        "temperature": 25,
        "max_age": 10,
        "age_at_maturity": 3,
        "taxon": "fish",
        "schooling": True,
    }
    used = compute("natural-mortality", given).used
    assert {name: getattr(used, name) for name in given} == given
