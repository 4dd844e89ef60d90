"""Random graphs of degree 20 for a motif of k slots, where each slot gives its color to equally
many nodes. Unless `repeats` says otherwise, the motif has each color once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

import motifplug as mp

DEGREE = 20
A, B = 0, 1


@dataclass(frozen=True)
class MotifGraph:
    edges: NDArray[np.int32]
    colors: NDArray[np.int32]
    motif: list[int]
    gaps: int = 0

    def pulled(self) -> mp.ColoredGraph:
        graph = mp.ColoredGraph.from_edges(self.edges, self.colors)
        graph.number_of_edges()  # sorts the edges into rows now, and not in the first query
        return graph


def with_motif(nodes: int, k: int, seed: int = 1) -> MotifGraph:
    """Colors and edges at random: the motif occurs all over."""
    rng = np.random.default_rng(seed)
    edges = rng.integers(0, nodes, (nodes * DEGREE // 2, 2), np.int32)
    return MotifGraph(edges, _colors(rng, nodes, range(k)), list(range(k)))


def without_motif(
    nodes: int, k: int, seed: int = 1, *, repeats: Sequence[int] = (), gaps: int = 0
) -> MotifGraph:
    """Colors A and B touch only color C, and no C node touches both. No reduction sees that.

    The motif has its last colors as often as `repeats` says. Each gap could be one more C node, so
    it brings one more color like A and B. It also brings its share of nodes that fill no slot.
    """
    rng, c = np.random.default_rng(seed), 2 + gaps
    counts = [1] * (k - sum(repeats)) + list(repeats)
    if counts[: c + 1] != [1] * (c + 1):
        raise ValueError(f"the first {c + 1} colors must be in the motif once each")
    motif = np.repeat(range(len(counts)), counts).tolist()
    colors = _colors(rng, nodes, motif + [len(counts)] * gaps)
    ends = np.flatnonzero(colors < c).astype(np.int32)
    others = np.flatnonzero(colors >= c).astype(np.int32)
    sides = np.array_split(np.flatnonzero(colors == c).astype(np.int32), c)
    # Four edges for each node of the colors before C; the rest lie among the other colors.
    hanging = [
        np.column_stack([np.repeat(own, 4), rng.choice(sides[color], 4 * len(own))])
        for color in range(c)
        for own in [ends[colors[ends] == color]]
    ]
    rest = others[rng.integers(0, len(others), (nodes * DEGREE // 2 - 4 * len(ends), 2), np.int32)]
    return MotifGraph(np.concatenate([*hanging, rest]), colors, motif, gaps)


def with_planted_motif(nodes: int, k: int, seed: int = 1) -> MotifGraph:
    """As without_motif, but for one C node that touches both A and B."""
    graph = without_motif(nodes, k, seed)
    on_side_a = graph.edges[np.random.default_rng(seed).integers(nodes // k), 1]
    bridge = np.array([[np.flatnonzero(graph.colors == B)[-1], on_side_a]], np.int32)
    return replace(graph, edges=np.concatenate([graph.edges, bridge]))


def _colors(rng: np.random.Generator, nodes: int, shares: Sequence[int]) -> NDArray[np.int32]:
    return rng.permutation(np.resize(np.array(shares, np.int32), nodes))
