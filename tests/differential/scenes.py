"""What Hypothesis draws: a small graph, a motif, a pattern, and a seed for all other choices."""

import io
from typing import NamedTuple

import networkx as nx
from hypothesis import strategies as st

PALETTE, WIDE_PALETTE = "abcd", "abcdefgh"
EDGE_KINDS = "xy"


class Scene(NamedTuple):
    """Plain values, so that `Scene(*literal)` replays a printed one.

    A node's colors are the letters of its text. An edge is (source, target, weight, kind).
    """

    directed: bool
    colors: tuple
    edges: tuple
    motif: tuple
    pattern_colors: tuple
    pattern_edges: tuple
    seed: int


def graph_of(colors, edges, directed):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_nodes_from((node, {"color": list(own)}) for node, own in enumerate(colors))
    graph.add_edges_from((u, v, {"weight": weight, "kind": kind}) for u, v, weight, kind in edges)
    return graph


def without_parallel_edges(graph, kind):
    """The lightest edge stands for each bundle."""
    simple = kind()
    simple.add_nodes_from(graph.nodes(data=True))
    simple.add_edges_from(sorted(graph.edges(data=True), key=lambda edge: -edge[2]["weight"]))
    return simple


def scenes():
    # One string of bytes is cheap to draw, and unlike nested lists is seldom a near repeat.
    return st.binary(min_size=160, max_size=160).map(_decoded)


def _decoded(raw):
    some_bytes = io.BytesIO(raw).read
    knobs = some_bytes(9)
    order, slots, pattern_order = _ORDERS[knobs[0] % len(_ORDERS)], knobs[1] % 5, knobs[2] % 5
    palette = PALETTE[: 1 + knobs[3] % len(PALETTE)]
    directed, shape = bool(knobs[4] % 2), _SHAPES[knobs[5] % len(_SHAPES)]
    size = order * (3 + knobs[6] % 9) // 4
    pattern_size = pattern_order + knobs[7] % 4
    scene = Scene(
        directed,
        _colors(some_bytes(order), palette, (1, 1, 1, 1, 1, 2, 2, 0)),
        _edges(some_bytes(3 * size), order, shape, directed),
        _colors(some_bytes(1 + slots), palette, (1, 1, 1, 1, 2)),
        _colors(some_bytes(1 + pattern_order), palette, (0, 0, 1, 1, 2)),
        _edges(some_bytes(3 * pattern_size), 1 + pattern_order, _SHAPES[knobs[8] % 4], directed),
        int.from_bytes(some_bytes(6)),
    )
    is_wide = order >= 7 and some_bytes(1)[0] % 4 == 3
    return _widened(scene, some_bytes(2 * order)) if is_wide else scene


def _widened(scene, raw):
    """Enough slots to take the sieve several blocks, on nodes that nearly fit them."""
    motif = WIDE_PALETTE[: len(scene.colors)]
    colors = []
    for node, (first, second) in enumerate(zip(raw[::2], raw[1::2], strict=True)):
        own = motif[(node if first % 8 else second) % len(motif)]
        others = [motif[-1 - byte // 8 % len(motif)] for byte in (first, second) if byte % 3 == 1]
        colors.append("".join(sorted({own, *others})))
    return scene._replace(colors=tuple(colors), motif=tuple(motif))


_ORDERS = (0, 1, 2, 3, 3, *(4, 5, 6, 7, 8) * 3, 5, 6, 6, 7, 7, 9)
_SHAPES = ("simple", "forest", "simple", "any", "forest")


def _colors(raw, palette, counts):
    """The first is never empty, since a color attribute that no node has is an error."""
    colors = []
    for byte in raw:
        rest, first = divmod(byte, len(palette))
        count = counts[rest % len(counts)] or (0 if colors else 1)
        colors.append("".join(sorted(set((palette * 2)[first : first + count]))))
    return tuple(colors)


def _edges(raw, order, shape, directed):
    edges, seen, part = [], set(), list(range(order))
    for first, second, byte in zip(raw[::3], raw[1::3], raw[2::3], strict=True):
        u, v = first % order, second % order
        ends = (u, v) if directed else frozenset((u, v))
        if shape != "any" and (
            u == v or ends in seen or (shape == "forest" and part[u] == part[v])
        ):
            continue
        seen.add(ends)
        part = [part[u] if label == part[v] else label for label in part]
        edges.append((u, v, byte % 5, EDGE_KINDS[byte // 5 % 2]))
    return tuple(edges)
