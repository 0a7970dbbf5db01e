"""A program written for the released `app.client`. It must run unchanged on every release.

Its arguments are a service's URL and the goatfish file.
"""

import sys

sys.path.insert(0, ".")

from app.client import (
    Assessment,
    Client,
    Estimate,
    Imported,
    Job,
    Method,
    ProblemError,
    Result,
)

url, file = sys.argv[1:]
growth = {"linf": 23.1, "k": 0.59}

with Client(url, api_key=None, timeout=120, on_progress=lambda job: job.progress) as fishmort:
    methods = {method.name: method for method in fishmort.methods()}
    assert all(isinstance(method, Method) for method in methods.values())
    results = {}
    for name, method in methods.items():
        # Later methods whose `classical.correlation` is a number, where the release has none.
        if name in ("growth-from-ages", "growth-from-tags"):
            continue
        if method.kind == "assessment":
            results[name] = fishmort.assess(method.example)
            continue
        call = fishmort.estimate if method.kind == "estimate" else fishmort.study
        results[name] = call(name, method.example)
        assert isinstance(results[name], Estimate if method.kind == "estimate" else Result)
        assert all(warning.code and warning.message for warning in results[name].warnings)
    trend = results["gedamke-hoenig"]
    assert trend.periods[-1].z.lower < 0.7 < trend.periods[-1].z.upper
    assert round(results["cohort"].periods[0].survivors) == 36788
    assert results["z-on-effort"].years[0].f.value > 0

    imported = fishmort.import_file(file, class_label="lower")
    assert isinstance(imported, Imported)
    sample = imported.samples[0].sample
    assert (imported.layout, sum(sample.counts)) == ("count-rows", 3816)
    request = {"growth": growth, "sample": sample.model_dump(exclude_none=True)}
    curve = fishmort.estimate("length-catch-curve", request)
    assert curve.estimates["z"].lower < curve.estimates["z"].value < curve.estimates["z"].upper
    assert (curve.used.automatic, curve.interval.sources[0]) == (["range"], "fish")
    assert any(point.used for point in curve.fit.points)
    assert fishmort.render(curve).startswith("<svg")

    years = [{"labels": {"year": year}, "sample": request["sample"]} for year in range(2010, 2017)]
    stock = {
        "name": "goatfish",
        "growth": growth,
        "natural_mortality": {"value": 1.2, "cv": 0.2},
        "maturity": {"l50": 12.5, "l95": 15},
        "samples": years,
    }
    series = fishmort.assess({"stocks": [stock], "bootstrap": {"resamples": 50}})
    assert series.stocks[0].trend.periods[0].z.value > 0
    assert series.stocks[0].inputs.growth.linf == 23.1
    assessment = fishmort.assess_file(file, {"growth": growth, "class_label": "lower"})
    assert isinstance(assessment, Assessment)
    assert {"beverton-holt", "powell-wetherall"} < {r.method for r in assessment.stocks[0].results}
    assert fishmort.render(assessment, "text/csv").startswith("stock,method,z,z_se,z_lower,z_upper")

    job = fishmort.submit(methods["length-catch-curve"].route, request, idempotency_key=None)
    assert isinstance(job, Job)
    assert fishmort.result(job.id) == curve
    assert fishmort.job(job.id).status == "successful"
    assert job.id in [each.id for each in fishmort.jobs()]
    fishmort.delete(job.id)

    try:
        fishmort.estimate("beverton-holt", request | {"lc": 30})
    except ProblemError as error:
        assert (error.status, error.code) == (422, "length_above_linf")
        assert (error.errors[0].pointer, error.errors[0].detail) == ("/lc", error.detail)
    else:
        raise AssertionError("an Lc above L∞ was taken")

print(sys.modules["app"].__file__)
