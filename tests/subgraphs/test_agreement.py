"""Every method against brute force, NetworkX and igraph."""

import math
import random

import igraph as ig
import networkx as nx
import pytest
from networkx.algorithms import isomorphism

import motifplug as mp
from tests.oracles import subgraphs as oracle
from tests.subgraphs.graphs import (
    METHODS,
    partial_k_tree,
    random_case,
    random_graph,
    read_gr,
    symmetric_case,
)

pytestmark = pytest.mark.filterwarnings("ignore::motifplug.MotifplugWarning")


def lad_count(host, pattern, induced, domains=None):
    if host.is_directed():
        convert = ig.Graph.from_networkx
    else:
        convert = lambda graph: ig.Graph.from_networkx(nx.Graph(graph))  # noqa: E731
    found = convert(host).get_subisomorphisms_lad(convert(pattern), domains, induced=induced)
    return len(found)


def networkx_count(host, pattern, induced, node_match=None):
    kind = isomorphism.DiGraphMatcher if host.is_directed() else isomorphism.GraphMatcher
    matcher = kind(host, pattern, node_match)
    found = (
        matcher.subgraph_isomorphisms_iter() if induced else matcher.subgraph_monomorphisms_iter()
    )
    return sum(1 for _ in found)


def test_counts_and_decisions_agree_with_brute_force_in_all_modes():
    present = 0
    for seed in range(1000):
        host, pattern, keywords = random_case(seed)
        expected = oracle.mappings(host, pattern, **keywords)
        present += bool(expected)
        for method in METHODS:
            count = mp.count_subgraphs(host, pattern, method=method, **keywords)
            assert count == len(expected), (seed, method)
        result = mp.find_subgraph(host, pattern, method=METHODS[seed % 4], **keywords)
        assert result.witness.nodes in expected if expected else result.status == "absent", seed
    assert 400 < present < 900


@pytest.mark.parametrize("method", METHODS)
def test_listings_hold_each_mapping_or_each_node_set_once(method):
    for seed in range(1000, 1150):
        host, pattern, keywords = random_case(seed)
        expected = oracle.mappings(host, pattern, **keywords)
        keywords |= {"method": method, "limit": None}
        listed = mp.find_subgraph(host, pattern, **keywords).witnesses
        assert sorted(witness.nodes for witness in listed) == sorted(expected), seed
        listed = mp.find_subgraph(host, pattern, distinct=True, **keywords).witnesses
        sets = sorted(sorted(witness.nodes) for witness in listed)
        assert sets == sorted(map(sorted, set(map(frozenset, expected)))), seed


@pytest.mark.parametrize("method", METHODS)
def test_max_overlap_leaves_out_just_the_copies_that_overlap_too_much(method):
    for seed in range(2000, 2100):
        host, pattern, keywords = random_case(seed)
        result = mp.find_subgraph(
            host, pattern, method=method, limit=None, max_overlap=0.5, **keywords
        )
        kept = [set(witness.nodes) for witness in result.witnesses]
        for index, nodes in enumerate(kept):
            assert all(len(nodes & other) <= len(pattern) / 2 for other in kept[:index]), seed
        for nodes in oracle.mappings(host, pattern, **keywords):
            assert any(len(other.intersection(nodes)) > len(pattern) / 2 for other in kept), seed


def test_counts_agree_with_networkx_and_igraph():
    for seed in range(1000):
        rng = random.Random(seed)
        directed, induced, colored = (rng.random() < 0.4 for _ in range(3))
        kind = nx.DiGraph if directed else nx.Graph
        host = kind(random_graph(rng, rng.randint(6, 10), 0.3, directed=directed))
        pattern = kind(random_graph(rng, rng.randint(2, 4), 0.45, directed=directed))
        for graph in (host, pattern):
            nx.set_node_attributes(graph, {u: rng.randint(0, colored) for u in graph}, "color")
        domains = [[u for u in host if host.nodes[u] == pattern.nodes[p]] for p in pattern]
        expected = networkx_count(host, pattern, induced, dict.__eq__)
        assert lad_count(host, pattern, induced, domains) == expected, seed
        host, pattern = mp.pull(host), mp.pull(pattern)
        for method in METHODS:
            count = mp.count_subgraphs(host, pattern, induced, "color", method=method)
            assert count == expected, (seed, method)


