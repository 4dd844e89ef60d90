"""Random graphs of degree 20 where every node has one of k colors, and the motif has each once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

import motifplug as mp

DEGREE = 20
A, B, C = 0, 1, 2


@dataclass(frozen=True)
class MotifGraph:
    edges: NDArray[np.int32]
    colors: NDArray[np.int32]
    motif: list[int]

    def pulled(self) -> mp.ColoredGraph:
        graph = mp.ColoredGraph.from_edges(self.edges, self.colors)
        graph.number_of_edges()  # sorts the edges into rows now, and not in the first query
        return graph


def with_motif(nodes: int, k: int, seed: int = 1) -> MotifGraph:
    """Colors and edges at random: the motif occurs all over."""
    rng = np.random.default_rng(seed)
    edges = rng.integers(0, nodes, (nodes * DEGREE // 2, 2), np.int32)
    return MotifGraph(edges, _colors(rng, nodes, k), list(range(k)))


def without_motif(nodes: int, k: int, seed: int = 1) -> MotifGraph:
    """Colors A and B touch only color C, and no C node touches both. No reduction sees that."""
    rng = np.random.default_rng(seed)
    colors = _colors(rng, nodes, k)
    ends = np.flatnonzero(colors <= B).astype(np.int32)
    others = np.flatnonzero(colors > B).astype(np.int32)
    sides = np.array_split(np.flatnonzero(colors == C).astype(np.int32), 2)
    # Four edges for each A and B node; the rest lie among the other colors.
    hanging = [
        np.column_stack([np.repeat(own, 4), rng.choice(sides[color], 4 * len(own))])
        for color in (A, B)
        for own in [ends[colors[ends] == color]]
    ]
    rest = others[rng.integers(0, len(others), (nodes * DEGREE // 2 - 4 * len(ends), 2), np.int32)]
    return MotifGraph(np.concatenate([*hanging, rest]), colors, list(range(k)))


def with_planted_motif(nodes: int, k: int, seed: int = 1) -> MotifGraph:
    """As without_motif, but for one C node that touches both A and B."""
    graph = without_motif(nodes, k, seed)
    on_side_a = graph.edges[np.random.default_rng(seed).integers(nodes // k), 1]
    bridge = np.array([[np.flatnonzero(graph.colors == B)[-1], on_side_a]], np.int32)
    return MotifGraph(np.concatenate([graph.edges, bridge]), graph.colors, graph.motif)


def _colors(rng: np.random.Generator, nodes: int, k: int) -> NDArray[np.int32]:
    return rng.permutation(np.arange(nodes, dtype=np.int32) % k)
