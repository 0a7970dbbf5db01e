"""Assessments of several species, of ages and of mean lengths."""

import json

import numpy as np
import pytest
from scipy.stats import linregress

from app.errors import InputError
from app.figures.formats import CSV, HTML, SVG, render
from app.schemas.parsing import parse
from app.services.catalogue import CATALOGUE
from benchmarks.simulated.stocks import Stock
from benchmarks.support.common import compute, covers
from tests.support import GROWTH, codes, shared

ENTRY = CATALOGUE["assessment"]
RNG = np.random.default_rng(1)
SMALL = {"linf": 25, "k": 0.4}
TWO_SPECIES = "sp_code,species,length\n" + "".join(
    f"{name},{length * scale:.1f}\n"
    for name, scale, fish in (("1,Big one", 1, 900), ("2,Small one", 0.25, 800))
    for length in Stock(l95=42).catch(RNG, fish)
)
# Table 4.4.3.1 of Sparre and Venema (1998), in millions.
WHITING = """age,1974,1975,1976,1977,1978,1979,1980
0,599,239,424,664,685,478,330
1,678,860,431,1004,418,607,288
2,1097,390,1071,532,335,464,323
3,275,298,159,269,203,211,243
4,40,54,75,32,69,86,80
5,6,9,13,18,8,25,31
6,1,8,3,5,5,3,8
7+,6,0,1,0,1,1,1
"""


def assess(text, **options):
    options = parse(
        ENTRY.from_file.options, json.dumps({"bootstrap": {"resamples": 200}} | options).encode()
    )
    return ENTRY.run(ENTRY.from_file.read(text.encode(), "file.csv", options))


@pytest.mark.parametrize("options", [{}, {"group_by": ["none"]}])
def test_several_species_with_one_growth_are_refused(options):
    with pytest.raises(InputError, match=r"Big one \(900 fish\); Small one \(800 fish\)") as caught:
        assess(TWO_SPECIES, growth=GROWTH, **options)
    assert caught.value.code == "several_species"


def test_so_are_their_imported_samples(client):
    samples = client.post("/v1/imports", content=TWO_SPECIES).json()["samples"]
    stock = {"name": "s", "growth": GROWTH, "samples": samples}
    assert (
        client.post("/v1/assessments", json={"stocks": [stock]}).json()["code"] == "several_species"
    )


def test_each_species_gets_its_own_biology():
    biology = {"big one": {"growth": GROWTH}, "Small one": {"growth": SMALL}}
    big, small = assess(TWO_SPECIES, species=biology, methods=["beverton-holt"]).stocks
    # Both have Z/K = 3.
    assert big.results[0].result.estimates["z"].value == pytest.approx(0.6, rel=0.15)
    assert small.results[0].result.estimates["z"].value == pytest.approx(1.2, rel=0.15)
    (picked,) = assess(
        TWO_SPECIES, growth=SMALL, where=["species:Small one"], methods=["beverton-holt"]
    ).stocks
    assert picked.results == small.results
    assert "species_left_out" in codes(assess(TWO_SPECIES, species={"Big one": {}}).stocks[0])
    with pytest.raises(InputError, match="is not among"):
        assess(TWO_SPECIES, species={"cod": {"growth": GROWTH}})


def test_growth_for_a_species_says_that_bare_classes_are_lengths():
    text = "species,year,1,2,3,4,5,6\nShrimp,2020,5,90,60,30,10,2\n"
    biology = {"Shrimp": {"growth": {"linf": 8, "k": 1}}}
    (stock,) = assess(text, species=biology, methods=["beverton-holt"]).stocks
    assert stock.results[0].result.used.linf == 8


def z_of(row):
    return row.result.estimates["z"].value


def test_the_whiting_by_year_on_average_and_by_cohort():
    choices = {"first_age": 3, "age_fit": "least-squares", "methods": ["age-catch-curve"]}
    (stock,) = assess(WHITING, last_age=6, **choices).stocks
    # 1975 is misprinted as 1.16.
    printed = [1.88, 1.26, 1.36, 1.25, 1.33, 1.40, 1.12]
    assert list(map(z_of, stock.results)) == pytest.approx(printed, abs=0.01)
    cohorts = {row.labels["cohort"]: z_of(row) for row in stock.age_tables[0].cohorts}
    underlined = np.log([269, 69, 25, 8])
    assert cohorts[1974] == pytest.approx(-np.polyfit(range(4), underlined, 1)[0])
    assert list(cohorts) == list(range(1970, 1976))
    # For the average, the manual takes 7+ as an ordinary age.
    (stock,) = assess(WHITING.replace("7+", "7"), last_age=7, **choices).stocks
    average = stock.age_tables[0].average.result
    assert average.estimates["z"].value == pytest.approx(1.28, abs=0.005)
    means = np.loadtxt(WHITING.replace("+", "").splitlines()[4:], delimiter=",")[:, 1:].mean(axis=1)
    assert average.classical["z"].se == pytest.approx(linregress(range(5), np.log(means)).stderr)


def test_ages_need_no_choices_and_come_in_every_format():
    result = assess(WHITING)
    assert len({row.method for row in result.stocks[0].results if row.result}) == 4
    assert covers(result.stocks[0].age_tables[0].average.result.estimates["z"], 1.28)
    assert all("1980" in render(result, kind) for kind in (CSV, HTML, SVG))


def test_a_series_is_assessed_as_its_methods_would_alone():
    example = CATALOGUE["mean-length-effort"].example
    rows = zip(*example["series"].values(), example["effort"], strict=True)
    text = "year,mean length (cm),effort\n" + "\n".join(",".join(map(str, row)) for row in rows)
    result = assess(text, growth=GROWTH, lc=35)
    (stock,) = result.stocks
    alone = compute("mean-length-effort", example | {"bootstrap": {"resamples": 200}})
    assert (stock.effort[0].result, stock.effort[1].method) == (alone, "z-on-effort")
    assert stock.trend.periods
    assert all("2010" in render(result, kind) for kind in (CSV, HTML, SVG))
    with pytest.raises(InputError, match="need `lc`"):
        assess(text, growth=GROWTH)


def test_the_goosefish_file_gives_the_published_periods():
    text = shared("data/goosefish.csv").read_text()
    periods = assess(text, growth={"linf": 126, "k": 0.108}, lc=30).stocks[0].trend.periods
    # Gedamke and Hoenig (2006).
    assert [period.z.value for period in periods] == pytest.approx([0.14, 0.31, 0.56], abs=0.03)
