"""Generate a client from openapi/ with openapi-python-client, and run every example through it."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.support.service import Deployment

SPECIFICATION = Path(__file__).parents[1] / "openapi" / "openapi.json"
CALLS = """
import importlib, sys, typing
from fishmort_client import Client
from fishmort_client.api.catalogue import list_methods

client = Client(sys.argv[1])
methods = list_methods.sync(client=client).methods
for method in methods:
    tag, name = method.route.split("/")[2], method.name.replace("-", "_")
    call = importlib.import_module(f"fishmort_client.api.{tag}.{name}")
    body = typing.get_type_hints(call.sync_detailed)["body"]
    request = (typing.get_args(body) or [body])[0].from_dict(method.example.to_dict())
    answer = call.sync_detailed(client=client, body=request)
    assert answer.status_code == 200 and answer.parsed.method == method.name, answer.content
print(len(methods), "examples answered through the generated client")
"""

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name, Deployment(Path(name)) as service:
        # The generator pins other versions of httpx and typer, so it gets an environment of its
        # own.
        tools, url = Path(name) / "venv" / "bin", str(service.serve("--workers", 0).base_url)
        for command in (
            [sys.executable, "-m", "venv", "venv"],
            [tools / "pip", "install", "--quiet", "openapi-python-client"],
            [
                tools / "openapi-python-client",
                "generate",
                "--meta",
                "none",
                "--path",
                SPECIFICATION,
            ],
            [tools / "python", "-c", CALLS, url],
        ):
            subprocess.run(command, cwd=name, check=True)
