"""Folds direction and edge colors into one number for each entry of an undirected adjacency."""

import weakref
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Mask, Nodes, Offsets
from motifplug._model.adjacency import Adjacency
from motifplug._model.graph_data import GraphData
from motifplug._native.invariants.invariants import locate_arcs
from motifplug._native.runtime.control import Control
from motifplug._patterns.patterns import Colors, PatternQuery

FORWARD, BACKWARD = 1, 2

# A direction, and the colors of which some edge in that direction must have one.
Demand = tuple[int, Colors]


@dataclass(frozen=True, eq=False)
class Relations:
    """Entries match if compatible[the pattern's relation, the host's]. None stands for all 0."""

    host: Nodes | None
    pattern: Nodes | None
    compatible: NDArray[np.uint8]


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
_ENTRIES: "weakref.WeakKeyDictionary[Adjacency, EdgeEntries]" = weakref.WeakKeyDictionary()


def edge_entries(data: GraphData, control: Control) -> EdgeEntries:
    adjacency = data.undirected
    if adjacency not in _ENTRIES:
        edges = np.flatnonzero(data.sources != data.targets)
        tails, heads = data.sources[edges], data.targets[edges]
        forward, backward = np.empty((2, len(edges)), np.int64)
        directions = np.zeros(adjacency.arc_count, np.int32)
        locate_arcs(adjacency, tails, heads, forward, FORWARD, directions, control)
        locate_arcs(adjacency, heads, tails, backward, BACKWARD, directions, control)
        _ENTRIES[adjacency] = EdgeEntries(edges, forward, backward, directions)
    return _ENTRIES[adjacency]


def edges_with(host: GraphData, colors: Colors) -> Mask:
    chosen = np.zeros(len(host.sources), np.bool_)
    if host.edge_colors is not None:
        for color in colors:
            chosen[host.edge_colors.items_with(color)] = True
    return chosen


def relations_of(query: PatternQuery, control: Control) -> Relations:
    if not query.directed and not any(query.edge_colors):
        return PLAIN
    wishes = _wishes(query, control)
    numbers = {wish: number for number, wish in enumerate(dict.fromkeys(wishes))}
    demands = list(dict.fromkeys(demand for _, own in numbers for demand in own))
    host, directions, meets = _host_relations(query, demands, control)
    compatible = np.zeros((max(len(numbers), 1), len(directions)), np.uint8)
    for (wanted, own), number in numbers.items():
        control.check()
        fits = directions == wanted if query.induced else directions & wanted == wanted
        compatible[number] = fits & meets[[demands.index(demand) for demand in own]].all(axis=0)
    return Relations(host, np.array([numbers[wish] for wish in wishes], np.int32), compatible)


def _wishes(query: PatternQuery, control: Control) -> list[tuple[int, frozenset[Demand]]]:
    """For each entry of the pattern, its directions and its demands."""
    entries = edge_entries(query.pattern, control)
    directions = entries.directions.tolist() if query.directed else [0] * len(entries.directions)
    demands: list[set[Demand]] = [set() for _ in directions]
    places = (entries.edges.tolist(), entries.forward.tolist(), entries.backward.tolist())
    for edge, forward, backward in zip(*places, strict=True):
        if colors := query.edge_colors[edge]:
            demands[forward].add((FORWARD if query.directed else FORWARD | BACKWARD, colors))
            demands[backward].add((BACKWARD if query.directed else FORWARD | BACKWARD, colors))
    return list(zip(directions, map(frozenset, demands), strict=True))


def _host_relations(
    query: PatternQuery, demands: list[Demand], control: Control
) -> tuple[Nodes, Nodes, Mask]:
    """Each host entry's relation; each relation's directions; and which demands each one meets."""
    entries = edge_entries(query.host, control)
    relation = entries.directions if query.directed else np.zeros_like(entries.directions)
    directions = np.arange(4 if query.directed else 1, dtype=np.int32)
    meets = np.zeros((0, len(directions)), np.bool_)
    for direction, colors in demands:
        control.check()
        chosen = np.flatnonzero(edges_with(query.host, colors)[entries.edges])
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
