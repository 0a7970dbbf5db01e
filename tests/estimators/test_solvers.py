import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from app.estimators.catch_curve import likelihood_curve
from app.estimators.optimiser import least_squares
from app.estimators.regression import fit_line
from app.estimators.roots import falling_root

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")


@given(st.floats(1e-3, 1e3), st.floats(0.01, 100), st.floats(0.2, 5))
def test_the_root_is_found_from_a_poor_guess(root, off_by, power):
    found = falling_root(lambda rate: root**power - rate**power, np.array([root * off_by]))
    assert found[0] == pytest.approx(root, rel=1e-7)


def test_rows_without_a_root_are_marked():
    found = falling_root(lambda rate: np.array([-1.0, 1.0, 2 - rate[2]]), np.ones(3))
    assert found == pytest.approx([0, np.nan, 2], nan_ok=True)


@given(st.integers(0, 1000))
def test_lines_agree_with_scipy(seed):
    x, y = np.random.default_rng(seed).normal(size=(2, 9))
    ours, theirs = fit_line(x, y[None], np.arange(9) < 7), stats.linregress(x[:7], y[:7])
    found = np.ravel([ours.slope, ours.intercept, ours.slope_se, ours.intercept_se])
    assert found == pytest.approx(
        [theirs.slope, theirs.intercept, theirs.stderr, theirs.intercept_stderr]
    )


@pytest.mark.parametrize("highest", [2.0, 0.5])
def test_the_optimiser_agrees_with_scipy_within_bounds(highest):
    def valley(x, _=None):
        return np.stack([10 * (x[..., 1] - x[..., 0] ** 2), 1 - x[..., 0]], axis=-1)

    bounds = np.array([-2.0, -2]), np.array([highest, 2])
    starts = np.random.default_rng(0).uniform(-2, 0.4, (20, 2))
    theirs = optimize.least_squares(valley, starts[0], bounds=bounds).x
    assert least_squares(valley, starts, *bounds, width=2)[0] == pytest.approx(
        np.tile(theirs, (20, 1)), abs=1e-4
    )


@given(st.integers(0, 1000), st.booleans())
def test_the_likelihood_curve_maximises_the_multinomial_likelihood(seed, plus_group):
    rng = np.random.default_rng(seed)
    edges = np.cumsum(rng.uniform(0.2, 1.5, 8))
    edges[-1] = np.inf if plus_group else edges[-1]

    def chances(z):
        return np.diff(np.exp(-z * edges)) / (np.exp(-z * edges[-1]) - np.exp(-z * edges[0]))

    counts = rng.multinomial(200, chances(0.8)).astype(float)
    theirs = optimize.minimize_scalar(lambda z: -counts @ np.log(chances(z)), bounds=(0.01, 5)).x
    ours = likelihood_curve(counts[None], edges[None, :-1], np.diff(edges)[None], counts[None] >= 0)
    assert ours[0] == pytest.approx(theirs, abs=1e-4)
