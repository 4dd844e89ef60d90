"""The reductions, the choice of engine, explain, seeds, timeouts and the checker."""

import os
import signal
import threading
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import motifplug as mp
from benchmarks.motif_graphs import with_motif, with_planted_motif, without_motif
from motifplug._base.errors import InternalError
from motifplug._motifs.check import check_weight, check_witness
from motifplug._motifs.motif import Motif
from motifplug._motifs.problem import MotifProblem
from motifplug._motifs.reductions import reduce
from motifplug._runtime.run import Run
from tests.conftest import best_so_far


def path_problem(text, motif, **arguments):
    """A path whose nodes have the letters of `text` as colors; a dot is uncolored."""
    colors = {node: letter for node, letter in enumerate(text) if letter != "."}
    run = Run("test", {})
    graph = nx.path_graph(len(text))
    nx.set_edge_attributes(graph, 2, "weight")
    return MotifProblem.of(graph, Motif.parse(list(motif)), run, colors, **arguments), run


@pytest.mark.parametrize(
    ("text", "motif", "arguments", "left"),
    [
        (".ab.", "ab", {}, [1, 2]),
        ("aa.ab", "ab", {}, [3, 4]),
        ("aaaab", "ab", {}, [3, 4]),
        (".a.b..a", "ab", {"gaps": 1}, [1, 2, 3]),
        ("ababab", "ab", {"include": [0]}, [0, 1]),
        ("ab.c", "abc", {"size": 2}, [0, 1]),
    ],
)
def test_the_reductions_drop_what_no_occurrence_needs(text, motif, arguments, left):
    problem, run = path_problem(text, motif, **arguments)
    assert reduce(problem.instance, run).kept.tolist() == left


def test_a_graph_that_nothing_shrinks_is_not_copied():
    problem, run = path_problem("abab", "ab")
    assert reduce(problem.instance, run).instance is problem.instance


@pytest.fixture(scope="module")
def hard():
    """Absent, and far too much for the search."""
    case = without_motif(20_000, 7)
    return case.pulled(), case.motif


def test_auto_settles_a_common_motif_by_search_and_is_certain():
    case = with_motif(20_000, 12)
    result = mp.find_motif(case.pulled(), case.motif)
    assert (result.status, result.method, result.error_bound) == ("found", "search", 0)


def test_auto_hands_a_hard_question_to_the_sieve(hard):
    result = mp.find_motif(*hard, seed=1, error=1e-3)
    assert (result.status, result.method) == ("absent", "sieve")
    assert 0 < result.error_bound <= 1e-3


def test_auto_without_error_is_certain():
    case = without_motif(1500, 5)
    result = mp.find_motif(case.pulled(), case.motif, error=0)
    assert (result.status, result.error_bound) == ("absent", 0)


def test_auto_goes_on_searching_if_the_other_engines_do_not_fit(monkeypatch):
    case = without_motif(1500, 5)
    graph = case.pulled()
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "2K")
    result = mp.find_motif(graph, case.motif)
    assert (result.status, result.method) == ("absent", "search")


def test_auto_lists_the_same_occurrences_as_the_search_across_a_handover():
    case = with_planted_motif(4000, 4)
    graph = case.pulled()
    auto, search = (
        mp.find_motif(graph, case.motif, limit=None, method=method, seed=1)
        for method in ("auto", "search")
    )
    assert auto
    assert {w.nodes for w in auto.witnesses} == {w.nodes for w in search.witnesses}


@pytest.mark.parametrize("call", [mp.find_motif, mp.max_motif, mp.closest_motif])
def test_a_seed_fixes_the_witnesses_whatever_the_threads_or_timeout(call):
    case = with_planted_motif(10_000, 6)
    graph = case.pulled()
    first = call(graph, case.motif, limit=3, seed=5, threads=1)
    assert call(graph, case.motif, limit=3, seed=5, threads=2, timeout=600) == first


def test_explain_names_the_engine_that_then_runs(hard):
    plan = mp.explain(mp.find_motif, *hard)
    assert (plan.method, plan.nodes, plan.nodes_left) == ("sieve", 20_000, 20_000)
    assert plan.seconds > 0
    assert plan.memory > 0
    assert "20,000 nodes" in str(plan)
    assert mp.explain("find_motif", *hard, method="search").seconds is None


