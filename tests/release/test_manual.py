"""The manual's code runs, each page from top to bottom, and its links lead somewhere."""

import doctest
import re
import shutil
import sys

import pytest

import motifplug as mp
from tests.conftest import ROOT

PAGES = {str(p.relative_to(ROOT)): p for p in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]}
BLOCK = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("name", sorted(n for n in PAGES if BLOCK.search(PAGES[n].read_text())))
def test_a_pages_code_runs(name, request, tmp_path, monkeypatch):
    text = PAGES[name].read_text()
    if any("NEO4J_URI" in code for code in BLOCK.findall(text)):
        request.getfixturevalue("neo4j_environment")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "manual"}
    for block in BLOCK.finditer(text):
        in_place = "\n" * text.count("\n", 0, block.start(1)) + block[1]
        exec(compile(in_place, PAGES[name], "exec"), namespace)


@pytest.mark.parametrize("name", mp.__all__)
def test_a_public_name_has_a_docstring_whose_examples_run(name):
    value = getattr(mp, name)
    assert value.__doc__
    runner = doctest.DocTestRunner()
    for examples in doctest.DocTestFinder().find(value, name, globs={}):
        runner.run(examples, out=sys.stderr.write)
    assert runner.failures == 0


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", sorted(PAGES))
def test_a_pages_links_lead_somewhere(name):
    page = PAGES[name]
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = PAGES["README.md"].read_text()
    assert [name for name in PAGES if name != "README.md" and name not in readme] == []
