"""A tree pattern and its host as integer arrays, and the reductions that shrink them."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from motifplug._base.arrays import Mask, Nodes
from motifplug._base.limits import memory_limit, require_memory
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._native.tree_search import search as tree_search

Flags: TypeAlias = NDArray[np.uint8]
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
    # The node of the whole graph that each host node stands for, in ascending order.
    original: Nodes | None = None

    @staticmethod
    def of(
        forward: Adjacency,
        backward: Adjacency,
        edges: ArrayLike,
        candidates: Sequence[Mask | None],
    ) -> "TreeProblem":
        """An undirected problem passes one adjacency twice. None allows any host node."""
        row_of, allowed = _distinct_rows(candidates, forward.node_count)
        pairs = np.ascontiguousarray(edges, np.int32).reshape(-1, 2)
        return TreeProblem(forward, backward, forward is not backward, pairs, row_of, allowed)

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
        forward = self.forward.induced(kept)
        control.check()
        backward = self.backward.induced(kept) if self.directed else forward
        control.check()
        original = kept if self.original is None else self.original[kept]
        allowed = allowed.take(kept, axis=1)
        return TreeProblem(forward, backward, self.directed, self.edges, row_of, allowed, original)

    def pinned(self, pattern_node: int, host_node: int) -> "TreeProblem":
        allowed = np.vstack([self.allowed, np.zeros(self.n, np.uint8)])
        allowed[-1, host_node] = 1
        row_of = self.row_of.copy()
        row_of[pattern_node] = len(allowed) - 1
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
