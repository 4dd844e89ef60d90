"""Where a witness and some of its neighbors go in a picture. An edge is about one unit long.

No edge passes through a node or lies on another. An edge bends where that is enough, and else the
whole picture grows, which leaves more room between nodes of a fixed size.
"""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

import numpy as np

from motifplug._base.arrays import Floats
from motifplug._model.adjacency import Adjacency
from motifplug._output.curves import Points, along, gaps, with_edge

Edge: TypeAlias = tuple[int, int]

# How far an edge keeps from the middle of a witness's node, and of a neighbor.
_NODE_ROOM, _DOT_ROOM = 0.24, 0.11
# How far any node keeps from a witness's nodes, and a neighbor from other neighbors.
_FROM_NODES = 0.65
_FROM_NEIGHBORS = (0.5, 0.24)  # across and up: labels are wide
_BENDS = (0, *(sign * bend for bend in (0.15, 0.25, 0.35, 0.5) for sign in (1, -1)))
# A few inner edges shape the layout; many would only tangle the witness.
_INNER_EDGE_LENGTH, _FEW_INNER_EDGES, _MOST_INNER_EDGES = 1.4, 20, 300
_GROWTH = 1.2
_MARGIN = 0.95
_SPOTS, _SPOTS_TRIED = 6000, 40


@dataclass(frozen=True)
class Scene:
    """The witness's nodes come first in `nodes`, then the neighbors. Edges index `nodes`."""

    nodes: list[int]
    places: Floats
    witness_edges: list[Edge]
    # The host's further edges among the witness's nodes, and its edges to the neighbors.
    inner_edges: list[Edge]
    outer_edges: list[Edge]
    # Of the witness's and the inner edges, loops apart. `outline` has points along them.
    bends: dict[Edge, float]
    outline: Floats
    # How many there are, shown or not.
    inner_count: int
    neighbor_count: int


class Stroke(NamedTuple):
    """How an edge of several paths looks. `share` is its uses over those of the busiest."""

    label: str
    inhibits: bool
    is_mixed: bool
    share: float


@dataclass(frozen=True)
class Picture:
    """`names` covers all of the scene's nodes; `roles` the witness's, with None for a gap."""

    scene: Scene
    names: Sequence[str]
    roles: Sequence[str | None]
    directed: bool
    title: str
    strokes: Mapping[Edge, Stroke] = field(default_factory=dict)


def arrange(host: Adjacency, nodes: list[int], edges: Sequence[Edge], most_neighbors: int) -> Scene:
    """`edges` index `nodes`, and do not repeat. The same input gives the same picture."""
    rows = [host.around(node) for node in nodes]
    touches = np.bincount(np.concatenate(rows), minlength=host.node_count)
    touches[nodes] = 0
    in_witness = set(map(frozenset, edges))
    all_inner = [
        (i, j)
        for i, j in itertools.combinations(range(len(nodes)), 2)
        if frozenset((i, j)) not in in_witness and host.has_arc(nodes[i], nodes[j])
    ]
    arcs = sorted((edge for edge in edges if edge[0] != edge[1]), key=sorted)
    inner = all_inner[:_MOST_INNER_EDGES]
    places = _witness_places(len(nodes), arcs, inner if len(inner) <= _FEW_INNER_EDGES else [])
    while (curves := _routes(places, arcs + inner)) is None:
        places *= _GROWTH
    picked = _pick_neighbors(host, rows, touches, most_neighbors)
    anchors = {w: [i for i, node in enumerate(nodes) if host.has_arc(node, w)] for w in picked}
    shown = dict(_neighbor_places(places, curves, anchors))
    return Scene(
        [*nodes, *shown],
        _pairs(np.append(places, list(shown.values()))),
        list(edges),
        inner,
        [(i, j) for j, neighbor in enumerate(shown, len(nodes)) for i in anchors[neighbor]],
        dict(zip(arcs + inner, curves[:, 2].real.tolist(), strict=True)),
        _pairs(along(curves)),
        len(all_inner),
        int(np.count_nonzero(touches)),
    )


def _pairs(points: Points) -> Floats:
    return np.column_stack([points.real.ravel(), points.imag.ravel()])


