"""The scripts in examples/ run as they are, from any folder."""

import runpy
import sys

import pytest

from tests.conftest import ROOT

EXAMPLES = ROOT / "examples"
EXPECTED = {
    "demo.py": "The graph's tags: ['demo']",
    "with_networkx.py": "tagged: ['AKT1', 'AXIN1', 'CSNK1A1', 'GSK3B']",
    "with_igraph.py": "tagged: ['RAF1', 'KSR1', 'MAP2K1']",
    "cross_species_complexes.py": "The best conserved is SCF-Met30",
    "pathway.py": "EGFR > GRB2 > SOS1 > HRAS > RAF1 > MAP2K1 > MAPK1 > ELK1",
    "network_motifs.py": "In the most triangles: ",
    "modules.py": "minus the score: -11.7; lower bound: -11.7",
    "neo4j_in_place.py": "AXIN1",
}


def test_every_example_is_listed_here_and_in_its_readme():
    assert {path.name for path in EXAMPLES.glob("*.py")} == set(EXPECTED)
    assert all(name in (EXAMPLES / "README.md").read_text() for name in EXPECTED)


@pytest.mark.filterwarnings("ignore:.*colors that no node has")
@pytest.mark.parametrize("name", EXPECTED)
def test_an_example_prints_its_answer(name, request, tmp_path, monkeypatch, capsys):
    if "neo4j" in name:
        request.getfixturevalue("neo4j_environment")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", [name])
    runpy.run_path(str(EXAMPLES / name), run_name="__main__")
    assert EXPECTED[name] in capsys.readouterr().out
    assert not list(tmp_path.iterdir())
