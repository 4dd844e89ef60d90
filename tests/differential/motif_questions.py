"""A random question for each motif query."""

import math

import networkx as nx

import motifplug as mp
from tests.differential.question import (
    Question,
    assert_ranked,
    draw_exclusion,
    draw_ranking,
    equal_to,
)
from tests.differential.scenes import without_parallel_edges
from tests.oracles import motifs as oracle


class Setting:
    """What all motif questions on one scene share."""

    def __init__(self, host, scene, rng):
        whole = without_parallel_edges(host, nx.Graph)
        whole.remove_edges_from(list(nx.selfloop_edges(whole)))
        self.motif = [set(slot) if len(slot) > 1 else slot for slot in scene.motif]
        self.exclude, self.graph = draw_exclusion(whole, rng)
        is_forest = whole.number_of_edges() == len(whole) - nx.number_connected_components(whole)
        self.methods = ("auto", "search", "sieve", "color-coding", *["tree"] * is_forest)
        self.rng = rng

    def written_motif(self):
        slots = self.rng.sample(self.motif, len(self.motif))
        if self.rng.random() < 0.7:
            return slots
        return {s if isinstance(s, str) else frozenset(s): slots.count(s) for s in slots}

    def size(self):
        return self.rng.choice([None, None, self.rng.randint(1, len(self.motif))])

    def gaps(self):
        return self.rng.choice([0, 0, 1, 1, 2, 3])

    def plain(self, call, methods, verify, **given):
        def arguments(view):
            return {"motif": self.written_motif(), **given}

        return Question(call, methods, arguments, verify, self.exclude)

    def ranked(self, call, expected, arguments, cost_of=None, methods=None, **traits):
        ranking = draw_ranking(self.rng)

        def verify(result, view):
            witnesses = [view.restored(witness) for witness in result.witnesses]
            for witness in witnesses:
                self._assert_sound(witness, witness.cost if call is mp.min_components else 1)
            listed = [(frozenset(w.nodes), cost_of(w) if cost_of else w.cost) for w in witnesses]
            assert_ranked(result, listed, expected, ranking)

        def all_arguments(view):
            return {"motif": self.written_motif(), **arguments(view), **ranking}

        methods = methods or self.methods
        return Question(call, methods, all_arguments, verify, self.exclude, **traits)

    def _assert_sound(self, witness, components):
        part = {node: node for node in witness.nodes}
        assert len(part) == len(witness.nodes) == len(witness.edges) + components
        assert part.keys() == witness.roles.keys()
        for u, v in witness.edges:
            assert self.graph.has_edge(u, v) and part[u] != part[v]
            part = {node: part[u] if label == part[v] else label for node, label in part.items()}
        taken = {frozenset()}
        for node, role in witness.roles.items():
            if role is not None:
                assert role in self.graph.nodes[node]["color"]
                slots = [index for index, slot in enumerate(self.motif) if role in slot]
                taken = {used | {index} for used in taken for index in slots if index not in used}
        assert taken, "the roles do not fit the slots"


def _gaps_in(witness):
    return sum(role is None for role in witness.roles.values())


def find_motif(at):
    given = {"size": at.size(), "gaps": at.gaps()}
    include = at.rng.sample(list(at.graph), min(len(at.graph), at.rng.choice([0, 0, 0, 1, 2])))
    expected = oracle.find_motif(at.graph, at.motif, include=include, **given)

    def cost_of(witness):
        assert witness.cost == _gaps_in(witness)
        return witness.cost

    return at.ranked(
        mp.find_motif, expected, lambda view: given | {"include": view.keys(include)}, cost_of
    )


def max_motif(at):
    gaps = at.gaps()
    pairs = oracle.max_motif(at.graph, at.motif, gaps)
    expected = {nodes: 100 * empty + used for nodes, (empty, used) in pairs.items()}
    return at.ranked(
        mp.max_motif, expected, lambda _: {"gaps": gaps}, lambda w: 100 * w.cost + _gaps_in(w)
    )


