"""A random question for each tree, path and subgraph query."""

import functools
import itertools
import random

import networkx as nx

import motifplug as mp
from tests.differential import views
from tests.differential.question import (
    Question,
    assert_ranked,
    draw_exclusion,
    draw_ranking,
    equal_to,
)
from tests.differential.scenes import graph_of, without_parallel_edges
from tests.oracles import subgraphs, trees

TREE_METHODS = ("auto", "search", "sieve", "color-coding", "find-tree")
SUBGRAPH_METHODS = ("auto", "search", "iso-triple", "layering")
# Listing is slow by the randomized engines, and all other limits are tried anyway.
MOST_LISTED = 12


def _is_light(edge):
    return edge["weight"] < 3


def _in_view(conditions, view, shown):
    """The conditions, in the names of one view of the graph and one of the pattern."""
    role, test = shown.key_of, "r.weight < 3" if view.adapter == "neo4j" else _is_light
    named = {
        "where": {role[p]: view.keys(nodes) for p, nodes in conditions["where"].items()},
        "edge_where": {(role[p], role[q]): test for p, q in conditions["edge_where"]},
        "forbid": [(role[p], role[q]) for p, q in conditions["forbid"]],
    }
    return {name: value for name, value in named.items() if value}


class Setting:
    """What all pattern questions on one scene share."""

    def __init__(self, host, scene, rng):
        self.whole, self.scene, self.rng = host, scene, rng
        self.aside = random.Random(f"conditions {scene.seed}")
        self.exclude, self.graph = draw_exclusion(host, rng)
        self.simple = without_parallel_edges(self.graph, nx.DiGraph if scene.directed else nx.Graph)

    def view_of(self, pattern, **how):
        adapter = self.rng.choice(["networkx", "networkx-multi", "igraph", "pull"])
        return views.view_of(pattern, adapter, self.rng, **how)

    def pattern_is_directed(self):
        return self.scene.directed and self.rng.random() < 0.8

    def ranking(self, count):
        ranking = draw_ranking(self.rng)
        return ranking | ({"limit": 4} if count > MOST_LISTED and not ranking["limit"] else {})

    def conditioned(self, pattern, found, edge_color=None):
        """Half of the questions get conditions. Returns them, and the mappings that are left."""
        rng, share = self.aside, self.aside.choice([0, 0.3])

        def some(items, chance=share):
            return [item for item in items if rng.random() < chance]

        pairs = itertools.product(pattern, repeat=2)
        conditions = {
            "where": {p: some(self.whole, 0.7) for p in some(pattern)},
            "edge_where": dict.fromkeys(some(dict.fromkeys(pattern.edges())), _is_light),
            "forbid": some((pair for pair in pairs if not pattern.has_edge(*pair)), share / 2),
        }
        left = subgraphs.meeting(self.graph, pattern, found, **conditions, edge_color=edge_color)
        return conditions, left

    def copies(self, call, methods, pattern, found, **given):
        distinct, ranking = self.rng.random() < 0.3, self.ranking(len(found))
        distinct = "copies" if self.aside.random() < 0.3 else distinct
        conditions, expected = self.conditioned(pattern, found, given.get("edge_color"))
        shown = self.view_of(pattern)

        def verify(result, view):
            listed = []
            for witness in map(view.restored, result.witnesses):
                image = {role: node for node, role in witness.roles.items()}
                assert witness.nodes == tuple(image[key] for key in shown.key_of.values())
                nodes = tuple(image[shown.key_of[p]] for p in pattern)
                edges = {frozenset((nodes[p], nodes[q])) for p, q in pattern.edges()}
                assert set(map(frozenset, witness.edges)) == edges
                listed.append((nodes, 0))
            copy_of = functools.partial(subgraphs.copy_of, pattern)
            identity = {False: tuple, True: frozenset, "copies": copy_of}[distinct]
            assert_ranked(result, listed, dict.fromkeys(expected, 0), ranking, identity)

        arguments = {"distinct": distinct, **given, **ranking}
        return self.about(call, methods, pattern, shown, arguments, conditions, verify)

    def about(self, call, methods, pattern, shown, arguments, conditions, verify):
        colored = arguments["color"] is not None
        could_be_strangers = any(
            len(part) <= views.LARGEST_STRANGE_COMPONENT
            and not (colored and any(pattern.nodes[p]["color"] for p in part))
            for part in nx.connected_components(pattern.to_undirected(as_view=True))
        )
        return Question(
            call,
            methods,
            lambda view: {"pattern": shown.graph, **arguments, **_in_view(conditions, view, shown)},
            verify,
            self.exclude,
            could_be_strangers,
            needs_edge_colors=bool(arguments.get("edge_color")),
        )

    @functools.cached_property
    def subgraph_case(self):
        scene, rng = self.scene, self.rng
        pattern = graph_of(scene.pattern_colors, scene.pattern_edges, self.pattern_is_directed())
        typed = scene.edges and scene.pattern_edges and rng.random() < 0.3
        given = {"induced": rng.random() < 0.4, "color": rng.choice([None, "color"])}
        given["edge_color"] = "kind" if typed else None
        return pattern, subgraphs.mappings(self.graph, pattern, **given), given


