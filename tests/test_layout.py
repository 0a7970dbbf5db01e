from collections import Counter

from tests.support import ROOT

MOST_MODULES = 20


def test_no_folder_but_the_estimators_is_a_heap():
    files = (file for top in ("app", "tests", "benchmarks") for file in (ROOT / top).rglob("*.py"))
    sizes = Counter(file.parent.relative_to(ROOT).as_posix() for file in files)
    del sizes["app/estimators"]
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES} == {}
