"""A census of one graph: the way from the user's colors to kinds, and from codes to patterns."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from motifplug._base.arrays import Nodes
from motifplug._base.errors import LimitError
from motifplug._census.wiring import Coding, Wiring
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData

if TYPE_CHECKING:
    import networkx as nx

Kind: TypeAlias = tuple[Hashable, ...]
"""The colors of a node, or of all edges from one node to another."""


@dataclass(frozen=True, eq=False)
class CensusProblem:
    wiring: Wiring
    node_kinds: list[Kind]
    edge_kinds: list[Kind]
    """Wiring numbers these from 1."""
    color: str | None
    edge_color: str | None
    """The attributes that patterns get."""

    @staticmethod
    def of(
        data: GraphData, size: int, color: str | None, edge_color: str | None
    ) -> "CensusProblem":
        count, edges = data.node_count, np.flatnonzero(data.sources != data.targets)
        tails, heads = data.sources[edges].astype(np.int64), data.targets[edges].astype(np.int64)
        pairs, pair_of = np.unique(
            np.minimum(tails, heads) * count + np.maximum(tails, heads), return_inverse=True
        )
        arcs, arc_of = np.unique(2 * pair_of + (tails > heads) * data.directed, return_inverse=True)
        on_arcs = None
        if edge_color is not None and data.edge_colors is not None:
            on_edges = data.edge_colors.take(edges)
            owners = np.repeat(arc_of, np.diff(on_edges.offsets))
            on_arcs = Coloring.from_pairs(len(arcs), owners, on_edges.ids, on_edges.palette)
        node_kinds, colors = _kinds(None if color is None else data.colors, count)
        edge_kinds, numbers = _kinds(on_arcs, len(arcs))
        kinds = np.zeros((len(pairs), 2), np.int32)
        kinds.ravel()[arcs] = numbers + 1
        if not data.directed:
            kinds[:, 1] = kinds[:, 0]
        bits = (len(node_kinds) - 1).bit_length(), len(edge_kinds).bit_length()
        if not (coding := Coding(size, data.directed, *bits)).fits:
            raise LimitError(
                f"a census of size {size} cannot tell {len(node_kinds):,} kinds of node and "
                f"{len(edge_kinds):,} kinds of edge apart; use fewer colors, or a smaller size"
            )
        ends = np.column_stack(np.divmod(pairs, max(count, 1))).astype(np.int32)
        wiring = Wiring(coding, colors, ends, kinds)
        return CensusProblem(wiring, node_kinds, edge_kinds, color, edge_color)

    def describe(self, code: int) -> tuple["nx.Graph[int]", str]:
        """A class as a pattern, and as text such as ``0->1 0->2 1->2; 0: kinase, 1: -, 2: -``."""
        import networkx as nx

        coding = self.wiring.coding
        colors, arcs = coding.decode(code)
        pattern: nx.Graph[int] = nx.DiGraph() if coding.directed else nx.Graph()
        for node, color in enumerate(colors):
            pattern.add_nodes_from([(node, _attributes(self.color, self.node_kinds[color]))])
        words = []
        for (i, j), number in arcs.items():
            kind = self.edge_kinds[number - 1]
            pattern.add_edges_from([(i, j, _attributes(self.edge_color, kind))])
            is_mutual = arcs.get((j, i)) == number
            if i < j or not is_mutual:
                sign = "<->" if is_mutual else "->" if coding.directed else "-"
                words.append(f"{i}{sign}{j}" + (f"({kind_text(kind)})" if kind else ""))
        text = " ".join(words)
        if self.color is not None:
            kinds = (f"{i}: {kind_text(self.node_kinds[color])}" for i, color in enumerate(colors))
            text += f"; {', '.join(kinds)}"
        return pattern, text


def kind_text(kind: Kind) -> str:
    return "+".join(map(str, kind)) if kind else "-"


def _attributes(name: str | None, kind: Kind) -> dict[str, Any]:
    if name is None:
        return {}
    return {name: frozenset(kind) if len(kind) > 1 else kind[0] if kind else None}


def _kinds(coloring: Coloring | None, count: int) -> tuple[list[Kind], Nodes]:
    """The sets of colors that occur, and each item's. The order does not depend on the graph's."""
    if coloring is None or not count:
        return [()], np.zeros(count, np.int32)
    lengths = np.diff(coloring.offsets)
    width = len(coloring.palette)
    sets = {frozenset([color]): color for color in range(width)}
    sets[frozenset()] = width
    numbers = np.full(count, width)
    numbers[lengths > 0] = coloring.ids[coloring.offsets[:-1][lengths > 0]]
    for item in np.flatnonzero(lengths > 1).tolist():
        ids = coloring.ids[coloring.offsets[item] : coloring.offsets[item + 1]]
        numbers[item] = sets.setdefault(frozenset(ids.tolist()), len(sets))
    used, numbers = np.unique(numbers, return_inverse=True)
    listed = list(sets)
    kinds = [tuple(sorted((coloring.palette[c] for c in listed[i]), key=repr)) for i in used]
    order = sorted(range(len(kinds)), key=lambda i: (not kinds[i], repr(kinds[i])))
    return [kinds[i] for i in order], np.argsort(order).astype(np.int32)[numbers]