def find_subgraph(at):
    pattern, expected, given = at.subgraph_case
    return at.copies(mp.find_subgraph, SUBGRAPH_METHODS, pattern, expected, **given)


def count_subgraphs(at):
    pattern, found, given = at.subgraph_case
    conditions, expected = at.conditioned(pattern, found, given["edge_color"])
    if at.aside.random() < 0.4:
        given = given | {"distinct": "copies"}
        expected = {subgraphs.copy_of(pattern, nodes) for nodes in expected}
    shown, verify = at.view_of(pattern), equal_to(len(expected))
    return at.about(mp.count_subgraphs, SUBGRAPH_METHODS, pattern, shown, given, conditions, verify)


def find_tree(at):
    colors, rng = at.scene.pattern_colors, at.rng
    pairs = [[rng.randrange(child), child] for child in range(1, len(colors))]
    edges = [(*pair[:: rng.choice([1, 1, -1])], 0, "x") for pair in pairs]
    pattern = graph_of(colors, edges, at.pattern_is_directed())
    color = rng.choice([None, "color"])
    expected = subgraphs.mappings(at.graph, pattern, color=color)
    return at.copies(mp.find_tree, TREE_METHODS, pattern, expected, color=color)


def find_path(at):
    rng, host = at.rng, at.simple
    first = rng.randint(1, 5)
    slots = [set(colors) or None for colors in at.scene.pattern_colors]
    lengths = range(first, first + rng.randint(1, 4), rng.randint(1, 2))
    k, given = rng.choice([first, lengths, slots, None]), {"edge_slots": None}
    if isinstance(k, int) and k > 1 and at.scene.edges and rng.random() < 0.5:
        given = {"edge_color": "kind", "edge_slots": rng.choices([None, "x", "y"], k=k - 1)}
    sources, targets = (
        rng.sample(list(at.whole), min(len(at.whole), rng.choice([0, 0, 1, 2]))) or None
        for _ in range(2)
    )
    weighted, distinct = rng.random() < 0.5, rng.random() < 0.3
    include = rng.sample(list(host), min(len(host), rng.choice([0, 0, 0, 1, 2])))
    given["max_cost"] = rng.choice([None, None, None, 2, 5])
    given["avoid_ends"] = bool(sources or targets) and rng.random() < 0.3
    rules = given["max_cost"], given["edge_slots"], given["avoid_ends"], "kind"
    expected = trees.path_costs(
        at.graph, k, sources, targets, weighted and "weight", include, *rules
    )
    ranking = at.ranking(len(expected))

    def arguments(view):
        ends = {
            name: set(view.keys(nodes)) if len(nodes) > 1 else view.key_of[nodes[0]]
            for name, nodes in (("source", sources), ("target", targets))
            if nodes
        }
        asked = {"k": k, "weight": weighted and "weight", "include": view.keys(include)}
        return {"distinct": distinct, **asked, **given, **ends, **ranking}

    def identity(path):
        return (
            frozenset(path) if distinct else path if host.is_directed() else min(path, path[::-1])
        )

    def verify(result, view):
        witnesses = [view.restored(witness) for witness in result.witnesses]
        assert all(w.edges == tuple(itertools.pairwise(w.nodes)) for w in witnesses)
        assert_ranked(result, [(w.nodes, w.cost) for w in witnesses], expected, ranking, identity)

    methods = ("auto", "search", "color-coding") if weighted else TREE_METHODS
    is_free = k is not slots and not sources and not targets
    could_be_strangers = is_free and (k is None or first <= views.LARGEST_STRANGE_COMPONENT)
    traits = could_be_strangers, "edge_color" in given
    return Question(mp.find_path, methods, arguments, verify, at.exclude, *traits)


