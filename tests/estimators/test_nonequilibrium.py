import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from app.estimators.change_search import Space
from app.estimators.gedamke_hoenig import Model, Series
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


@given(
    st.integers(0, 1000),
    st.integers(0, 4),
    st.sampled_from([None, "numbers", "weight"]),
    st.booleans(),
)
def test_the_searchs_gradient_agrees_with_differences_of_the_likelihood(seed, count, kind, logs):
    rng, growth = np.random.default_rng(seed), Growth(np.array([90.0]), np.array([0.25]))
    times, weights = np.sort(rng.uniform(0, 25, (2, 15))), rng.uniform(1, 9, (2, 15))
    series = [Series(times[0], rng.uniform(40, 60, 15), weights[0])]
    series += [Series(times[1], rng.uniform(1, 2, 15), weights[1], kind, logs, 3.1)] * bool(kind)
    model, space = Model(tuple(series), 30), Space(0, 24, 2, (0.01, 10), count)
    box = np.r_[rng.normal(-1, 0.5, count + 1), rng.uniform(0.1, 0.9, count)][None]
    anchors = rng.integers(max(count, 1), size=1)

    def cost(at):
        predicted = model.predict(*space.unpack(at, anchors)[:2], growth)
        return model.negative_log_likelihood(model.errors(predicted, model.observed[None]))[0]

    z, changes, by_box = space.unpack(box, anchors)
    (residuals,), slopes = model.residuals(z, changes, growth, model.observed[None])
    gradient = model.size * by_box[0] @ slopes[:, 0] @ residuals / (residuals @ residuals)
    differences = [(cost(box + step) - cost(box - step)) / 2e-6 for step in 1e-6 * np.eye(box.size)]
    assert gradient == pytest.approx(differences, rel=1e-4, abs=1e-5)
    assert space.pack(z, changes, anchors) == pytest.approx(box)
