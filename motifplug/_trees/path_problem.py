"""A path query on one graph, as the tree problems that the engines take."""

import functools
import itertools
import math
from bisect import bisect_left
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from motifplug._base.arrays import Mask
from motifplug._model.adjacency import Adjacency
from motifplug._model.graph_data import GraphData
from motifplug._native.listing.listing import Seen
from motifplug._native.runtime.control import Control
from motifplug._patterns.distinct import Distinct
from motifplug._patterns.query import Colors, PatternQuery
from motifplug._trees.problem import Arcs, TreeProblem, masks_of


class Paths(NamedTuple):
    """Some of one length, laid end to end."""

    nodes: Sequence[int]
    length: int


@dataclass(frozen=True, eq=False)
class PathQuery:
    host: GraphData
    # Ascending, and cut to the size of the host.
    lengths: range
    any_length: bool
    slots: tuple[Colors, ...] | None
    edge_slots: tuple[Colors, ...] | None
    # The nodes that may come first, between and last. None allows all.
    sources: Mask | None
    middles: Mask | None
    targets: Mask | None
    include: tuple[int, ...]
    excluded: frozenset[int]
    weighted: bool
    max_cost: float
    distinct: bool
    counts_ends: bool

    @property
    def is_nested(self) -> bool:
        """Whether each path holds an acceptable path of every shorter length."""
        return (self.sources is None or self.targets is None) and not self.include

    @functools.cached_property
    def identity(self) -> Callable[[Sequence[int]], Hashable]:
        """Paths on which it agrees are one witness."""
        return frozenset if self.distinct else tuple if self.host.directed else _either_way

    def seen(self, k: int) -> Seen:
        """The same, in bulk."""
        unit = Distinct.NODE_SETS if self.distinct else Distinct.COPIES
        return unit.seen(self.pattern_query(k).pattern)

    def counted(self, path: tuple[int, ...]) -> tuple[int, ...]:
        """The nodes that `max_overlap` looks at."""
        return path if self.counts_ends else path[1:-1]

    @functools.cached_property
    def ceiling(self) -> float:
        """Just above `max_cost`, since 0.1 + 0.2 is a little more than 0.3."""
        return math.nextafter(self.max_cost * (1 + 1e-12), math.inf)

    @functools.cached_property
    def arcs(self) -> Arcs:
        """Without weights, a path of any length is ranked as if each arc weighed 1."""
        forward, backward = self.host.outgoing, self.host.incoming
        if self.any_length and not self.weighted:
            ones = np.ones(forward.arc_count)
            forward = replace(forward, weights=ones)
            backward = replace(backward, weights=ones) if self.host.directed else forward
        return forward, backward

    @functools.cached_property
    def least_weight(self) -> float:
        weights = self.arcs[0].weights
        return 0.0 if weights is None else float(weights.min(initial=1e300))

    def weight_of(self, path: Sequence[int]) -> float:
        """Added in the order that the engines use."""
        total, rows = 0.0, self._rows
        for step, (tail, head) in enumerate(itertools.pairwise(path)):
            offsets, neighbors, weights = rows[step if self.edge_slots else 0]
            total += weights[bisect_left(neighbors, head, offsets[tail], offsets[tail + 1])]
        return total

    def pattern_query(self, k: int) -> PatternQuery:
        places = np.arange(k, dtype=np.int32)
        pattern = GraphData(range(k), places[:-1], places[1:], self.host.directed)
        anything = (Colors(),) * k
        colors = self.slots or anything, self.edge_slots or anything[1:]
        return PatternQuery(self.host, pattern, *colors, self.excluded)

    def problems(self, k: int, control: Control) -> Iterator[TreeProblem]:
        """Between them they have each path on k nodes once."""
        query = self.pattern_query(k)
        masks = masks_of(query.candidates, self.host.node_count)
        if self.middles is not None:
            distinct = {id(mask): mask for mask in masks}
            inner = {key: _both(mask, self.middles) for key, mask in distinct.items()}
            masks[1:-1] = [inner[id(mask)] for mask in masks[1:-1]]
        masks[0] = _both(masks[0], self.sources)
        masks[-1] = _both(masks[-1], self.targets)
        edges = np.column_stack([query.pattern.sources, query.pattern.targets])
        problem = TreeProblem.of(*self.arcs, edges, masks, self._typed_arcs)
        return replace(problem, counts_ends=self.counts_ends).holding(self.include, control)

    @functools.cached_property
    def _typed_arcs(self) -> list[Arcs | None]:
        slots = self.edge_slots or ()
        kinds = {colors: _arcs_with(self.host, colors) for colors in set(slots) if colors}
        return [kinds.get(colors) for colors in slots]

    @functools.cached_property
    def _rows(self) -> list[tuple[memoryview, memoryview, memoryview]]:
        """For each typed step, or else once for all, the arcs as Python reads them fastest."""
        kinds = [(kind or self.arcs)[0] for kind in self._typed_arcs or [None]]
        return [(a.offsets.data, a.neighbors.data, np.asarray(a.weights).data) for a in kinds]


def _both(first: Mask | None, second: Mask | None) -> Mask | None:
    return second if first is None else first if second is None else first & second


def _either_way(path: Sequence[int]) -> Hashable:
    return tuple(path if path[0] < path[-1] else path[::-1])


def _arcs_with(host: GraphData, colors: Colors) -> Arcs:
    """Of parallel edges, the lightest that has one of the colors counts."""
    is_wanted = np.zeros(len(host.sources), np.bool_)
    for color in colors if host.edge_colors else ():
        assert host.edge_colors is not None
        is_wanted[host.edge_colors.items_with(color)] = True
    tails, heads = host.sources[is_wanted], host.targets[is_wanted]
    weights = None if host.weights is None else host.weights[is_wanted]
    count, both_ways = host.node_count, not host.directed
    forward = Adjacency.from_edges(count, tails, heads, weights, both_ways=both_ways)
    if both_ways:
        return forward, forward
    return forward, Adjacency.from_edges(count, heads, tails, weights, both_ways=False)
