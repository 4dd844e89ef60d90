"""Checks a user's tree decomposition against a graph, and turns it into an elimination order."""

import functools
import itertools
import os
from collections.abc import Hashable

import numpy as np

from motifplug._base.arrays import Mask, Nodes, Offsets
from motifplug._base.errors import InputError
from motifplug._model.graph_data import GraphData
from motifplug._native.runtime.control import Control
from motifplug._subgraphs.decomposition import (
    DecompositionLike,
    TreeDecomposition,
    rooted,
    show_bag,
)
from motifplug._subgraphs.elimination import Order
from motifplug._subgraphs.pace import read_for

_BAGS_PER_CHECK, _LOOKUPS_PER_CHECK = 2**12, 2**16


def order_of(given: DecompositionLike, data: GraphData, control: Control) -> Order | None:
    """Deepest nodes first, by the highest bag of each; no bag of that order is wider."""
    if given is None:
        return None
    decomposition = _as_decomposition(given, data, control)
    parent, depth = rooted(decomposition)
    bags, nodes = _members(decomposition, data, control)
    codes = np.sort(bags << 32 | nodes)

    def holds(some_bags: Nodes | Offsets, some_nodes: Nodes) -> Mask:
        wanted = some_bags.astype(np.int64) << 32 | some_nodes
        found = np.zeros(len(wanted), np.bool_)
        for start in range(0, len(wanted), _LOOKUPS_PER_CHECK):
            control.check()
            part = slice(start, start + _LOOKUPS_PER_CHECK)
            found[part] = codes.take(codes.searchsorted(wanted[part]), mode="clip") == wanted[part]
        return found

    is_top = ~holds(parent[bags], nodes)
    tops = np.bincount(nodes[is_top], minlength=data.node_count)
    if (tops == 0).any():
        raise _invalid(f"the node {data.keys[int(tops.argmin())]!r} is in no bag")
    if (tops > 1).any():
        node = int(tops.argmax())
        first, second = (decomposition.bags[bag] for bag in bags[is_top & (nodes == node)][:2])
        raise _invalid(
            f"the node {data.keys[node]!r} is in the bags {show_bag(first)} and "
            f"{show_bag(second)}, but not in all the bags between them"
        )
    top = np.empty(data.node_count, np.int32)
    top[nodes[is_top]] = bags[is_top]
    covered = holds(top[data.sources], data.targets) | holds(top[data.targets], data.sources)
    if not covered.all():
        raise _invalid(
            f"no bag holds both ends of the edge {data.name_edge(int(covered.argmin()))}"
        )
    return Order(np.argsort(-depth[top], kind="stable").astype(np.int32), decomposition.width)


def _invalid(reason: str) -> InputError:
    return InputError(f"the decomposition does not fit the graph: {reason}")


def _members(
    decomposition: TreeDecomposition, data: GraphData, control: Control
) -> tuple[Offsets, Nodes]:
    """The bag and the node of each membership."""

    @functools.cache
    def node_of(key: Hashable) -> int:
        if (node := data.find(key)) is None:
            raise _invalid(
                f"a bag holds {key!r}, which is not a node (to match the numbers of a .td file to "
                "a graph's keys, give read_decomposition the graph)"
            )
        return node

    parts = [np.empty(0, np.int32)]
    for start in range(0, len(decomposition.bags), _BAGS_PER_CHECK):
        control.check()
        keys = itertools.chain.from_iterable(decomposition.bags[start : start + _BAGS_PER_CHECK])
        parts.append(np.fromiter(map(node_of, keys), np.int32))
    sizes = np.fromiter(map(len, decomposition.bags), np.int64)
    return np.repeat(np.arange(len(sizes)), sizes), np.concatenate(parts)


def _as_decomposition(
    given: DecompositionLike, data: GraphData, control: Control
) -> TreeDecomposition:
    if isinstance(given, TreeDecomposition):
        return given
    if isinstance(given, str | os.PathLike):
        return read_for(given, data, control)
    tree = given[1] if isinstance(given, tuple) and len(given) == 2 else given
    if hasattr(tree, "adj") and all(isinstance(bag, frozenset) for bag in tree):
        index = {bag: number for number, bag in enumerate(tree)}
        return TreeDecomposition(index, [(index[a], index[b]) for a, b in tree.edges()])
    raise InputError(
        "decomposition must be a TreeDecomposition, the path of a .td file or the result of "
        f"NetworkX's treewidth_min_fill_in, not {type(given).__name__}"
    )
