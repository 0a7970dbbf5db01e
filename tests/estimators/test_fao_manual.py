"""The worked examples of chapter 4 of Sparre and Venema (1998). docs/methods.md lists misprints."""

import numpy as np
import pytest

from app.services.catalogue import CATALOGUE
from app.services.examples import GOATFISH
from benchmarks.support.common import compute
from tests.support import classes, point, printed


def cohort(*periods, recruits=100_000):
    rows = [dict(zip(("duration", "m", "f"), period, strict=True)) for period in periods]
    return compute("cohort", {"recruits": recruits, "periods": rows}).periods


@pytest.mark.parametrize(("z", "percents"), [(0.5, [61, 37]), (2, [14, 2])])
def test_section_4_2_survivors(z, percents):
    assert [round(p.survivors) for p in cohort((1, z, 0), (1, z, 0), recruits=100)] == percents


def test_table_4_2_1():
    table = {0.2: 74081, 0.4: 54881, 0.6: 40657, 0.8: 30119, 1: 22313, 1.5: 10540, 2: 4978}
    table |= {2.5: 2351, 3: 1111, 3.5: 524.75, 4: 247.88, 5: 55.31, 8: 0.61}
    table |= {1 / 365: 99590, 0.6 + 1 / 365: 40490, 1.5 + 1 / 365: 10497, 3.5 + 1 / 365: 522.60}
    for age, alive in table.items():
        # The table cuts some whole numbers off where it should round them.
        last_digit = 1 if isinstance(alive, int) else 0.005
        assert cohort((age, 1.5, 0))[0].survivors == pytest.approx(alive, abs=last_digit)


def test_eqs_4_2_4_to_4_2_9():
    fate = cohort((0.4, 0.9, 0.6), (0.4, 0.9, 0.6))[1]
    assert (fate.catch, fate.natural_deaths) == (printed("9905"), printed("14857"))
    assert fate.mean_number == pytest.approx(41269, abs=1)
    assert fate.exploitation_rate == pytest.approx(0.4)


@pytest.mark.parametrize(("z", "mean"), [(0.5, "7.9"), (2, "4.3")])
def test_figure_4_2_3(z, mean):
    assert cohort((1, z, 0), recruits=10)[0].mean_number == printed(mean)


def test_table_4_2_2():
    fates = cohort((0.5, 2, 0), (0.5, 1, 0.5), (6, 0.5, 1), (1, 0.5, 1))
    assert [fate.survivors for fate in fates] == list(
        map(printed, ("36788", "17377", "2.14", "0.48"))
    )
    assert [fate.catch for fate in fates[:3]] == pytest.approx([0, 6470, 11583], abs=1)


def test_table_4_4_1_1b_falls_at_one_a_year():
    result = compute("cpue-ratio", {"ages": [0, 1, 2, 3, 4], "cpue": [2560, 942, 346, 127, 47]})
    assert [pair.z.value for pair in result.pairs] == pytest.approx([1] * 4, abs=0.01)
    assert result.estimates["z"].value == printed("1.00")


def test_eqs_4_3_1_4_and_4_3_2_1():
    request = {"sample": {"ages": [0, 1, 2, 3], "counts": [60, 25, 10, 5]}, "first_age": 0}
    assert point("heincke", **request) == pytest.approx(-np.log(40 / 100))
    result = compute("chapman-robson", request | {"bias_correction": False})
    survival = 60 / (100 + 60 - 1)
    assert result.estimates["survival"].value == pytest.approx(survival)
    variance = survival * (survival - 59 / 158)
    assert result.classical["z"].se == pytest.approx(np.sqrt(variance) / survival)


WHITING = [
    ([275, 40, 6, 1], "1.88"),
    ([298, 54, 9, 8], "1.26"),  # misprinted as 1.16
    ([159, 75, 13, 3], "1.36"),
    ([269, 32, 18, 5], "1.25"),
    ([203, 69, 8, 5], "1.33"),
    ([211, 86, 25, 3], "1.40"),
    ([243, 80, 31, 8], "1.12"),
]


