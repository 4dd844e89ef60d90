"""Folds direction, edge colors and conditions into a number for each adjacency entry."""

import weakref
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Mask, Nodes, Offsets
from motifplug._model.adjacency import Adjacency
from motifplug._model.graph_data import GraphData
from motifplug._native.invariants.invariants import locate_arcs
from motifplug._native.runtime.control import Control
from motifplug._patterns.query import Label, PatternQuery

FORWARD, BACKWARD = 1, 2

# A direction, and the label that some edge in that direction must suit.
Demand = tuple[int, Label]


class Wish(NamedTuple):
    """What a pair of pattern nodes asks of its image."""

    directions: int
    demands: frozenset[Demand] = frozenset()
    forbidden_directions: int = 0


@dataclass(frozen=True, eq=False)
class Relations:
    """Entries match if compatible[the pattern's relation, the host's]. None stands for all 0."""

    host: Nodes | None
    pattern: Nodes | None
    compatible: NDArray[np.uint8]
    # Two pattern nodes that are not adjacent, and the relation that their images must not have.
    forbidden: tuple[tuple[int, int, int], ...] = ()


PLAIN = Relations(None, None, np.ones((1, 1), np.uint8))


@dataclass(frozen=True, eq=False)
class EdgeEntries:
    """Where each edge lies in the undirected adjacency, seen from each end. Loops are left out."""

    edges: Offsets
    forward: Offsets
    backward: Offsets
    # For each entry, FORWARD and BACKWARD as bits.
    directions: Nodes


# An adjacency is shared by just those graphs that have the same edges.
# A WeakKeyDictionary would drop its keys in Python code, where a pending Ctrl-C is lost.
_ENTRIES: dict[weakref.ref[Adjacency], EdgeEntries] = {}


def edge_entries(data: GraphData, control: Control) -> EdgeEntries:
    adjacency = data.undirected
    if (key := weakref.ref(adjacency, _ENTRIES.pop)) not in _ENTRIES:
        edges = np.flatnonzero(data.sources != data.targets)
        tails, heads = data.sources[edges], data.targets[edges]
        forward, backward = np.empty((2, len(edges)), np.int64)
        directions = np.zeros(adjacency.arc_count, np.int32)
        locate_arcs(adjacency, tails, heads, forward, FORWARD, directions, control)
        locate_arcs(adjacency, heads, tails, backward, BACKWARD, directions, control)
        _ENTRIES[key] = EdgeEntries(edges, forward, backward, directions)
    return _ENTRIES[key]


def loose_pairs(query: PatternQuery) -> list[tuple[int, int]]:
    """The forbidden pairs that are no loop, and not the reverse of an arc."""
    adjacency = query.pattern.undirected
    return [(p, q) for p, q in query.forbidden if p != q and not adjacency.has_arc(p, q)]


def relations_of(query: PatternQuery, control: Control) -> Relations:
    if not query.directed and not any(query.edge_labels) and not query.forbidden:
        return PLAIN
    ahead, behind = (Wish(way if query.directed else 0) for way in (FORWARD, BACKWARD))
    apart = [each for p, q in loose_pairs(query) for each in ((p, q, ahead), (q, p, behind))]
    wishes = _wishes(query, control)
    distinct = dict.fromkeys([*wishes, *(wish for _, _, wish in apart)])
    numbers = {wish: number for number, wish in enumerate(distinct)}
    demands = list(dict.fromkeys(demand for wish in numbers for demand in wish.demands))
    host, directions, meets = _host_relations(query, demands, control)
    compatible = np.zeros((max(len(numbers), 1), len(directions)), np.uint8)
    for (wanted, own, unwanted), number in numbers.items():
        control.check()
        fits = (directions if query.induced else directions & (wanted | unwanted)) == wanted
        compatible[number] = fits & meets[[demands.index(demand) for demand in own]].all(axis=0)
    pattern = np.array([numbers[wish] for wish in wishes], np.int32)
    return Relations(host, pattern, compatible, tuple((p, q, numbers[w]) for p, q, w in apart))


def _wishes(query: PatternQuery, control: Control) -> list[Wish]:
    """One for each entry of the pattern."""
    entries = edge_entries(query.pattern, control)
    directions = entries.directions.tolist() if query.directed else [0] * len(entries.directions)
    demands: list[set[Demand]] = [set() for _ in directions]
    places = (entries.edges.tolist(), entries.forward.tolist(), entries.backward.tolist())
    for edge, forward, backward in zip(*places, strict=True):
        if label := query.edge_labels[edge]:
            demands[forward].add((FORWARD if query.directed else FORWARD | BACKWARD, label))
            demands[backward].add((BACKWARD if query.directed else FORWARD | BACKWARD, label))
    unwanted = [0] * len(directions)
    for p, q in query.forbidden:
        for ends, direction in (((p, q), FORWARD), ((q, p), BACKWARD)):
            if (entry := query.pattern.undirected.arc_index(*ends)) is not None:
                unwanted[entry] |= direction
    return list(map(Wish, directions, map(frozenset, demands), unwanted))


def _host_relations(
    query: PatternQuery, demands: list[Demand], control: Control
) -> tuple[Nodes, Nodes, Mask]:
    """Each host entry's relation; each relation's directions; and which demands each one meets."""
    entries = edge_entries(query.host, control)
    relation = entries.directions if query.directed else np.zeros_like(entries.directions)
    directions = np.arange(4 if query.directed else 1, dtype=np.int32)
    meets = np.zeros((0, len(directions)), np.bool_)
    for direction, label in demands:
        control.check()
        chosen = np.flatnonzero(query.edges_with(label)[entries.edges])
        relation = 2 * relation
        for bit, places in ((FORWARD, entries.forward), (BACKWARD, entries.backward)):
            if direction & bit:
                relation[places[chosen]] |= 1
        occurs = np.bincount(relation, minlength=1) > 0
        occurs[0] = True
        before, met = np.divmod(np.flatnonzero(occurs), 2)
        relation = (np.cumsum(occurs, dtype=np.int32) - 1).take(relation)
        directions, meets = directions[before], np.vstack([meets[:, before], met == 1])
    return relation, directions, meets
