"""Patterns of many components: by a largest matching, or by first fit."""

import itertools
import random

import networkx as nx
import pytest

import motifplug as mp
from benchmarks.subgraph_graphs import copies, tiling_in_rows
from motifplug._native.graph.matching import mates
from motifplug._native.runtime.control import Control
from motifplug._subgraphs import matchings
from motifplug._subgraphs.engines.question import Question
from tests.oracles import subgraphs as oracle

EDGE = nx.path_graph(2)


def test_a_matching_is_as_large_as_that_of_networkx():
    for seed in range(400):
        rng = random.Random(seed)
        nodes = rng.randint(2, 60)
        graph = nx.gnm_random_graph(nodes, rng.randint(nodes // 2, 2 * nodes), seed)
        largest, enough = len(nx.max_weight_matching(graph)), rng.choice([nodes, nodes // 3])
        mate = mates(mp.pull(graph)._data.undirected, enough, Control()).tolist()
        pairs = {(u, v) for u, v in enumerate(mate) if u < v}
        assert nx.is_matching(graph, pairs) and all(mate[v] == u for u, v in pairs), seed
        assert len(pairs) == min(largest, enough), seed


def labeled_case(seed):
    rng = random.Random(seed)
    kind = rng.choice([nx.Graph, nx.DiGraph])
    host, pattern = nx.empty_graph(8, nx.DiGraph), nx.empty_graph(6, kind)
    nx.set_node_attributes(host, {v: rng.sample("ab", rng.randint(1, 2)) for v in host}, "color")
    for u, v in rng.sample(list(itertools.product(host, host)), rng.randint(6, 30)):
        host.add_edge(u, v, kind=rng.choice("xxy"))
    colors, ends = rng.choices(["a", "b", None], k=2), rng.sample(range(6), 6)
    for u, v in zip(ends[::2], ends[1::2], strict=True):
        pattern.add_edge(u, v, kind=rng.choice("xxxxxxxxxy"))
        nx.set_node_attributes(pattern, {u: colors[0], v: colors[1]}, "color")
    return host, pattern, {"color": "color", "edge_color": "kind", "exclude": [7] * (seed % 2)}


@pytest.mark.filterwarnings("ignore::motifplug.MotifplugWarning")
def test_edges_with_colors_and_directions_are_placed_as_brute_force_places_them(monkeypatch):
    monkeypatch.setattr(matchings, "_FEWEST_EDGES", 1)
    monkeypatch.setattr(Question, "trial_steps", 0)
    methods = []
    for seed in range(250):
        host, pattern, keywords = labeled_case(seed)
        expected = oracle.mappings(host, pattern, **keywords)
        result = mp.find_subgraph(host, pattern, **keywords)
        assert result.witness.nodes in expected if expected else not result, seed
        assert mp.count_subgraphs(host, pattern, **keywords) == len(expected), seed
        count = mp.count_subgraphs(host, pattern, distinct="copies", **keywords)
        edges = {frozenset((m[p], m[q]) for p, q in pattern.edges) for m in expected}
        if pattern.is_directed():
            assert count == len(edges), seed
        methods.append(result.method)
    assert min(methods.count("matching"), methods.count("reductions")) > 40


def test_a_large_grid_is_covered_by_edges_and_explain_says_how():
    grid, dominoes = nx.grid_2d_graph(50, 50), copies(EDGE, 1250)
    result = mp.find_subgraph(grid, dominoes)
    assert nx.is_perfect_matching(grid, set(result.witness.edges))
    assert result.method == mp.explain(mp.find_subgraph, grid, dominoes).method == "matching"


@pytest.mark.parametrize("part", [EDGE, nx.path_graph(4), nx.cycle_graph(4)])
def test_nothing_with_a_perfect_matching_covers_a_board_that_lacks_four_black_squares(part):
    board = nx.grid_2d_graph(30, 30)
    board.remove_nodes_from([(5, 5), (9, 21), (20, 8), (24, 24)])
    result = mp.find_subgraph(board, copies(part, len(board) // len(part)), timeout=60)
    assert (result.status, result.method) == ("absent", "reductions")


def test_an_odd_cycle_is_refuted_by_the_reductions_only_in_a_host_that_has_none(monkeypatch):
    monkeypatch.setattr(Question, "trial_steps", 0)
    grids = nx.disjoint_union(nx.grid_2d_graph(20, 20), nx.hypercube_graph(6))
    result = mp.find_subgraph(grids, nx.cycle_graph(31), timeout=60)
    assert (result.status, result.method) == ("absent", "reductions")
    grids.add_edge(400, 403)
    assert mp.find_subgraph(grids, nx.cycle_graph(5), timeout=60)
    assert mp.find_subgraph(nx.grid_2d_graph(4, 4), nx.cycle_graph(6), forbid=[(0, 2)])


def test_two_sides_are_found_as_networkx_finds_them():
    graphs = [nx.gnm_random_graph(12, seed % 14, seed) for seed in range(200)]
    answers = [mp.pull(graph)._data.undirected.is_bipartite() for graph in graphs]
    assert answers == list(map(nx.is_bipartite, graphs)) and len(set(answers)) == 2


def test_first_fit_tiles_a_large_grid_within_the_trial():
    plan = mp.explain(mp.find_subgraph, *tiling_in_rows())
    assert "a short trial of the search settles it" in plan.notes


def test_the_last_nodes_of_many_cycles_are_not_left_to_compete_for_hubs(shared):
    host = nx.read_edgelist(shared / "data" / "human" / "edges.tsv")
    many = copies(nx.cycle_graph(3), 150), nx.windmill_graph(60, 5), nx.ring_of_cliques(150, 4)
    for pattern in many:
        witness = mp.find_subgraph(host, pattern, timeout=60).witness
        image = dict(zip(pattern, witness.nodes, strict=True))
        assert len(set(witness.nodes)) == len(pattern)
        assert all(host.has_edge(image[p], image[q]) for p, q in pattern.edges)


def test_a_search_that_starts_by_first_fit_lists_what_brute_force_lists():
    for seed in range(40):
        rng = random.Random(seed)
        host, parts = nx.gnm_random_graph(7, rng.randint(3, 9), seed), [EDGE, nx.path_graph(3)]
        pattern = nx.disjoint_union_all([*rng.choices(parts, k=2), nx.empty_graph(2)])
        if len(pattern) <= len(host):
            expected = oracle.mappings(host, pattern, induced := seed % 4 == 0)
            listed = mp.find_subgraph(host, pattern, induced, limit=None, method="search").witnesses
            assert sorted(witness.nodes for witness in listed) == sorted(expected), seed
