"""Brute force for subgraph queries on small NetworkX graphs."""

import functools
import itertools
from collections import Counter

import networkx as nx


def _colors(record, attribute):
    value = record.get(attribute) if attribute else None
    return frozenset(value if isinstance(value, list) else [] if value is None else [value])


def _accepts(wanted, present):
    return not wanted or bool(wanted & present)


def _arcs(graph, directed, attribute):
    """For each ordered pair, the colors of each edge from the first to the second."""
    arcs = {}
    for u, v, record in graph.edges(data=True):
        for pair in [(u, v)] if directed else {(u, v), (v, u)}:
            arcs.setdefault(pair, []).append(_colors(record, attribute))
    return arcs


def mappings(host, pattern, induced=False, color=None, edge_color=None, exclude=()):
    """All copies, each as the tuple of the images of the pattern's nodes."""
    wanted = _arcs(pattern, pattern.is_directed(), edge_color)
    present = _arcs(host, pattern.is_directed(), edge_color)

    def pair_fits(p, q, u, v):
        if (p, q) not in wanted:
            return not induced or (u, v) not in present
        return all(any(_accepts(a, b) for b in present.get((u, v), ())) for a in wanted[p, q])

    found = [()]
    for p in pattern:
        found = [
            (*images, u)
            for images in found
            for u in host
            if u not in images
            and u not in exclude
            and _accepts(_colors(pattern.nodes[p], color), _colors(host.nodes[u], color))
            and all(
                pair_fits(p, q, u, v) and pair_fits(q, p, v, u)
                for q, v in zip(pattern, (*images, u), strict=False)
            )
        ]
    return set(found)


def meeting(host, pattern, found, where=None, edge_where=None, forbid=(), edge_color=None):
    """Those of the mappings that meet the conditions: sets of nodes, or callables on attributes."""

    def records(graph, u, v):
        ends = [(u, v)] if pattern.is_directed() else [(u, v), (v, u)]
        return [record for a, b, record in graph.edges(data=True) if (a, b) in ends]

    def holds(image):
        return (
            all(
                test(host.nodes[image[p]]) if callable(test) else image[p] in test
                for p, test in (where or {}).items()
            )
            and all(
                any(
                    _accepts(_colors(wanted, edge_color), _colors(own, edge_color)) and test(own)
                    for own in records(host, image[p], image[q])
                )
                for (p, q), test in (edge_where or {}).items()
                for wanted in records(pattern, p, q)
            )
            and not any(records(host, image[p], image[q]) for p, q in forbid)
        )

    return {nodes for nodes in found if holds(dict(zip(pattern, nodes, strict=True)))}


def copy_of(pattern, nodes):
    """The nodes and the edges that a mapping covers."""
    image, ends = (
        dict(zip(pattern, nodes, strict=True)),
        tuple if pattern.is_directed() else frozenset,
    )
    return frozenset(nodes), frozenset(ends((image[p], image[q])) for p, q in pattern.edges())


def renamed(graph, names, color=None, edge_color=None):
    """All that an isomorphism must keep, with the i-th node called names[i]."""
    name = dict(zip(graph, names, strict=True))
    arcs = _arcs(graph, graph.is_directed(), edge_color)
    return (
        {name[u]: _colors(graph.nodes[u], color) for u in graph},
        {(name[u], name[v]): Counter(colors) for (u, v), colors in arcs.items()},
    )


def is_isomorphic(g, h, color=None, edge_color=None):
    goal, orders = renamed(h, list(h), color, edge_color), itertools.permutations(h)
    return len(g) == len(h) and any(renamed(g, p, color, edge_color) == goal for p in orders)


def fragmentation(graph, k):
    removals = (gone for size in range(k + 1) for gone in itertools.combinations(graph, size))
    return max(
        nx.number_connected_components(graph.subgraph(set(graph) - set(gone))) for gone in removals
    )


def is_decomposition(graph, bags, edges):
    tree = nx.empty_graph(len(bags))
    tree.add_edges_from(edges)
    holders = {node: set() for bag in bags for node in bag}
    for index, bag in enumerate(bags):
        for node in bag:
            holders[node].add(index)
    return (
        holders.keys() == set(graph)
        and (not bags or (nx.is_tree(tree) and len(edges) == len(bags) - 1))
        and all(holders[u] & holders[v] for u, v in graph.edges())
        and all(nx.is_connected(tree.subgraph(held)) for held in holders.values())
    )


def treewidth(graph):
    """The best order of elimination, over all sets of nodes that may have gone first."""
    around = {node: set(nx.all_neighbors(graph, node)) for node in graph}

    def degree_after(gone, node):
        reached = {node}
        while more := set().union(*map(around.get, reached & (gone | {node}))) - reached:
            reached |= more
        return len(reached - gone) - 1

    @functools.cache
    def width(gone):
        options = (max(width(gone - {last}), degree_after(gone - {last}, last)) for last in gone)
        return min(options, default=-1)

    return width(frozenset(graph))
