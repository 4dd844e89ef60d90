"""Brute force for the motif queries: look at every node set.

A graph is an undirected NetworkX graph whose nodes hold a collection of colors in "color".
A motif is a list of slots, each a color or a set of colors. Rankings map node sets to costs.
"""

import itertools
import math
import random

import networkx as nx


def colors_of(graph, node):
    value = graph.nodes[node].get("color")
    if isinstance(value, (list, tuple, set, frozenset)):
        return set(value)
    return set() if value is None else {value}


def accepted(slot):
    return set(slot) if isinstance(slot, (set, frozenset)) else {slot}


def role_costs_by_count(graph, motif, nodes, role_cost=None):
    """Map each number of slots that the nodes can fill to the least cost of doing so."""
    cheapest = {frozenset(): 0}
    for node in nodes:
        for used, cost in list(cheapest.items()):
            for index, slot in enumerate(motif):
                for color in accepted(slot) & colors_of(graph, node) if index not in used else ():
                    total = cost + (role_cost or {}).get((node, color), 0)
                    cheapest[used | {index}] = min(total, cheapest.get(used | {index}, math.inf))
    counts = {}
    for used, cost in cheapest.items():
        counts[len(used)] = min(cost, counts.get(len(used), math.inf))
    return counts


def filled(graph, motif, nodes):
    """The most slots that the nodes can fill."""
    return max(role_costs_by_count(graph, motif, nodes))


def connected_sets(graph, largest):
    found = set()
    layer = {frozenset([node]) for node in graph}
    for _ in range(largest):
        found |= layer
        layer = {s | {v} for s in layer for u in s for v in graph[u] if v not in s}
    return found


def occurrences(graph, motif, size=None, gaps=0, include=()):
    """Every connected set that fills `size` slots with at most `gaps` gaps, padded or not."""
    size = len(motif) if size is None else size
    return {
        nodes
        for nodes in connected_sets(graph, size + gaps)
        if nodes >= set(include) and len(nodes) >= size and filled(graph, motif, nodes) >= size
    }


def find_motif(graph, motif, size=None, gaps=0, include=()):
    size = len(motif) if size is None else size
    found = occurrences(graph, motif, size, gaps, include)
    return {s: len(s) - size for s in found if not any(s - {node} in found for node in s)}


def motif_nodes(graph, motif, gaps=0):
    return {
        node
        for nodes in occurrences(graph, motif, gaps=gaps)
        for node in nodes
        for index, slot in enumerate(motif)
        if accepted(slot) & colors_of(graph, node)
        and filled(graph, motif[:index] + motif[index + 1 :], nodes - {node}) == len(motif) - 1
    }


def max_motif(graph, motif, gaps=0):
    """Costs are pairs here: the slots left empty, then the gaps."""
    fills = {s: filled(graph, motif, s) for s in connected_sets(graph, len(motif) + gaps)}
    fills = {s: count for s, count in fills.items() if count and len(s) - count <= gaps}
    return {
        s: (len(motif) - count, len(s) - count)
        for s, count in fills.items()
        if not any(t > s and fills[t] > count for t in fills)
        and not any(t < s and fills[t] == count for t in fills)
    }


def max_motif_with_costs(graph, motif, gaps, weight, role_cost):
    """One number for each set: 10,000 an empty slot, 1,000 a gap, and then its costs."""

    def cost(nodes, empty):
        tree = nx.minimum_spanning_tree(graph.subgraph(nodes), weight).size(weight) if weight else 0
        return tree + role_costs_by_count(graph, motif, nodes, role_cost)[len(motif) - empty]

    pairs = max_motif(graph, motif, gaps)
    return {s: 10_000 * empty + 1000 * used + cost(s, empty) for s, (empty, used) in pairs.items()}


def edit_cost(slots, nodes, matched, substitute, insert, delete):
    """The least cost over every number of kept slots and of substitutions."""

    def times(count, price):
        return count * price if count else 0

    return min(
        times(swapped, substitute)
        + times(nodes - kept - swapped, insert)
        + times(slots - kept - swapped, delete)
        for kept in range(matched + 1)
        for swapped in range(min(slots, nodes) - kept + 1)
    )


def closest_motif(graph, motif, size=None, substitute=1, insert=1, delete=1, max_cost=None):
    fills = {s: filled(graph, motif, s) for s in connected_sets(graph, size or len(graph))}
    costs = {
        s: edit_cost(len(motif), len(s), count, substitute, insert, delete)
        for s, count in fills.items()
        if size in (None, len(s))
    }

    def padded(s):
        smaller = (s - {node} for node in s)
        return any(t in costs and fills[t] == fills[s] and costs[t] <= costs[s] for t in smaller)

    return {
        s: cost
        for s, cost in costs.items()
        if cost < math.inf and (max_cost is None or cost <= max_cost) and not padded(s)
    }


def lightest_motif(graph, motif, weight="weight", role_cost=None, size=None, gaps=0, include=()):
    size = len(motif) if size is None else size
    costs = {
        s: role_costs_by_count(graph, motif, s, role_cost)[size]
        + nx.minimum_spanning_tree(graph.subgraph(s), weight).size(weight)
        for s in occurrences(graph, motif, size, gaps, include)
    }
    return {s: c for s, c in costs.items() if not any(t < s and costs[t] <= c for t in costs)}


def min_components(graph, motif):
    return {
        frozenset(nodes): nx.number_connected_components(graph.subgraph(nodes))
        for nodes in itertools.combinations(graph, len(motif))
        if filled(graph, motif, nodes) == len(motif)
    }


def spanning_trees(graph, nodes):
    edges = [(u, v) for u, v in itertools.combinations(nodes, 2) if graph.has_edge(u, v)]

    def connects(chosen):
        reached = set(list(nodes)[:1])
        for _ in nodes:
            reached |= {end for edge in chosen if reached.intersection(edge) for end in edge}
        return len(reached) == len(nodes)

    return sum(map(connects, itertools.combinations(edges, len(nodes) - 1)))


def random_case(seed, forest=False, most_nodes=9, most_slots=5):
    """A graph and a motif, with uncolored and many-colored nodes, set slots and weights."""
    rng = random.Random(seed)
    count = rng.randint(2, most_nodes)
    palette = "abcde"[: rng.randint(1, 5)]
    graph = nx.empty_graph(count)
    if forest:
        graph.add_edges_from((v, rng.randrange(v)) for v in range(1, count) if rng.random() < 0.9)
    else:
        density = rng.choice([0.2, 0.3, 0.45, 0.7])
        graph.add_edges_from(e for e in itertools.combinations(graph, 2) if rng.random() < density)
    for node in graph:
        held = rng.choice([1, 1, 1, 1, 2, 2, 0] if node else [1, 2])
        graph.nodes[node]["color"] = rng.sample(palette, min(held, len(palette)))
    for edge in graph.edges:
        graph.edges[edge]["weight"] = rng.randint(0, 5)
    present = sorted(set().union(*(colors_of(graph, node) for node in graph)))
    motif = [
        set(rng.sample(present, 2))
        if len(present) > 1 and rng.random() < 0.2
        else rng.choice(present)
        for _ in range(rng.randint(1, most_slots))
    ]
    return graph, motif