@pytest.mark.parametrize(("counts", "z"), WHITING)
def test_table_4_4_3_1(counts, z):
    sample = {"ages": [3, 4, 5, 6], "counts": counts}
    found = point("age-catch-curve", sample=sample, first_age=3, last_age=6, fit="least-squares")
    # The table rounds unevenly: 1.8747 up to 1.88, and 1.366 down to 1.36.
    assert found == pytest.approx(float(z), abs=0.01)


def test_example_13_confidence_limits():
    sample = {"ages": [3, 4, 5, 6, 7], "counts": [237, 62.3, 15.7, 4.7, 1.4]}
    request = {"sample": sample, "first_age": 3, "last_age": 7, "fit": "least-squares"}
    result = compute("age-catch-curve", request)
    z, limits = result.estimates["z"].value, result.classical["z"]
    assert (z, limits.lower, limits.upper - z) == (
        printed("1.28"),
        printed("1.21"),
        printed("0.07"),
    )


# The first three are printed as 2.64, 3.61 and 3.20, from columns that were already rounded.
@pytest.mark.parametrize(("end", "z"), [(16, 2.60), (17, 3.58), (18, 3.19), (19, 4.03), (20, 4.19)])
def test_table_4_4_5_1(end, z):
    found = point("length-catch-curve", **GOATFISH, range=[13, end], fit="least-squares")
    assert found == pytest.approx(z, abs=0.01)


def test_table_4_4_5_1_columns_and_limits():
    result = compute("length-catch-curve", GOATFISH | {"range": [13, 19], "fit": "least-squares"})
    used = [p for p in result.fit.points if p.used]
    assert [p.x for p in used] == pytest.approx([1.49, 1.67, 1.88, 2.12, 2.40, 2.74], abs=0.01)
    assert [p.observed for p in used] == pytest.approx(
        [8.15, 7.83, 7.13, 5.89, 5.48, 2.94], abs=0.01
    )
    assert (result.classical["z"].lower, result.classical["z"].upper) == pytest.approx(
        (2.8, 5.3), abs=0.05
    )


def test_goatfish_l50_is_near_that_of_tropfishr():
    assert point("length-catch-curve", "l50", **GOATFISH) == pytest.approx(12.4, abs=0.2)


# The manual regresses columns rounded to two decimals, which moves Z by up to 0.12.
@pytest.mark.parametrize(("end", "z"), [(16, 3.30), (17, 3.66), (18, 3.53), (19, 4.05), (20, 3.84)])
def test_table_4_4_6_1(end, z):
    result = compute("jones-van-zalinge", GOATFISH | {"range": [13, end], "bootstrap": None})
    x, y = np.array([(p.x, p.observed) for p in result.fit.points if p.used]).T
    assert x.round(2).tolist() == [2.31, 2.21, 2.09, 1.96, 1.81, 1.63, 1.41][: len(x)]
    assert y.round(2).tolist() == [7.35, 6.86, 6.12, 5.19, 4.45, 2.56, 1.79][: len(x)]
    assert 0.59 * np.polyfit(x.round(2), y.round(2), 1)[0] == pytest.approx(z, abs=0.01)
    assert result.estimates["z"].value == pytest.approx(0.59 * np.polyfit(x, y, 1)[0])


@pytest.mark.parametrize(
    ("counts", "mean", "z"),
    [
        ([256, 237, 211, 187, 161, 138, 113, 87, 62, 36, 12], "63.44", "0.6"),
        ([268, 226, 180, 141, 105, 76, 50, 30, 15, 6, 1], "58.90", "0.9"),
        ([212, 161, 116, 79, 52, 31, 17, 8, 3, 1, 0], "56.21", "1.2"),
    ],
)
def test_table_4_5_0_1(counts, mean, z):
    request = {"growth": {"linf": 100, "k": 0.3}, "sample": classes(45, 5, counts), "lc": 45}
    result = compute("beverton-holt", request)
    assert (result.used.mean_length, result.estimates["z"].value) == (printed(mean), printed(z))


