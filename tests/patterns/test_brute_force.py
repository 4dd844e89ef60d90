"""Conditions and copies on every engine, against trying all mappings."""

import gc
import math
import random

import networkx as nx
import pytest

import motifplug as mp
from motifplug._native.subgraph_search.search import Search
from motifplug._patterns.patterns import pull_pattern_query
from motifplug._runtime.engine import UNLIMITED
from motifplug._runtime.run import Run
from motifplug._subgraphs.engines.question import Goal
from motifplug._subgraphs.instance import Instance
from motifplug._subgraphs.symmetry import symmetry_of
from tests.oracles import subgraphs as oracle
from tests.subgraphs.graphs import (
    METHODS,
    paint,
    random_case,
    random_conditions,
    random_graph,
    shuffled,
    symmetric_case,
)

pytestmark = pytest.mark.filterwarnings("ignore::motifplug.MotifplugWarning")
TREE_METHODS = ("auto", "search", "sieve", "color-coding", "find-tree")


def conditioned(seed, host, pattern, keywords):
    """All arguments, and the mappings that they allow."""
    conditions = random_conditions(random.Random(seed), host, pattern)
    found = oracle.mappings(host, pattern, **keywords)
    kept = oracle.meeting(host, pattern, found, **conditions, edge_color=keywords.get("edge_color"))
    return keywords | conditions, kept


def assert_lists(call, host, pattern, arguments, expected):
    units = {False: tuple, True: frozenset, "copies": lambda nodes: oracle.copy_of(pattern, nodes)}
    for distinct, unit in units.items():
        result = call(host, pattern, distinct=distinct, limit=None, **arguments)
        listed = [witness.nodes for witness in result.witnesses]
        assert expected.issuperset(listed)
        assert len(listed) == len(set(map(unit, listed))) == len(set(map(unit, expected)))
    assert bool(call(host, pattern, **arguments)) == bool(expected)


def assert_agrees(seed, host, pattern, keywords, method):
    arguments, expected = conditioned(seed, host, pattern, keywords)
    arguments["method"] = method
    assert mp.count_subgraphs(host, pattern, **arguments) == len(expected), seed
    copies = {oracle.copy_of(pattern, nodes) for nodes in expected}
    assert mp.count_subgraphs(host, pattern, distinct="copies", **arguments) == len(copies), seed
    if seed % 3 == 0:
        held = mp.count_subgraphs(host, pattern, distinct="copies", per_node=True, **arguments)
        assert held == {node: sum(node in nodes for nodes, _ in copies) for node in host}, seed
    assert_lists(mp.find_subgraph, host, pattern, arguments, expected)
    return len(expected) > len(copies)


@pytest.mark.parametrize("method", METHODS)
def test_any_pattern_meets_its_conditions(method):
    seeds = range(METHODS.index(method), 240, len(METHODS))
    assert sum(assert_agrees(seed, *random_case(seed), method) for seed in seeds) > 3


@pytest.mark.parametrize("method", METHODS)
def test_a_symmetric_pattern_has_each_copy_once(method):
    cases = ((seed, *symmetric_case(seed)) for seed in range(METHODS.index(method), 240, 4))
    small = (case for case in cases if len(case[2]) <= 5 and len(case[1]) <= 10)
    assert sum(assert_agrees(*case, method) for case in small) > 3


@pytest.mark.parametrize("method", TREE_METHODS)
def test_a_tree_meets_its_conditions(method):
    found = 0
    for seed in range(TREE_METHODS.index(method), 200, len(TREE_METHODS)):
        rng, directed = random.Random(seed), seed % 3 == 0
        host = random_graph(rng, 7, 0.4, directed=directed, loops=0.2, parallels=0.2)
        tree = nx.empty_graph(rng.randint(1, 5), nx.DiGraph if directed else nx.Graph)
        tree.add_edges_from(rng.sample([rng.randrange(p), p], 2) for p in range(1, len(tree)))
        paint(rng, host, 0.1), paint(rng, tree, 0.7)
        arguments, expected = conditioned(seed, host, tree, {"color": rng.choice([None, "color"])})
        options = {"method": method, "seed": seed, "threads": 1}
        assert_lists(mp.find_tree, host, tree, arguments | options, expected)
        found += bool(expected)
    assert found > 10


SYMMETRIC = {
    "cycle": (nx.cycle_graph(6), 12),
    "directed cycle": (nx.cycle_graph(5, nx.DiGraph), 5),
    "prism": (nx.circular_ladder_graph(3), 12),
    "three edges": (nx.Graph(["ab", "cd", "ef"]), 48),
    "bow tie": (nx.Graph(["ab", "bc", "ca", "cd", "de", "ec"]), 8),
}