def test_the_engines_agree_on_larger_patterns_in_narrow_hosts():
    present = 0
    for seed in range(120):
        rng = random.Random(seed)
        host = partial_k_tree(rng.randint(12, 22), rng.randint(1, 3), seed)
        pattern = partial_k_tree(rng.randint(6, 9), rng.randint(1, 2), seed + 1, keep=0.9)
        counts = {mp.count_subgraphs(host, pattern, seed % 3 == 0, method=m) for m in METHODS}
        assert len(counts) == 1, seed
        found = mp.find_subgraph(host, pattern, seed % 3 == 0, method="iso-triple", limit=20)
        assert len(found.witnesses) == min(20, *counts), seed
        present += bool(found)
    assert present > 40


def test_the_engines_agree_on_larger_symmetric_patterns_in_all_modes():
    present = 0
    for seed in range(150):
        host, pattern, keywords = symmetric_case(seed)
        counts = {mp.count_subgraphs(host, pattern, method=m, **keywords) for m in METHODS[1:]}
        assert len(counts) == 1, seed
        for method in METHODS[1:3]:
            found = mp.find_subgraph(host, pattern, method=method, limit=50, **keywords)
            assert len(set(found.witnesses)) == min(50, *counts), (seed, method)
        present += bool(found)
    assert 75 < present < 150


def test_the_search_agrees_with_igraph_on_cliques():
    for seed in range(40):
        graph = nx.gnp_random_graph(20 + 3 * seed, 0.6 - seed / 200, seed)
        host, peer = mp.pull(graph), ig.Graph.from_networkx(graph)
        largest = peer.clique_number()
        for size in (largest - 1, largest, largest + 1):
            pattern, cliques = nx.complete_graph(size), len(peer.cliques(size, size))
            assert mp.count_subgraphs(host, pattern) == cliques * math.factorial(size), seed
            listed = mp.find_subgraph(host, pattern, distinct=True, limit=None).witnesses
            assert len(listed) == cliques, seed


def test_patterns_with_many_twins_are_listed_in_full():
    pendant_clique = nx.lollipop_graph(6, 1)
    for seed, pattern in enumerate(
        [pendant_clique, nx.complete_multipartite_graph(2, 3, 1, 1)] * 4
    ):
        host = nx.gnp_random_graph(9, 0.8, seed)
        listed = mp.find_subgraph(host, pattern, method="search", limit=None).witnesses
        assert len(listed) == lad_count(host, pattern, False), seed


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("pattern", [nx.cycle_graph(3), nx.cycle_graph(4), nx.bull_graph()])
def test_counts_agree_on_the_treewidth_instances(shared, pattern, induced):
    for path in sorted((shared / "data/treewidth").glob("*.gr")):
        graph = read_gr(path)
        host = mp.pull(graph)
        counts = {mp.count_subgraphs(host, pattern, induced, method=m) for m in ("auto", "search")}
        if path.stem != "ex003" or len(pattern) < 5:
            counts |= {mp.count_subgraphs(host, pattern, induced, method=m) for m in METHODS[2:]}
            own = path.with_suffix(".td")
            counts.add(
                mp.count_subgraphs(host, pattern, induced, method="iso-triple", decomposition=own)
            )
        if len(graph) < 300 and max(counts) < 20_000:
            counts.add(lad_count(graph, pattern, induced))
        if len(graph) < 50:
            counts.add(networkx_count(graph, pattern, induced))
        assert len(counts) == 1, path.stem
