"""One planner serves all families: `explain` shows its plan, and a result names what decided."""

import networkx as nx
import pytest

import motifplug as mp
from benchmarks.motif_graphs import without_motif
from motifplug._runtime.repeats import repeats_for
from tests.trees.cases import hub_graph

APART = {"graph": nx.path_graph(3), "motif": ["a", "b"], "color": {0: "a", 2: "b"}}
GRID = nx.grid_2d_graph(10, 10)


def planned_and_run(call, graph, **arguments):
    arguments["seed"] = 1
    return mp.explain(call, graph, **arguments).method, call(graph, **arguments).method


@pytest.mark.parametrize("method", ["auto", "search", "sieve", "color-coding", "tree"])
def test_a_motif_that_the_reductions_rule_out_names_them(method):
    assert planned_and_run(mp.find_motif, **APART, method=method) == ("reductions",) * 2


@pytest.mark.parametrize(
    ("call", "arguments", "method"),
    [
        (mp.find_path, {"k": 5}, "find-tree"),
        (mp.find_tree, {"pattern": nx.path_graph(4)}, "sieve"),
        (mp.find_subgraph, {"pattern": nx.cycle_graph(3)}, "iso-triple"),
        (mp.internal_out_tree, {"k": 9}, "color-coding"),
    ],
)
def test_a_pattern_that_the_reductions_rule_out_names_them(call, arguments, method):
    both = planned_and_run(call, nx.star_graph(3), **arguments, method=method)
    assert both == ("reductions",) * 2


@pytest.mark.parametrize("method", ["sieve", "color-coding", "find-tree"])
def test_a_path_through_all_nodes_is_credited_to_the_local_search_that_found_it(method):
    assert planned_and_run(mp.internal_out_branching, GRID, method=method) == ("search",) * 2
    assert planned_and_run(mp.internal_out_tree, GRID, k=3, method=method) == (method,) * 2


def test_explain_names_the_engine_that_decides_in_every_family():
    case, hubs = without_motif(5000, 7), hub_graph(2, 40, nx.star_graph(4))
    assert planned_and_run(mp.find_motif, case.pulled(), motif=case.motif) == ("sieve",) * 2
    assert planned_and_run(mp.find_path, hubs, k=12) == ("sieve",) * 2
    assert planned_and_run(mp.find_path, hubs, k=4) == ("search",) * 2
    narrow = {"graph": hub_graph(2, 300, nx.path_graph(2)), "pattern": nx.cycle_graph(8)}
    assert planned_and_run(mp.find_subgraph, **narrow) == ("iso-triple",) * 2


def test_explain_keeps_to_the_plan_however_long_that_would_take():
    case = without_motif(20_000, 30)
    plan = mp.explain(mp.find_motif, case.pulled(), case.motif)
    assert (plan.method, plan.seconds > 86_400) == ("sieve", True)
    assert any("the search goes first" in note for note in plan.notes)


def test_explain_does_not_list_all_the_witnesses():
    plan = mp.explain(mp.find_tree, nx.star_graph(60), nx.star_graph(30), limit=None)
    assert (plan.method, plan.seconds) == ("search", None)


def test_explain_checks_arguments_as_the_query_does():
    with pytest.raises(mp.InputError, match="at most 2"):
        mp.explain(mp.find_motif, APART["graph"], APART["motif"], size=3, color=APART["color"])


def test_counting_by_the_sieve_uses_no_chance():
    colors = dict(enumerate("abc"))
    arguments = {"unit": "trees", "color": colors, "method": "sieve", "error": 0}
    assert mp.count_motif(nx.cycle_graph(3), list("abc"), **arguments) == 3


@pytest.mark.parametrize("miss", [1e-17, 1e-3, 0.5, 0.999])
@pytest.mark.parametrize("error", [1e-30, 1e-9, 0.3])
def test_the_repeats_are_the_fewest_that_meet_the_error(error, miss):
    repeats = repeats_for(error, miss=miss)
    assert miss**repeats <= error * (1 + 1e-9)
    assert miss ** (repeats - 1) > error
    assert miss < 0.1 or repeats_for(error, hit=1 - miss) == repeats
