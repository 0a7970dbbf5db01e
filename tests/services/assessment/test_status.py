import numpy as np
import pytest
from scipy import integrate, stats

from app.schemas.headline import Reference
from app.services.assessment.headline.status import status_of

ERROR = 0.4
# With SPR = 1/(1 + F/M)², as here, 0.4 is reached at this F/M.
LIMIT = 0.4**-0.5 - 1


def chance(z_over_m):
    draws = {"f_over_m": z_over_m - 1, "spr": np.minimum(z_over_m**-2.0, 1)}
    return status_of(None, draws, Reference()).probability_overfishing


@pytest.mark.parametrize("estimate", [0.8, 1.2, 1.6, 3.0])
def test_the_probability_by_spr_is_that_of_bayes_rule(estimate):
    def density(ratio):
        return stats.lognorm.pdf(ratio, 1) * stats.norm.pdf(
            np.log1p(ratio), np.log(estimate), ERROR
        )

    below, above = (integrate.quad(density, *ends)[0] for ends in ((0, LIMIT), (LIMIT, np.inf)))
    draws = stats.lognorm.ppf((np.arange(4000) + 0.5) / 4000, ERROR, scale=estimate)
    assert chance(draws) == pytest.approx(above / (above + below), abs=0.002)


def test_draws_with_no_fishing_or_no_answer_count_for_nothing():
    assert chance(np.array([0.5, 0.9, 1.0])) == 0
    assert chance(np.array([0.5, np.nan, 3.0])) == 1
