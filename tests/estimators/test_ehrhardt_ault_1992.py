"""The tables of Ehrhardt and Ault (1992)."""

import numpy as np
import pytest
from scipy.stats import gumbel_r

from app.services.catalogue import CATALOGUE
from benchmarks.support.common import compute
from tests.support import codes, point, refusal

HAKE = {"growth": {"linf": 63.9, "k": 0.33}, "lc": 35.53, "l_upper": 51.47}
# By K and M: the life span, then the bias at each F.
TABLE_2 = {
    (0.35, 0.82): """
        0.5    359.43  284.58  232.60  194.48  165.36
        1.0    146.18  110.76   86.46   68.91   55.74
        1.5     77.95   56.09   41.44   31.16   23.71
        2.0     45.97   31.17   21.61   15.18   10.74
        2.5     28.43   18.04   11.64    7.57    4.94
        3.0     18.02   10.62    6.33    3.79    2.26
        3.5     11.56    6.29    3.44    1.88    1.03
        4.0      7.46    3.73    1.86    0.93    0.46
        4.5      4.81    2.21    1.00    0.45    0.30
        5.0      3.11    1.30    0.53    0.22    0.09
    """,
    (0.17, 0.29): """
        1.0    435.21  267.36  185.12  136.62  104.86
        2.0    182.50  102.75   64.70   43.09   29.61
        3.0    100.81   51.26   28.77   16.86   10.08
        4.0     61.87   28.00   13.74    6.93    3.51
        5.0     40.00   15.88    6.70    2.86    1.21
        6.0     26.61    9.15    3.27    1.16    0.41
        7.0     18.00    5.29    1.58    0.47    0.13
        8.0     12.28    3.06    0.76    0.18    0.04
        9.0      8.42    1.76    0.36    0.07    0.01
        10.0     5.79    1.01    0.17    0.03    0.03
        11.0     3.98    0.58    0.08    0.01    0.00
        12.0     2.74    0.33    0.04    0.00    0.00
        13.0     1.87    0.19    0.02    0.00    0.00
        14.0     1.29    0.11    0.00    0.00    0.00
    """,
    (0.09, 0.18): """
        2.0    234.64  142.47   85.44   55.52   37.65
        3.0    167.93   76.65   41.37   23.89   14.21
        4.0    110.90   45.61   21.30   10.96    5.59
        5.0     77.50   28.46   11.87    5.10    2.19
        6.0     56.12   13.19    6.52    2.36    0.84
        7.0     41.54   11.76    3.58    1.06    0.32
        8.0     31.00    7.64    1.96    0.49    0.11
        9.0     23.66    4.97    1.06    0.22    0.04
        10.0    13.06    3.23    0.57    0.10    0.02
        11.0    13.82    2.09    0.31    0.04    0.01
        12.0    10.63    1.35    0.16    0.02    0.00
        13.0     8.13    0.87    0.09    0.00    0.00
        14.0     6.30    0.56    0.05    0.00    0.00
        15.0     4.85    0.36    0.02    0.00    0.00
        16.0     3.74    0.22    0.01    0.00    0.00
        17.0     2.38    0.14    0.00    0.00    0.00
        18.0     2.21    0.09    0.00    0.00    0.00
        19.0     1.69    0.06    0.00    0.00    0.00
        20.0     1.10    0.04    0.00    0.00    0.00
        21.0     1.00    0.02    0.00    0.00    0.00
        22.0     0.77    0.01    0.00    0.00    0.00
        23.0     0.59    0.00    0.00    0.00    0.00
        24.0     0.44    0.00    0.00    0.00    0.00
        25.0     0.34    0.00    0.00    0.00    0.00
        26.0     0.26    0.00    0.00    0.00    0.00
    """,
}
# Cells, by K, life span and column, that break their column's run by one digit.
MISPRINTS = {
    (0.35, 4.5, 4): 0.20,
    (0.17, 10, 4): 0.00,
    (0.09, 2, 0): 284.64,
    (0.09, 4, 2): 21.80,
    (0.09, 6, 1): 18.19,
    (0.09, 10, 0): 18.06,
    (0.09, 17, 0): 2.88,
}
NO = None
TABLE_4 = {
    "k": [-40.01, -20.01, -10.01, -4.86, -0.92, 0.90, 5.14, 9.99, 19.99, 39.98],
    "l_upper": [NO, NO, NO, NO, -15.42, 13.42, 51.19, 75.97, 91.23, ...],
    "mean_length": [NO, NO, 439.17, 161.21, 28.80, -27.97, NO, NO, NO, NO],
    "lc": [NO, NO, -90.25, -53.06, -12.34, 13.40, 81.51, 224.01, 3639.4, NO],
    "linf": [NO, ..., -10.54, -5.22, -1.05, 1.02, 5.13, 10.24, 20.39, 40.56],
}