@pytest.mark.parametrize("method", ["auto", "search", "sieve", "color-coding", "tree"])
@pytest.mark.parametrize(
    "query",
    ["find_motif", "max_motif", "closest_motif", "lightest_motif", "min_components", "motif_nodes"],
)
def test_explain_says_what_the_reductions_leave(query, method):
    graph = nx.path_graph(6)
    nx.set_edge_attributes(graph, 1, "weight")
    plan = mp.explain(query, graph, ["a", "b"], color={0: "a", 1: "b", 4: "b"}, method=method)
    assert (plan.query, plan.method) == (query, "search" if method == "auto" else method)
    assert (plan.nodes, plan.edges, plan.nodes_left, plan.edges_left) == (6, 5, 2, 1)


def test_explain_says_when_no_engine_is_needed():
    plan = mp.explain(mp.find_motif, nx.path_graph(3), ["a", "b"], color={0: "a", 2: "b"})
    assert (plan.method, plan.nodes_left) == ("reductions", 0)


def test_explain_refuses_what_is_not_a_query():
    with pytest.raises(mp.InputError, match="did you mean 'find_motif'"):
        mp.explain("find_motiv", nx.Graph(), ["a"])
    with pytest.raises(mp.InputError, match="a query first"):
        mp.explain(nx.Graph(), ["a"])


@pytest.fixture(scope="module")
def endless():
    """Absent, with near misses everywhere, and out of every engine's reach."""
    case = without_motif(20_000, 22)
    weights = np.random.default_rng(1).integers(1, 9, len(case.edges))
    return mp.ColoredGraph.from_edges(case.edges, case.colors, weights), case.motif


@pytest.mark.parametrize("method", ["auto", "search", "sieve"])
def test_a_timeout_is_never_absent(endless, method):
    result = mp.find_motif(*endless, method=method, timeout=0.1)
    assert (result.status, result.complete, result.witnesses) == ("timeout", False, ())


@pytest.mark.parametrize(
    ("call", "arguments"),
    [
        (mp.find_motif, {"gaps": 3}),
        (mp.max_motif, {}),
        (mp.closest_motif, {}),
        (mp.closest_motif, {"size": 22}),
        (mp.lightest_motif, {"gaps": 3}),
        (mp.min_components, {}),
    ],
)
def test_a_timeout_returns_the_best_so_far(endless, call, arguments):
    result = best_so_far(call, *endless, **arguments, seed=1)
    assert (result.status, result.complete) == ("timeout", False)
    assert len(result.witness.nodes) >= 20


def test_motif_nodes_raises_on_a_timeout(endless):
    with pytest.raises(TimeoutError):
        mp.motif_nodes(*endless, timeout=0.05)


@pytest.mark.parametrize("call", [mp.find_motif, mp.lightest_motif, mp.motif_nodes])
def test_ctrl_c_stops_the_search(endless, call):
    timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        call(*endless, method="search", timeout=60)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"edges": ((0, 1),)}, "number of parts"),
        ({"edges": ((0, 1), (0, 2))}, "not in the graph"),
        ({"edges": ((0, 1), (1, 0))}, "cycle"),
        ({"edges": ((0, 1), (2, 3))}, "leaves it"),
        ({"roles": {0: "b", 1: None, 2: "a"}}, "does not accept"),
        ({"roles": {0: "a", 1: "a", 2: "b"}}, "a gap has a role"),
        ({"slots": [0, -1, 0]}, "twice"),
        ({"slots": [0, 1, -1], "roles": {0: "a", 1: "b", 2: None}}, "lacks the color"),
        ({"most_gaps": 0}, "too many gaps"),
        ({"least_filled": 3}, "too few slots"),
        ({"excluded": (1,)}, "exclude"),
    ],
)
def test_the_checker_rejects_a_damaged_witness(change, fault):
    problem, _ = path_problem("a.b.", "ab", gaps=1)
    witness, slots = problem.witness((0, 1, 2))
    given = {"slots": slots, "least_filled": 2, "most_gaps": 1}
    check_witness(problem, witness, (0, 1, 2), **given)
    witness = replace(witness, **{k: v for k, v in change.items() if k in ("edges", "roles")})
    problem = replace(problem, excluded=change.get("excluded", ()))
    with pytest.raises(InternalError, match=fault):
        check_witness(problem, witness, (0, 1, 2), **{k: change.get(k, given[k]) for k in given})


def test_the_checker_rejects_padding_and_a_wrong_weight():
    problem, _ = path_problem("ab.", "ab", gaps=1, weight="weight")
    witness, slots = problem.witness((0, 1, 2))
    with pytest.raises(InternalError, match="needless gap"):
        check_witness(problem, witness, (0, 1, 2), slots, least_filled=2, most_gaps=1)
    with pytest.raises(InternalError, match="cost"):
        check_weight(problem, replace(witness, cost=3.0), (0, 1, 2))
