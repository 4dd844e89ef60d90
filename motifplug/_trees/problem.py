"""A tree pattern and its host as integer arrays, and the reductions that shrink them."""

import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motifplug._base.arrays import Mask, Nodes
from motifplug._base.limits import memory_limit, require_memory
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._native.tree_search import search as tree_search
from motifplug._runtime.run import Run

Flags: TypeAlias = NDArray[np.uint8]
# Some of the host's arcs, by tail and by head.
Arcs: TypeAlias = tuple[Adjacency, Adjacency]
Array = TypeVar("Array")

# Arc consistency keeps a byte for each pair of a pattern node and a host node. Past this many
# pairs it is only tried on patterns of up to SMALL_PATTERN nodes, and only if memory allows.
MAX_PAIRS, SMALL_PATTERN = 2**25, 64


@dataclass(frozen=True, eq=False)
class TreeProblem:
    """Map a tree's nodes to distinct host nodes, so that its edges land on arcs of `forward`."""

    forward: Adjacency
    backward: Adjacency
    directed: bool
    # The k - 1 pairs (tail, head).
    edges: Nodes
    # Pattern node p may take the host nodes flagged in allowed[row_of[p]], or any if that is -1.
    row_of: Nodes
    allowed: Flags
    # Edge e takes the arcs of ways[way_of_edge[e]].
    way_of_edge: Nodes
    typed: tuple[Arcs, ...] = ()
    # The node of the whole graph that each host node stands for, in ascending order.
    original: Nodes | None = None
    # Whether `max_overlap` counts the images of the first and the last pattern node.
    counts_ends: bool = True
    # Nodes of the whole graph that it counts as held by every copy: see overlap.py.
    assumed: frozenset[int] = frozenset()
    # Pairs of pattern nodes whose images have no arc. The search that makes each copy heeds them.
    forbidden: tuple[tuple[int, int], ...] = ()

    @staticmethod
    def of(
        forward: Adjacency,
        backward: Adjacency,
        edges: ArrayLike,
        candidates: Sequence[Mask | None],
        arcs: Sequence[Arcs | None] = (),
    ) -> "TreeProblem":
        """An undirected problem passes one adjacency twice. None allows any host node.

        `arcs` holds, for each edge, the part of the host's arcs that it may take, or None for all.
        """
        row_of, allowed = _distinct_rows(candidates, forward.node_count)
        pairs = np.ascontiguousarray(edges, np.int32).reshape(-1, 2)
        typed = tuple(dict.fromkeys(filter(None, arcs)))
        numbers = {kind: 2 * number for number, kind in enumerate((None, *typed))}
        ways = np.zeros(len(pairs), np.int32)
        ways[: len(arcs)] = [numbers[kind] for kind in arcs]
        directed = forward is not backward
        return TreeProblem(forward, backward, directed, pairs, row_of, allowed, ways, typed)

    @property
    def ways(self) -> tuple[Adjacency, ...]:
        return self.forward, self.backward, *(side for kind in self.typed for side in kind)

    @property
    def k(self) -> int:
        return len(self.row_of)

    @property
    def n(self) -> int:
        return self.forward.node_count

    @property
    def size(self) -> int:
        """The steps of one pass over the host."""
        return self.n + self.forward.arc_count

    @property
    def can_narrow(self) -> bool:
        pairs = self.k * self.n
        return pairs <= MAX_PAIRS or (self.k <= SMALL_PATTERN and 4 * pairs <= memory_limit())

    def in_graph(self, nodes: list[int]) -> list[int]:
        return nodes if self.original is None else self.original[nodes].tolist()

    def from_graph(self, nodes: Sequence[int]) -> Sequence[int]:
        """Those of the graph's `nodes` that this host still has."""
        if self.original is None:
            return nodes
        places = self.original.searchsorted(nodes).clip(max=self.n - 1)
        kept: list[int] = places[self.original[places] == nodes].tolist()
        return kept

    def narrowed(self, control: Control) -> "TreeProblem | None":
        """What arc consistency leaves, or None if it shows that there is no copy."""
        if self.n < self.k:
            return None
        domains = np.empty((self.k, self.n), np.uint8)
        if not tree_search.narrow(self, domains, control):
            return None
        problem = self.with_domains(domains, control)
        return None if len(problem.contested_hosts) < problem.contested_count else problem

    def with_domains(self, domains: Flags, control: Control) -> "TreeProblem":
        """Allow only the places in a k by n table, and drop the host nodes that have none."""
        row_of, allowed = _distinct_rows(list(domains.view(np.bool_)), self.n)
        kept = np.flatnonzero(allowed.any(axis=0)).astype(np.int32)
        control.check()
        if len(kept) == self.n:
            return replace(self, row_of=row_of, allowed=allowed)
        induced = {}
        for arcs in dict.fromkeys(self.ways):
            induced[arcs] = arcs.induced(kept)
            control.check()
        return replace(
            self,
            forward=induced[self.forward],
            backward=induced[self.backward],
            typed=tuple((induced[ahead], induced[behind]) for ahead, behind in self.typed),
            row_of=row_of,
            allowed=allowed.take(kept, axis=1),
            original=kept if self.original is None else self.original[kept],
        )

    def pinned(self, pattern_node: int, host_node: int) -> "TreeProblem":
        allowed = np.vstack([self.allowed, np.zeros(self.n, np.uint8)])
        allowed[-1, host_node] = 1
        row_of = self.row_of.copy()
        row_of[pattern_node] = len(allowed) - 1
        return replace(self, row_of=row_of, allowed=allowed)

    def holding(self, nodes: Sequence[int], control: Control) -> Iterator["TreeProblem"]:
        """One problem for each way to place these nodes of the graph."""
        if not nodes:
            yield self
            return
        left = self.narrowed(control) if self.can_narrow else self
        if left is not None and len(hosts := left.from_graph(nodes)) == len(nodes):
            for place, row in enumerate(left.row_of.tolist()):
                if row < 0 or left.allowed[row, hosts[0]]:
                    yield from left.pinned(place, hosts[0]).holding(nodes[1:], control)

    @property
    def counted(self) -> range:
        """The pattern nodes whose images `max_overlap` counts."""
        return range(self.k) if self.counts_ends else range(1, self.k - 1)

    @functools.cached_property
    def sure_nodes(self) -> frozenset[int]:
        """The nodes of the graph that `max_overlap` will count in any copy."""
        rows = np.unique(self.row_of[self.counted.start : self.counted.stop])
        masks = (self.allowed[row] for row in rows[rows >= 0])
        only = [int(mask.argmax()) for mask in masks if np.count_nonzero(mask) == 1]
        return self.assumed.union(self.in_graph(only))

    def cap(self, earlier: Sequence[int], most: int) -> tuple[Sequence[int], int]:
        """The host nodes of an earlier witness that are in doubt, and how many a copy may hold."""
        in_doubt = [node for node in earlier if node not in self.sure_nodes]
        return self.from_graph(in_doubt), most - len(earlier) + len(in_doubt)

    def barring(self, host_nodes: Sequence[int]) -> "TreeProblem":
        """Keep the counted pattern nodes off these."""
        rows = [*self.allowed.view(np.bool_), np.ones(self.n, np.bool_)]
        is_free, counted = rows[-1].copy(), self.counted
        is_free[list(host_nodes)] = False
        cut = [row & is_free for row in rows]
        masks = [(cut if p in counted else rows)[r] for p, r in enumerate(self.row_of.tolist())]
        row_of, allowed = _distinct_rows(masks, self.n)
        return replace(self, row_of=row_of, allowed=allowed)

    # The rest is for narrowed problems, where every pattern node has a row.

    @functools.cached_property
    def candidate_counts(self) -> NDArray[np.intp]:
        counts: NDArray[np.intp] = np.count_nonzero(self.allowed, axis=1)[self.row_of]
        return counts

    @functools.cached_property
    def contested(self) -> Flags:
        """The pattern nodes that share a candidate. Only they cost a factor in running time."""
        uses = np.bincount(self.row_of, minlength=len(self.allowed)).clip(max=2).astype(np.int32)
        is_shared = np.einsum("r,rv->v", uses, self.allowed) > 1
        flags: Flags = (self.allowed & is_shared).any(axis=1)[self.row_of].view(np.uint8)
        return flags

    @functools.cached_property
    def contested_count(self) -> int:
        return int(np.count_nonzero(self.contested))

    @functools.cached_property
    def contested_hosts(self) -> NDArray[np.intp]:
        """The candidates of the contested pattern nodes."""
        rows = np.zeros(len(self.allowed), np.bool_)
        rows[self.row_of[self.contested > 0]] = True
        return np.flatnonzero(self.allowed[rows].any(axis=0))

    def pivot(self) -> int:
        """The pattern node to settle next: the one with the fewest candidates, if it has two."""
        counts = self.candidate_counts
        return int(np.where(counts > 1, counts, self.n + 1).argmin())