def _out_trees(at, call, k, spanning):
    most = trees.most_internal(at.simple, spanning)

    def verify(result, view):
        assert result.complete and bool(result) == (most is not None and most >= (k or 0)), most
        for witness in map(view.restored, result.witnesses):
            reached = {witness.nodes[0]}
            for parent, child in witness.edges:
                assert parent in reached and child not in reached
                assert at.simple.has_edge(parent, child)
                reached.add(child)
            assert reached == set(witness.nodes) <= set(at.simple)
            assert not spanning or len(reached) == len(at.simple)
            assert witness.cost == len({parent for parent, _ in witness.edges})
            assert witness.cost >= (most if k is None else k)

    could_be_strangers = spanning or k < views.LARGEST_STRANGE_COMPONENT
    return Question(call, TREE_METHODS, lambda _: {"k": k}, verify, at.exclude, could_be_strangers)


def internal_out_tree(at):
    if len(at.simple) <= 6:  # the brute force is slow on more
        return _out_trees(at, mp.internal_out_tree, at.rng.randint(0, 4), spanning=False)
    return None


def internal_out_branching(at):
    if len(at.simple) <= 6:
        k = at.rng.choice([None, at.rng.randint(0, 4)])
        return _out_trees(at, mp.internal_out_branching, k, spanning=True)
    return None


def is_isomorphic(at):
    scene, rng, edges = at.scene, at.rng, list(at.scene.edges)
    if len(edges) > 1 and len(scene.colors) <= 5:
        # Swapping two ends keeps the degrees, and often the graph.
        (a, b, *first), (c, d, *second) = edges.pop(rng.randrange(len(edges))), edges.pop()
        edges += [(a, d, *first), (c, b, *second)]
    other = graph_of(scene.colors, edges, scene.directed)
    given = {"color": rng.choice([None, "color"])}
    given["edge_color"] = rng.choice([None, None, "kind"]) if edges else None
    expected = subgraphs.is_isomorphic(at.whole, other, **given)
    shown = functools.cache(lambda padded: at.view_of(other, padded=padded).graph)
    return Question(
        mp.is_isomorphic,
        SUBGRAPH_METHODS,
        lambda view: {"h": shown(view.padded), **given},
        equal_to(expected),
        exclude=None,
        needs_edge_colors=bool(given["edge_color"]),
    )


def tree_decomposition(at):
    def verify(decomposition, view):
        graph = views.with_strangers(at.whole) if view.padded else at.whole
        node_of = {key: node for node, key in view.key_of.items()}
        bags = [{node_of[key] for key in bag} for bag in decomposition.bags]
        assert subgraphs.is_decomposition(graph, bags, decomposition.tree)
        assert decomposition.width == max(map(len, bags), default=0) - 1

    methods = (at.rng.choice(["auto", "min-degree", "min-fill"]),)
    return Question(mp.tree_decomposition, methods, lambda _: {}, verify, exclude=None)


def fragmentation(at):
    k, graph = at.rng.randint(0, 2), nx.Graph(at.whole)
    most = [subgraphs.fragmentation(graph, removed) for removed in (k, max(k - 1, 0))]

    def verify(answer, view):
        # The strangers are two components, and one removal can split one of them.
        expected = max(most[0] + 2, most[1] + 3 if k else 0) if view.padded else most[0]
        assert answer == expected, f"expected {expected}"

    return Question(mp.fragmentation, ("auto", "search"), lambda _: {"k": k}, verify, exclude=None)


QUESTIONS = (
    find_subgraph,
    count_subgraphs,
    find_tree,
    find_path,
    internal_out_tree,
    internal_out_branching,
    is_isomorphic,
    tree_decomposition,
    fragmentation,
)
