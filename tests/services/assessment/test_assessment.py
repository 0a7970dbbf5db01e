import numpy as np
import pytest
from scipy import stats

from app.samples.lengths import Lengths
from app.schemas.assessments import FileAssessmentOptions
from app.services.assessment._from_file import request_from_file
from app.services.catalogue import CATALOGUE
from app.services.examples import GOATFISH
from benchmarks.simulated.histories import lengths_at
from benchmarks.simulated.stocks import Stock, by_trips
from benchmarks.support.common import compute, covers
from tests.support import GROWTH, classes, codes, on_lengths, refusal, width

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


def test_a_file_in_another_unit_is_converted_whether_it_says_so_or_not():
    options = FileAssessmentOptions(growth=GROWTH, unit="cm")
    stated, guessed = (
        request_from_file(f"{header}\n412\n380\n".encode(), "f.csv", options).stocks[0]
        for header in ("length (mm)", "length")
    )
    assert (stated.samples[0].sample.lengths, stated.import_warnings[0].code) == (
        [38, 41.2],
        "unit_converted",
    )
    assert guessed.samples[0].sample.lengths == [38, 41.2]
    assert "in mm, as only that fits an L∞ in cm" in guessed.import_warnings[0].message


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
    good = assess(years, methods)
    mixed = assess([*years, {"labels": {"year": 2018}, "sample": spoilt}], methods)
    assert (mixed.lc, mixed.trend) == (good.lc, good.trend)
    assert "2018" in mixed.warnings[0].message


def test_each_samples_classes_are_built_once(monkeypatch):
    built, build = [], Lengths.of
    monkeypatch.setattr(Lengths, "of", lambda *given: built.append(given) or build(*given))
    samples = [dated(f"{year}-0{month}-01") for year in range(2010, 2016) for month in (1, 7)]
    assert assess(samples).trend
    assert len(built) == len(samples)


def test_the_methods_on_offer_are_the_catalogues():
    offered = [entry.name for entry in CATALOGUE.values() if entry.assesses]
    example = CATALOGUE["assessment"].example
    assert compute("assessment", example | {"methods": offered}).stocks[0].results
    assert "'lbspr'" in refusal("assessment", example | {"methods": ["cohort"]}).detail


def test_too_many_plotted_points_are_refused_before_any_work(client):
    wide = {"sample": classes(1, 0.05, [1, 1], lengths=[1, 99])}
    stock = {"name": "s", "growth": GROWTH, "samples": [wide] * 210}
    answer = client.post("/v1/assessments", json={"stocks": [stock]})
    assert (answer.status_code, answer.json()["code"]) == (422, "limit_exceeded")
    assert "Classes times samples" in answer.json()["detail"]


def test_so_they_are_if_growth_is_yet_to_be_estimated(client):
    wide = {"sample": classes(1, 0.05, [1, 1], lengths=[1, 99])}
    aged = {"ages": [1, 2, 3, 4, 5, 6], "lengths": [18, 33, 45, 55, 63, 70]}
    stock = {"name": "s", "aged_fish": aged, "samples": [wide] * 210}
    answer = client.post("/v1/assessments", json={"stocks": [stock]})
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


def test_a_lone_sample_gets_the_interval_that_it_has_alone():
    for row in assess([{"sample": GOATFISH["sample"]}], growth=GOATFISH["growth"]).results:
        alone = on_lengths(
            row.method, GOATFISH["sample"], GOATFISH["growth"], bootstrap={"resamples": 200}
        )
        assert row.result.estimates == alone.estimates
        assert "lc" in row.result.used.automatic


def test_an_lc_chosen_from_several_samples_is_listed_and_varies_in_the_resamples():
    small = classes(6, 1, np.round(np.array(GOATFISH["sample"]["counts"]) / 12))
    years = [{"labels": {"year": year}, "sample": small} for year in (2020, 2021)]
    chosen = assess(years, ["beverton-holt"], growth=GOATFISH["growth"])
    held = assess(years, ["beverton-holt"], growth=GOATFISH["growth"], lc=chosen.lc)
    first, second = chosen.results[0].result, held.results[0].result
    assert (first.used.automatic, second.used.automatic) == (["lc"], [])
    assert first.estimates["z"].value == second.estimates["z"].value
    assert width(first.estimates["z"]) > width(second.estimates["z"])


@pytest.mark.parametrize("step", [4, 5, 10])
def test_a_chosen_lc_suits_each_samples_own_rounding(step):
    fish = [Stock(l95=42).catch(np.random.default_rng(seed), 3000) for seed in range(4)]
    rounded = [each.round(1) for each in fish[:3]] + [step * (fish[3][:500] / step).round()]
    years = [
        {"labels": {"year": 2000 + i}, "sample": {"lengths": list(each)}}
        for i, each in enumerate(rounded)
    ]
    rows = assess(years, ["beverton-holt"]).results
    assert not any("rounded_lengths" in codes(row.result) for row in rows)


def test_a_year_with_two_trips_borrows_how_trips_differ():
    def year(number, trips):
        rng = np.random.default_rng(number)
        lengths, clusters = by_trips(rng, lambda n: Stock().catch(rng, n), trips, 50)
        return {
            "labels": {"year": number},
            "sample": {"lengths": list(lengths), "clusters": clusters},
        }

    years = [year(2000 + i, 2) for i in range(120)]
    rows = [row.result for row in assess(years, ["beverton-holt"], lc=35).results]
    found = [result.estimates["z"] for result in rows]
    assert sum(covers(z, 0.6) for z in found) >= stats.binom.ppf(0.001, 120, 0.92)
    assert np.median([(z.upper or np.inf) / (z.lower or 1e-9) for z in found]) < 4
    assert "all the stock's samples" in rows[0].warnings[0].message


def test_strays_and_plus_groups_sway_neither_lc_nor_the_trend():
    years, methods = steady_years([2] * 8), ["beverton-holt", "gedamke-hoenig"]
    counts = np.array(years[0]["sample"]["counts"])
    stray = classes(30, 2, [*counts, 1], lengths=[*range(30, 100, 2), 998])
    lumped = classes(30, 2, [*counts[:12], counts[12:].sum()], plus_group=True)
    spoilt = [
        each | {"sample": sample}
        for each, sample in zip(years, [stray] * 4 + [lumped] * 4, strict=True)
    ]
    good, mixed = assess(years, methods), assess(spoilt, methods)
    assert mixed.lc == good.lc
    assert [p.z.value for p in mixed.trend.periods] == pytest.approx(
        [0.6] * len(mixed.trend.periods), rel=0.02
    )


@pytest.mark.parametrize("label", ["54+", ">52", ">=54"])
def test_a_files_open_class_is_a_plus_group(label):
    counts = steady_years([2])[0]["sample"]["counts"]
    rows = [f"{30 + 2 * i},{count}" for i, count in enumerate(counts[:12])]
    text = "\n".join(["lower length (cm),count", *rows, f"{label},{sum(counts[12:])}"])
    request = request_from_file(
        text.encode(), "f.csv", FileAssessmentOptions(growth=GROWTH, bootstrap=None)
    )
    for row in CATALOGUE["assessment"].run(request).stocks[0].results:
        assert row.result.estimates["z"].value == pytest.approx(0.6, rel=0.1)
