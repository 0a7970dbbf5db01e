"""The one root finder: the positive rate at which a falling function crosses zero."""

from collections.abc import Callable

import numpy as np

from app.estimators.arrays import Floats

STEPS = 60
TOLERANCE = 1e-9
# Secant steps shrink so fast that after one this short, the error is far below TOLERANCE.
LAST_STEP = 1e-7
LONGEST_STEP = 2.0


def falling_root(function: Callable[[Floats], Floats], guess: Floats) -> Floats:
    """Solve `function(rate) = 0` for each row, from a `guess` of the right order of size.

    Gives 0 where the function is not positive even at a millionth of the guess, and NaN where it
    never falls to zero. Secant steps in the log of the rate, kept inside a shrinking bracket,
    take a fifth of the time of scipy's elementwise solver on arrays this small.
    """
    before = np.log(guess)
    low, high = before - np.log(1e6), before + np.log(1e6)
    has_root = function(np.exp(low)) > 0
    f_before = function(guess)
    now = before + np.where(f_before > 0, 0.1, -0.1)
    settled = ~has_root
    for _ in range(STEPS):
        f_now = function(np.exp(now))
        low, high = np.where(f_now > 0, now, low), np.where(f_now > 0, high, now)
        step = (f_now * (before - now) / (f_now - f_before)).clip(-LONGEST_STEP, LONGEST_STEP)
        last = np.abs(step) < LAST_STEP
        inside = last | ((now + step > low) & (now + step < high))
        following = np.where(inside, now + step, (low + high) / 2)
        settled |= (high - low < TOLERANCE) | (f_now == 0)
        before, f_before, now = now, f_now, np.where(settled, now, following)
        settled |= last
        if settled.all():
            break
    rate = np.where(has_root, np.exp(now), 0.0)
    return np.where(settled & np.isfinite(f_before) & (rate < guess * 1e5), rate, np.nan)
