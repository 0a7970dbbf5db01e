import numpy as np
import pytest

from app.samples.lengths import Lengths
from app.schemas.assessments import FileAssessmentOptions
from app.services.assessment._from_file import request_from_file
from app.services.catalogue import CATALOGUE
from benchmarks.common import compute
from benchmarks.histories import lengths_at
from benchmarks.stocks import Stock
from tests.support import GROWTH, classes, codes, on_lengths, refusal

RNG = np.random.default_rng(0)


def dated(date, fish=150, **labels):
    return {
        "labels": {"date": date, **labels},
        "sample": {"lengths": Stock(l95=42).catch(RNG, fish).tolist()},
    }


def assess(samples, methods=None, pool="year", **stock):
    request = {
        "stocks": [{"name": "s", "growth": GROWTH, "samples": samples, **stock}],
        "pool": pool,
    }
    return compute(
        "assessment", request | {"methods": methods, "bootstrap": {"resamples": 200}}
    ).stocks[0]


def test_dates_are_pooled_by_year_as_clusters_under_one_lc():
    samples = [dated(f"{year}-{month:02}-01") for year in (2020, 2021) for month in range(1, 10)]
    stock = assess(samples, natural_mortality={"value": 0.2})
    assert [row.labels for row in stock.results] == [{"year": 2020}] * 5 + [{"year": 2021}] * 5
    assert {(r.result.used.lc, r.result.used.clusters) for r in stock.results} == {(stock.lc, 9)}
    assert all(
        r.result.interval.sources[0] == "clusters" and "f" in r.result.estimates
        for r in stock.results
    )
    together = {"lengths": [length for each in samples[:9] for length in each["sample"]["lengths"]]}
    alone = on_lengths("beverton-holt", together, lc=stock.lc)
    assert stock.results[0].result.estimates["z"].value == pytest.approx(alone.estimates["z"].value)
    assert len(assess(samples, ["beverton-holt"], pool="none").results) == 18


def test_other_labels_keep_samples_apart():
    samples = [dated(f"2020-0{month}-01", sex=sex) for sex in "FM" for month in (1, 2)]
    assert [r.labels for r in assess(samples, ["beverton-holt"]).results] == [
        {"year": 2020, "sex": s} for s in "FM"
    ]


def test_an_empty_month_and_a_hopeless_year_fail_alone():
    samples = [
        dated("2020-01-01"),
        {"labels": {"date": "2020-02-01"}, "sample": classes(40, 5, [0, 0])},
        {"labels": {"year": 2021}, "sample": {"lengths": [12]}},
        {"labels": {"year": 2022}, "sample": classes(40, 5, [3, 1], lengths=[40, 42])},
    ]
    rows = assess(samples, ["beverton-holt"]).results
    assert [row.problem and row.problem.code for row in rows] == [
        None,
        "empty_sample",
        "no_fish_in_range",
        "irregular_classes",
    ]


def test_enough_years_add_the_trend():
    samples = [
        {
            "labels": {"year": year},
            "sample": {"lengths": lengths_at(RNG, year, [0.3, 0.8], [2006], 800).tolist()},
        }
        for year in range(2000, 2016)
    ]
    trend = assess(samples, ["gedamke-hoenig"], lc=35).trend
    assert (trend.periods[0].z.value, trend.estimates["z"].value) == pytest.approx(
        (0.3, 0.8), rel=0.1
    )
    assert codes(assess(samples[:4], ["gedamke-hoenig"])) == {"no_trend"}


def test_lbspr_joins_with_maturity_and_m():
    stock = assess(
        [dated("2020-01-01", 500)],
        natural_mortality={"value": 0.3},
        maturity={"l50": 50, "l95": 60},
    )
    assert "spr" in stock.results[-1].result.estimates
    assert "natural_mortality" in assess([dated("2020-01-01")], ["lbspr"]).results[0].problem.detail


def test_disagreement_is_named():
    fish = Stock().catch(RNG, 5000)
    assert "methods_disagree" in codes(assess([{"sample": {"lengths": fish[fish < 58].tolist()}}]))
    assert not codes(assess([{"sample": {"lengths": fish.tolist()}}]))


