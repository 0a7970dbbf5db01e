import re
import subprocess
import sys

import pytest

from app.schemas import glossary
from app.settings import Settings
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
ADDRESS = "http://127.0.0.1:8000"


def blocks(language):
    found = (
        block
        for page in PAGES
        for block in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)
    )
    return [block for block in found if ADDRESS in block and "make" not in block]


def run(command, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    return done.stdout + "".join(file.read_text() for file in tmp_path.glob("*.svg"))


@pytest.mark.parametrize("block", blocks("sh"))
def test_each_curl_answers(block, live, tmp_path):
    script = block.replace(ADDRESS, str(live.base_url)).replace(
        "curl ", "curl --fail --noproxy '*' "
    )
    # The worker may be busy with another test's job.
    script = script.replace(
        "sleep 2", f"until curl -s {live.base_url}$job | grep -q successful; do sleep 0.2; done"
    )
    assert re.search(
        r'"estimates"|"samples"|<svg|beverton-holt,3\.', run(["bash", "-ec", script], tmp_path)
    )


def test_the_python_example_runs(live, tmp_path):
    (block,) = blocks("python")
    printed = run([sys.executable, "-c", block.replace(ADDRESS, str(live.base_url))], tmp_path)
    assert float(printed.split()[-1]) == pytest.approx(0.7, abs=0.1)


def test_every_code_and_setting_is_described():
    described = set(re.findall(r"`(\w+)`", "".join(page.read_text() for page in PAGES)))
    codes = {*glossary.WARNINGS, *glossary.ERRORS}
    assert (codes | {name.upper() for name in Settings.model_fields}) - described == set()


def test_the_pages_examples_are_those_of_the_repository():
    for file in (ROOT / "app" / "web" / "examples").iterdir():
        assert file.read_bytes() == (ROOT / "examples" / file.name).read_bytes()


def test_the_worked_example_prints_what_the_page_says(tmp_path):
    page = (ROOT / "docs" / "example.md").read_text()
    command, said = re.findall(r"```\w+\n(.*?)```", page, re.S)
    command = command.replace(".venv/bin/fishmort", f"{sys.executable} -m app")
    printed = " ".join(run(["bash", "-c", command], tmp_path).split())
    assert all(" ".join(part.split()) in printed for part in said.split("…"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists()
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text()) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
