import _thread
import os
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import igraph as ig
import networkx as nx
import pytest

import motifplug as mp
from benchmarks.subgraph_graphs import cfi_pair
from motifplug._subgraphs import isomorphism
from tests.conftest import ROOT
from tests.oracles import subgraphs as oracle
from tests.subgraphs.graphs import METHODS, fan, paint, partial_k_tree, random_graph, shuffled


def disturbed(rng, graph):
    """Perhaps moves one end of an edge, or swaps the colors of two nodes."""
    graph = graph.copy()
    if graph.edges and rng.random() < 0.4:
        u, v, key, record = rng.choice(list(graph.edges(keys=True, data=True)))
        graph.remove_edge(u, v, key)
        graph.add_edge(u, rng.choice(list(graph)), **record)
    if rng.random() < 0.3:
        a, b = (graph.nodes[rng.choice(list(graph))] for _ in range(2))
        a["color"], b["color"] = b["color"], a["color"]
    return graph


def random_pair(seed):
    rng = random.Random(seed)
    g = random_graph(rng, rng.randint(1, 5), 0.5, directed=seed % 2, loops=0.2, parallels=0.2)
    h = shuffled(disturbed(rng, paint(rng, g, 0.3)), seed)
    return g, h, {"color": rng.choice([None, "color"]), "edge_color": rng.choice([None, "type"])}


def test_isomorphism_agrees_with_brute_force_in_all_modes():
    answers = []
    for seed in range(300):
        g, h, keywords = random_pair(seed)
        answers.append(oracle.is_isomorphic(g, h, **keywords))
        for method in METHODS[1:]:
            assert mp.is_isomorphic(g, h, method=method, **keywords) is answers[-1], (seed, method)
    assert 40 < answers.count(False) < 200


def test_isomorphism_of_regular_graphs_agrees_with_igraph():
    answers = []
    for seed in range(400):
        size, degree = [(8, 3), (10, 3), (8, 4), (12, 2)][seed % 4]
        g, h = (nx.random_regular_graph(degree, size, 2 * seed + i) for i in range(2))
        answers.append(ig.Graph.from_networkx(g).isomorphic(ig.Graph.from_networkx(h)))
        assert mp.is_isomorphic(g, h) is answers[-1], seed
        assert mp.is_isomorphic(g, shuffled(g, seed)), seed
        if seed < 24:
            assert mp.is_isomorphic(g, h, method="iso-triple") is answers[-1], seed
    assert 20 < sum(answers) < 380


def test_strongly_regular_graphs_with_equal_parameters_are_told_apart():
    rook = nx.cartesian_product(nx.complete_graph(4), nx.complete_graph(4))
    steps = [(0, 1), (1, 0), (1, 1)]
    shrikhande = nx.Graph(((x, y), ((x + a) % 4, (y + b) % 4)) for x, y in rook for a, b in steps)
    assert not mp.is_isomorphic(rook, shrikhande)
    assert mp.is_isomorphic(shrikhande, shuffled(shrikhande, 1))


def test_bliss_agrees_with_brute_force_in_all_modes(monkeypatch):
    def give_up(left, right, patience, control):
        if patience < isomorphism.UNLIMITED:
            raise mp.LimitError("too many dead ends")
        assert control.on_poll, "BLISS gave no answer"
        while True:
            control.on_poll()
            control.check()
            time.sleep(0.002)

    monkeypatch.setattr(isomorphism, "isomorphism", give_up)
    answers = []
    for seed in range(60):
        g, h, keywords = random_pair(seed)
        answers.append(oracle.is_isomorphic(g, h, **keywords))
        assert mp.is_isomorphic(g, h, **keywords) is answers[-1], seed
    assert 8 < answers.count(False) < 45


def test_graphs_built_to_defeat_refinement_are_told_apart_in_any_thread():
    plain, twisted = cfi_pair(60)
    assert not mp.is_isomorphic(plain, twisted, timeout=60)
    with ThreadPoolExecutor(1) as pool:
        assert not pool.submit(mp.is_isomorphic, plain, twisted, timeout=60).result()
    both = nx.disjoint_union(plain, twisted)
    assert mp.is_isomorphic(both, nx.disjoint_union(twisted, plain), timeout=60)


def test_ctrl_c_ends_the_process_that_runs_bliss(monkeypatch):
    children, real_fork = [], os.fork

    def fork():
        if child := real_fork():
            children.append(child)
            threading.Timer(0.2, _thread.interrupt_main).start()
        return child

    monkeypatch.setattr(os, "fork", fork)
    with pytest.raises(KeyboardInterrupt):
        mp.is_isomorphic(*cfi_pair(600), timeout=60)
    assert len(children) == 1
    with pytest.raises(ProcessLookupError):
        os.kill(children[0], 0)


def test_ctrl_c_during_the_fork_is_not_lost_in_a_fork_hook():
    program = """if True:
        import _thread, os, psutil, sys, time
        import motifplug as mp
        from benchmarks.subgraph_graphs import cfi_pair
        os.register_at_fork(after_in_parent=lambda: (_thread.interrupt_main(), time.sleep(0.05)))
        try:
            mp.is_isomorphic(*cfi_pair(40))
        except KeyboardInterrupt:
            time.sleep(0.1)
            sys.exit(7 + len(psutil.Process().children()))
        """
    assert subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=False).returncode == 7


def test_many_interchangeable_pieces_are_not_tried_in_every_order():
    def wheels(rims):
        graph = nx.disjoint_union_all(map(nx.cycle_graph, rims))
        graph.add_edges_from([("hub", node) for node in graph])
        return graph

    g = wheels([6] * 40 + [3] * 2)
    assert not mp.is_isomorphic(g, wheels([6] * 39 + [3] * 4), timeout=20)
    assert mp.is_isomorphic(g, shuffled(g, 0), timeout=20)


@pytest.mark.parametrize("graph", [nx.path_graph(20_000), nx.star_graph(20_000)])
def test_deep_and_wide_graphs_match_their_shuffled_copies(graph):
    assert mp.is_isomorphic(graph, shuffled(graph, 0), timeout=20)


@pytest.mark.parametrize("graph", [fan(200), partial_k_tree(150, 2, 0)])
def test_the_dp_decides_isomorphism_past_64_nodes(graph):
    assert mp.is_isomorphic(graph, shuffled(graph, 0), method="iso-triple", timeout=30)


@pytest.mark.parametrize("method", METHODS)
def test_parallel_edges_tell_multigraphs_apart(method):
    g, h = nx.MultiGraph(["ab", "ab", "bc", "cd"]), nx.MultiGraph(["ab", "bc", "bc", "cd"])
    assert mp.is_isomorphic(g, h, method=method) is False
    assert mp.is_isomorphic(g, nx.MultiGraph(["ab", "bc", "cd", "cd"]), method=method) is True
    assert mp.is_isomorphic(nx.Graph(), nx.Graph(), method=method) is True


def test_the_colors_of_a_pulled_graph_count_only_when_asked_for():
    g, h = (mp.ColoredGraph.from_edges([(0, 1)], colors) for colors in (["a", "b"], ["a", "a"]))
    assert mp.is_isomorphic(g, h)
    assert not mp.is_isomorphic(g, h, "color")


def test_a_directed_graph_is_not_compared_with_an_undirected_one():
    with pytest.raises(mp.InputError, match="one graph is directed"):
        mp.is_isomorphic(nx.DiGraph(["ab"]), nx.Graph(["ab"]))
