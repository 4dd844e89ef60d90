"""The choice of an engine, deadlines, workers, and hosts of extreme shape."""

import _thread
import math
import threading
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest

import motifplug as mp
from motifplug._runtime import planner
from tests.conftest import best_so_far
from tests.subgraphs.graphs import METHODS, hubs, partial_k_tree, shuffled

LARGE = 200_000


@pytest.fixture(scope="module")
def endless():
    """For each call and engine, a query that takes minutes at least."""
    narrow, bushy = mp.pull(partial_k_tree(2000, 4, 1)), partial_k_tree(24, 2, 1)
    wide = mp.pull(nx.random_regular_graph(6, 20_000, seed=1))
    calls = {
        method: lambda method=method, **options: mp.count_subgraphs(
            narrow, bushy, method=method, **options
        )
        for method in METHODS
    }
    return calls | {
        "min-fill": lambda **options: mp.tree_decomposition(wide, method="min-fill", **options),
        "fragmentation": lambda **options: mp.fragmentation(wide, 8, **options),
    }


each_endless = pytest.mark.parametrize("name", [*METHODS, "min-fill", "fragmentation"])


@each_endless
def test_a_call_that_returns_a_plain_value_raises_at_its_timeout(endless, name):
    with pytest.raises(TimeoutError):
        endless[name](timeout=0.1)


@each_endless
def test_ctrl_c_stops_an_engine(endless, name):
    timer = threading.Timer(0.1, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        endless[name](timeout=60)
    timer.join()


@pytest.mark.parametrize("method", METHODS)
def test_a_timeout_is_never_absent_however_early_it_comes(method):
    host = nx.DiGraph(hubs(3))
    for given in (None, mp.tree_decomposition(host)):
        keywords = {"method": method, "decomposition": given, "timeout": 0}
        result = mp.find_subgraph(host, nx.cycle_graph(10, nx.DiGraph), **keywords)
        assert (result.status, result.complete, result.witnesses) == ("timeout", False, ())
    with pytest.raises(TimeoutError):
        mp.is_isomorphic(host, host, method=method, timeout=0)


@pytest.mark.parametrize("method", METHODS)
def test_the_copies_found_so_far_come_back_as_a_timeout(method):
    host, ring = mp.pull(hubs(3)), nx.cycle_graph(9)
    result = best_so_far(mp.find_subgraph, host, ring, method=method, limit=10**9)
    assert (result.status, result.complete, len(result.witness.nodes)) == ("timeout", False, 9)


def test_asking_for_more_than_one_copy_does_not_slow_the_refutation_of_a_symmetric_pattern():
    host = nx.complete_multipartite_graph(*[4] * 29)
    assert mp.find_subgraph(host, nx.complete_graph(30), limit=2, timeout=60).status == "absent"


def test_a_long_chain_does_not_make_the_dp_join_large_tables(monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "64M")
    host = shuffled(nx.cycle_graph(200), 130)
    assert mp.count_subgraphs(host, nx.path_graph(130), method="iso-triple") == 400


def test_auto_takes_the_dp_on_a_narrow_host_and_the_search_on_a_wide_one():
    cycle = nx.cycle_graph(8)
    assert mp.explain("count_subgraphs", partial_k_tree(500, 3, 1), cycle).method == "iso-triple"
    assert (
        mp.explain("count_subgraphs", nx.gnm_random_graph(200, 2000, 1), cycle).method == "search"
    )


def test_auto_sends_just_the_plain_search_for_a_tree_to_the_tree_engines():
    host = nx.disjoint_union_all([nx.star_graph(4)] * 40)
    host.add_edges_from((hub, node) for hub in ("a", "b") for node in range(200))
    path = nx.path_graph(12)
    assert mp.find_subgraph(host, path).method == "sieve"
    assert mp.find_subgraph(host, path, induced=True).method in METHODS
    given = mp.tree_decomposition(host)
    assert mp.find_subgraph(host, path, decomposition=given).method == "iso-triple"


def test_auto_goes_on_by_search_when_the_tables_outgrow_the_memory(monkeypatch):
    host, pattern = mp.pull(partial_k_tree(60, 3, 1)), partial_k_tree(8, 2, 3)
    expected = mp.count_subgraphs(host, pattern, method="iso-triple")
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "64K")
    with pytest.raises(mp.LimitError, match="too wide"):
        mp.count_subgraphs(host, pattern, method="iso-triple")
    assert mp.count_subgraphs(host, pattern) == expected > 1000


@pytest.mark.parametrize("turn", [20, 300])
def test_the_dp_gives_the_same_answers_however_often_it_pauses(monkeypatch, turn):
    host, pattern = partial_k_tree(25, 4, 1), nx.full_rary_tree(2, 6)
    ask = {"method": "iso-triple", "induced": True}
    listed = mp.find_subgraph(host, pattern, limit=None, **ask).witnesses
    assert len(listed) == mp.count_subgraphs(host, pattern, True, method="search") > 0
    monkeypatch.setattr(planner, "LONGEST_TURN", turn)
    assert mp.count_subgraphs(host, pattern, **ask) == len(listed)
    assert mp.find_subgraph(host, pattern, limit=None, **ask).witnesses == listed


def test_the_dp_counts_the_domino_tilings_of_a_chessboard():
    dominoes = nx.Graph((2 * i, 2 * i + 1) for i in range(32))
    count = mp.count_subgraphs(nx.grid_2d_graph(8, 8), dominoes, method="iso-triple", timeout=60)
    assert count == 12_988_816 * math.factorial(32) * 2**32


def test_a_count_is_the_same_on_threads_and_on_an_executor(monkeypatch):
    monkeypatch.setattr(planner, "LONGEST_TURN", 100)
    host = mp.pull(nx.gnm_random_graph(40, 160, 1))
    with ProcessPoolExecutor(2, get_context("forkserver")) as pool:
        for pattern in (nx.cycle_graph(6), nx.house_graph(), nx.Graph(["ab", "cd", "de"])):
            stages = []
            counts = {
                mp.count_subgraphs(host, pattern, method="search", progress=stages.append, **way)
                for way in ({"threads": 1}, {"executor": pool}, {"threads": 3})
            }
            assert len(counts) == 1
            assert stages[-1].done == stages[-1].total == 12


@pytest.mark.parametrize("method", METHODS)
def test_a_large_star_and_a_long_path_overflow_no_stack(method):
    leaves = np.arange(1, LARGE + 1)
    star = mp.ColoredGraph.from_edges(np.column_stack([0 * leaves, leaves]), {})
    path = mp.ColoredGraph.from_edges(np.column_stack([leaves - 1, leaves]), {})
    assert mp.count_subgraphs(star, nx.star_graph(5), method=method) == math.perm(LARGE, 5)
    assert mp.count_subgraphs(path, nx.path_graph(3), method=method) == 2 * (LARGE - 1)
    for host in (star, path):
        assert mp.find_subgraph(host, nx.path_graph(3), True, method=method).status == "found"
        assert mp.find_subgraph(host, nx.cycle_graph(4), method=method).status == "absent"
