import math
from pathlib import Path

import networkx as nx
import pytest

import motifplug as mp


def test_find_prints_a_table_of_nodes_and_roles(run):
    ran = run("find NET kinase=2 scaffold")
    assert (ran.status, ran.err) == (0, "")
    assert ran.out.startswith("found: 1 witness")
    rows = {tuple(line.split()[:2]) for line in ran.out.splitlines()}
    assert {("a", "kinase"), ("b", "scaffold"), ("c", "kinase")} <= rows


def test_json_is_the_result_that_python_gives(run):
    ran = run("find NET kinase phosphatase --gaps 2 --limit all --seed 5 --json")
    graph = mp.read_graph("edges.tsv", colors="nodes.tsv")
    expected = mp.find_motif(graph, ["kinase", "phosphatase"], gaps=2, limit=None, seed=5)
    assert mp.Result.from_dict(ran.json) == expected
    assert len(expected.witnesses) == 2


@pytest.mark.parametrize(
    ("line", "nodes", "cost"),
    [
        ("find NET 'ligase|phosphatase' kinase", "fg", 0),
        ("find NET kinase scaffold --include c", "bc", 0),
        ("find NET kinase scaffold --exclude c --method sieve --threads 1", "ab", 0),
        ("find NET kinase=2 scaffold ligase --size 3 --error 0", "abc", 0),
        ("max NET kinase=2 scaffold ligase", "abc", 1),
        ("max NET kinase=2 scaffold phosphatase --gaps 1", "abcde", 0),
        ("closest NET kinase ligase scaffold=2 --substitute inf --exclude a --exclude c", "fg", 2),
        ("lightest NET scaffold phosphatase --gaps 1 --weight cost", "bde", 6),
        ("lightest NET scaffold phosphatase --gaps 1 --weight 3", "bde", 6),
        ("lightest NET kinase ligase --confidence score --scale 1000", "fg", math.log(2)),
        ("components NET kinase ligase phosphatase", "efg", 2),
    ],
)
def test_options_reach_the_query(run, line, nodes, cost):
    ran = run(f"{line} --json")
    assert ran.node_sets == [set(nodes)]
    assert ran.json["witnesses"][0]["cost"] == pytest.approx(cost)


def test_max_overlap_thins_the_list(run):
    assert len(run("find NET kinase scaffold --limit 5 --json").node_sets) == 2
    assert len(run("find NET kinase scaffold --limit 5 --max-overlap 0 --json").node_sets) == 1


@pytest.mark.parametrize("costly", "ac")
def test_role_costs_steer_the_lightest_motif(run, costly):
    Path("roles.csv").write_text(f"node;color;cost\n{costly};kinase;0,5\n")
    ran = run("lightest NET kinase scaffold --weight cost --role-cost roles.csv --json")
    assert ran.node_sets == [set("abc") - {costly}]


def test_plain_values_print_alone_and_none_means_absent(run):
    assert (ran := run("count NET kinase scaffold")).out == "2\n" and ran.status == 0
    assert (ran := run("count NET ligase scaffold")).out == "0\n" and ran.status == 1
    assert run("count NET kinase=2 scaffold --unit trees --json").json["count"] == 1
    assert run("nodes NET kinase scaffold").out == "a\nb\nc\n"
    assert run("nodes NET ligase scaffold --json").json == {"status": "absent", "nodes": []}


def test_significance_is_what_python_gives(run):
    ran = run("significance NET kinase scaffold --samples 20 --seed 3 --json")
    graph = mp.read_graph("edges.tsv", colors="nodes.tsv")
    expected = mp.motif_significance(graph, ["kinase", "scaffold"], samples=20, seed=3)
    assert (ran.json["observed"], ran.json["p_over"]) == (2, expected.p_over)
    assert "p_under" in run("significance NET kinase scaffold --samples 5 --null edges").out


def test_colors_may_hold_spaces_commas_bars_and_equals_signs(run):
    Path("odd.tsv").write_text("node\tcolor\na\tRNA binding, bridging\nb\tpH=7\nc\tsp|P1\n")
    ran = run(
        "find edges.tsv --colors odd.tsv --color-separator '' --json",
        *("RNA binding, bridging=1", r"pH\=7", r"sp\|P1|pH\=7=1"),
    )
    assert ran.node_sets == [set("abc")]


def test_text_matches_integer_colors(run):
    graph = nx.path_graph("xyz")
    nx.set_node_attributes(graph, {"x": 7, "y": 7, "z": 12}, "family")
    nx.write_graphml(graph, "g.graphml")
    ran = run("find g.graphml --color family 7 12 --json")
    assert dict(ran.json["witnesses"][0]["roles"]) == {"y": 7, "z": 12}
    assert ran.err == ""


def test_a_node_may_be_given_by_the_name_that_tables_show(run):
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: "left", 1: "middle", 2: "right"}, "name")
    nx.set_node_attributes(graph, "x", "color")
    nx.write_graphml(graph, "g.graphml")
    assert run("find g.graphml x=2 --include right --json").node_sets == [{"1", "2"}]
    assert run("nodes g.graphml x=2 --exclude left").out == "1\tmiddle\n2\tright\n"


def test_keys_may_come_from_a_file(run):
    Path("hubs.txt").write_text("\ufeffa\r\n\r\nf\r\n", encoding="utf-8")
    assert run("nodes NET kinase --exclude @hubs.txt").out == "c\n"


def test_the_graph_may_come_from_standard_input(run):
    ran = run("count - --colors nodes.tsv kinase scaffold", input=Path("edges.tsv").read_text())
    assert ran.out == "2\n"


def test_reading_options_reach_the_reader(run):
    line = "count edges.tsv --colors nodes.tsv kinase 'scaffold|ligase'"
    assert run(line).out == "3\n"
    assert run(f"{line} --score score --min-score 600").out == "2\n"
    assert run(f"{line} --keep score=500 --columns 1,2 --header yes").out == "1\n"


def test_names_are_not_markup_and_cannot_steer_the_terminal(run):
    graph = nx.Graph([("[bold]x[/bold]", "\x9b2Jy")])
    nx.set_node_attributes(graph, "k", "color")
    nx.write_graphml(graph, "g.graphml")
    ran = run("find g.graphml k=2")
    assert "[bold]x[/bold]" in ran.out and r"\x9b2Jy" in ran.out and "\x9b" not in ran.out


def test_a_command_says_what_it_read_unless_it_prints_json_or_fails(run):
    assert run("count NET kinase scaffold").notes == [
        "read edges.tsv as table, columns 'source' and 'target': "
        "7 nodes, 6 edges, 4 colors on 6 nodes"
    ]
    assert run("count NET kinase scaffold --json").notes == []
    assert run("count NET kinase scaffold --include nobody").notes == []
