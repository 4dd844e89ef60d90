"""Where a witness and some of its neighbors go in a picture. An edge is about one unit long."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from motifplug._base.arrays import Floats
from motifplug._model.adjacency import Adjacency

# A neighbor keeps this far from the witness's nodes and edges, and from other neighbors.
_FROM_NODES = 0.65
_FROM_EDGES = 0.2
_FROM_NEIGHBORS = (0.5, 0.24)  # across and up: labels are wide
_MARGIN = 0.95
_SPOTS = 6000


@dataclass(frozen=True)
class Scene:
    """The witness's nodes come first in `nodes`, then the neighbors. Edges index `nodes`."""

    nodes: list[int]
    places: Floats
    witness_edges: list[tuple[int, int]]
    # The host's further edges among the witness's nodes, and its edges to the neighbors.
    inner_edges: list[tuple[int, int]]
    outer_edges: list[tuple[int, int]]
    neighbor_count: int


def arrange(
    host: Adjacency, nodes: list[int], edges: Sequence[tuple[int, int]], most_neighbors: int
) -> Scene:
    """`edges` index `nodes`. The same input gives the same picture."""
    rows = [host.around(node) for node in nodes]
    touches = np.bincount(np.concatenate(rows), minlength=host.node_count)
    touches[nodes] = 0
    places = _witness_places(len(nodes), edges)
    shown = _pick_neighbors(host, rows, touches, most_neighbors)
    anchors = [[i for i, node in enumerate(nodes) if host.has_arc(node, other)] for other in shown]
    around = _neighbor_places(places, edges, anchors)
    in_witness = set(map(frozenset, edges))
    return Scene(
        [*nodes, *shown[: len(around)]],
        np.vstack([places, *around]),
        list(edges),
        [
            (i, j)
            for i, j in itertools.combinations(range(len(nodes)), 2)
            if frozenset((i, j)) not in in_witness and host.has_arc(nodes[i], nodes[j])
        ],
        [(i, j) for j, ends in enumerate(anchors[: len(around)], len(nodes)) for i in ends],
        int(np.count_nonzero(touches)),
    )


def _witness_places(count: int, edges: Sequence[tuple[int, int]]) -> Floats:
    """Kamada and Kawai's layout, turned to lie wide, with the first node on the left."""
    import igraph

    if count == 1:
        return np.zeros((1, 2))
    graph = igraph.Graph(count, edges).simplify()
    roots = [component[0] for component in graph.connected_components()]
    graph.add_edges(itertools.pairwise(roots))  # keeps the components side by side
    tree = graph.spanning_tree().layout_reingold_tilford_circular()
    # A start that is nearly free of crossings, and never exactly on one line.
    start = np.array(tree.coords) + np.random.default_rng(0).normal(0, 0.05, (count, 2))
    places = np.array(graph.layout_kamada_kawai(seed=start.tolist(), maxiter=200 * count).coords)
    ends = np.array(graph.get_edgelist())
    places -= places.mean(axis=0)
    places /= np.median(np.linalg.norm(places[ends[:, 0]] - places[ends[:, 1]], axis=1))
    turned: Floats = places @ np.linalg.svd(places, full_matrices=False)[2].T
    return -turned if turned[0, 0] > 0 else turned


def _pick_neighbors(
    host: Adjacency, rows: Sequence[np.ndarray], touches: np.ndarray, most: int
) -> list[int]:
    """Each node in turn names a neighbor: first those most bound to the witness, so hubs last."""
    share = touches / np.maximum(host.degrees(), 1)
    outside = [row[touches[row] > 0] for row in rows]
    ranked = [row[np.argsort(-share[row], kind="stable")][:most].tolist() for row in outside]
    turns = itertools.chain.from_iterable(itertools.zip_longest(*ranked))
    return [node for node in dict.fromkeys(turns) if node is not None][:most]


def _neighbor_places(
    places: Floats, edges: Sequence[tuple[int, int]], anchors: Sequence[list[int]]
) -> list[Floats]:
    """Each neighbor takes the free spot nearest to its anchors, until no spot is left."""
    low, high = places.min(axis=0) - _MARGIN, places.max(axis=0) + _MARGIN
    spots = np.random.default_rng(0).uniform(low, high, (_SPOTS, 2))
    for place in places:
        spots = _away_from(spots, place, _FROM_NODES)
    for (u, v), part in itertools.product(edges, (0.35, 0.5, 0.65)):
        spots = _away_from(spots, part * places[u] + (1 - part) * places[v], _FROM_EDGES)
    chosen = []
    for ends in anchors:
        if not len(spots):
            break
        lengths = np.linalg.norm(spots[:, None] - places[ends], axis=2)
        chosen.append(spots[(lengths**2).sum(axis=1).argmin()])
        spots = _away_from(spots, chosen[-1], _FROM_NEIGHBORS)
    return chosen


def _away_from(spots: Floats, place: Floats, distance: float | tuple[float, float]) -> Floats:
    kept: Floats = spots[np.linalg.norm((spots - place) / distance, axis=1) >= 1]
    return kept
