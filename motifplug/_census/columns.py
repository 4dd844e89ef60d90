"""For each graphlet orbit, a sum that counts its shape at every node without visiting the copies.

Column j counts maps of orbit j's graphlet that send that orbit to the node. They need not be
induced, and most may send two nodes to one. So a column is a fixed combination of orbit counts, led
by its own, and `graphlets` finds and inverts those combinations. The order of the columns alone
gives the orbits their numbers, which are Przulj's.

Time O(m a^2) for 4 nodes and O(m a^3) for 5, where a is the most neighbors that any node has of a
higher degree than its own; but see cysrc/census/pairs.pxi. Memory is linear in edges and triangles.

Sources: Hocevar and Demsar (ORCA); Pinar, Seshadhri and Vishal (ESCAPE).
"""

import itertools
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import offsets_of
from motifplug._base.limits import require_memory
from motifplug._census.ranked import Column, Ranked
from motifplug._census.sharing import Sharing
from motifplug._model.adjacency import Adjacency
from motifplug._native.census import sums as native
from motifplug._native.runtime.control import Control

OnArcs: TypeAlias = NDArray[np.uint64]
"""A row for each edge: the value on the way up, and on the way down."""

ONES = -1
"""The column of the graph with one node."""
COLUMNS_UP_TO = {1: 0, 2: 1, 3: 4, 4: 15, 5: 73}

_LINK_COLUMNS = (3, 8, 10, 12, 13, 14)
# So many edges of links are taken at a time, which keeps them in the cache.
_LINK_EDGES = 2**15