@pytest.mark.parametrize("name", SYMMETRIC)
def test_the_search_itself_visits_each_copy_once(name):
    pattern, order = SYMMETRIC[name]
    host = nx.complete_graph(7, type(pattern))
    for seed in range(4):
        with Run("find_subgraph", {}) as run:
            query = pull_pattern_query(host, shuffled(pattern, seed), run)
        instance = Instance.of(query, run.control)
        object.__setattr__(instance, "floors", symmetry_of(query, run.control).floors)
        search = Search(instance.problem(run.control), run.control, Goal.SOME_MAPPINGS)
        _, nodes = search.advance(UNLIMITED, 10**6)
        assert len(nodes) == len(pattern) * math.perm(7, len(pattern)) // order


@pytest.mark.parametrize(
    "pattern",
    [
        nx.petersen_graph(),
        nx.frucht_graph(),
        nx.hypercube_graph(4),
        nx.balanced_tree(3, 3),
        # Refinement cannot tell their nodes apart.
        nx.disjoint_union_all([nx.cycle_graph(6), nx.cycle_graph(3), nx.cycle_graph(3)]),
        nx.star_graph(60),
    ],
)
def test_a_pattern_is_one_copy_of_itself(pattern):
    assert mp.count_subgraphs(pattern, shuffled(pattern, 1), distinct="copies") == 1


def test_copies_are_counted_without_a_visit_to_each():
    star = nx.star_graph(30)
    assert mp.count_subgraphs(nx.star_graph(60), star, distinct="copies") == math.comb(60, 30)
    halves = {leaf: range(1, 31) if leaf % 2 else range(31, 61) for leaf in range(1, 31)}
    count = mp.count_subgraphs(nx.star_graph(60), star, distinct="copies", where=halves)
    assert count == math.comb(30, 15) ** 2


@pytest.mark.parametrize("call", [mp.find_tree, mp.find_subgraph])
@pytest.mark.parametrize("method", ["auto", "search"])
def test_a_forbidden_pair_cuts_the_search_short(call, method):
    """Testing whole mappings would take 30^12 of them."""
    host, star = nx.complete_graph(30), nx.star_graph(12)
    assert call(host, star, forbid=[(5, 9)], method=method, timeout=30).status == "absent"


def test_the_formulas_count_copies_and_refuse_conditions():
    host, chain = nx.wheel_graph(6), nx.path_graph(3)
    assert mp.count_subgraphs(host, chain, distinct="copies", method="formulas") == 10 + 5 * 3
    with pytest.raises(mp.InputError, match="conditions"):
        mp.count_subgraphs(host, chain, method="formulas", where={1: {0}})


@pytest.mark.parametrize("method", ["auto", "formulas"])
def test_the_formulas_count_around_forbidden_pairs(method):
    for seed in range(60):
        rng = random.Random(seed)
        host = nx.gnp_random_graph(7, 0.45, seed, directed=seed % 2)
        pattern = nx.gnm_random_graph(rng.randint(3, 5), rng.randint(1, 4), seed)
        absent = list(nx.non_edges(pattern))
        forbid = rng.sample(absent, min(len(absent), rng.randint(1, 3)))
        found = oracle.meeting(host, pattern, oracle.mappings(host, pattern), forbid=forbid)
        held = mp.count_subgraphs(host, pattern, forbid=forbid, per_node=True, method=method)
        assert held == {node: sum(node in mapping for mapping in found) for node in host}, seed
        assert mp.count_subgraphs(host, pattern, forbid=forbid, method=method) == len(found), seed


def test_auto_takes_the_formulas_for_a_forbidden_pair_among_hubs():
    host, square = mp.pull(nx.barabasi_albert_graph(3000, 8, seed=1)), nx.cycle_graph(4)
    chords = [(0, 2), (1, 3)]
    assert mp.explain(mp.count_subgraphs, host, square, forbid=chords).method == "formulas"
    assert mp.count_subgraphs(host, square, forbid=chords) == mp.count_subgraphs(host, square, True)


def test_a_long_list_stops_at_its_limit_and_leaves_the_collector_running():
    result = mp.find_subgraph(nx.complete_graph(20), nx.cycle_graph(4), limit=9001)
    assert len(set(result.witnesses)) == len(result.witnesses) == 9001
    assert gc.isenabled()


def test_the_bi_fans_of_the_signalling_network_are_listed_once_each(shared):
    network = mp.read_graph(shared / "data/signalling/edges.tsv", directed=True)
    bi_fan = nx.DiGraph(["ax", "ay", "bx", "by"])
    table = mp.find_subgraph(network, bi_fan, distinct="copies", limit=None).to_pandas(wide=True)
    copies = {(frozenset((a, b)), frozenset((x, y))) for a, x, y, b in table.to_numpy().tolist()}
    assert len(table) == len(copies) == 191_510
    assert mp.count_subgraphs(network, bi_fan, distinct="copies") == 191_510
