"""Turns conditions into the host's nodes and edges that meet them.

A condition is tried only where all else fits: on nodes of the right color, and on edges of the
right type between nodes that can play their ends. So it may take their attributes for granted.
"""

from dataclasses import replace

import numpy as np

from motifplug._base.arrays import Mask
from motifplug._base.errors import warn
from motifplug._patterns.conditions import Conditions, Keys
from motifplug._patterns.query import Chosen, PatternQuery
from motifplug.adapters._protocol import Condition, Sifter


def with_conditions(query: PatternQuery, conditions: Conditions, sifter: Sifter) -> PatternQuery:
    nodes, edges = _Choices("node"), _Choices("edge")
    for role, condition in conditions.nodes.items():
        among = query.may_play(role)
        if isinstance(condition, Keys):
            nodes.add(role, _listed(query, condition, among), among)
        elif not nodes.reuse(role, condition, among):
            nodes.add(role, sifter.nodes(condition, among), among, condition)
    query = replace(query, chosen_nodes=nodes.chosen)
    for edge, test in conditions.edges.items():
        among, colors = fitting_edges(query, edge), query.edge_colors[edge]
        if not edges.reuse(edge, test, among):
            edges.add(edge, sifter.edges(test, among, colors), among, test)
    return replace(query, chosen_edges=edges.chosen)


def fitting_edges(query: PatternQuery, edge: int) -> Mask:
    """The host's edges that have the type of a pattern edge, and can play its ends."""
    host, pattern = query.host, query.pattern
    p, q = int(pattern.sources[edge]), int(pattern.targets[edge])
    tails, heads = query.may_play(p), query.may_play(q)
    fits = tails[host.sources] & heads[host.targets]
    if not query.directed:
        fits |= heads[host.sources] & tails[host.targets]
    fits &= (host.sources == host.targets) == (p == q)
    return fits & query.edges_with(query.edge_colors[edge])


def _listed(query: PatternQuery, condition: Keys, among: Mask) -> Mask:
    kept = condition.mask_in(query.host) & among
    if condition.keys and among.any() and not kept.any():
        warn(
            f"{condition.name} keeps no node: none of its keys, such as {condition.keys[0]!r}, is "
            "a node that can play this part"
        )
    return kept


class _Choices:
    """Equal choices become one object, by which the engines tell symmetric parts."""

    def __init__(self, kind: str) -> None:
        self.chosen: dict[int, Chosen] = {}
        self._kind = kind
        self._by_content: dict[bytes, Chosen] = {}
        self._tried: list[tuple[object, Mask, Mask]] = []

    def reuse(self, part: int, condition: Condition, among: Mask) -> bool:
        for test, earlier, kept in self._tried:
            if test == condition.test and np.array_equal(earlier, among):
                self.add(part, kept, among)
                return True
        return False

    def add(self, part: int, kept: Mask, among: Mask, tried: Condition | None = None) -> None:
        if tried is not None:
            self._tried.append((tried.test, among, kept))
            if callable(tried.test) and among.any() and not kept.any():
                warn(f"{tried.name} keeps no {self._kind}")
        if not np.array_equal(kept, among):
            self.chosen[part] = self._by_content.setdefault(kept.tobytes(), Chosen(kept))