@pytest.mark.parametrize(("k", "m"), TABLE_2)
def test_table_2(k, m):
    table = np.loadtxt(TABLE_2[k, m].strip().splitlines())
    spans = table[:, 0].tolist()
    request = {
        "k": k,
        "m": m,
        "life_spans": spans,
        "fishing_mortalities": [0.1, 0.3, 0.5, 0.7, 0.9],
    }
    expected = [
        [MISPRINTS.get((k, span, column), cell) for column, cell in enumerate(cells)]
        for span, cells in zip(spans, table[:, 1:], strict=True)
    ]
    # The snowy grouper's K is printed to one figure, so its column is known to differ.
    tolerance = 0.4 if k == 0.09 else 0.015
    found = compute("truncation-bias", request).bias_percent
    assert np.array(found) == pytest.approx(np.array(expected), abs=tolerance)


@pytest.mark.parametrize("name", TABLE_4)
def test_table_4(name):
    """The paper leaves out the two cells where Lλ passes L∞. Its own solver errs by 0.15 in K."""
    found = compute("sensitivity", HAKE | {"mean_length": 43.019}).change_percent[name]
    for ours, theirs in zip(found, TABLE_4[name], strict=True):
        if theirs is not ...:
            assert ours == (theirs and pytest.approx(theirs, abs=0.2, rel=0.003))


def test_table_5():
    growth = HAKE["growth"] | {"linf_se": 0.78, "k_se": 0.009}
    request = HAKE | {"growth": growth, "mean_length": 43.019, "lc_se": 0.3, "l_upper_se": 0.3}
    cases = {tuple(case.varying): case for case in compute("monte-carlo", request).cases}
    assert len(cases) == 16
    assert list(cases)[-1] == ("k", "linf", "lc", "l_upper")
    assert cases[()].ehrhardt_ault.mean == pytest.approx(0.480, abs=0.001)
    for varying, cvs in {
        ("k",): (2.6, 2.6),
        ("linf",): (3.7, 1.2),
        ("k", "linf"): (4.3, 2.9),
    }.items():
        found = cases[varying].beverton_holt.cv_percent, cases[varying].ehrhardt_ault.cv_percent
        # The paper drew 1,250 values, which leaves its CVs uncertain by a few percent.
        assert found == pytest.approx(cvs, rel=0.1)


def test_eqs_20_to_22():
    result = compute("monte-carlo", CATALOGUE["monte-carlo"].example | {"draws": 20_000})
    spread = result.cases[-1].ehrhardt_ault
    # Three standard errors of the paper's 1,250 draws.
    assert (spread.mean, spread.sd) == pytest.approx((0.477, 0.258), abs=0.022)
    upper = np.array(result.correlation)[np.triu_indices(4, 1)]
    assert upper == pytest.approx([0.0216, 0.7986, 0.6646, 0.5656, 0.7541, 0.9620], abs=0.04)


@pytest.mark.parametrize("mean", [36, 39, 42, 43.019, 44])
def test_the_answer_meets_eq_18(mean):
    z = point("ehrhardt-ault", **HAKE, sample={"mean_length": mean})
    left = ((63.9 - 51.47) / (63.9 - 35.53)) ** (z / 0.33)
    right = (z * (35.53 - mean) + 0.33 * (63.9 - mean)) / (
        z * (51.47 - mean) + 0.33 * (63.9 - mean)
    )
    assert z > 0.01
    assert left == pytest.approx(right, abs=1e-8)


def test_a_mean_beyond_the_limit_for_positive_z_is_refused():
    limit = 63.9 + (51.47 - 35.53) / np.log((63.9 - 51.47) / (63.9 - 35.53))
    assert (
        refusal("ehrhardt-ault", HAKE | {"sample": {"mean_length": limit + 0.01}}).code
        == "mean_too_high"
    )
    near = compute("ehrhardt-ault", HAKE | {"sample": {"mean_length": limit - 0.1, "n": 100}})
    assert (near.estimates["z"].lower, near.interval.failed) == (None, 0)
    assert "interval_reaches_zero" in {warning.code for warning in near.warnings}


def test_l_upper_at_linf_gives_beverton_holt():
    result = compute("ehrhardt-ault", HAKE | {"l_upper": 70, "sample": {"mean_length": 43}})
    assert result.estimates["z"].value == pytest.approx(0.33 * 20.9 / 7.47)
    assert "l_upper_above_linf" in codes(result)


def test_l_upper_from_maxima_is_the_gumbel_quantile():
    maxima = gumbel_r(50, 1).ppf((np.arange(200) + 0.5) / 200).tolist()
    request = HAKE | {"l_upper": None, "sample_maxima": maxima, "sample": {"mean_length": 43}}
    found = compute("ehrhardt-ault", request).used.l_upper
    assert found == pytest.approx(gumbel_r(50, 1).ppf(200 / 201), abs=0.1)
