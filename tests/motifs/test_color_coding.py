import itertools
import random
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import networkx as nx
import numpy as np
import pytest

import motifplug as mp
from motifplug._motifs.engines.color_coding import ColorCodingEngine
from motifplug._motifs.engines.color_labels import Group
from motifplug._motifs.engines.question import Goal, Question
from motifplug._runtime.run import Run
from tests.motifs import engine_checks as checks
from tests.motifs.engine_checks import colored, instance_of


def find(instance, run, goal=Goal.FIND):
    return ColorCodingEngine(Question(goal, instance), run).occurrence()


def lightest(instance, run):
    return find(instance, run, Goal.LIGHTEST)


BOTH_MODES = pytest.mark.parametrize("error", [0, 1e-9])


def run_with(**options):
    return Run("test", {"seed": 1, "threads": 1, **options})


@BOTH_MODES
def test_find_agrees_with_brute_force(error):
    for seed in range(250):
        checks.check_find(lambda instance: find(instance, run_with(error=error)), seed)


@BOTH_MODES
def test_lightest_agrees_with_brute_force(error):
    for seed in range(120):
        checks.check_lightest(lambda case: lightest(case, run_with(error=error)), seed)


@BOTH_MODES
def test_components_agree_with_brute_force(error):
    for seed in range(100):
        checks.check_components(lambda instance: find(instance, run_with(error=error)), seed)


@BOTH_MODES
def test_a_node_with_two_colors_fills_one_slot(error):
    edge = colored(nx.path_graph(2), [["a", "b"], "c"])
    assert find(instance_of(edge, ["a", "b", "c"]), run_with(error=error)) is None


def traps(count):
    """Edges u{a,b}-v{c}, on each of which a DP over slots alone finds a, b, c."""
    edges = nx.Graph((2 * i, 2 * i + 1) for i in range(count))
    return colored(edges, [["a", "b"], "c"] * count)


@BOTH_MODES
def test_hashing_finds_the_one_real_occurrence_among_traps(error):
    graph = traps(100)
    graph.add_edge(77, 130)
    run = run_with(error=error)
    found = find(instance_of(graph, ["a", "b", "c"]), run)
    assert found == (76, 77, 130)


def test_only_random_labels_leave_a_doubt():
    graph = nx.disjoint_union_all([nx.path_graph(3)] * 40)
    instance = instance_of(colored(graph, "a" * 120), {"a": 4})
    for error in (0, 1e-6):
        run = run_with(error=error)
        assert find(instance, run) is None
        bound = run.result(mp.pull(graph)._data, []).error_bound
        assert 0 < bound <= error if error else bound == 0


def weighted_host(seed, nodes=70):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(nodes, 2 * nodes, seed)
    nx.set_edge_attributes(graph, {edge: rng.randint(1, 30) for edge in graph.edges}, "weight")
    return colored(graph, [rng.sample("abc", rng.choice([1, 1, 2])) for _ in graph])


@BOTH_MODES
@pytest.mark.parametrize("motif", ["aaab", "aabb", "abcc"])
def test_many_trials_find_the_same_least_weight_as_the_search(error, motif):
    for seed in range(3):
        graph = weighted_host(seed)
        options = {"gaps": seed % 2, "error": error, "seed": seed}
        found = mp.lightest_motif(graph, list(motif), method="color-coding", **options)
        expected = mp.lightest_motif(graph, list(motif), method="search", **options)
        assert found.method == "color-coding"
        assert found.witness.cost == expected.witness.cost


@pytest.mark.parametrize("legs", [(3, 3, 3), (5, 4), (1, 1, 1, 6), (4, 4, 1, 1)])
def test_a_spider_that_is_its_own_only_occurrence_is_found(legs):
    graph = nx.empty_graph(1)
    for length in legs:
        nx.add_path(graph, [0, *range(len(graph), len(graph) + length)])
    instance = instance_of(colored(graph, range(len(graph))), range(len(graph)))
    assert find(instance, run_with()) == tuple(graph)


def test_long_lists_of_states_give_the_same_least_weight_as_the_search():
    rng = random.Random(5)
    graph = nx.gnm_random_graph(40, 150, 5)
    nx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "weight")
    colored(graph, [node % 11 for node in graph])
    found, expected = (
        mp.lightest_motif(graph, range(11), method=method) for method in ("color-coding", "search")
    )
    assert found.witness.cost == pytest.approx(expected.witness.cost)


def test_the_chance_of_a_hit_is_that_of_equal_shares():
    labels = np.arange(11) % 4
    subsets = list(itertools.combinations(labels, 3))
    hits = sum(len(set(subset)) == 3 for subset in subsets)
    assert Group(np.arange(11), 3, 4).hit_chance() == pytest.approx(hits / len(subsets))


def test_the_witness_does_not_depend_on_threads_or_executor():
    graph = weighted_host(7, nodes=200)
    nx.set_edge_attributes(graph, 1, "weight")
    instance = instance_of(graph, list("aaaab"), weight="weight")
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        ways = [{"threads": 1}, {"threads": 3}, {"executor": pool}]
        found = {lightest(instance, run_with(**way)) for way in ways}
    assert len(found) == 1
    assert len(found.pop()) == 5


def dense_colorful(slots):
    graph = nx.gnm_random_graph(8 * slots, 80 * slots, 1)
    rng = random.Random(1)
    nx.set_edge_attributes(graph, {edge: rng.random() for edge in graph.edges}, "weight")
    return colored(graph, [node % slots for node in graph])


def test_tables_past_the_memory_limit_are_refused_with_their_size(monkeypatch):
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "8M")
    with pytest.raises(mp.LimitError, match=r"would need about .* limit is 8 MB.*method='search'"):
        mp.lightest_motif(dense_colorful(16), range(16), method="color-coding")


def test_a_family_that_is_too_large_is_refused_before_it_is_built():
    instance = instance_of(colored(nx.path_graph(5000), "a" * 5000), {"a": 16})
    with pytest.raises(mp.LimitError, match=r"up to .* colorings.*positive `error`"):
        find(instance, run_with(error=0))


def test_too_many_slots_are_refused():
    path = colored(nx.path_graph(70), range(70))
    with pytest.raises(mp.LimitError, match="70 slots; use method='search'"):
        mp.find_motif(path, range(70), method="color-coding")


def test_a_timeout_stops_the_tables():
    result = mp.lightest_motif(dense_colorful(18), range(18), method="color-coding", timeout=0.1)
    assert result.status == "timeout"
