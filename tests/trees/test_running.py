"""Depth, deadlines, seeds, workers and memory."""

import _thread
import random
import threading
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest

import motifplug as mp
from motifplug._runtime.kernels import usable_kernels
from motifplug._trees.engines import decider
from tests.conftest import best_so_far
from tests.trees.cases import hub_graph

DEEP = 30_000


@pytest.fixture(scope="module", params=[True, False], ids=["directed", "undirected"])
def long_path(request):
    rng = np.random.default_rng(1)
    order = rng.permutation(DEEP)
    edges = np.column_stack([order[:-1], order[1:]])
    return mp.ColoredGraph.from_edges(edges, {}, rng.random(DEEP - 1), directed=request.param)


@pytest.fixture(scope="module")
def stubborn():
    """Its longest path has 31 nodes, and no engine can soon tell that."""
    host = hub_graph(7, 60, nx.star_graph(9))
    rng = random.Random(1)
    nx.set_edge_attributes(host, {edge: rng.random() for edge in host.edges}, "weight")
    return mp.pull(host, weight="weight")


@pytest.mark.parametrize("side", [8, 10, 20])
def test_a_path_through_a_whole_grid_is_found_however_its_nodes_are_ordered(side):
    grid, host = nx.grid_2d_graph(side, side), nx.Graph()
    host.add_nodes_from(random.Random(side).sample(list(grid), len(grid)))
    host.add_edges_from(grid.edges)
    path = mp.find_path(host, len(host), seed=1, timeout=60).witness.nodes
    assert len(path) == len(grid) and nx.is_simple_path(grid, list(path))


def test_deep_patterns_and_long_paths_overflow_no_stack(long_path):
    for result in (
        mp.find_tree(long_path, long_path, timeout=60),
        mp.find_path(long_path, DEEP, weight=False, timeout=60),
        mp.find_path(long_path, DEEP, timeout=60),
        mp.internal_out_tree(long_path, DEEP - 1, timeout=60),
        mp.internal_out_branching(long_path, timeout=60),
    ):
        assert (result.status, len(result.witness.nodes)) == ("found", DEEP)
    with pytest.raises(mp.LimitError, match="method='auto'"):
        mp.find_path(long_path, DEEP, weight=False, method="find-tree")


def test_a_limit_stops_the_search_and_no_limit_is_refused_when_the_list_is_too_long():
    host, pattern = nx.star_graph(60), nx.star_graph(30)
    assert len(mp.find_tree(host, pattern, limit=3).witnesses) == 3
    with pytest.raises(mp.LimitError, match="count_subgraphs"):
        mp.find_tree(host, pattern, limit=None)


@pytest.mark.parametrize(
    ("method", "k"),
    [("auto", 32), ("search", 32), ("sieve", 32), ("color-coding", 13), ("find-tree", 13)],
)
def test_a_timeout_is_never_absent(stubborn, method, k):
    host = stubborn if k == 32 else hub_graph(2, 40, nx.star_graph(4))
    result = mp.find_path(host, k, weight=False, method=method, timeout=0.05)
    assert (result.status, result.complete, result.witnesses) == ("timeout", False, ())


@pytest.mark.parametrize("options", [{}, {"limit": 3}, {"limit": 3, "max_overlap": 0.5}])
def test_the_lightest_path_so_far_comes_back_as_a_timeout(stubborn, options):
    result = best_so_far(mp.find_path, stubborn, 20, method="search", **options)
    assert (result.status, result.complete, len(result.witness.nodes)) == ("timeout", False, 20)


def test_the_best_branching_so_far_comes_back_as_a_timeout():
    host = nx.disjoint_union_all([nx.les_miserables_graph()] * 8)
    nx.add_path(host, range(10, len(host), 77))
    result = best_so_far(mp.internal_out_branching, host)
    assert (result.status, len(result.witness.nodes)) == ("timeout", len(host))


@pytest.mark.parametrize("method", ["search", "sieve"])
def test_ctrl_c_stops_an_engine(stubborn, method):
    timer = threading.Timer(0.1, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        mp.find_path(stubborn, 32, weight=False, method=method, timeout=60)
    timer.join()


def test_a_seed_fixes_the_witnesses_whatever_the_threads_kernel_or_executor(monkeypatch):
    monkeypatch.setattr(decider, "TASK_SECONDS", 1e-9)
    graph = nx.gnm_random_graph(60, 100, seed=1, directed=True)
    nx.set_edge_attributes(graph, 1, "weight")
    host = mp.pull(graph, weight="weight")

    def answers(**options):
        cases = [(11, False, "sieve"), (8, False, "color-coding"), (7, False, "find-tree")]
        return [
            mp.find_path(
                host, k, weight=weight, method=method, seed=5, limit=3, **options
            ).witnesses
            for k, weight, method in [*cases, (4, None, "color-coding")]
        ]

    expected = answers(threads=1)
    assert all(expected)
    for kernel in usable_kernels():
        monkeypatch.setenv("MOTIFPLUG_KERNEL", kernel)
        assert answers(threads=3) == expected
    with ProcessPoolExecutor(2, get_context("forkserver")) as pool:
        assert answers(executor=pool) == expected


def test_color_coding_that_would_not_fit_is_refused_while_the_others_fit(stubborn, monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "8M")
    for weight in (None, False):
        with pytest.raises(mp.LimitError, match=r"color-coding.*memory"):
            mp.find_path(stubborn, 16, weight=weight, method="color-coding")
    for method in ("sieve", "find-tree"):
        assert mp.explain("find_path", stubborn, 16, weight=False, method=method).memory < 2**20


def test_explain_names_the_engine_that_then_runs():
    easy, hard = hub_graph(3, 150, nx.path_graph(2)), hub_graph(2, 40, nx.star_graph(4))
    plans = [mp.explain("find_tree", host, nx.path_graph(12)) for host in (easy, hard)]
    assert [plan.method for plan in plans] == ["reductions", "sieve"]
    assert (plans[1].nodes_left, plans[1].edges_left) == (len(hard), hard.number_of_edges())
    assert 0 < plans[1].seconds < 1
    assert mp.explain("find_path", hard, range(2, 6), source=0).method == "search"
    assert mp.explain("internal_out_tree", hard, 3, method="sieve").method == "sieve"
    assert mp.explain("internal_out_branching", hard).method == "search"


def test_progress_counts_the_sieves_tasks():
    seen = []
    mp.find_path(hub_graph(2, 40, nx.star_graph(4)), 12, method="sieve", progress=seen.append)
    assert seen[-1].stage == "sieve"
    assert seen[-1].done == seen[-1].total > 1
