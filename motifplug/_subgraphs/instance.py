"""A pattern query as the engines see it: integer arrays only."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from motifplug._base.arrays import Mask, Nodes
from motifplug._base.limits import require_memory
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control
from motifplug._native.subgraph_search.problem import Problem
from motifplug._patterns.query import Label, PatternQuery
from motifplug._subgraphs.relations import Relations, relations_of

# Filtering keeps a bitset of host nodes for each pattern node.
MOST_FILTER_BYTES = 2**28

# The label of each loop at a pattern node. None forbids a loop.
Loops = frozenset[Label] | None


class Kind(NamedTuple):
    """Pattern nodes that have the same degree and accept the same host nodes."""

    candidates: Nodes | None
    degree: int
    # The first kind with the same label and loops.
    color: int


@dataclass(frozen=True, eq=False)
class Instance:
    host: Adjacency
    pattern: Adjacency
    induced: bool
    relations: Relations
    kind_of: list[int]
    kinds: list[Kind]
    # If given, an engine may pass over the mappings that break this order: see symmetry.py.
    floors: Sequence[int] = ()

    @property
    def forbidden(self) -> tuple[tuple[int, int, int], ...]:
        """Only the light search prunes by these. See `keeps_apart` for the others."""
        return self.relations.forbidden

    @staticmethod
    def of(query: PatternQuery, control: Control) -> "Instance":
        pattern = query.pattern.undirected
        colors: dict[tuple[Label, Loops], int] = {}
        numbers: dict[tuple[int, int], int] = {}
        kinds: list[Kind] = []
        kind_of = []
        degrees = pattern.degrees().tolist()
        for node, loops in enumerate(_loops(query)):
            control.check()
            color = colors.setdefault((query.node_labels[node], loops), len(kinds))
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

    def keeps_apart(self, mapping: Sequence[int]) -> bool:
        relations = self.relations
        for p, q, relation in self.forbidden:
            if (entry := self.host.arc_index(mapping[p], mapping[q])) is not None:
                present = 0 if relations.host is None else relations.host[entry]
                if relations.compatible[relation, present]:
                    return False
        return True


def _loops(query: PatternQuery) -> list[Loops]:
    pattern = query.pattern
    labels: list[frozenset[Label]] = [frozenset()] * pattern.node_count
    for edge in (pattern.sources == pattern.targets).nonzero()[0].tolist():
        labels[pattern.sources[edge]] |= {query.edge_labels[edge]}
    bare = {p for p, q in query.forbidden if p == q}
    return [None if node in bare else own for node, own in enumerate(labels)]


def _with_loops(query: PatternQuery, nodes: Nodes | None, loops: Loops) -> Nodes | None:
    host = query.host
    if not loops and not ((query.induced or loops is None) and host.has_loop.any()):
        return nodes
    suits: Mask = host.has_loop == bool(loops)
    for label in filter(None, loops or ()):
        looped = np.zeros_like(suits)
        looped[host.sources[query.edges_with(label) & (host.sources == host.targets)]] = True
        suits &= looped
    return np.flatnonzero(suits).astype(np.int32) if nodes is None else nodes[suits[nodes]]
