import random

import networkx as nx
import pytest

import motifplug as mp
from motifplug._motifs import as_steiner

pytestmark = pytest.mark.filterwarnings("ignore:no node has the color")


@pytest.fixture
def solved(monkeypatch):
    """The instances that reach the Steiner engines."""
    calls, solve = [], as_steiner.solve
    monkeypatch.setattr(as_steiner, "solve", lambda *a, **k: calls.append(a[0]) or solve(*a, **k))
    return calls


def test_the_answers_are_those_of_the_motif_search(solved):
    statuses = set()
    for seed in range(60):
        rng = random.Random(seed)
        graph = nx.random_labeled_tree(18, seed=seed)
        graph.add_edges_from(rng.sample(list(graph), 2) for _ in range(5))
        nx.set_edge_attributes(graph, {edge: rng.randint(0, 3) for edge in graph.edges}, "weight")
        *colored, banned, wanted = rng.sample(list(graph), 8)
        color = {node: "abcd"[place % 4] for place, node in enumerate(colored)}
        asked = {"gaps": rng.randint(4, 7), "color": color, "exclude": [banned] * (seed % 2)}
        included = {"include": [wanted] * (seed % 3)}
        for query, own in (mp.find_motif, included), (mp.lightest_motif, {}):
            ours = query(graph, list("abcd"), **asked, **own)
            theirs = query(graph, list("abcd"), **asked, **own, method="search", limit=None)
            assert (ours.status, ours.complete) == (theirs.status, True)
            if ours:
                assert ours.witness.cost == theirs.witness.cost
                assert set(ours.witness.nodes) in [set(each.nodes) for each in theirs.witnesses]
            statuses.add(ours.status)
    assert len(solved) >= 120
    assert statuses == {"found", "absent"}


def test_many_gaps_cost_no_more_than_a_steiner_tree():
    grid = nx.convert_node_labels_to_integers(nx.grid_2d_graph(25, 25))
    rng = random.Random(0)
    nx.set_edge_attributes(grid, {edge: rng.randint(1, 9) for edge in grid.edges}, "weight")
    genes = rng.sample(list(grid), 9)
    asked = {"color": {gene: gene for gene in genes}, "gaps": 200, "timeout": 60}
    lightest, fewest = mp.lightest_motif(grid, genes, **asked), mp.find_motif(grid, genes, **asked)
    assert lightest.complete and fewest.complete
    assert lightest.witness.cost == mp.steiner_tree(grid, genes, "weight", True).witness.cost
    assert len(fewest.witness.edges) == mp.steiner_tree(grid, genes, exact=True).witness.cost


def test_a_light_tree_with_too_many_gaps_is_not_the_answer():
    graph = nx.path_graph(8)
    nx.set_edge_attributes(graph, 1, "weight")
    graph.add_edge(0, 7, weight=20)
    ask = {"motif": ["a", "b"], "color": {0: "a", 7: "b"}}
    assert [mp.lightest_motif(graph, gaps=n, **ask).witness.cost for n in (5, 6)] == [20, 7]


@pytest.mark.parametrize(
    "asked",
    [{"limit": 2}, {"size": 1}, {"color": {0: ["a", "b"], 3: "b"}}, {"role_cost": {(0, "a"): 1}}],
)
def test_other_questions_stay_with_the_motif_engines(solved, asked):
    graph = nx.path_graph(8)
    nx.set_edge_attributes(graph, 1, "weight")
    assert mp.lightest_motif(graph, ["a", "b"], gaps=5, **{"color": {0: "a", 3: "b"}} | asked)
    assert not solved
