"""Heincke's survival from the share of fish beyond the first age class."""

import numpy as np

from app.estimators.arrays import Floats


def heincke(fish: Floats, in_first_class: Floats) -> Floats:
    """Mortality over the span of the first class. The older fish need not be aged.

    References
    ----------
    Heincke (1913), as eq. 4.3.1.4 of Sparre and Venema (1998).
    """
    return -np.log1p(-in_first_class / fish)
