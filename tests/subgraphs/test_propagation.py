"""The propagating search, which takes over when the light one finds nothing."""

import itertools
import random

import igraph as ig
import networkx as nx
import pytest

import motifplug as mp
from benchmarks.subgraph_graphs import copies, packings, read_lad
from motifplug._subgraphs.engines.question import Question
from motifplug._subgraphs.engines.search import Search
from tests.oracles import subgraphs as oracle
from tests.subgraphs.graphs import random_case, shuffled, symmetric_case

pytestmark = pytest.mark.filterwarnings("ignore::motifplug.MotifplugWarning")


@pytest.fixture
def alone(monkeypatch):
    """Gives it every step, from the first."""
    monkeypatch.setattr(Question, "trial_steps", 0)
    monkeypatch.setattr(Search, "_schedule", (0, 1))


def find(host, pattern, **keywords):
    return mp.find_subgraph(host, pattern, method="search", **keywords)


def symmetric_graph(rng, size):
    """A circulant, perhaps with some nodes doubled into twins."""
    graph = nx.circulant_graph(size, rng.sample(range(1, size // 2 + 1), rng.randint(1, 3)))
    for node in rng.sample(range(size), rng.choice([0, 0, 3])):
        graph.add_edges_from([(-1 - node, w) for w in [*graph[node], *[node] * rng.randint(0, 1)]])
    return shuffled(graph, size)


@pytest.mark.parametrize(("case", "seeds"), [(random_case, 400), (symmetric_case, 100)])
def test_it_lists_what_brute_force_lists(alone, case, seeds):
    for seed in range(seeds):
        host, pattern, keywords = case(seed)
        if len(pattern) > 6:
            continue
        expected = oracle.mappings(host, pattern, **keywords)
        assert mp.count_subgraphs(host, pattern, method="search", **keywords) == len(expected), seed
        if len(expected) < 500:
            listed = find(host, pattern, limit=None, **keywords).witnesses
            assert sorted(witness.nodes for witness in listed) == sorted(expected), seed
        listed = find(host, pattern, limit=None, distinct=True, **keywords).witnesses
        sets = sorted(sorted(witness.nodes) for witness in listed)
        assert sets == sorted(map(sorted, set(map(frozenset, expected)))), seed


def test_it_leaves_out_no_copy_that_overlaps_little_enough(alone):
    for seed in range(150):
        host, pattern, keywords = random_case(seed)
        listed = find(host, pattern, limit=None, max_overlap=0.5, **keywords).witnesses
        sets, most = [set(witness.nodes) for witness in listed], len(pattern) // 2
        assert all(len(a & b) <= most for a, b in itertools.combinations(sets, 2)), seed
        for mapping in oracle.mappings(host, pattern, **keywords):
            assert any(len(nodes & set(mapping)) > most for nodes in sets), seed


def test_symmetries_lose_no_answer(alone):
    answers = []
    for seed in range(300):
        rng = random.Random(seed)
        host, induced = symmetric_graph(rng, rng.randint(8, 11)), seed % 4 == 0
        piece = nx.gnp_random_graph(rng.randint(2, 4), 0.8, seed)
        pattern = symmetric_graph(rng, 7) if seed % 2 else copies(piece, 9 // len(piece))
        shape, graph = (ig.Graph.from_networkx(each) for each in (pattern, host))
        answers.append(graph.subisomorphic_lad(shape, induced=induced))
        assert bool(find(host, pattern, induced=induced)) is answers[-1], seed
    assert 60 < sum(answers) < 240


def test_restarts_lose_no_node_set(alone):
    """A planted pattern has few copies, which take many restarts to reach."""
    for seed in range(40):
        host = nx.gnp_random_graph(30, 0.5, seed)
        pattern = shuffled(nx.Graph(host.subgraph(range(19))), seed)
        listed = find(host, pattern, limit=None, distinct=True, induced=seed % 4 == 0).witnesses
        assert set(range(19)) in [set(witness.nodes) for witness in listed], seed


def test_disjoint_edges_fit_just_up_to_the_largest_matching():
    for seed in range(20):
        host = nx.gnp_random_graph(40, 0.06, seed)
        most = len(nx.max_weight_matching(host))
        assert mp.find_subgraph(host, copies(nx.path_graph(2), most), timeout=60), seed
        beyond = mp.find_subgraph(host, copies(nx.path_graph(2), most + 1), timeout=60)
        assert beyond.status == "absent", seed


@pytest.mark.parametrize("name", packings())
def test_many_alike_components_are_packed_however_the_nodes_are_numbered(name):
    host, pattern = packings()[name]
    assert mp.find_subgraph(host, pattern, timeout=60)
    assert mp.find_subgraph(shuffled(host, 1), shuffled(pattern, 2), timeout=60)


def test_solnons_pairs_get_their_known_answers(shared):
    folder = shared / "data" / "matching"
    for line in (folder / "answers.tsv").read_text().splitlines()[1:]:
        pattern, host, answer, _ = line.split("\t")
        pair = read_lad(folder / host), read_lad(folder / pattern)
        assert mp.find_subgraph(*pair, timeout=60).status == answer, line
        if answer == "absent":
            assert mp.count_subgraphs(*pair, timeout=60, threads=1) == 0, line
