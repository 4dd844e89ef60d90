"""The checker for pattern witnesses. It shares no code with the engines."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Sequence

import numpy as np

from motifplug._core.errors import InternalError
from motifplug._core.graph_data import GraphData
from motifplug._core.patterns import Colors, PatternQuery, color_sets
from motifplug._core.result import Witness


class MappingChecker:
    """Make one for a query, then call `witness` on each mapping that an engine reports."""

    def __init__(self, query: PatternQuery) -> None:
        self._query = query
        self._offsets = query.outgoing.offsets.data
        self._neighbors = query.outgoing.neighbors.data
        ends = list(
            zip(query.pattern.sources.tolist(), query.pattern.targets.tolist(), strict=True)
        )
        # Parallel edges count once.
        once = {end if query.directed else frozenset(end): end for end in ends}
        self._edges = list(once.values())
        self._arcs = {*ends} if query.directed else {*ends, *((q, p) for p, q in ends)}
        typed = zip(ends, query.edge_colors, strict=True)
        self._typed_edges = [(p, q, colors) for (p, q), colors in typed if colors]
        self._checked_nodes: set[tuple[int, int]] = set()
        self._arcs_by_color: dict[Hashable, memoryview] = {}

    def witness(self, mapping: Sequence[int], cost: float | None = None) -> Witness:
        """The witness that puts pattern node p on host node mapping[p], if that is a copy."""
        self.check(mapping)
        keys = self._query.host.keys
        nodes = tuple([keys[node] for node in mapping])
        edges = tuple([(nodes[p], nodes[q]) for p, q in self._edges])
        return Witness(nodes, edges, dict(zip(nodes, self._query.pattern.keys, strict=True)), cost)

    def check(self, mapping: Sequence[int]) -> None:
        """Raise InternalError unless the mapping, a list of Python ints, is a copy."""
        if (fault := self._fault(mapping)) is not None:
            raise InternalError(f"an engine reported the mapping {list(mapping)}, which {fault}")

    def _fault(self, mapping: Sequence[int]) -> str | None:
        if not len(mapping) == len(set(mapping)) == self._query.pattern.node_count:
            return "does not give each pattern node a host node of its own"
        for pair in enumerate(mapping):
            if pair not in self._checked_nodes:
                if not self._may_play(*pair):
                    return f"puts pattern node {pair[0]} on a node that it does not accept"
                self._checked_nodes.add(pair)
        for p, q in self._edges:
            if not self._has_arc(mapping[p], mapping[q]):
                return f"lacks the edge between pattern nodes {p} and {q}"
        for p, q, colors in self._typed_edges:
            if not self._has_colored_arc(mapping[p], mapping[q], colors):
                return f"has the wrong type of edge between pattern nodes {p} and {q}"
        if self._query.induced and self._count_arcs_among(mapping) != len(self._arcs):
            return "is not induced"
        return None

    def _may_play(self, role: int, node: int) -> bool:
        host, wanted = self._query.host, self._query.node_colors[role]
        if not 0 <= node < host.node_count or node in self._query.excluded:
            return False
        if not wanted:
            return True
        return host.colors is not None and not wanted.isdisjoint(host.colors.colors_of(node))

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
            tails, heads = (
                host.sources[edges].astype(np.int64),
                host.targets[edges].astype(np.int64),
            )
            codes = tails << 32 | heads
            if not self._query.directed:
                codes = np.concatenate([codes, heads << 32 | tails])
            self._arcs_by_color[color] = np.sort(codes).data
        return self._arcs_by_color[color]


def check_isomorphism(left: GraphData, right: GraphData, mapping: Sequence[int]) -> None:
    """Raise InternalError unless node i -> mapping[i] keeps colors, edges and multiplicities."""
    same = range(right.node_count)
    if len(mapping) != left.node_count or sorted(mapping) != list(same):
        raise InternalError("an engine reported an isomorphism that is not one to one")
    if _renamed(left, mapping) != _renamed(right, same):
        raise InternalError("an engine reported an isomorphism that does not keep the structure")


def _renamed(data: GraphData, names: Sequence[int]) -> tuple[object, object]:
    new = np.asarray(names, np.int64)
    tails, heads = new[data.sources], new[data.targets]
    if not data.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    edges = zip(
        (tails << 32 | heads).tolist(), color_sets(data.edge_colors, len(tails)), strict=True
    )
    nodes = zip(names, color_sets(data.colors, data.node_count), strict=True)
    return dict(nodes), dict(Counter(edges))
