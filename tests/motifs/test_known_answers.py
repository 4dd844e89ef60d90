"""Cases whose answer is known by argument, and cases too large for brute force."""

import itertools
import math
import random

import networkx as nx
import numpy as np
import pytest

import motifplug as mp
from tests.motifs.helpers import METHODS

ON_ANY_GRAPH = [method for method in METHODS if method != "tree"]


def colored(edges, **colors):
    """`colored("ab bc", a="x")`: each letter of a node's text is one of its colors."""
    graph = nx.Graph([tuple(edge) for edge in edges.split()])
    graph.add_nodes_from((node, {"color": list(held)}) for node, held in colors.items())
    return graph


def node_sets(result):
    return ["".join(sorted(witness.nodes)) for witness in result.witnesses]


@pytest.mark.parametrize("method", METHODS)
def test_a_node_with_two_colors_fills_one_slot(method):
    graph = colored("uv wz", u="ab", v="c", w="a", z="b")
    assert mp.find_motif(graph, list("abc"), method=method).status == "absent"


@pytest.mark.parametrize("method", METHODS)
def test_roles_come_from_a_matching_and_not_a_greedy_choice(method):
    graph = colored("uv vw", u="ab", v="bc", w="a")
    roles = mp.find_motif(graph, list("abc"), method=method).witness.roles
    assert roles == {"u": "b", "v": "c", "w": "a"}


@pytest.mark.parametrize("method", METHODS)
def test_the_largest_node_count_is_not_the_largest_motif(method):
    graph = colored("pq qr rs tu uv", p="a", s="b", t="a", u="b", v="c")
    assert node_sets(mp.max_motif(graph, list("abc"), 2, method=method)) == ["tuv"]


def test_direction_loops_and_parallel_edges_do_not_matter():
    graph = nx.MultiDiGraph([(0, 1), (0, 1), (2, 1), (2, 2)])
    result = mp.find_motif(graph, list("abc"), color=dict(enumerate("abc")), limit=None)
    assert [witness.edges for witness in result.witnesses] == [((0, 1), (1, 2))]


def test_an_uncolored_node_of_include_is_a_gap():
    graph = colored("uv vw", u="a", v="b")
    assert not mp.find_motif(graph, ["a", "b"], include=["w"])
    assert mp.find_motif(graph, ["a", "b"], gaps=1, include=["w"]).witness.roles["w"] is None


def test_a_gap_that_makes_the_tree_lighter_is_kept():
    graph = nx.Graph([("u", "v", {"w": 9}), ("u", "x", {"w": 1}), ("x", "v", {"w": 1})])
    result = mp.lightest_motif(graph, [1, 2], "w", gaps=1, color={"u": 1, "v": 2}, limit=None)
    assert node_sets(result) == ["uvx", "uv"]


def test_the_highest_confidence_is_the_lightest():
    graph = colored("uv uw", u="a", v="b", w="b")
    nx.set_edge_attributes(graph, {("u", "v"): 400, ("u", "w"): 900}, "score")
    best = mp.lightest_motif(graph, ["a", "b"], mp.Confidence("score", scale=1000)).witness
    assert (best.nodes, best.cost) == (("u", "w"), pytest.approx(-math.log(0.9)))


def test_a_set_slot_is_played_in_its_cheapest_color():
    role_cost = {("u", "a"): 2, ("u", "b"): 0.5}
    best = mp.lightest_motif(colored("uv", u="ab"), [{"a", "b"}], None, role_cost).witness
    assert (best.roles, best.cost) == ({"u": "b"}, 0.5)


def test_min_add_and_min_substitute_are_special_cases_of_the_closest_motif():
    graph = colored("pq qr rs", p="a", s="b")
    added = mp.closest_motif(graph, ["a", "b"], substitute=math.inf, delete=math.inf).witness
    swapped = mp.closest_motif(graph, ["a", "b"], insert=math.inf, delete=math.inf).witness
    assert (len(added.nodes), added.cost) == (4, 2)
    assert (len(swapped.nodes), swapped.cost) == (2, 1)


@pytest.mark.parametrize("method", ON_ANY_GRAPH)
def test_set_cover_instances_get_their_known_answers(method):
    """The reduction of Björklund, Kaski and Kowalik: one copy of the family for each pick."""
    answers = set()
    for seed in range(25):
        rng, universe, picks = random.Random(seed), range(7), 3
        family = [set(rng.sample(universe, rng.randint(2, 3))) for _ in range(9)]
        graph = nx.Graph()
        graph.add_nodes_from((node, {"color": node}) for node in ("root", *universe))
        for pick, (index, members) in itertools.product(range(picks), enumerate(family)):
            graph.add_node((pick, index), color=f"pick {pick}")
            graph.add_edges_from(((pick, index), other) for other in ("root", *members))
        motif = ["root", *universe, *(f"pick {pick}" for pick in range(picks))]
        choices = itertools.combinations(family, picks)
        has_cover = any(len(set().union(*choice)) == len(universe) for choice in choices)
        assert bool(mp.find_motif(graph, motif, method=method, seed=seed)) == has_cover
        answers.add(has_cover)
    assert answers == {True, False}