def _witness_places(count: int, arcs: list[Edge], inner: list[Edge]) -> Points:
    """Stress majorization, turned to lie wide, with the first node on the left."""
    import igraph

    if count == 1:
        return np.zeros(1, np.complex128)
    graph = igraph.Graph(count, arcs + inner)
    roots = [component[0] for component in graph.connected_components()]
    graph.add_edges(itertools.pairwise(roots))  # keeps the components side by side
    lengths = np.where(np.arange(graph.ecount()) < len(arcs), 1, _INNER_EDGE_LENGTH).tolist()
    itself = np.eye(count)
    wanted = np.array(graph.distances(weights=lengths)) + itself
    pull = wanted**-2.0 - itself
    # A start that is nearly free of crossings, and never exactly on one line.
    tree = graph.spanning_tree(lengths).layout_reingold_tilford_circular()
    start = np.array(tree.coords) + np.random.default_rng(0).normal(0, 0.05, (count, 2))
    places = start @ np.array([1, 1j])
    solve = np.linalg.pinv(np.diag(pull.sum(axis=1)) - pull, hermitian=True)
    for step in range(150):
        apart = places[:, None] - places
        distance = abs(apart) + itself
        if step < 100:
            places = solve @ (pull * wanted * apart / distance).sum(axis=1)
        else:  # nodes move away from the nodes and the edges that are too close
            push = (apart * (_FROM_NODES / distance - 1).clip(0)).sum(axis=1)
            places = places + (push + _off_edges(places, (arcs + inner)[:_MOST_INNER_EDGES])) / 3
    places *= max(1, _FROM_NODES / (abs(places[:, None] - places) + itself).min())
    turned: Points = places * np.exp(-0.5j * np.angle((places**2).sum()))
    return -turned if turned[0].real > 0 else turned


def _off_edges(places: Points, edges: list[Edge]) -> Points:
    starts, ends = places[np.array(edges, np.intp).reshape(-1, 2).T, None]
    length, local = abs(ends - starts), (places - starts) / (ends - starts)
    lack = (1.4 * _NODE_ROOM - abs(local.imag) * length).clip(0) * (abs(local.real - 0.5) < 0.45)
    pushes = 1j * np.copysign(lack, local.imag) * (ends - starts) / length
    mean: Points = pushes.sum(axis=0) / np.count_nonzero(lack, axis=0).clip(1)
    return mean


def _routes(places: Points, edges: Sequence[Edge]) -> Points | None:
    """None if some edge finds no way. Opposite arcs both bend."""
    room, present = np.full(len(places), _NODE_ROOM), set(edges)
    curves: Points | None = np.empty((0, 3), np.complex128)
    for u, v in edges:
        if curves is not None:
            curves = with_edge(curves, places, room, u, v, _BENDS[(v, u) in present :])
    return curves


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
    places: Points, curves: Points, anchors: dict[int, list[int]]
) -> Iterator[tuple[int, complex]]:
    """Each neighbor takes the nearest free spot with a straight way to its anchors, if any."""
    corners = _pairs(places).min(axis=0) - _MARGIN, _pairs(places).max(axis=0) + _MARGIN
    spots = np.random.default_rng(0).uniform(*corners, (_SPOTS, 2)) @ np.array([1, 1j])
    spots = spots[abs(spots[:, None] - places).min(axis=1) >= _FROM_NODES]
    room, passed = np.full(len(places), _NODE_ROOM), 0
    for neighbor, ends in anchors.items():
        for curve in curves[passed:, None]:
            spots = spots[gaps(curve, spots)[0] >= _DOT_ROOM]
        left, passed = spots, len(curves)
        for _ in range(_SPOTS_TRIED):
            if not len(left):
                break
            spot = left[(abs(left[:, None] - places[ends]) ** 2).sum(axis=1).argmin()]
            all_places, all_room = np.append(places, spot), np.append(room, _DOT_ROOM)
            routed: Points | None = curves
            for end in ends:
                if routed is not None:
                    routed = with_edge(routed, all_places, all_room, end, len(places), [0])
            if routed is not None:
                places, room, curves = all_places, all_room, routed
                spots = spots[np.hypot(*(_pairs(spots - spot) / _FROM_NEIGHBORS).T) >= 1]
                yield neighbor, spot
                break
            left = left[abs(left - spot) >= _DOT_ROOM]
