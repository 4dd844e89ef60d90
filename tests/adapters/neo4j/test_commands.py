import json
import os
import pty
import subprocess
import sys
import termios
import time

import pytest
from click.testing import CliRunner

import motifplug as mp
from motifplug._cli import main
from motifplug.adapters._neo4j.importing import import_graph
from tests.adapters.neo4j.helpers import create, dump, open_graph, own_tags


@pytest.fixture
def motifplug(neo4j_environment):
    def run(name, *words, status=0):
        outcome = CliRunner().invoke(main, [name, neo4j_environment.uri, *map(str, words)])
        assert outcome.exit_code == status, outcome.output
        return outcome

    return run


@pytest.fixture
def proteins(sandbox):
    return ["--label", sandbox.name("Protein"), "--relationship", "INTERACTS", "--key", "name"]


@pytest.fixture
def tables(tmp_path):
    (tmp_path / "edges.tsv").write_text("from\tto\tscore\teffect\n007\tNA\t900\tup\nNA\tc\t200\t\n")
    (tmp_path / "nodes.tsv").write_text("node\tcolor\n007\tkinase\nNA\tkinase\nNA\tscaffold\n")
    return [tmp_path / "edges.tsv", "--colors", tmp_path / "nodes.tsv"]


def test_files_are_imported_queried_tagged_and_cleared(sandbox, motifplug, proteins, tables):
    assert "3 nodes and 2 relationships" in motifplug("import", *tables, *proteins).stdout
    assert sandbox.run(
        "MATCH (a:@Protein)-[r]->(b) RETURN a.name, a.color, properties(r), b.name ORDER BY a.name"
    ) == [
        ["007", ["kinase"], {"score": 900, "effect": "up"}, "NA"],
        ["NA", ["kinase", "scaffold"], {"score": 200}, "c"],
    ]
    before, tag = dump(sandbox), sandbox.name("it's")
    found = motifplug("find", *proteins, "kinase", "scaffold", "--tag", tag, "--json")
    assert mp.Result.from_dict(json.loads(found.stdout)) == mp.load(open_graph(sandbox), tag)
    shown = sandbox.run(found.stderr.partition("Browser:")[2])
    assert {a["name"] for a, _, _ in shown} == {"007", "NA"}
    assert tag in motifplug("tags").stdout.splitlines()
    assert tag in json.loads(motifplug("tags", "--json").stdout)
    assert "did you mean" in motifplug("clear", tag + "s").stderr
    motifplug("clear", "--tag", tag)
    assert (own_tags(sandbox), dump(sandbox)) == ([], before)


def test_an_import_never_touches_a_label_in_use(sandbox, motifplug, proteins, tables):
    create(sandbox, "ab")
    before = dump(sandbox)
    assert "already has" in motifplug("import", *tables, *proteins, status=2).stderr
    assert dump(sandbox) == before


def test_a_failed_import_leaves_nothing(sandbox):
    data = mp.ColoredGraph.from_edges([("a", "b")])._data
    staged = "MATCH (n) WHERE any(l IN labels(n) WHERE l ENDS WITH '@Protein') RETURN count(n)"
    with pytest.raises(mp.InputError):
        import_graph(open_graph(sandbox), data.replaced(edge_columns={"bad": [object()]}))
    assert sandbox.run(staged) == [[0]]
    sandbox.run("CREATE (:`MotifImport @Protein` {name: 'left by a killed import'})")
    import_graph(open_graph(sandbox), data)
    assert sandbox.run(staged) == [[2]]