@pytest.mark.parametrize(
    ("cubic", "independence"),
    [(nx.complete_graph(4), 1), (nx.cubical_graph(), 4), (nx.petersen_graph(), 4)],
)
def test_the_search_finds_the_independence_number(cubic, independence):
    """Under the root, a vertex's path holds the colors of its edges, and only then its prize."""
    tree = nx.Graph()
    tree.add_node("root", color="root")
    for vertex in cubic:
        path = [str(sorted(edge)) for edge in cubic.edges(vertex)] + [f"prize {vertex}"]
        tree.add_nodes_from(((vertex, color), {"color": color}) for color in path)
        nx.add_path(tree, ["root", *((vertex, color) for color in path)])
    for edge in cubic.edges:
        tree.add_node(edge, color=str(sorted(edge)))
        tree.add_edge("root", edge)
    motif = sorted(set(dict(tree.nodes("color")).values()))
    assert mp.max_motif(tree, motif, method="search").witness.cost == len(cubic) - independence


def test_a_motif_may_have_hundreds_of_slots():
    colors = {node: [node, node + 1] for node in range(300)}
    result = mp.find_motif(nx.path_graph(300), range(1, 301), color=colors)
    assert result.witness.roles == {node: node + 1 for node in range(300)}


def test_any_number_of_gaps_is_allowed():
    graph = mp.pull(nx.path_graph(400), color={0: "a", 399: "b"})
    assert mp.find_motif(graph, ["a", "b"], gaps=10**30).witness.cost == 398
    assert mp.max_motif(graph, ["a", "b"], gaps=10**30).witness.cost == 0
    assert len(mp.lightest_motif(graph, ["a", "b"], None, gaps=10**30).witness.nodes) == 400


def test_gap_counts_that_cannot_bridge_a_long_way_are_skipped():
    path, colors, motif = nx.path_graph(2000), {0: "a", 1999: "b"}, ["a", "b"]
    stages = set()
    options = {"color": colors, "progress": lambda progress: stages.add(progress.stage)}
    assert mp.find_motif(path, motif, gaps=10**9, **options).witness.cost == 1998
    assert mp.max_motif(path, motif, gaps=10**9, **options).witness.cost == 0
    assert mp.closest_motif(path, motif, None, 10**6, 1, 10**6, **options).witness.cost == 1998
    assert len(stages) < 20


def test_the_subsets_of_one_large_match_are_not_walked_through():
    graph = mp.pull(nx.complete_graph(40), color={node: node for node in range(40)})
    result = mp.max_motif(graph, range(40), limit=2, timeout=60)
    assert (len(result.witnesses), result.complete) == (1, True)


def test_the_variants_of_one_match_are_not_walked_through():
    graph = mp.pull(nx.complete_graph(60), color={node: node % 12 for node in range(60)})
    result = mp.find_motif(graph, range(12), limit=None, max_overlap=0, timeout=60)
    assert (len(result.witnesses), result.complete) == (5, True)


def random_graph(seed, nodes, degree, colors, colored_share=1.0):
    rng = np.random.default_rng(seed)
    edges = rng.integers(0, nodes, (int(nodes * degree / 2), 2))
    held = [
        rng.integers(0, colors, rng.choice([1, 1, 2])).tolist() if is_colored else None
        for is_colored in rng.random(nodes) < colored_share
    ]
    return mp.ColoredGraph.from_edges(edges, held, rng.integers(0, 20, len(edges)))


@pytest.mark.parametrize(
    ("nodes", "degree", "colored_share", "gaps"),
    [(300, 3, 1, 0), (300, 5, 0.25, 1), (600, 4, 0.1, 2), (9000, 1.6, 1, 0), (4000, 14, 0.02, 2)],
)
def test_the_search_and_the_sieve_cover_the_same_nodes(nodes, degree, colored_share, gaps):
    """These sizes reach the shortcuts that the search takes on large graphs."""
    graph = random_graph(nodes, nodes, degree, 6, colored_share)
    searched = mp.motif_nodes(graph, range(6), gaps, method="search", seed=1)
    assert searched
    assert searched == mp.motif_nodes(graph, range(6), gaps, method="sieve", seed=1)


def test_the_search_and_color_coding_find_the_same_least_weights():
    for seed in range(40):
        rng = random.Random(seed)
        nodes = rng.choice([50, 80, 120])
        graph = random_graph(seed, nodes, 6, 7, 0.8)
        costs = {(node, color): rng.random() * 9 for node in range(nodes) for color in range(7)}
        query = {
            "role_cost": rng.choice([None, costs]),
            "size": rng.choice([None, None, 4]),
            "gaps": rng.choice([0, 0, 1]),
        }
        motif = [0, 1, 2, 3, rng.choice([3, 4]), {5, 6}]
        searched, coded = (
            mp.lightest_motif(graph, motif, **query, method=method, seed=seed).witness
            for method in ("search", "color-coding")
        )
        assert (searched and searched.cost) == pytest.approx(coded and coded.cost)


@pytest.mark.filterwarnings("ignore:no node has the color")
def test_the_search_and_the_sieve_find_the_same_optima_where_the_search_must_restart():
    for seed in range(40):
        rng = random.Random(seed)
        graph = random_graph(seed, rng.choice([60, 150]), rng.choice([1.5, 2, 2.5]), 10, 0.8)
        call, arguments = rng.choice(
            [
                (mp.max_motif, {"gaps": rng.randint(0, 2), "limit": 1}),
                (mp.find_motif, {"size": 8, "gaps": 2, "include": [0], "limit": 3}),
                (mp.min_components, {"limit": 2}),
                (mp.closest_motif, {"size": 11}),
            ]
        )
        searched, sieved = (
            [
                (witness.cost, len(witness.nodes))
                for witness in call(
                    graph, range(10), **arguments, method=method, seed=seed
                ).witnesses
            ]
            for method in ("search", "sieve")
        )
        assert searched == sieved
