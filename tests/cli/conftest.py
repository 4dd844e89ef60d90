import json
import shlex

import pytest
from click.testing import CliRunner

from motifplug._cli import main

# a - b - c - d - e, with the chord b - d and the stray edge f - g
EDGES = "source target cost score\na b 1 900\nb c 1 900\nc d 1 900\nb d 5 100\nd e 1 500\nf g 1 500"
COLORS = "node color\na kinase\nb scaffold\nc kinase\ne phosphatase\nf kinase\ng ligase"


class Ran:
    def __init__(self, outcome):
        self.status, self.out = outcome.exit_code, outcome.stdout
        lines = outcome.stderr.splitlines(keepends=True)
        self.notes = [line.rstrip() for line in lines if line.startswith("read ")]
        self.err = "".join(line for line in lines if not line.startswith("read "))

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def node_sets(self):
        return [set(witness["nodes"]) for witness in self.json["witnesses"]]


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs a command line in a folder with a small network. NET stands for its two files."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "edges.tsv").write_text(EDGES.replace(" ", "\t"))
    (tmp_path / "nodes.tsv").write_text(COLORS.replace(" ", "\t"))

    def run(line, *more, **settings):
        words = shlex.split(line.replace("NET", "edges.tsv --colors nodes.tsv"))
        arguments = [*words, *map(str, more)]
        return Ran(CliRunner().invoke(main, arguments, catch_exceptions=False, **settings))

    return run
