from pathlib import Path

import networkx as nx
import pytest


@pytest.fixture(autouse=True)
def patterns(run):
    tables = {
        "triangle": "source target\nx y\ny z\nx z",
        "vee": "source target\nx y\nx z",
        "vee_colors": "node color\nx scaffold\ny kinase\nz kinase",
    }
    for name, text in tables.items():
        Path(f"{name}.tsv").write_text(text.replace(" ", "\t"))


def test_subgraph_finds_the_triangle_once_for_each_mapping_or_node_set(run):
    assert run("subgraph edges.tsv triangle.tsv --limit all --json").node_sets == [set("bcd")] * 6
    assert len(run("subgraph edges.tsv triangle.tsv --limit all --distinct --json").node_sets) == 1


@pytest.mark.parametrize(
    ("options", "count"),
    [
        ("", 14),
        ("--induced", 8),
        ("--directed", 2),
        ("--directed --undirected-pattern", 14),
        ("--exclude b", 2),
        ("--pattern-colors vee_colors.tsv", 2),
        ("--method iso-triple", 14),
    ],
)
def test_count_subgraphs_follows_its_options(run, options, count):
    assert run(f"count-subgraphs NET vee.tsv {options}").out == f"{count}\n"


def test_edge_types_of_a_pattern_must_match(run):
    Path("host.tsv").write_text("source\ttarget\teffect\na\tb\tup\nb\tc\tdown\n")
    Path("arc.tsv").write_text("source\ttarget\teffect\nx\ty\tdown\n")
    ran = run("subgraph host.tsv arc.tsv --directed --edge-color effect --limit all --json")
    assert ran.node_sets == [set("bc")]


def test_a_patterns_text_colors_match_a_hosts_integers(run):
    host = nx.path_graph("pqr")
    nx.set_node_attributes(host, {"p": 1, "q": 2, "r": 1}, "color")
    nx.write_graphml(host, "host.graphml")
    Path("numbers.tsv").write_text("node\tcolor\nx\t2\ny\t1\nz\t1\n")
    assert run("count-subgraphs host.graphml vee.tsv --pattern-colors numbers.tsv").out == "2\n"


def test_tree_respects_direction_and_sends_a_cycle_to_subgraph(run):
    assert run("tree edges.tsv vee.tsv --directed --json").node_sets == [set("bcd")]
    ran = run("tree edges.tsv triangle.tsv")
    assert ran.status == 2 and "motifplug subgraph" in ran.err


def test_paths_come_lightest_first_between_their_ends(run):
    ran = run("path NET 2-8 --from a --to-color phosphatase --weight cost --limit 5")
    assert [line.split(maxsplit=2)[1:] for line in ran.out.splitlines()[2:]] == [
        ["4", "a > b > c > d > e"],
        ["7", "a > b > d > e"],
    ]


def test_a_path_may_be_a_sequence_of_slots(run):
    ran = run("path NET scaffold kinase _ phosphatase --directed --json")
    assert ran.json["witnesses"][0]["nodes"] == list("bcde")
    assert run("path NET 6").status == 1


def test_out_trees_and_branchings_count_internal_nodes(run):
    assert run("out-tree edges.tsv 4 --directed").status == 0
    assert run("out-tree edges.tsv 5 --directed").status == 1
    assert run("branching edges.tsv --directed").status == 1
    ran = run("branching edges.tsv --directed --exclude f --exclude g --json")
    assert ran.json["witnesses"][0]["cost"] == 4


def test_isomorphic_answers_by_its_status(run):
    Path("path.tsv").write_text("source\ttarget\np\tq\nq\tr\n")
    assert (ran := run("isomorphic vee.tsv path.tsv")).status == 0 and ran.out == "isomorphic\n"
    assert run("isomorphic vee.tsv path.tsv --directed").status == 1
    assert run("isomorphic vee.tsv triangle.tsv --json").json["isomorphic"] is False


def test_a_written_decomposition_serves_a_later_query(run):
    ran = run("decompose edges.tsv -o net.td --json")
    assert ran.json["width"] == 2 and ["b", "c", "d"] in ran.json["bags"]
    line = "count-subgraphs edges.tsv triangle.tsv --decomposition net.td --method iso-triple"
    assert run(line).out == "6\n"


def test_fragmentation_prints_a_number(run):
    assert run("fragmentation edges.tsv 2").out == "4\n"


@pytest.mark.parametrize(
    "line",
    [
        *(f"{name} NET kinase scaffold" for name in ("find", "max", "closest", "components")),
        *(f"{name} NET kinase scaffold" for name in ("count", "nodes", "significance")),
        "lightest NET kinase scaffold --weight cost",
        *(f"{name} NET vee.tsv" for name in ("tree", "subgraph", "count-subgraphs")),
        "isomorphic edges.tsv edges.tsv",
        *(f"{name} NET 3" for name in ("path", "out-tree", "branching", "fragmentation")),
        "decompose NET",
    ],
)
def test_explain_prints_the_plan_of_every_query(run, line):
    assert run(f"{line} --explain --json").json["nodes"] == 7
    ran = run(f"{line} --explain")
    assert ran.status == 0 and "reduced to" in ran.out
