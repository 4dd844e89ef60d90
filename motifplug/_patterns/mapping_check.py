"""The checker for pattern witnesses. It shares no code with the engines."""

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from motifplug._base.arrays import Nodes, Offsets
from motifplug._base.errors import InternalError
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Witness
from motifplug._native.runtime.control import Control
from motifplug._patterns.patterns import Colors, PatternQuery

# From this many edges on, looking them all up at once repays a pass over the host.
_MANY_EDGES = 2**14


class MappingChecker:
    """Make one for a query, then call `witness` on each mapping that an engine reports."""

    def __init__(self, query: PatternQuery) -> None:
        self._query = query
        self._offsets = query.outgoing.offsets.data
        self._neighbors = query.outgoing.neighbors.data
        pattern = query.pattern
        self._ends = _distinct_edges(pattern)
        self._tails, self._heads = (ends.tolist() for ends in self._ends)
        self._arc_count = pattern.outgoing.arc_count + int(np.count_nonzero(pattern.has_loop))
        self._colored_roles = [p for p, colors in enumerate(query.node_colors) if colors]
        self._typed_edges = [
            (int(pattern.sources[edge]), int(pattern.targets[edge]), colors)
            for edge, colors in enumerate(query.edge_colors)
            if colors
        ]
        self._checked_nodes: set[tuple[int, int]] = set()
        self._arcs_by_color: dict[Hashable, memoryview] = {}

    def witness(
        self,
        mapping: Sequence[int],
        cost: float | None = None,
        roles: Sequence[Hashable] | None = None,
    ) -> Witness:
        """The witness that puts pattern node p on host node mapping[p], if that is a copy.

        The roles are by default the pattern's keys.
        """
        self.check(mapping)
        nodes = tuple(map(self._query.host.keys.__getitem__, mapping))
        key_of = nodes.__getitem__
        edges = tuple(zip(map(key_of, self._tails), map(key_of, self._heads), strict=True))
        roles = self._query.pattern.keys if roles is None else roles
        return Witness(nodes, edges, dict(zip(nodes, roles, strict=True)), cost)

    def check(self, mapping: Sequence[int]) -> None:
        """Raise InternalError unless the mapping, a list of Python ints, is a copy."""
        if (fault := self._fault(mapping)) is not None:
            raise InternalError(f"an engine reported the mapping {list(mapping)}, which {fault}")

    def _fault(self, mapping: Sequence[int]) -> str | None:
        if not len(mapping) == len(set(mapping)) == self._query.pattern.node_count:
            return "does not give each pattern node a host node of its own"
        if mapping and not 0 <= min(mapping) <= max(mapping) < self._query.host.node_count:
            return "names a node that the host lacks"
        if self._query.excluded and not self._query.excluded.isdisjoint(mapping):
            return "uses an excluded node"
        for role in self._colored_roles:
            if (pair := (role, mapping[role])) not in self._checked_nodes:
                if not self._may_play(*pair):
                    return f"puts pattern node {role} on a node that it does not accept"
                self._checked_nodes.add(pair)
        for p, q in self._edges_in_doubt(mapping):
            if not self._has_arc(mapping[p], mapping[q]):
                return f"lacks the edge between pattern nodes {p} and {q}"
        for p, q, colors in self._typed_edges:
            if not self._has_colored_arc(mapping[p], mapping[q], colors):
                return f"has the wrong type of edge between pattern nodes {p} and {q}"
        if self._query.induced and self._count_arcs_among(mapping) != self._arc_count:
            return "is not induced"
        return None

    def _may_play(self, role: int, node: int) -> bool:
        host, wanted = self._query.host, self._query.node_colors[role]
        return host.colors is not None and not wanted.isdisjoint(host.colors.colors_of(node))

    def _edges_in_doubt(self, mapping: Sequence[int]) -> Iterable[tuple[int, int]]:
        """All edges of a small pattern; of a large one, those not among the host's rows."""
        host = self._query.outgoing
        if len(self._tails) < _MANY_EDGES or not host.arc_count:
            return zip(self._tails, self._heads, strict=True)
        images, (tails, heads) = np.array(mapping, np.int32), self._ends
        present, wanted = _codes(host.tails(), host.neighbors), _codes(images[tails], images[heads])
        order = wanted.argsort()  # a search in order stays in the cache
        wanted = wanted[order]
        missing = order[present.take(present.searchsorted(wanted), mode="clip") != wanted]
        return zip(tails[missing].tolist(), heads[missing].tolist(), strict=True)

    def _has_arc(self, tail: int, head: int) -> bool:
        if tail == head:
            return bool(self._query.host.has_loop[tail])
        end = self._offsets[tail + 1]
        place = bisect_left(self._neighbors, head, self._offsets[tail], end)
        return place < end and self._neighbors[place] == head

    def _count_arcs_among(self, nodes: Sequence[int]) -> int:
        chosen, count = set(nodes), 0
        for tail in nodes:
            row = self._neighbors[self._offsets[tail] : self._offsets[tail + 1]]
            if len(row) < 10 * len(nodes):
                count += len(chosen.intersection(row)) + self._has_arc(tail, tail)
            else:
                count += sum(self._has_arc(tail, head) for head in nodes)
        return count

    def _has_colored_arc(self, tail: int, head: int, colors: Colors) -> bool:
        code = tail << 32 | head
        for codes in map(self._arcs_with, colors):
            place = bisect_left(codes, code)
            if place < len(codes) and codes[place] == code:
                return True
        return False

    def _arcs_with(self, color: Hashable) -> memoryview:
        """The host's arcs of one color, each as tail << 32 | head, sorted."""
        if color not in self._arcs_by_color:
            host = self._query.host
            edges = host.edge_colors.items_with(color) if host.edge_colors else host.sources[:0]
            tails, heads = host.sources[edges], host.targets[edges]
            codes = _codes(tails, heads)
            if not self._query.directed:
                codes = np.concatenate([codes, _codes(heads, tails)])
            self._arcs_by_color[color] = np.sort(codes).data
        return self._arcs_by_color[color]


