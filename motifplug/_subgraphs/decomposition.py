"""The public form of a tree decomposition, and its check against a graph."""

import functools
import itertools
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from motifplug._base.arguments import whole_number
from motifplug._base.arrays import Mask, Nodes, Offsets
from motifplug._base.errors import InputError
from motifplug._model.adjacency import Adjacency
from motifplug._model.graph_data import GraphData
from motifplug._native.runtime.control import Control
from motifplug._subgraphs.elimination import Order
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, pull_data

# A TreeDecomposition, the path of a .td file, or what NetworkX's treewidth functions return.
DecompositionLike: TypeAlias = Any

_BAGS_PER_CHECK, _LOOKUPS_PER_CHECK = 2**12, 2**16


class TreeDecomposition:
    """Bags of nodes joined in a tree: each edge lies in a bag, and each node's bags are connected.

    Parameters
    ----------
    bags
        Collections of node keys.
    tree
        The edges of the tree, as pairs of indices into `bags`.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> decomposition = mp.TreeDecomposition([{0, 1, 2}, {0, 2, 3}], [(0, 1)])
    >>> decomposition.validate(nx.cycle_graph(4))
    >>> decomposition
    <TreeDecomposition: 2 bags, width 2>
    """

    def __init__(self, bags: Iterable[Iterable[Hashable]], tree: Iterable[Iterable[int]]) -> None:
        try:
            self._bags = tuple(map(frozenset, bags))
            self._tree = tuple(self._edge(*ends) for ends in tree)
        except TypeError:
            raise InputError(
                "a TreeDecomposition takes a list of bags, each a set of nodes, and a list of "
                "pairs of indices into that list"
            ) from None
        # The keys of the graph that it was made for, if known, which number the nodes in a file.
        self._keys: Sequence[Hashable] | None = None

    @property
    def bags(self) -> tuple[frozenset[Hashable], ...]:
        """Sets of node keys."""
        return self._bags

    @property
    def tree(self) -> tuple[tuple[int, int], ...]:
        """Pairs of indices into `bags`."""
        return self._tree

    @functools.cached_property
    def width(self) -> int:
        """The size of the largest bag, less one."""
        return max(map(len, self._bags), default=0) - 1

    def validate(self, graph: GraphLike) -> None:
        """Unless this decomposes `graph`, raise an InputError naming the node or edge at fault."""
        checked_order(self, pull_data(graph, PullRequest()), Control())

    def nice(self) -> "TreeDecomposition":
        """The same decomposition in nice form, of the same width.

        Bag 0 is the root, and `tree` lists (parent, child) pairs. The root and the leaves are
        empty. Every other bag has two children equal to it, or one that differs by one node.
        """
        bags: list[frozenset[Hashable]] = [frozenset()]
        tree: list[tuple[int, int]] = []

        def below(parent: int, bag: frozenset[Hashable]) -> int:
            tree.append((parent, len(bags)))
            bags.append(bag)
            return len(bags) - 1

        def descend(at: int, goal: frozenset[Hashable]) -> int:
            for key in [*sorted(bags[at] - goal, key=repr), *sorted(goal - bags[at], key=repr)]:
                at = below(at, bags[at] ^ {key})
            return at

        children = _children(rooted(self)[0])
        pending = [(0, 0)] if self._bags else []
        while pending:
            bag, at = pending.pop()
            at = descend(at, self._bags[bag])
            for child in children[bag][:-1]:
                pending.append((child, below(at, bags[at])))
                at = below(at, bags[at])
            if children[bag]:
                pending.append((children[bag][-1], at))
            else:
                descend(at, frozenset())
        return trusted(bags, tree, self._keys)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TreeDecomposition):
            return NotImplemented
        return (self._bags, self._tree) == (other._bags, other._tree)

    def __hash__(self) -> int:
        return hash((self._bags, self._tree))

    def __repr__(self) -> str:
        count = len(self._bags)
        return f"<TreeDecomposition: {count:,} bag{'s' * (count != 1)}, width {self.width}>"

    def _edge(self, first: int, second: int) -> tuple[int, int]:
        ends = whole_number("a bag's index", first), whole_number("a bag's index", second)
        if max(ends) >= len(self._bags):
            raise InputError(
                f"the tree edge {ends} names a bag that is not there: the indices go from 0 to "
                f"{len(self._bags) - 1}"
            )
        return ends


def trusted(
    bags: Iterable[frozenset[Hashable]],
    tree: Iterable[tuple[int, int]],
    keys: Sequence[Hashable] | None,
) -> TreeDecomposition:
    """A decomposition from parts that need no conversion."""
    made = TreeDecomposition((), ())
    made._bags, made._tree, made._keys = tuple(bags), tuple(tree), keys
    return made


def keys_of(decomposition: TreeDecomposition) -> Sequence[Hashable] | None:
    return decomposition._keys


def rooted(decomposition: TreeDecomposition) -> tuple[Nodes, Nodes]:
    """Each bag's parent (-1 for bag 0, the root) and depth. The bags must form a tree."""
    count = len(decomposition.bags)
    ends = np.array(decomposition.tree, np.int32).reshape(-1, 2).T.copy()
    depth = Adjacency.from_edges(count, ends[0], ends[1], both_ways=True).distances([0][:count])
    if (depth < 0).any():
        raise InputError(
            f"the decomposition is not a tree: no path joins the bags "
            f"{_shown(decomposition.bags[0])} and {_shown(decomposition.bags[depth.argmin()])}"
        )
    if len(decomposition.tree) > max(count - 1, 0):
        raise InputError(
            f"the decomposition is not a tree: its {len(decomposition.tree):,} edges between "
            f"{count:,} bags make a cycle"
        )
    upper, lower = np.where(depth[ends[0]] < depth[ends[1]], ends, ends[::-1])
    parent = np.full(count, -1, np.int32)
    parent[lower] = upper
    return parent, depth


def checked_order(decomposition: TreeDecomposition, data: GraphData, control: Control) -> Order:
    """Deepest nodes first, by the highest bag of each; no bag of that order is wider."""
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
            f"the node {data.keys[node]!r} is in the bags {_shown(first)} and "
            f"{_shown(second)}, but not in all the bags between them"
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


def _shown(bag: frozenset[Hashable]) -> str:
    return f"{{{', '.join(sorted(map(repr, bag))[:6])}{', ...' * (len(bag) > 6)}}}"


def _children(parents: Nodes) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in parents]
    for bag, parent in enumerate(parents.tolist()[1:], 1):
        children[parent].append(bag)
    return children