@pytest.mark.parametrize(
    ("counts", "mean", "z"),
    [
        (
            [390, 289, 214, 150, 118, 97, 64, 48, 35, 26, 19, 14, 11, 8, 6, 4, 3, 2, 2],
            "3.65",
            "0.6",
        ),
        ([399, 255, 162, 103, 66, 42, 27, 17, 11, 7, 4, 3, 2], "3.11", "0.9"),
        ([308, 169, 92, 52, 28, 15, 8, 6, 2], "2.84", "1.2"),
    ],
)
def test_table_4_5_2_1(counts, mean, z):
    sample = {"ages": [2 + i / 2 for i in range(len(counts))], "counts": counts, "widths": 0.5}
    result = compute("beverton-holt-age", {"sample": sample, "first_age": 2})
    assert (result.used.mean_age, result.estimates["z"].value) == (printed(mean), printed(z))


def test_table_4_5_4_1():
    request = CATALOGUE["powell-wetherall"].example | {"range": [23, 43], "weighting": "none"}
    result = compute("powell-wetherall", request)
    excess = [6.279, 5.792, 5.320, 4.852, 4.392, 3.926, 3.447, 2.982, 2.516, 2.032]
    assert [p.observed for p in result.fit.points if p.used] == pytest.approx(excess, abs=0.001)
    assert (result.fit.intercept, result.fit.slope) == (printed("11.671"), printed("-0.2349"))
    assert result.estimates["linf"].value == printed("49.7")
    assert result.estimates["z_over_k"].value == printed("3.26")


def test_table_4_6_1():
    result = compute("z-on-effort", CATALOGUE["z-on-effort"].example)
    yearly = [year.z and year.z.value for year in result.years]
    assert yearly == pytest.approx(
        [2.41, 2.69, 2.72, 2.62, 3.73, None, 3.88, 4.61, 3.30], abs=0.006
    )
    m, q = result.classical["m"], result.classical["q"]
    assert result.estimates["m"].value == pytest.approx(2.034, abs=0.002)
    assert result.estimates["q"].value == printed("0.253")
    assert (q.lower, q.upper, m.lower, m.upper) == pytest.approx((0.13, 0.38, 1.36, 2.70), abs=0.01)


def test_table_4_7_1_1():
    ages = [months / 12 for months in (3, 4, 5, 6, 7, 8, 10, 12)] + [2, 3, 4, 5, 6, 8, 10, 15, 20]
    table = {
        "alagaraja_1_percent": "18 14 11 9 8 6.9 5.5 4.6 2.3 1.5 1.2 0.92 0.77 0.58 0.46 0.31 0.23",
        # The last three are misprinted as 0.77, 0.69 and 0.63.
        "alagaraja_0_1_percent": "28 21 17 14 12 10.4 8.3 6.9 3.5 2.3 1.7 1.38 "
        "1.15 0.86 0.69 0.46 0.35",
    }
    for formula, values in table.items():
        found = [point("natural-mortality", formula, max_age=age) for age in ages]
        assert found == list(map(printed, values.split()))


@pytest.mark.parametrize(
    ("linf", "values"),
    [
        (10, "0.24 0.7 1.1 1.7 0.51 1.5 2.3 3.6"),
        (80, "0.14 0.39 0.6 1.0 0.29 0.8 1.3 2.0"),  # 0.388 is cut off to 0.38
        (200, "0.10 0.30 0.47 0.7 0.22 0.6 1.0 1.6"),
    ],
)
def test_table_4_7_2_1(linf, values):
    found = [
        point("natural-mortality", "pauly", growth={"linf": linf, "k": k}, temperature=temperature)
        for temperature in (5, 25)
        for k in (0.1, 0.5, 1, 2)
    ]
    assert found == list(map(printed, values.split()))


def test_eq_4_7_3_1():
    found = [
        point("natural-mortality", "rikhter_efanov", age_at_maturity=age)
        for age in (1 / 3, 2 / 3, 1, 5, 10)
    ]
    assert found == list(map(printed, ["3.2", "1.9", "1.4", "0.3", "0.1"]))