def max_motif_with_costs(at):
    gaps, weight = at.gaps() % 3, at.rng.choice([None, "weight"])
    roles = [(node, color) for node, colors in at.graph.nodes("color") for color in colors]
    costs = {role: at.rng.randint(0, 3) for role in roles}
    expected = oracle.max_motif_with_costs(at.graph, at.motif, gaps, weight, costs)

    def arguments(view):
        renamed = {(view.key_of[node], color): cost for (node, color), cost in costs.items()}
        return {"gaps": gaps, "weight": weight, "role_cost": renamed}

    def cost_of(witness):
        total = sum(at.graph.edges[edge]["weight"] for edge in witness.edges if weight)
        total += sum(costs.get(role, 0) for role in witness.roles.items())
        return 10_000 * witness.cost + 1000 * _gaps_in(witness) + total

    return at.ranked(mp.max_motif, expected, arguments, cost_of)


def closest_motif(at):
    size = at.rng.choice([None, None, at.rng.randint(1, 6)])
    given = {
        "size": size,
        "substitute": at.rng.choice([0, 1, 1, 1.5, 5, math.inf]),
        "insert": at.rng.choice([1, 1, 0.5, math.inf, 0 if size else 2]),
        "delete": at.rng.choice([0, 1, 1, 2, math.inf]),
        "max_cost": at.rng.choice([None, None, 0, 2]),
    }
    expected = oracle.closest_motif(at.graph, at.motif, **given)
    return at.ranked(mp.closest_motif, expected, lambda _: given, strangers_matter=True)


def lightest_motif(at):
    given = {"size": at.size(), "gaps": at.gaps() % 3}
    unit = at.rng.choice([0, 1, 0.375])
    roles = [(node, color) for node, colors in at.graph.nodes("color") for color in colors]
    costs = {role: unit * at.rng.randint(0, 3) for role in roles if unit}
    include = at.rng.sample(list(at.graph), min(len(at.graph), at.rng.choice([0, 0, 1, 2])))
    expected = oracle.lightest_motif(at.graph, at.motif, role_cost=costs, include=include, **given)

    def arguments(view):
        renamed = {(view.key_of[node], color): cost for (node, color), cost in costs.items()}
        return given | {"role_cost": renamed or None, "include": view.keys(include)}

    def cost_of(witness):
        edges = sum(at.graph.edges[edge]["weight"] for edge in witness.edges)
        assert witness.cost == edges + sum(costs.get(role, 0) for role in witness.roles.items())
        return witness.cost

    methods = tuple(method for method in at.methods if method != "sieve" or unit % 1 == 0)
    return at.ranked(mp.lightest_motif, expected, arguments, cost_of, methods)


def min_components(at):
    return at.ranked(mp.min_components, oracle.min_components(at.graph, at.motif), lambda _: {})


def motif_nodes(at):
    gaps = at.gaps()
    expected = oracle.motif_nodes(at.graph, at.motif, gaps)

    def verify(answer, view):
        assert answer == set(view.keys(expected)), f"expected {view.keys(expected)}"

    return at.plain(mp.motif_nodes, at.methods, verify, gaps=gaps)


def count_motif(at):
    sets = oracle.occurrences(at.graph, at.motif)
    if at.rng.random() < 0.4:
        return at.plain(mp.count_motif, ("auto", "search"), equal_to(len(sets)))
    trees = sum(oracle.spanning_trees(at.graph, nodes) for nodes in sets)
    fills = (
        sum(any(c in slot for c in own) for slot in at.motif) for _, own in at.graph.nodes("color")
    )
    methods = ("auto", "search", *["sieve"] * (max(fills, default=0) < 2))
    return at.plain(mp.count_motif, methods, equal_to(trees), unit="trees")


def motif_significance(at):
    observed, samples = len(oracle.occurrences(at.graph, at.motif)), at.rng.randint(1, 5)

    def verify(test, view):
        assert test.observed == observed, f"expected {observed}"
        over, under = (round(p * (samples + 1)) - 1 for p in (test.p_over, test.p_under))
        assert max(over, under) <= samples <= over + under
        assert test.mean >= observed * over / samples - 1e-9

    null = at.rng.choice(["colors", "edges"])
    return at.plain(mp.motif_significance, ("auto", "search"), verify, samples=samples, null=null)


QUESTIONS = (
    find_motif,
    max_motif,
    max_motif_with_costs,
    closest_motif,
    lightest_motif,
    min_components,
    motif_nodes,
    count_motif,
    motif_significance,
)
