import csv
from pathlib import Path

import pytest

import motifplug as mp
from tests.cli.conftest import run  # noqa: F401

PACE = """SECTION Graph
Nodes 5
Edges 4
E 1 4 2
E 2 4 2
E 3 4 2
E 1 2 5
END

SECTION Terminals
Terminals 3
T 1
T 2
T 3
END

EOF
"""
STEINLIB = '33D32945 STP File, STP Format Version 1.0\n\nSECTION Comment\nName "E 9"\nEND\n\n'
COORDINATES = "SECTION Coordinates\nDD 1 0 0\nEND\nEOF"


def terminals_of(graph):
    return [key for key in graph.keys if "terminal" in graph.colors_of(key)]


@pytest.mark.parametrize(
    "text",
    [PACE, PACE.lower(), PACE.replace("\n", "\r\n"), STEINLIB + PACE.replace("EOF", COORDINATES)],
)
def test_a_steiner_file_carries_its_weights_and_terminals(tmp_path, text):
    (tmp_path / "instance.gr").write_bytes(text.encode())
    graph = mp.read_graph(tmp_path / "instance.gr")
    assert (graph.number_of_nodes(), terminals_of(graph)) == (5, ["1", "2", "3"])
    assert mp.steiner_tree(graph, terminals_of(graph)).witness.cost == 6


def test_a_steiner_file_may_hold_prizes(tmp_path):
    text = PACE.replace("T 1\nT 2\nT 3", "TP 1 9\nTP 2 8.5\nTP 3 1.5")
    (tmp_path / "prizes.stp").write_text(text)
    assert mp.prize_tree(mp.read_graph(tmp_path / "prizes.stp"), "prize").witness.cost == 5.5


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("E 1 2 5\n", "", "line 3: it declares 4 edges and holds 3"),
        ("T 3\n", "", "declares 3 terminals and holds 2"),
        ("E 1 2 5", "E 1 6 5", "line 7: there is no node 6"),
        ("E 1 2 5", "E 1 2", "line 7: 'E 1 2' is cut short"),
        ("E 1 2 5", "E 1 2 x", "line 7"),
        ("E 1 2 5", "E 1 2 -5", "not negative"),
    ],
)
def test_a_damaged_steiner_file_is_refused(tmp_path, old, new, message):
    (tmp_path / "instance.gr").write_text(PACE.replace(old, new))
    with pytest.raises(mp.InputError, match=message):
        mp.read_graph(tmp_path / "instance.gr")


def test_no_part_of_a_steiner_file_passes_for_the_whole(tmp_path):
    for length in range(len("SECTION Graph\n"), len(PACE.strip())):
        (tmp_path / "instance.gr").write_text(PACE[:length])
        with pytest.raises(mp.InputError):
            mp.read_graph(tmp_path / "instance.gr")


def test_pace_instances_have_their_published_optima(shared):
    folder = shared / "data/steiner"
    rows = csv.reader((folder / "optima.tsv").read_text().splitlines()[1:], delimiter="\t")
    easy = [row for row in rows if row[2].startswith("0.0")]
    assert len(easy) > 50
    for name, optimum, _ in easy:
        graph = mp.read_graph(folder / name)
        result = mp.steiner_tree(graph, terminals_of(graph), exact=True, seed=1)
        assert result.lower_bound == result.witness.cost == int(optimum), name


@pytest.mark.parametrize(
    ("line", "cost"),
    [
        ("steiner edges.tsv a e", 3),
        ("steiner edges.tsv a 'e|c' --weight cost --exact", 2),
        ("steiner edges.tsv @list.txt --weight cost", 4),
        ("steiner edges.tsv --terminals list.txt", 3),
        ("steiner edges.tsv --terminals sets.gmt --set near", 1),
        ("steiner edges.tsv --terminals line.txt", 3),
        ("steiner instance.gr", 6),
        ("prize-tree edges.tsv --terminals sets.gmt --set far --prize 2", 2),
        ("prize-tree edges.tsv --node-score prizes.csv --root c --weight cost", 2.5),
        ("heaviest edges.tsv --node-score scores.tsv", -5),
        ("heaviest edges.tsv --colors scores.tsv --color z --node-score z", -5),
    ],
)
def test_a_command_takes_its_nodes_from_lists_sets_and_tables(run, line, cost):  # noqa: F811
    Path("line.txt").write_text("a, b, e\n")
    Path("list.txt").write_text("a\ne\n")
    Path("sets.gmt").write_text("near\t\ta\tb\nfar\t\ta\te\n")
    Path("instance.gr").write_text(PACE)
    Path("prizes.csv").write_text("a,7\ne,0.5\n")
    Path("scores.tsv").write_text("gene\tz\na\t4\nb\t-1\nc\t2\nd\t-3\ne\t1\n")
    ran = run(line, "--json")
    assert (ran.status, ran.err) == (0, "")
    assert ran.json["witnesses"][0]["cost"] == ran.json["lower_bound"] == cost


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("steiner edges.tsv", "give the nodes to join"),
        ("steiner edges.tsv --terminals sets.gmt", "choose one with --set"),
        ("steiner edges.tsv --terminals sets.gmt --set fra", "did you mean 'far'"),
        ("steiner edges.tsv a --set far", "which is missing"),
        ("prize-tree edges.tsv --terminals sets.gmt", "give the prizes"),
        ("heaviest edges.tsv --node-score scores.tsv", "line 2: 'b' has no number"),
        ("heaviest edges.tsv --node-score edges.tsv", "expected two columns"),
        ("heaviest edges.tsv --node-score scores.tsv -o scores.tsv", "scores.tsv"),
    ],
)
def test_a_command_names_what_is_wrong(run, line, message):  # noqa: F811
    Path("sets.gmt").write_text("near\t\ta\tb\nfar\t\ta\te\n")
    Path("scores.tsv").write_text("a\t4\nb\tNA\n")
    ran = run(line)
    assert (ran.status, message in ran.err) == (2, True), ran.err


def test_the_batch_command_joins_every_set(run):  # noqa: F811
    Path("sets.gmt").write_text("near\t\ta\tb\nfar\t\ta\te\n")
    ran = run("batch edges.tsv sets.gmt --query steiner --weight cost --exact -o trees.tsv")
    assert (ran.status, ran.err) == (0, "")
    rows = csv.DictReader(Path("trees.tsv").read_text("utf-8-sig").splitlines(), delimiter="\t")
    assert {row["motif"]: float(row["lower_bound"]) for row in rows} == {"near": 1, "far": 4}
