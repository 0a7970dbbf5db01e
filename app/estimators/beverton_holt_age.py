"""Beverton and Holt's Z from a mean age."""

from app.estimators.arrays import Floats


def beverton_holt_age(mean_age: Floats, first_age: Floats, share_in_plus_group: Floats) -> Floats:
    """Total mortality per year from the mean age of the fish from `first_age` up.

    Fish in a plus group enter the mean at its lower limit. They live on by 1/Z on average,
    and solving for that gives the numerator.

    References
    ----------
    Beverton and Holt (1956), as eq. 4.5.2.1 of Sparre and Venema (1998).
    """
    return (1 - share_in_plus_group) / (mean_age - first_age)
