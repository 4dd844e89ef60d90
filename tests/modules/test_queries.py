import dataclasses
import json
import math
import random

import igraph
import networkx as nx
import pandas as pd
import pytest

import motifplug as mp
from motifplug._base.errors import InternalError
from motifplug._modules.check import checked_witness
from motifplug._modules.instance import Tree
from motifplug._modules.problem import ModuleProblem
from motifplug._runtime.run import Run

pytestmark = pytest.mark.filterwarnings("error")
SCORES = {"a": 2, "hub": -1, "b": -3, "c": 4, "d": -1, "x": 1, "y": -2}


@pytest.fixture
def graph():
    graph = nx.Graph()
    edges = [("a", "hub", 2), ("b", "hub", 2), ("c", "hub", 2), ("a", "b", 3.5), ("b", "c", 3.5)]
    graph.add_weighted_edges_from([*edges, ("c", "d", 9), ("x", "y", 1)])
    nx.set_node_attributes(graph, SCORES, "z")
    return graph


@pytest.fixture(scope="module")
def hard():
    """A hypercube with every other node as a terminal, which no solver closes soon."""
    cube = nx.convert_node_labels_to_integers(nx.hypercube_graph(8))
    return mp.pull(cube), [node for node in cube if node.bit_count() % 2]


def test_all_kinds_of_graph_give_the_same_modules(graph):
    named = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    for source in graph, named, mp.pull(graph, weight="weight"):
        assert mp.steiner_tree(source, ["a", "b", "c"], "weight").witness.cost == 6
        assert mp.prize_tree(source, {"a": 10, "b": 10, "d": 5}, "weight").witness.cost == 8.5
        assert mp.heaviest_subgraph(source, pd.Series(SCORES)).witness.cost == -5
    assert mp.heaviest_subgraph(graph, "z").witness.cost == -5
    assert mp.heaviest_subgraph(named, "z").witness.cost == -5


def test_carried_weights_count_unless_they_are_turned_off(graph):
    pulled = mp.pull(graph, weight="weight")
    assert mp.steiner_tree(pulled, ["a", "b", "c"]).witness.cost == 6
    assert mp.steiner_tree(pulled, ["a", "b", "c"], weight=False).witness.cost == 2
    assert mp.steiner_tree(graph, ["a", "b", "c"]).witness.cost == 2


def test_a_confidence_prefers_reliable_edges():
    graph = nx.Graph([("a", "b", {"p": 0.5}), ("a", "m", {"p": 0.9}), ("m", "b", {"p": 1.0})])
    best = mp.steiner_tree(graph, ["a", "b"], mp.Confidence("p")).witness
    assert best.roles == {"a": "terminal", "m": None, "b": "terminal"}
    assert best.cost == pytest.approx(-math.log(0.9))


def test_an_edge_of_a_directed_graph_is_its_lightest_arc():
    graph = nx.MultiDiGraph()
    graph.add_weighted_edges_from([("a", "b", 5), ("b", "a", 1), ("c", "b", 2), ("c", "c", 0)])
    best = mp.steiner_tree(graph, ["a", "c"], "weight").witness
    assert (set(best.edges), best.cost) == ({("b", "a"), ("c", "b")}, 3)


def test_a_tree_avoids_excluded_nodes(graph):
    assert mp.steiner_tree(graph, ["a", "b", "c"], "weight", exclude=["hub"]).witness.cost == 7
    assert mp.heaviest_subgraph(graph, "z", exclude=["c"]).witness.nodes == ("a",)
    assert mp.prize_tree(graph, {"a": 3, "b": 2}, exclude=["a"]).witness.cost == 3
    assert not mp.heaviest_subgraph(graph, "z", exclude=list(graph))


def test_unknown_names_are_listed_and_left_out(graph):
    with pytest.warns(mp.MotifplugWarning, match="lacks 2 of the keys in terminals: 'TP53', 'B'"):
        assert mp.steiner_tree(graph, ["a", "TP53", {"B", "b"}, "a"]).witness.cost == 1
    with pytest.warns(mp.MotifplugWarning, match="in prizes: 'TP53'"):
        assert mp.prize_tree(graph, {"a": 1, "TP53": 5}).witness.cost == 0