def check_isomorphism(
    left: GraphData, right: GraphData, mapping: Sequence[int], control: Control
) -> None:
    """Raise InternalError unless node i -> mapping[i] keeps colors, edges and multiplicities."""
    names, same = np.array(mapping, np.int32), np.arange(right.node_count, dtype=np.int32)
    if len(names) != left.node_count or not np.array_equal(np.sort(names), same):
        raise InternalError("an engine reported an isomorphism that is not one to one")
    numbers = {Colors(): 0}
    first, second = _renamed(left, names, numbers, control), _renamed(right, same, numbers, control)
    if not all(map(np.array_equal, first, second)):
        raise InternalError("an engine reported an isomorphism that does not keep the structure")


def _renamed(
    data: GraphData, names: Nodes, numbers: dict[Colors, int], control: Control
) -> list[Offsets]:
    """The colors of the nodes by their new names, the sorted edges, and their colors."""
    node_colors = np.empty(data.node_count, np.int64)
    node_colors[names] = _numbered(data.colors, data.node_count, numbers, control)
    edges = _edge_codes(names[data.sources], names[data.targets], data.directed)
    control.check()
    if data.edge_colors is None or not len(data.edge_colors.ids):
        return [node_colors, np.sort(edges), np.zeros(len(edges), np.int64)]
    edge_colors = _numbered(data.edge_colors, len(edges), numbers, control)
    order = edges.argsort()
    control.check()
    edges = edges[order]
    # Parallel edges share a rank, and are then sorted by their colors.
    ranks = np.cumsum(np.diff(edges, prepend=-1) > 0)
    return [node_colors, edges, np.sort(ranks << 32 | edge_colors[order]) & 0xFFFFFFFF]


def _numbered(
    coloring: Coloring | None, count: int, numbers: dict[Colors, int], control: Control
) -> Offsets:
    """The number of each item's set of colors. `numbers` grows."""
    numbered = np.zeros(count, np.int64)
    if coloring is not None:
        sizes = np.diff(coloring.offsets)
        singles = [numbers.setdefault(Colors([color]), len(numbers)) for color in coloring.palette]
        numbered[sizes == 1] = np.take(singles, coloring.ids[coloring.offsets[:-1][sizes == 1]])
        for item in np.flatnonzero(sizes > 1).tolist():
            control.check()
            numbered[item] = numbers.setdefault(Colors(coloring.colors_of(item)), len(numbers))
    return numbered


def _codes(tails: Nodes, heads: Nodes) -> Offsets:
    return tails.astype(np.int64) << 32 | heads


def _edge_codes(tails: Nodes, heads: Nodes, directed: bool) -> Offsets:
    if directed:
        return _codes(tails, heads)
    return _codes(np.minimum(tails, heads), np.maximum(tails, heads))


def _distinct_edges(pattern: GraphData) -> tuple[Nodes, Nodes]:
    """Parallel edges count once."""
    tails, heads = pattern.sources, pattern.targets
    if pattern.distinct_edge_count() == len(tails):
        return tails, heads
    _, firsts = np.unique(_edge_codes(tails, heads, pattern.directed), return_index=True)
    firsts.sort()
    return tails[firsts], heads[firsts]