def test_filters_terms_labels_and_queries_have_options(sandbox, motifplug, proteins):
    create(sandbox, "ab", {"a": "x", "b": "y"})
    sandbox.run(
        """MATCH (n:@Protein) SET n.taxon = 9606
        CREATE (n)<-[:ANNOTATES]-(:@Term {id: n.name})-[:IS_A]->(:@Term {id: 'root'})"""
    )
    motifplug("find", *proteins, "--where", "n.taxon = $taxon", "--param", "taxon=9606", "x", "y")
    motifplug("find", *proteins, "--edge-where", "r.score > 1", "x", "y", status=1)
    motifplug("find", *proteins, "--color-by-label", f"{sandbox.name('Protein')}=2")
    terms = ["--via", "ANNOTATES", "--via-direction", "in", "--color", "id", "--ancestors", "IS_A"]
    motifplug("find", *proteins, *terms, "a", "root")
    nodes = f"MATCH (n:{sandbox.name('Protein')}) RETURN n.name AS key, n.color AS color"
    edges = "RETURN 'a' AS source, 'b' AS target"
    motifplug("find", "--nodes-query", nodes, "--edges-query", edges, "x", "y")
    for words in (["--ancestors", "IS_A"], ["--via", "ANNOTATES"], ["--nodes-query", nodes]):
        assert len(motifplug("find", *proteins, *words, "x", status=2).stderr.splitlines()) == 1


@pytest.fixture
def without_password(neo4j_environment, monkeypatch):
    if not neo4j_environment.password:
        pytest.skip("the server has no password")
    monkeypatch.delenv("NEO4J_PASSWORD")
    return neo4j_environment


def test_a_script_without_a_password_is_told_the_variable(without_password, motifplug):
    assert "NEO4J_PASSWORD" in motifplug("tags", status=2).stderr


def test_a_terminal_is_asked_for_the_password_which_is_not_echoed(without_password):
    terminal, device = pty.openpty()
    command = [sys.executable, "-m", "motifplug", "tags", without_password.uri]
    streams = dict.fromkeys(["stdin", "stdout", "stderr"], device)
    with subprocess.Popen(command, start_new_session=True, **streams) as child:
        os.close(device)
        screen = b""
        while b"password for" not in screen or not screen.endswith(b" "):
            screen += os.read(terminal, 1024)
        while echoes(terminal):
            time.sleep(0.01)
        os.write(terminal, f"{without_password.password}\n".encode())
        screen += os.read(terminal, 1024)
        assert child.wait(60) == 0
    os.close(terminal)
    assert without_password.password.encode() not in screen


def echoes(terminal):
    return termios.tcgetattr(terminal)[3] & termios.ECHO


def test_a_tag_is_checked_and_refreshed_in_its_own_scope(sandbox, motifplug, proteins):
    create(sandbox, "ab bc", {"a": "x", "b": "y", "c": "x"})
    tag = sandbox.name("tag")
    motifplug("find", *proteins, "x", "y", "--exclude", "c", "--tag", tag, "--no-matches")
    assert motifplug("check", tag).stdout == "holds\n"
    sandbox.run("MATCH (n:@Protein {name: 'a'}) SET n.color = 'z'")
    report = json.loads(motifplug("check", tag, *proteins, "--json", status=1).stdout)
    assert report == {"holds": False, "problems": ["the node 'a' no longer has the color 'x'"]}
    assert motifplug("refresh", tag, status=1).stdout.startswith("absent")
    motifplug("find", *proteins, "--where", "n.name > 'a'", "x", "y", "--tag", tag)
    assert "--where" in motifplug("check", tag, status=2).stderr


def test_a_batch_is_tagged_with_keys_by_label(sandbox, motifplug, tmp_path):
    create(sandbox, "ab bc", {"a": "x", "b": "y", "c": "z"})
    (tmp_path / "motifs.gmt").write_text("pair\t\tx\ty\napart\t\tx\tz\n")
    label, tag = sandbox.name("Protein"), sandbox.name("tag")
    ran = motifplug("batch", tmp_path / "motifs.gmt", "--label-key", f"{label}=name", "--tag", tag)
    assert {a["name"] for a, _, _ in sandbox.run(ran.stderr.partition("Browser:")[2])} == set("ab")
    stored = mp.load(open_graph(sandbox), tag)
    assert set(stored.results["pair"].witness.nodes) == {(label, "a"), (label, "b")}
    motifplug("check", tag)
