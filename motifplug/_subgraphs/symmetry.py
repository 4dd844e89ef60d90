"""The symmetries of a pattern, and the order among images that leaves one mapping of each class.

With the nodes before p held fixed, the symmetries move p through an orbit. The least mapping of a
class gives p a lower image than the rest of that orbit, for every p, and no other mapping does
(Puget; Grochow and Kellis). The product of the orbits' sizes is the number of symmetries.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from motifplug._base.arrays import Mask, Nodes
from motifplug._model.adjacency import Adjacency
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._native.invariants.invariants import isomorphism
from motifplug._native.runtime.control import Control
from motifplug._patterns.query import Label, PatternQuery
from motifplug._runtime.engine import UNLIMITED
from motifplug._subgraphs.labels import Labelled, Labels, labelled, mixed

Pair = tuple[int, int]
Item = TypeVar("Item")

_FORBIDDEN = "forbidden"
_NEIGHBOR, _OWN, _FIXED = range(8, 11)


class Symmetry(NamedTuple):
    order: int
    # For each node, the last one before it whose image must be lower, or -1.
    floors: list[int]


def symmetry_of(query: PatternQuery, control: Control) -> Symmetry:
    """The symmetries that keep colors, conditions and forbidden pairs."""
    edges: dict[Pair, Hashable] = dict(_labels_by_pair(query))
    edges |= dict.fromkeys(query.forbidden, _FORBIDDEN)
    return _symmetry(_graph(query, query.node_labels, edges, control), control)


def mappings_per_copy(query: PatternQuery, symmetry: Symmetry, control: Control) -> int | None:
    """None if it may vary: where one host node suits two unlike pattern nodes, they can trade it.

    Only parts in the same place of the bare shape can trade. So their labels still tell them
    apart if those accept nothing in common, and otherwise count for nothing.
    """
    labels, size = _labels_by_pair(query), query.pattern.node_count
    if not (any(query.node_labels) or any(query.edge_labels) or query.forbidden):
        return symmetry.order
    shape = _graph(query, [None] * size, dict.fromkeys(labels), control)
    places = _refined(shape, shape.node_labels, control).tolist()
    nodes: list[Hashable] = [None] * size
    for group in _grouped(range(size), places):
        examples = {query.node_labels[p]: p for p in group}.values()
        if len(examples) == 1 or _are_disjoint(map(query.may_play, examples), control):
            for p in group:
                nodes[p] = query.node_labels[p]
    ends = [(places[p], places[q]) for p, q in labels]
    edges: dict[Pair, Hashable] = dict.fromkeys(labels)
    for pairs in _grouped(labels, ends if query.directed else map(frozenset, ends)):
        kinds = {labels[pair] for pair in pairs}
        if len(kinds) == 1 or _are_disjoint((_arcs(query, kind) for kind in kinds), control):
            edges |= {pair: labels[pair] for pair in pairs}
    most = _symmetry(_graph(query, nodes, edges, control), control).order
    return symmetry.order if most == symmetry.order else None


def _labels_by_pair(query: PatternQuery) -> dict[Pair, frozenset[Label]]:
    labels: dict[Pair, frozenset[Label]] = defaultdict(frozenset)
    ends = zip(query.pattern.sources.tolist(), query.pattern.targets.tolist(), strict=True)
    for (p, q), label in zip(ends, query.edge_labels, strict=True):
        labels[(p, q) if query.directed or p < q else (q, p)] |= {label} if label else set()
    return labels


def _grouped(items: Iterable[Item], keys: Iterable[Hashable]) -> Iterable[list[Item]]:
    groups = defaultdict(list)
    for item, key in zip(items, keys, strict=True):
        groups[key].append(item)
    return groups.values()


def _arcs(query: PatternQuery, labels: frozenset[Label]) -> Mask:
    """The host's pairs of nodes whose edges can serve all these labels."""
    tails, heads = query.host.sources, query.host.targets
    if not query.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    pairs, pair_of = np.unique(tails.astype(np.int64) << 32 | heads, return_inverse=True)
    serves = np.ones(len(pairs), np.bool_)
    for label in labels:
        serves &= np.bincount(pair_of[query.edges_with(label)], minlength=len(pairs)) > 0
    return serves


def _are_disjoint(masks: Iterable[Mask], control: Control) -> bool:
    taken: Mask | bool = False
    for mask in masks:
        control.check()
        if (mask & taken).any():
            return False
        taken = mask | taken
    return True


def _graph(
    query: PatternQuery, nodes: Sequence[Hashable], edges: dict[Pair, Hashable], control: Control
) -> Labelled:
    def coloring(labels: Iterable[Hashable]) -> Coloring:
        numbers: dict[Hashable, int] = {}
        ids = [numbers.setdefault(label, len(numbers)) for label in labels]
        return Coloring.from_values(np.array(ids, np.int64))

    tails, heads = np.array(list(edges), np.int32).reshape(-1, 2).T.copy()
    data = GraphData(range(len(nodes)), tails, heads, query.directed, coloring(nodes))
    return labelled(data.replaced(edge_colors=coloring(edges.values())), {}, control)


def _symmetry(graph: Labelled, control: Control) -> Symmetry:
    size = graph.adjacency.node_count
    # Each node that a symmetry may still move, and the nodes that look like it by then.
    base: list[tuple[int, Nodes]] = []
    labels = _refined(graph, graph.node_labels, control)
    while (tied := _first_tied(labels)) is not None:
        base.append((tied, np.flatnonzero(labels == labels[tied]).astype(np.int32)))
        labels = _refined(graph, _fixing(labels, [tied]), control)

    # From the last, since what fixes more nodes is a symmetry for all before it too.
    order, floors, orbit = 1, np.full(size, -1), np.arange(size, dtype=np.int32)
    while base:
        node, alike = base.pop()
        fixed = [earlier for earlier, _ in base]
        while len(alike := alike[orbit[alike] != orbit[node]]):
            left, right = (
                replace(graph, node_labels=_fixing(graph.node_labels, [*fixed, last]))
                for last in (node, int(alike[0]))
            )
            if images := isomorphism(left, right, UNLIMITED, control):
                moves = Adjacency.from_edges(size, orbit, orbit[images], both_ways=True)
                orbit = moves.components()[1][orbit]
            else:
                alike = alike[orbit[alike] != orbit[alike[0]]]
        members = np.flatnonzero(orbit == orbit[node])[1:]
        floors[members[floors[members] < 0]] = node
        order *= len(members) + 1
    return Symmetry(order, floors.tolist())


def _first_tied(labels: Labels) -> int | None:
    _, firsts, counts = np.unique(labels, return_index=True, return_counts=True)
    return int(firsts[counts > 1].min()) if len(firsts) < len(labels) else None


def _fixing(labels: Labels, nodes: list[int]) -> Labels:
    """Each of the nodes gets a label of its own, by its place in the list."""
    labels = labels.copy()
    labels[nodes] += mixed(np.arange(1, len(nodes) + 1), _FIXED)
    return labels


def _refined(graph: Labelled, labels: Labels, control: Control) -> Labels:
    """Mixes each label with those around it, until that tells no more nodes apart."""
    tails, classes = graph.adjacency.tails(), 0
    while classes < (classes := len(np.unique(labels))):
        control.check()
        around = mixed(labels[graph.adjacency.neighbors] + graph.entry_labels, _NEIGHBOR)
        labels = mixed(labels, _OWN)
        np.add.at(labels, tails, around)
    return labels
