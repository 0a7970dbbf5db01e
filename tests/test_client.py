import pytest

from app.client import Client, ProblemError
from app.services.catalogue import CATALOGUE
from app.services.examples import GOATFISH
from benchmarks.support.common import compute
from benchmarks.support.service import Deployment
from tests.support import ROOT

FILE = ROOT / "examples" / "goatfish.csv"


@pytest.fixture
def fishmort(live):
    with Client(str(live.base_url)) as made:
        yield made


def test_results_are_typed_and_equal_the_services(fishmort):
    example = CATALOGUE["gedamke-hoenig"].example
    trend = fishmort.estimate("gedamke-hoenig", example)
    assert trend.periods[-1].z.value == compute("gedamke-hoenig", example).estimates["z"].value
    assert fishmort.render(trend).startswith("<svg")
    assert (
        round(fishmort.study("cohort", CATALOGUE["cohort"].example).periods[0].survivors) == 36788
    )
    assert sum(fishmort.import_file(FILE, class_label="lower").samples[0].sample.counts) == 3816
    assert [method.name for method in fishmort.methods()] == list(CATALOGUE)


def test_a_problem_is_raised(fishmort):
    with pytest.raises(ProblemError, match="below L∞") as caught:
        fishmort.estimate("beverton-holt", GOATFISH | {"lc": 30})
    assert (caught.value.status, caught.value.errors[0].pointer) == (422, "/lc")


def test_it_waits_for_jobs_by_itself(tmp_path):
    heard = []
    with (
        Deployment(tmp_path, direct_seconds=0) as service,
        Client(str(service.serve().base_url), on_progress=heard.append) as fishmort,
    ):
        assessment = fishmort.assess_file(FILE, {"growth": GOATFISH["growth"]})
        assert heard[-1].status == "successful"
        (job,) = fishmort.jobs()
        assert fishmort.result(job.id) == assessment
        fishmort.delete(job.id)
        assert not list(fishmort.jobs())
        with pytest.raises(ProblemError, match="below L∞"):
            fishmort.estimate("beverton-holt", GOATFISH | {"lc": 30})
