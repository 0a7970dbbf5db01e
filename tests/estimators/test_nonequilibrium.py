import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from app.estimators.growth import Growth
from app.estimators.nonequilibrium import History


@given(st.lists(st.floats(0.05, 3), min_size=1, max_size=5), st.floats(-2, 20), st.floats(2, 4))
def test_the_closed_form_equals_an_integral_over_ages(z, time, exponent):
    linf, k, lc = 90, 0.25, 30
    changes = np.array([1.5, 4, 9.2, 10][: len(z) - 1])

    def over_ages(power):
        def fish(age):
            began, ended = np.r_[-np.inf, changes], np.minimum(np.r_[changes, np.inf], time)
            years_at_each_z = (ended - np.maximum(began, time - age)).clip(0)
            return np.exp(-years_at_each_z @ z) * (linf - (linf - lc) * np.exp(-k * age)) ** power

        return quad(fish, 0, 500, points=[*(time - changes).clip(0), 30], limit=200)[0]

    history = History(np.array([z, z]), np.array([changes, changes]), np.array([time]))
    growth = Growth(np.array([linf]), np.array([k]))
    assert history.numbers() == pytest.approx(over_ages(0), rel=1e-6)
    assert history.mean_length(lc, growth) == pytest.approx(over_ages(1) / over_ages(0), rel=1e-6)
    weight = history.weight(lc, growth, exponent) * linf**exponent
    assert weight == pytest.approx(over_ages(exponent), rel=1e-4)
