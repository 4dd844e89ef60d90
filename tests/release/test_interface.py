"""A program written against one release works with every later one."""

import subprocess
import sys

import motifplug as mp
from tests.conftest import ROOT
from tests.release.interface import promises, recorded


def test_nothing_that_was_released_has_changed():
    assert sorted(recorded() - set(promises())) == []


def test_all_that_is_public_is_on_record():
    assert sorted(set(promises()) - recorded()) == [], "run python -m tests.release.interface"


def test_the_manual_names_all_that_is_public():
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    assert [name for name in mp.__all__ if name not in manual] == []


def test_every_module_is_private():
    sources = [*(ROOT / "motifplug").iterdir(), *(ROOT / "adapters").iterdir()]
    assert [path.name for path in sources if not path.name.startswith("_")] == ["py.typed"]


def test_importing_the_package_imports_no_graph_library():
    heavy = {"networkx", "igraph", "neo4j", "matplotlib", "dask", "distributed", "pandas"}
    code = "import sys, motifplug; motifplug.find_motif; print(*sys.modules)"
    assert not heavy & set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
