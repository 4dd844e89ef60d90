import random

import networkx as nx
import pytest

import motifplug as mp
from motifplug._motifs.engines import forest
from motifplug._motifs.slot_classes import SlotClasses
from motifplug._runtime.run import Run
from tests.motifs import engine_checks as checks
from tests.motifs.engine_checks import colored, instance_of


def by_branching(instance):
    settled, nodes = forest.branch(instance, SlotClasses.of(instance), 2**62, Run("test", {}))
    assert settled
    return nodes


def by_tables(hashed, weighted=False):
    def solve(instance):
        classes = SlotClasses.of(instance, priced=weighted)
        labels = min(instance.fill, classes.slot_count) if hashed else classes.slot_count
        return forest.tabulate(instance, classes, labels, Run("test", {}), weighted=weighted)

    return solve


BOTH_LABELINGS = pytest.mark.parametrize("hashed", [False, True])


def test_branching_agrees_with_brute_force():
    for seed in range(500):
        checks.check_find(by_branching, seed, forest=True)


@BOTH_LABELINGS
def test_the_dp_finds_what_brute_force_finds(hashed):
    for seed in range(250):
        checks.check_find(by_tables(hashed), seed, forest=True)


@BOTH_LABELINGS
def test_the_dp_finds_the_least_weight(hashed):
    for seed in range(150):
        checks.check_lightest(by_tables(hashed, weighted=True), seed, forest=True)


@BOTH_LABELINGS
def test_the_dp_counts_components(hashed):
    for seed in range(150):
        checks.check_components(by_tables(hashed), seed, forest=True)


def random_tree(seed, nodes, colors):
    rng = random.Random(seed)
    tree = nx.Graph((v, rng.randrange(max(0, v - 6), v)) for v in range(1, nodes))
    return colored(tree, [rng.sample(range(colors), rng.choice([1, 1, 1, 2])) for _ in tree])


def test_the_two_algorithms_agree_on_larger_trees():
    answers = set()
    for seed in range(150):
        tree = random_tree(seed, 60, 10)
        instance = instance_of(tree, [*range(10), 0, 1], size=10 + seed % 3, gaps=seed % 2)
        answers.add((by_branching(instance) is None, by_tables(False)(instance) is None))
    assert answers == {(False, False), (True, True)}


def independent_set_tree(cubic):
    """The tree of Proposition 1 of Dondi, Fertin and Vialette. A node's color is its first part."""
    tree = nx.path_graph([(("a", v), 0) for v in cubic])
    for v in cubic:
        nx.add_path(tree, [(("a", v), 0), (("b", v), 0)])
        for side in ("in", "out"):
            chain = [(("x", v), side), *(((v, j), side) for j in range(3))]
            nx.add_path(tree, [(("b", v), 0), *chain])
        tree.add_edge(((v, 2), "in"), (("l", v), 0))
        for j, w in enumerate(cubic[v]):
            tree.add_edge(((v, j), "out"), (("e", min(v, w), max(v, w)), v))
    return colored(tree, [str(node[0]) for node in tree])


@pytest.mark.parametrize(
    "cubic",
    [nx.complete_graph(4), nx.cubical_graph(), nx.petersen_graph(), nx.dodecahedral_graph()],
    ids=["K4", "cube", "Petersen", "dodecahedron"],
)
def test_the_largest_motif_gives_the_independence_number(cubic):
    tree = independent_set_tree(cubic)
    motif = sorted({color for _, color in tree.nodes(data="color")})
    independent = max(map(len, nx.find_cliques(nx.complement(cubic))))
    result = mp.max_motif(tree, motif, method="tree")
    assert (result.method, result.complete, result.error_bound) == ("tree", True, 0)
    assert len(result.witness.nodes) == 6 * len(cubic) + cubic.number_of_edges() + independent


def test_a_small_part_of_a_large_motif_is_hashed():
    tree = random_tree(1, 200, 100)
    rng = random.Random(1)
    nx.set_edge_attributes(tree, {edge: rng.randint(1, 99) for edge in tree.edges}, "weight")
    motif = sorted({color for _, colors in tree.nodes(data="color") for color in colors})
    instance = instance_of(tree, motif, size=4)
    assert forest.TablePlan.of(instance, SlotClasses.of(instance)).labels == 4
    found, expected = (mp.lightest_motif(tree, motif, size=4, method=m) for m in ("tree", "search"))
    assert found.witness.cost == expected.witness.cost


def test_a_long_path_overflows_no_stack():
    length = 100_000
    graph = mp.ColoredGraph.from_edges(
        [(v, v + 1) for v in range(length - 1)], ["a"] + ["x"] * (length - 2) + ["b"]
    )
    instance = instance_of(graph, ["a", "b"], gaps=length, include=[0])
    assert by_tables(False)(instance) == tuple(range(length))


def test_a_host_with_a_cycle_is_refused():
    with pytest.raises(mp.InputError, match="has a cycle"):
        mp.find_motif(colored(nx.cycle_graph(3), "abc"), list("abc"), method="tree")


def test_tables_past_the_memory_limit_are_refused(monkeypatch):
    star = colored(nx.star_graph(48), [node % 24 for node in range(49)])
    nx.set_edge_attributes(star, 1, "weight")
    monkeypatch.setenv("MOTIFPLUG_MEMORY", "4M")
    with pytest.raises(mp.LimitError, match=r"forest DP would need about .*method='search'"):
        mp.lightest_motif(star, range(24), method="tree")
