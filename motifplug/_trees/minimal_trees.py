"""Rooted trees, and from them the minimal out-trees with k internal nodes (Cohen et al., GMT)."""

import itertools
from collections.abc import Iterator


def rooted_trees(k: int, most_leaves: int) -> Iterator[list[int]]:
    """Each rooted tree on k nodes once, as the depths of its nodes in preorder.

    The successor rule of Beyer and Hedetniemi, from the path down to the star. It jumps over
    all the sequences that share a prefix with too many leaves.
    """
    depths = list(range(k))
    while most_leaves > 0:
        ends = (i for i in range(1, k) if depths[i] <= depths[i - 1])
        excess = next(itertools.islice(ends, most_leaves - 1, None), None)
        if excess is None:
            yield depths.copy()
        last = k - 1 if excess is None else excess
        while last > 0 and depths[last] == 1:
            last -= 1
        if last == 0:
            return
        parent = last - 1
        while depths[parent] >= depths[last]:
            parent -= 1
        for i in range(last, k):
            depths[i] = depths[i - last + parent]


def minimal_trees(k: int, most_nodes: int) -> Iterator[list[tuple[int, int]]]:
    """The arcs of each out-tree with k >= 1 internal nodes whose leaves are only children.

    The root is node 0.
    """
    for depths in rooted_trees(k, most_nodes - k):
        latest = [0] * k
        arcs = []
        for node in range(1, k):
            latest[depths[node]] = node
            arcs.append((latest[depths[node] - 1], node))
        ends = [node for node in range(k) if node == k - 1 or depths[node + 1] <= depths[node]]
        yield arcs + [(node, leaf) for leaf, node in enumerate(ends, k)]
