"""When two mappings count as one."""

import enum

import numpy as np

from motifplug._base.arguments import flag
from motifplug._base.arrays import Nodes
from motifplug._base.errors import InputError
from motifplug._model.graph_data import GraphData
from motifplug._native.listing.listing import Seen


class Distinct(enum.Enum):
    """Each has the value of `distinct=` that asks for it."""

    MAPPINGS = False
    NODE_SETS = True
    # The same nodes and the same edges, whichever pattern node each plays.
    COPIES = "copies"

    @staticmethod
    def of(given: object) -> "Distinct":
        if not isinstance(given, str):
            return Distinct(flag("distinct", given))
        if given != "copies":
            raise InputError(f"distinct must be True, False or 'copies', not {given!r}")
        return Distinct.COPIES

    def seen(self, pattern: GraphData) -> Seen:
        if self is Distinct.COPIES:
            return seen_copies(pattern)
        return seen_mappings(pattern.node_count, as_sets=self is Distinct.NODE_SETS)


def seen_mappings(size: int, *, as_sets: bool) -> Seen:
    nodes, lone = np.arange(size, dtype=np.int32), np.full(size, -1, np.int32)
    return Seen(size, nodes, lone, directed=True, keeps_order=not as_sets)


def seen_copies(pattern: GraphData) -> Seen:
    tails, heads = distinct_edges(pattern)
    lone = np.flatnonzero((pattern.undirected.degrees() == 0) & ~pattern.has_loop).astype(np.int32)
    pairs = np.append(tails, lone), np.append(heads, np.full_like(lone, -1))
    return Seen(pattern.node_count, *pairs, directed=pattern.directed, keeps_order=False)


def distinct_edges(pattern: GraphData) -> tuple[Nodes, Nodes]:
    """Parallel edges count once."""
    tails, heads = pattern.sources, pattern.targets
    if pattern.distinct_edge_count() == len(tails):
        return np.ascontiguousarray(tails), np.ascontiguousarray(heads)
    pairs = np.column_stack([tails, heads])
    _, firsts = np.unique(pairs if pattern.directed else np.sort(pairs), True, axis=0)
    firsts.sort()
    return tails[firsts], heads[firsts]
