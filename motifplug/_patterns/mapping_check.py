"""The checker for pattern witnesses. It shares no code with the engines."""

from collections.abc import Hashable, Sequence

import numpy as np

from motifplug._base.arrays import Mask, Nodes, Offsets
from motifplug._base.errors import InternalError
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Witness
from motifplug._native.listing.checking import Rules
from motifplug._native.listing.listing import Namer
from motifplug._native.runtime.control import Control
from motifplug._patterns.distinct import distinct_edges
from motifplug._patterns.query import Chosen, Colors, PatternQuery


class MappingChecker:
    """Make one for a query, then have it make the witnesses of what an engine reports."""

    def __init__(self, query: PatternQuery) -> None:
        self._query, self._size = query, query.pattern.node_count
        tails, heads = distinct_edges(query.pattern)
        self._rules = _rules(query, tails, heads)
        self._namer = Namer(Witness, query.host.keys, tails, heads)
        self._roles = tuple(query.pattern.keys)
        # For each pattern node that does not take any host node, those that it was seen to take.
        self._accepted = {p: set[int]() for p, label in enumerate(query.node_labels) if label}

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
        return self.named(mapping, cost, roles)

    def named(
        self, mapping: Sequence[int], cost: float | None, roles: Sequence[Hashable] | None
    ) -> Witness:
        """The same for a mapping that has passed `check`."""
        named = self._roles if roles is None else tuple(roles)
        return self._namer.witnesses(mapping, named, cost)[0]

    def witnesses(self, mappings: Sequence[int], cost: float | None = None) -> list[Witness]:
        """The same for mappings that are laid end to end."""
        self._check_all(mappings)
        return self._namer.witnesses(mappings, self._roles, cost)

    def check(self, mapping: Sequence[int]) -> None:
        """Raise InternalError unless the mapping, a list of Python ints, is a copy."""
        if len(mapping) != self._size:
            raise InternalError(f"an engine reported {list(mapping)} for {self._size} nodes")
        if mapping:
            self._check_all(mapping)

    def _check_all(self, mappings: Sequence[int]) -> None:
        if found := self._rules.first_fault(mappings) or self._misplaced(mappings):
            row, fault = found
            mapping = list(mappings[row * self._size : (row + 1) * self._size])
            raise InternalError(f"an engine reported the mapping {mapping}, which {fault}")

    def _misplaced(self, mappings: Sequence[int]) -> tuple[int, str] | None:
        for node in self._query.excluded.intersection(mappings) if self._query.excluded else ():
            return mappings.index(node) // self._size, "uses an excluded node"
        for role, accepted in self._accepted.items():
            if accepted.issuperset(images := mappings[role :: self._size]):
                continue
            for node in set(images) - accepted:
                if not self._may_play(role, node):
                    return images.index(node), f"puts pattern node {role} on a node unfit for it"
                accepted.add(node)
        return None

    def _may_play(self, role: int, node: int) -> bool:
        colors, wanted = self._query.host.colors, self._query.node_colors[role]
        if wanted and (colors is None or wanted.isdisjoint(colors.colors_of(node))):
            return False
        chosen = self._query.chosen_nodes.get(role)
        return chosen is None or bool(chosen.mask[node])


def _arcs(query: PatternQuery, colors: Colors, chosen: Chosen | None) -> Offsets:
    """One and the same edge must have the color and meet the condition."""
    host = query.host
    fits: Mask = np.full(len(host.sources), not colors)
    for color in colors if host.edge_colors else ():
        fits[host.edge_colors.items_with(color)] = True  # type: ignore[union-attr]
    fits &= chosen is None or chosen.mask
    ends = host.sources[fits], host.targets[fits]
    ways = [ends] if query.directed else [ends, ends[::-1]]
    return np.sort(np.concatenate([_codes(*way) for way in ways]))


def _rules(query: PatternQuery, tails: Nodes, heads: Nodes) -> Rules:
    host, pattern = query.host, query.pattern
    kinds = {
        edge: (colors, chosen)
        for edge, colors in enumerate(query.edge_colors)
        if (chosen := query.chosen_edges.get(edge)) or colors
    }
    arcs = {kind: _arcs(query, *kind) for kind in set(kinds.values())}
    choices = [
        (int(pattern.sources[edge]), int(pattern.targets[edge]), arcs[kind])
        for edge, kind in kinds.items()
    ]
    loops = int(np.count_nonzero(pattern.has_loop))
    has_loop = host.has_loop.view(np.uint8) if loops or query.induced or query.forbidden else None
    forbidden = [node for pair in query.forbidden for node in pair]
    arc_count = pattern.outgoing.arc_count + loops if query.induced else -1
    size = pattern.node_count
    return Rules(query.outgoing, has_loop, size, tails, heads, choices, forbidden, arc_count)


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
