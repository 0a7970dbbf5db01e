from benchmarks.fuzzing import fuzz
from benchmarks.support.service import Deployment


def test_schemathesis_finds_no_fault(tmp_path):
    with Deployment(tmp_path) as deployment:
        run = fuzz(
            deployment.serve("--workers", 0), tmp_path, examples=8, phases="examples,fuzzing"
        )
    assert run.returncode == 0, run.stdout[-5000:]
