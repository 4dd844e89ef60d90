"""Brute force for trees, paths and out-branchings, on NetworkX graphs."""

import itertools
import math

import networkx as nx


def colors_of(graph, node):
    value = graph.nodes[node].get("color")
    return set() if value is None else set(value) if isinstance(value, list | set) else {value}


def tree_mappings(host, pattern, colored=False):
    """Every copy, as the tuple of images in the order of the pattern's nodes."""
    host = host if pattern.is_directed() else host.to_undirected()
    partial = [{}]
    for p in nx.dfs_preorder_nodes(pattern.to_undirected()):
        wanted = colors_of(pattern, p) if colored else set()
        nodes = [v for v in host if not wanted or wanted & colors_of(host, v)]
        grown = (f | {p: v} for f in partial for v in nodes if v not in f.values())
        partial = [
            f
            for f in grown
            if all(host.has_edge(f[a], f[b]) for a, b in pattern.edges if {a, b} <= f.keys())
        ]
    return {tuple(f[p] for p in pattern) for f in partial}


def paths(host, lengths, sources=None, targets=None, slots=None):
    """Every simple path; an undirected one comes in each direction that the ends allow."""
    found, layer = [], [(v,) for v in host]
    for length in range(1, max(lengths) + 1):
        found += layer if length in lengths else []
        layer = [(*path, v) for path in layer for v in host[path[-1]] if v not in path]
    return [
        path
        for path in found
        if (sources is None or path[0] in sources)
        and (targets is None or path[-1] in targets)
        and all(
            slot is None or slot & colors_of(host, v)
            for slot, v in zip(slots or (), path, strict=False)
        )
    ]


PATH_RULES = ("k", "source", "target", "weight", "include", "max_cost", "edge_slots", "avoid_ends")


def path_costs(
    host, k, source, target, weight, include, max_cost, edge_slots, avoid_ends, kind="sign"
):
    """Each path of a multigraph that meets find_path's conditions, with its cost."""
    slots = k if isinstance(k, list) else None
    k = len(edge_slots) + 1 if edge_slots else len(k) if slots else k
    lengths = range(1, len(host) + 2) if k is None else [k] if isinstance(k, int) else k

    def cost(step, u, v):
        wanted = edge_slots and edge_slots[step]
        edges = [edge for edge in host[u][v].values() if not wanted or edge[kind] in wanted]
        return min((edge[weight] if weight else 1 for edge in edges), default=math.inf)

    ends = {*(source or ()), *(target or ())} if avoid_ends else set()
    costs = {
        path: sum(cost(step, *edge) for step, edge in enumerate(itertools.pairwise(path)))
        for path in paths(host, lengths, source, target, slots)
        if set(include) <= set(path) and ends.isdisjoint(path[1:-1])
    }
    most = 1e300 if max_cost is None else max_cost
    return {path: total for path, total in costs.items() if total <= most}


def most_internal(host, spanning):
    """The most internal nodes of any out-tree, or of a spanning one; None if there is none."""
    arcs = list(host.to_directed().edges)
    layer = {(frozenset([root]), frozenset()) for root in host}
    counts = []
    while layer:
        counts += [len(inner) for nodes, inner in layer if not spanning or len(nodes) == len(host)]
        layer = {
            (nodes | {v}, inner | {u})
            for (nodes, inner), (u, v) in itertools.product(layer, arcs)
            if u in nodes and v not in nodes
        }
    return max(counts, default=None)
