"""A pattern query as the engines see it: integer arrays only."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from motifplug._base.arrays import Mask, Nodes
from motifplug._base.limits import require_memory
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._native.subgraph_search.problem import Problem
from motifplug._patterns.patterns import Colors, PatternQuery
from motifplug._subgraphs.relations import Relations, edges_with, relations_of

# Filtering keeps a bitset of host nodes for each pattern node.
MOST_FILTER_BYTES = 2**28


class Kind(NamedTuple):
    """Pattern nodes that have the same degree and accept the same host nodes."""

    candidates: Nodes | None
    degree: int
    # The first kind with the same colors and loops.
    color: int


@dataclass(frozen=True, eq=False)
class Instance:
    host: Adjacency
    pattern: Adjacency
    induced: bool
    relations: Relations
    kind_of: list[int]
    kinds: list[Kind]

    @staticmethod
    def of(query: PatternQuery, control: Control) -> "Instance":
        pattern = query.pattern.undirected
        colors: dict[tuple[Colors, frozenset[Colors]], int] = {}
        numbers: dict[tuple[int, int], int] = {}
        kinds: list[Kind] = []
        kind_of = []
        degrees = pattern.degrees().tolist()
        for node, loops in enumerate(_loops(query)):
            control.check()
            color = colors.setdefault((query.node_colors[node], loops), len(kinds))
            kind_of.append(numbers.setdefault((color, degrees[node]), len(kinds)))
            if kind_of[-1] == len(kinds):
                candidates = _with_loops(query, query.candidates[node], loops)
                kinds.append(Kind(candidates, degrees[node], color))
        host, relations = query.host.undirected, relations_of(query, control)
        return Instance(host, pattern, query.induced, relations, kind_of, kinds)

    def problem(self, control: Control) -> Problem:
        if (size := len(self.kinds) * self.host.node_count / 4) > 2**20:
            require_memory(size, "the pattern's candidates", "use a pattern with fewer colors")
        return Problem(self, control)

    def narrow(self, problem: Problem, control: Control) -> Nodes:
        """Filter the candidates, in time linear in the host; return the host nodes still of use."""
        if self.pattern.node_count * self.host.node_count / 8 <= MOST_FILTER_BYTES:
            problem.narrow(10**5 + 24 * (self.host.node_count + self.host.arc_count), control)
        return problem.usable_nodes()


def _loops(query: PatternQuery) -> list[frozenset[Colors]]:
    """For each pattern node, the colors that each of its loops accepts."""
    pattern = query.pattern
    loops: list[frozenset[Colors]] = [frozenset()] * pattern.node_count
    for edge in (pattern.sources == pattern.targets).nonzero()[0].tolist():
        loops[pattern.sources[edge]] |= {query.edge_colors[edge]}
    return loops


def _with_loops(query: PatternQuery, nodes: Nodes | None, loops: frozenset[Colors]) -> Nodes | None:
    host = query.host
    if not loops and not (query.induced and host.has_loop.any()):
        return nodes
    suits: Mask = host.has_loop == bool(loops)
    for colors in filter(None, loops):
        looped = np.zeros_like(suits)
        looped[host.sources[edges_with(host, colors) & (host.sources == host.targets)]] = True
        suits &= looped
    return np.flatnonzero(suits).astype(np.int32) if nodes is None else nodes[suits[nodes]]
