"""Modules by brute force: every connected set of nodes, with its minimum spanning tree."""

import itertools
import math


def spanning_weight(graph, nodes):
    """Infinite if the nodes are not connected. An edge without a weight costs 1."""
    reached, total = {nodes[0]}, 0
    while len(reached) < len(nodes):
        links = [
            (graph[u][v].get("weight", 1), v)
            for u in reached
            for v in graph[u]
            if v in nodes and v not in reached
        ]
        if not links:
            return math.inf
        weight, node = min(links)
        reached.add(node)
        total += weight
    return total


def connected_sets(graph):
    """Each with its weight."""
    sets = (s for size in range(len(graph)) for s in itertools.combinations(graph, size + 1))
    return [(set(s), weight) for s in sets if (weight := spanning_weight(graph, s)) < math.inf]


def steiner_cost(sets, groups):
    return min((w for s, w in sets if all(s & group for group in groups)), default=None)


def prize_cost(sets, prizes, root=None):
    return min(
        weight + math.fsum(prize for node, prize in prizes.items() if node not in nodes)
        for nodes, weight in sets
        if root is None or root in nodes
    )


def heaviest_cost(sets, score):
    return -max(math.fsum(score.get(node, 0) for node in nodes) for nodes, _ in sets)