def test_terminals_that_are_cut_off_are_named(graph):
    with pytest.warns(mp.MotifplugWarning, match="joins the other terminals to 'x', 'y'$"):
        result = mp.steiner_tree(graph, ["x", "a", "b", "c", "y"])
    assert (result.status, result.complete) == ("absent", True)
    with pytest.warns(mp.MotifplugWarning, match="to 'd', without the excluded nodes"):
        assert not mp.steiner_tree(graph, ["a", "b", "d"], exclude=["c"])


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda g: mp.steiner_tree(g, []), "terminals is empty"),
        (lambda g: mp.steiner_tree(g, "ab"), "takes a list of nodes"),
        (lambda g: mp.steiner_tree(g, ["HUB"]), "did you mean 'hub'"),
        (lambda g: mp.steiner_tree(g, ["a", set()]), "an empty set"),
        (lambda g: mp.steiner_tree(g, ["a", "b"], exclude=["a"]), "both terminals and exclude"),
        (lambda g: mp.steiner_tree(g, ["a", "b"], limit=2), "'limit' does not apply"),
        (lambda g: mp.prize_tree(g, {"a": -1}), "'a' the value -1, and a prize cannot be negative"),
        (lambda g: mp.prize_tree(g, {"a": math.nan}), "'a' the value NaN"),
        (lambda g: mp.prize_tree(g, {"a": 1}, root="q"), "root names 'q'"),
        (lambda g: mp.prize_tree(g, {"a": 1}, method="subsets"), "no method 'subsets'"),
        (lambda g: mp.prize_tree(g, ["a"]), "must be a mapping"),
        (lambda g: mp.heaviest_subgraph(g, {"a": math.inf}), "not a finite number"),
        (lambda g: mp.heaviest_subgraph(g, {"a": "2"}), "'a' the value '2'"),
        (lambda g: mp.heaviest_subgraph(g, pd.Series([1, 2], ["a", "a"])), "both 1 and 2"),
        (lambda g: mp.heaviest_subgraph(g, "zz"), "no node has the attribute 'zz'"),
    ],
)
def test_bad_input_names_its_cause(graph, ask, message):
    with pytest.raises(mp.InputError, match=message):
        ask(graph)


@pytest.mark.parametrize(("value", "message"), [(-1, "not negative"), (math.nan, "NaN")])
def test_a_bad_number_in_the_graph_is_an_error(graph, value, message):
    graph["a"]["b"]["weight"], graph.nodes["d"]["z"] = value, math.nan
    with pytest.raises(mp.InputError, match=message):
        mp.steiner_tree(graph, ["a", "c"], "weight")
    with pytest.raises(mp.InputError, match="'d' the value NaN"):
        mp.heaviest_subgraph(graph, "z")


@pytest.mark.parametrize(
    ("tree", "fault"),
    [
        (Tree([0, 2], []), "size of no tree"),
        (Tree([0, 3], [(0, 3)]), "an edge that is none"),
        (Tree([0, 2], [(0, 2)]), "misses a terminal"),
        (Tree([0, 1, 3], [(0, 1), (1, 3)]), "excluded"),
        (Tree([0, 2, 3], [(0, 2), (2, 0)]), "not a tree"),
    ],
)
def test_the_checker_refuses_a_wrong_tree(graph, tree, fault):
    with Run("steiner_tree", {"exclude": ["hub"]}) as run:
        problem = ModuleProblem.of_terminals(graph, ["a", "c"], None, run)
    with pytest.raises(InternalError, match=fault):
        checked_witness(problem, tree)


def test_the_bound_is_printed_stored_and_asked_again(graph):
    result = mp.steiner_tree(graph, ["a", {"b"}, "c"], "weight", seed=1)
    assert "weight: 6; lower bound: 6" in str(result)
    unproven = dataclasses.replace(result, complete=False, lower_bound=4.5)
    assert "lower bound: 4.5 (gap 25.00%)" in str(unproven)
    assert "certain" not in str(unproven)
    assert mp.Result.from_dict(json.loads(json.dumps(unproven.to_dict()))) == unproven != result
    mp.annotate(graph, result, "module")
    assert mp.load(graph, "module").lower_bound == 6
    assert mp.check(graph, "module")
    graph["a"]["hub"]["weight"] = 8
    assert not mp.check(graph, "module")
    assert mp.refresh(graph, "module").lower_bound == 7