class Columns:
    """Each column, and each pass over the graph, is worked out when first needed."""

    def __init__(self, adjacency: Adjacency, sharing: Sharing) -> None:
        self.graph, self._sharing = Ranked.of(adjacency, sharing.control), sharing
        self.passes: list[str] = []
        self._columns = {ONES: Column.of(np.ones(adjacency.node_count, np.uint64))}
        self._totals: dict[int, int] = {}

    def __getitem__(self, number: int) -> Column:
        if number not in self._columns:
            self._sharing.control.check()
            self._columns[number] = _FORMULAS[number](self)
        return self._columns[number]

    def total(self, factors: Mapping[int, int], divisor: int) -> int:
        for number in factors.keys() - self._totals.keys():
            self._totals[number] = self[number].total()
        return sum(factor * self._totals[number] for number, factor in factors.items()) // divisor

    def combined(self, factors: Mapping[int, int], divisor: int) -> NDArray[Any]:
        """By the original's nodes."""
        sums = np.zeros(self.graph.node_count, native.WIDE)
        for number, factor in factors.items():
            self._sharing.control.check()
            native.add_multiple(sums, factor, self[number].values)
        native.divide(sums, divisor)
        return Column(sums).numbers()[self.graph.rank]

    def out(self, column: int, arcs: OnArcs | None = None, *, inward: bool = False) -> Column:
        """At u, the sum over its neighbors v of the column at v, times the arc from u to v."""
        values = self[column].values
        return Column(native.spread(self.graph, values, arcs, inward, self._sharing.control))

    def into(self, column: int, arcs: OnArcs) -> Column:
        """The same with the arc from v to u."""
        return self.out(column, arcs, inward=True)

    def beside(self, arcs: OnArcs) -> OnArcs:
        """From u to v, the sum over their common neighbors w of the arc from u to w."""
        sums: OnArcs = self.shared("triangles", native.beside, arcs)[0]
        return sums

    def shared(self, name: str, run_pass: Callable[..., Any], *inputs: object) -> list[Any]:
        self.passes.append(name)
        shares = self._sharing.shares(self.graph.edge_count)
        parts = self._sharing.each(name, run_pass, (self.graph, *inputs), shares)
        totals = list(next(parts))
        for part in parts:
            for total, values in zip(totals, part, strict=True):
                if total.dtype == native.WIDE:
                    native.add_multiple(total, 1, values)
                else:
                    total += values
        return [Column(total) if total.dtype == native.WIDE else total for total in totals]

    @cached_property
    def triangles_by_edge(self) -> NDArray[np.uint32]:
        counts: NDArray[np.uint32] = self.shared("triangles", native.triangles)[0]
        return counts

    @cached_property
    def triangles(self) -> OnArcs:
        return _both_ways(self.triangles_by_edge)

    @cached_property
    def cliques(self) -> list[Column]:
        return self.shared("cliques", native.cliques, self.triangles_by_edge)

    @cached_property
    def diamonds(self) -> OnArcs:
        """From a node of degree 3 to one of degree 2."""
        return self.beside(self.triangles)

    @cached_property
    def books(self) -> OnArcs:
        return self.beside(self.triangles**2)

    @cached_property
    def gems(self) -> OnArcs:
        return self.beside(self.diamonds)

    @cached_property
    def tip_degrees(self) -> OnArcs:
        head_degrees = np.empty((self.graph.edge_count, 2), np.uint64)
        head_degrees.ravel()[self.graph.arcs] = np.diff(self.graph.start)[self.graph.neighbors]
        return self.beside(head_degrees)

    @cached_property
    def squares(self) -> list[Any]:
        *on_edges, on_nodes = self.shared("squares", native.squares_by_edge, self.triangles_by_edge)
        return [*map(_both_ways, on_edges), on_nodes]

    @cached_property
    def roofs(self) -> OnArcs:
        return self.beside(self.squares[0])

    @cached_property
    def ears(self) -> OnArcs:
        return self.beside(self.links[3])

    @cached_property
    def pairs(self) -> list[Column]:
        first_tip = offsets_of(self.triangles_by_edge)
        require_memory(4 * int(first_tip[-1]), "the graph's triangles", "use a smaller size")
        tips = native.tips(self.graph, first_tip, self._sharing.control)
        return self.shared("pairs", native.pairs, first_tip, tips)

    @cached_property
    def links(self) -> dict[int, OnArcs]:
        """From u to v, some columns of v in the link of u: the graph among u's neighbors.

        A graphlet in which one node is adjacent to all is a smaller graphlet in that node's link.
        """
        graph, first_edge = self.graph, offsets_of(self[3].numbers() // 2)
        self.passes.append("links")
        blocks = (first_edge + graph.start // 4) // _LINK_EDGES
        cuts = [0, *(np.flatnonzero(np.diff(blocks[:-1])) + 1).tolist(), graph.node_count]
        tasks = [
            (range(first, last), int(first_edge[last] - first_edge[first]))
            for first, last in itertools.pairwise(cuts)
        ]
        values = np.empty((len(_LINK_COLUMNS), graph.edge_count, 2), np.uint64)
        parts = self._sharing.each("cliques and wheels", _in_links, (graph,), tasks)
        for (centers, _), part in zip(tasks, parts, strict=True):
            arcs = graph.arcs[graph.start[centers.start] : graph.start[centers.stop]]
            for on_arcs, row in zip(values, part, strict=True):
                on_arcs.ravel()[arcs] = row
        return dict(zip(_LINK_COLUMNS, values, strict=True))


def _both_ways(on_edges: NDArray[np.unsignedinteger]) -> OnArcs:
    on_arcs = np.empty((len(on_edges), 2), np.uint64)
    on_arcs[:, 0] = on_arcs[:, 1] = on_edges
    return on_arcs


def _in_links(graph: Ranked, centers: range, edge_count: int, control: Control) -> list[OnArcs]:
    tails, heads = native.links(graph, centers, edge_count, control)
    node_count = int(graph.start[centers.stop] - graph.start[centers.start])
    links = Columns(
        Adjacency.from_edges(node_count, tails, heads, both_ways=True), Sharing(control)
    )
    return [links[number].values["low"][links.graph.rank] for number in _LINK_COLUMNS]


_FORMULAS: dict[int, Callable[[Columns], Column]] = {
    0: lambda h: Column.of(np.diff(h.graph.start)),  # edge
    1: lambda h: h.out(0),  # path of 3
    2: lambda h: h[0] * h[0],
    3: lambda h: h.out(ONES, h.triangles),  # triangle
    4: lambda h: h.out(1),  # path of 4
    5: lambda h: h[0] * h[1],
    6: lambda h: h.out(2),  # star
    7: lambda h: h[0] * h[2],
    8: lambda h: h.shared("squares", native.squares)[0],  # square
    9: lambda h: h.out(3),  # triangle with a tail
    10: lambda h: h.out(0, h.triangles),
    11: lambda h: h[0] * h[3],
    12: lambda h: h.cliques[0],  # diamond
    13: lambda h: h.out(ONES, h.triangles**2),
    14: lambda h: h.cliques[1],  # clique of 4
    15: lambda h: h.out(4),  # path of 5
    16: lambda h: h[0] * h[4],
    17: lambda h: h[1] * h[1],
    18: lambda h: h.out(6),  # fork
    19: lambda h: h.out(5),
    20: lambda h: h[0] * h[6],
    21: lambda h: h[1] * h[2],
    22: lambda h: h.out(7),  # star
    23: lambda h: h[2] * h[2],
    24: lambda h: h.out(10),  # triangle with tails at two nodes
    25: lambda h: h.out(0, h.tip_degrees),
    26: lambda h: h[0] * h[10],
    27: lambda h: h.out(9),  # triangle with a long tail
    28: lambda h: h[0] * h[9],
    29: lambda h: h.out(1, h.triangles),
    30: lambda h: h[1] * h[3],
    31: lambda h: h.out(11),  # triangle with two tails at one node
    32: lambda h: h.out(2, h.triangles),
    33: lambda h: h[2] * h[3],
    34: lambda h: h.shared("pentagons", native.pentagons)[0],  # pentagon
    35: lambda h: h.out(8),  # square with a tail
    36: lambda h: h.squares[2],
    37: lambda h: h.out(0, h.squares[0]),
    38: lambda h: h[0] * h[8],
    39: lambda h: h.out(13),  # diamond with a tail at its chord
    40: lambda h: h.into(0, h.diamonds),
    41: lambda h: h.out(0, h.triangles**2),
    42: lambda h: h[0] * h[13],
    43: lambda h: h.out(3, h.triangles),  # bow tie
    44: lambda h: h[3] * h[3],
    45: lambda h: h.out(12),  # diamond with a tail at its tip
    46: lambda h: h.into(ONES, h.beside(h.tip_degrees)),
    47: lambda h: h[0] * h[12],
    48: lambda h: h.out(0, h.diamonds),
    49: lambda h: h.pairs[0],  # K(2,3)
    50: lambda h: h.pairs[1],
    51: lambda h: h.out(ONES, h.squares[1]),  # house
    52: lambda h: h.into(ONES, h.roofs),
    53: lambda h: h.out(ONES, h.roofs),
    54: lambda h: h.into(ONES, h.books),  # three triangles on one edge
    55: lambda h: h.out(ONES, h.books),
    56: lambda h: h.out(14),  # clique of 4 with a tail
    57: lambda h: h.out(0, h.links[3]),
    58: lambda h: h[0] * h[14],
    59: lambda h: h.into(ONES, h.gems),  # fan of three triangles
    60: lambda h: h.into(ONES, h.triangles * h.diamonds),
    61: lambda h: h.out(ONES, h.gems),
    62: lambda h: h.pairs[2],  # K(2,3) with a chord
    63: lambda h: h.pairs[3],
    64: lambda h: h.pairs[4],
    65: lambda h: h.into(ONES, h.ears),  # clique of 4 with a triangle on one edge
    66: lambda h: h.into(ONES, h.links[10]),
    67: lambda h: h.out(ONES, h.ears),
    68: lambda h: h.into(ONES, h.links[8]),  # wheel
    69: lambda h: h.out(ONES, h.links[8]),
    70: lambda h: h.into(ONES, h.links[12]),  # clique of 5, less an edge
    71: lambda h: h.into(ONES, h.links[13]),
    72: lambda h: h.into(ONES, h.links[14]),  # clique of 5
}