def reduced(problem: TreeProblem, run: Run) -> TreeProblem | None:
    """What the reductions leave, or None if they show that there is no copy.

    The test of hubs is a way to decide rather than to shrink, so only `auto` uses it.
    """
    left = problem.narrowed(run.control) if problem.can_narrow else problem
    if left is None or (run.method == "auto" and tree_search.refuted_by_hubs(left, run.control)):
        return None
    return left


def masks_of(candidates: Sequence[Nodes | None], n: int) -> list[Mask | None]:
    """Lists of nodes as masks. Lists that are one object give one mask."""
    masks: dict[int, Mask] = {}
    lists = _by_identity(candidates)
    if (size := 3 * n * len(lists)) > MAX_PAIRS:
        require_memory(size, "the pattern's colors", "use fewer kinds of pattern node")
    for identity, nodes in lists.items():
        mask = masks[identity] = np.zeros(n, np.bool_)
        mask[nodes] = True
    return [None if nodes is None else masks[id(nodes)] for nodes in candidates]


def _by_identity(arrays: Sequence[Array | None]) -> dict[int, Array]:
    return {id(array): array for array in arrays if array is not None}


def _distinct_rows(masks: Sequence[Mask | None], n: int) -> tuple[Nodes, Flags]:
    """Equal masks share a row, which is how the search tells interchangeable nodes."""
    rows: dict[bytes, int] = {}
    numbers = {
        identity: rows.setdefault(mask.tobytes(), len(rows))
        for identity, mask in _by_identity(masks).items()
    }
    row_of = np.array([-1 if mask is None else numbers[id(mask)] for mask in masks], np.int32)
    return row_of, np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), n)