def test_check_sees_a_changed_score(graph):
    mp.annotate(graph, mp.heaviest_subgraph(graph, "z"), "active")
    assert mp.check(graph, "active")
    graph.nodes["hub"]["z"] = -9
    assert mp.check(graph, "active").problems == ["the cost was -5, and by 'z' is now 3"]
    assert mp.refresh(graph, "active").witness.cost == -4


def test_a_module_is_drawn(graph, tmp_path):
    pytest.importorskip("matplotlib")
    mp.draw(graph, mp.steiner_tree(graph, ["a", "b", "c"], "weight"), tmp_path / "tree.svg")
    assert "hub" in (tmp_path / "tree.svg").read_text()


def test_a_timeout_keeps_the_tree_and_the_bound_and_progress_shows_the_gap(hard):
    seen = []
    result = mp.steiner_tree(*hard, exact=True, timeout=0.5, progress=seen.append)
    assert (result.status, result.complete) == ("timeout", False)
    assert len(hard[1]) <= result.lower_bound < result.witness.cost
    assert any("gap" in progress.stage for progress in seen)


def test_ctrl_c_stops_a_proof(hard):
    def interrupt(progress):
        if "gap" in progress.stage:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        mp.steiner_tree(*hard, exact=True, progress=interrupt)


@pytest.mark.parametrize("method", ["auto", "search", "subsets"])
def test_past_the_memory_limit_the_best_so_far_comes_back(hard, method, monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "1M")
    result = mp.steiner_tree(*hard, exact=True, method=method, timeout=60)
    assert (result.status, result.complete) == ("found", False)
    assert len(hard[1]) <= result.lower_bound < result.witness.cost


def test_a_seed_repeats_an_unproven_tree(hard, monkeypatch):
    monkeypatch.setattr("motifplug._modules.engines.question.LEAST_STEPS", 10**7)
    first, second = (mp.steiner_tree(*hard, seed=5) for _ in range(2))
    assert first == second
    assert (first.status, first.complete) == ("found", False)


def test_explain_names_the_engine_and_what_is_left(graph, hard):
    assert mp.explain(mp.steiner_tree, graph, ["a"]).method == "reductions"
    plan = mp.explain(mp.steiner_tree, *hard)
    assert (plan.method, plan.nodes, plan.edges_left) == ("search", 256, 1024)
    assert mp.explain(mp.steiner_tree, *hard, method="subsets").method == "subsets"


@pytest.mark.parametrize("seed", range(12))
def test_the_engines_agree_on_grids_and_with_unaffordable_prizes(seed):
    rng = random.Random(seed)
    grid = nx.grid_2d_graph(14, 14)
    for u, v, values in grid.edges(data=True):
        values["weight"] = [5 if u[0] == v[0] else 13, rng.randint(0, 9), rng.random()][seed % 3]
    terminals = rng.sample(list(grid), 14)
    costs = [
        mp.steiner_tree(grid, terminals, "weight", True, method="search").witness.cost,
        mp.steiner_tree(grid, terminals, "weight", True, method="subsets").witness.cost,
        mp.prize_tree(grid, dict.fromkeys(terminals, 1e4), "weight", exact=True).witness.cost,
    ]
    assert costs == pytest.approx([costs[0]] * 3, rel=1e-10)


def test_a_batch_joins_each_gene_set_and_can_be_asked_again(graph, tmp_path):
    (tmp_path / "sets.gmt").write_text("three\t\ta\tb\tc\tTP53\npair\t\ta\thub\n")
    with pytest.warns(mp.MotifplugWarning, match="1 of 2 motifs named keys that no node has"):
        screen = mp.batch(graph, tmp_path / "sets.gmt", mp.steiner_tree, weight="weight")
    table = screen.to_pandas()
    assert table[["motif", "cost", "lower_bound"]].values.tolist() == [
        ["pair", 2, 2],
        ["three", 6, 6],
    ]
    assert table.note[1] == "the graph lacks TP53"
    mp.annotate(graph, screen, "screen")
    mp.annotate(graph, screen.results["pair"], "pair")
    assert mp.check(graph, "screen")
    graph["a"]["hub"]["weight"] = 1
    assert mp.refresh(graph, "pair").witness.cost == 1
    with pytest.warns(mp.MotifplugWarning):
        assert mp.refresh(graph, "screen").results["three"].lower_bound == 5
    assert mp.batch(graph, [["a", "c"]], "steiner_tree", weight=False).results["1"].lower_bound == 2
