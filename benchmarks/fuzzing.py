"""Schemathesis against the specification, at length. The tests run it briefly."""

import subprocess
import sys
import tempfile
from pathlib import Path

import httpx

from benchmarks.support.service import Deployment

# Many requests that the schema allows are rightly refused, so acceptance is not checked.
CHECKS = (
    "not_a_server_error,status_code_conformance,"
    "content_type_conformance,response_schema_conformance"
)


def fuzz(
    http: httpx.Client, folder: Path, examples: int, phases: str
) -> subprocess.CompletedProcess:
    command = [
        Path(sys.executable).with_name("schemathesis"),
        *("run", str(http.base_url.join("/openapi.json")), "--seed=1", f"--checks={CHECKS}"),
        *(f"--max-examples={examples}", f"--phases={phases}", "--suppress-health-check=all"),
    ]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


if __name__ == "__main__":
    with (
        tempfile.TemporaryDirectory() as name,
        Deployment(Path(name), max_waiting_jobs=10**6) as service,
    ):
        run = fuzz(
            service.serve("--workers", 0), Path(name), 300, "examples,coverage,fuzzing,stateful"
        )
        print(run.stdout, *(event["exception"] for event in service.events("request raised")))
    sys.exit(run.returncode)