def test_a_file_in_another_unit_is_converted_but_a_guess_is_not():
    options = FileAssessmentOptions(growth=GROWTH, unit="cm")
    stated, guessed = (
        request_from_file(f"{header}\n412\n380\n".encode(), "f.csv", options).stocks[0]
        for header in ("length (mm)", "length")
    )
    assert (stated.samples[0].sample.lengths, stated.import_warnings[0].code) == (
        [38, 41.2],
        "unit_converted",
    )
    assert guessed.samples[0].sample.lengths == [380, 412]


def steady_years(widths):
    """The catch that Z = 0.6 predicts from 30 cm up, in each year's class width."""
    shares = [-np.diff(((100 - np.arange(30, 101, width)) / 70) ** 3) for width in widths]
    return [
        {"labels": {"year": 2010 + i}, "sample": classes(30, width, (4000 * share).round())}
        for i, (width, share) in enumerate(zip(widths, shares, strict=True))
    ]


@pytest.mark.parametrize("lc", [None, 32])
def test_a_change_of_class_width_is_no_change_in_z(lc):
    stock = assess(steady_years([1] * 5 + [5] * 5), ["beverton-holt", "gedamke-hoenig"], lc=lc)
    assert {row.result.used.lc for row in stock.results} == {stock.lc}
    assert stock.trend.estimates["z"].value == pytest.approx(0.6, rel=0.02)


@pytest.mark.parametrize(
    "spoilt", [classes(300, 20, [900, 500, 90]), classes(30, 2, [9, 5], lengths=[30, 34.7])]
)
def test_one_bad_year_sways_neither_lc_nor_the_trend(spoilt):
    years, methods = steady_years([2] * 8), ["beverton-holt", "gedamke-hoenig"]
    good, mixed = (
        assess(years, methods),
        assess([*years, {"labels": {"year": 2018}, "sample": spoilt}], methods),
    )
    assert (mixed.lc, mixed.trend) == (good.lc, good.trend)
    assert "2018" in mixed.warnings[0].message


def test_each_samples_classes_are_built_once(monkeypatch):
    built, build = [], Lengths.of
    monkeypatch.setattr(Lengths, "of", lambda sample: built.append(sample) or build(sample))
    samples = [dated(f"{year}-0{month}-01") for year in range(2010, 2016) for month in (1, 7)]
    assert assess(samples).trend
    assert len(built) == len(samples)


def test_the_methods_on_offer_are_the_catalogues():
    offered = [entry.name for entry in CATALOGUE.values() if entry.assesses]
    example = CATALOGUE["assessment"].example
    assert compute("assessment", example | {"methods": offered}).stocks[0].results
    assert "'lbspr'" in refusal("assessment", example | {"methods": ["heincke"]}).detail


def test_too_many_plotted_points_are_refused_before_any_work(client):
    wide = {"sample": classes(1, 0.05, [1, 1], lengths=[1, 99])}
    stock = {"name": "s", "growth": GROWTH, "samples": [wide] * 210}
    answer = client.post("/v1/assessments", json={"stocks": [stock]})
    assert (answer.status_code, answer.json()["code"]) == (422, "limit_exceeded")
    assert "Classes times samples" in answer.json()["detail"]


def test_a_row_is_the_same_estimate_alone_though_its_draws_are_shared():
    sample = dated("2020-01-01", 400)["sample"]
    for row in assess([{"sample": sample}], lc=45).results:
        assert row.result == on_lengths(row.method, sample, lc=45, bootstrap={"resamples": 200})


def test_each_series_gets_the_dynamic_catch_curve_and_fails_alone():
    dates = ["2020-02-01", "2020-09-01", "2022-05-01"]
    samples = [dated(date, fleet=fleet) for fleet in "AB" for date in dates]
    samples += [dated("2020-01-01", 3, fleet="C"), {"sample": samples[0]["sample"]}]
    dome = {"start": 60, "sd": 40}
    first, _, third, undated = rows = assess(samples, ["dynamic-catch-curve"], dome=dome).dynamic
    assert [row.labels for row in rows] == [{"fleet": "A"}, {"fleet": "B"}, {"fleet": "C"}, {}]
    alone = [{"date": each["labels"]["date"], "sample": each["sample"]} for each in samples[:3]]
    request = {"growth": GROWTH, "samples": alone, "dome": dome, "bootstrap": {"resamples": 200}}
    assert first.result == compute("dynamic-catch-curve", request)
    assert (third.result, third.problem.code) == (None, "too_few_classes")
    assert [year.year for year in undated.result.years] == [0]
