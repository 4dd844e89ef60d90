"""The public `draw_paths`: the best paths as one pathway, with the signs of its edges."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from motifplug._base.arguments import Default, whole_number
from motifplug._base.errors import InputError
from motifplug._model.adjacency import Adjacency
from motifplug._model.coloring import colors_in
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result, cost_name
from motifplug._model.text import counted, number_text
from motifplug._output import drawing
from motifplug._output.edge_table import used_edges
from motifplug._output.layout import Edge, Picture, Stroke, arrange
from motifplug._output.paths import PathLike
from motifplug._patterns.patterns import warn_of_unknown_colors
from motifplug._patterns.query import Colors
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, pull_data

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_USUAL_TYPES = "effect"
_INHIBITION = re.compile(r"(?i)inhib|repress|suppress|inactivat|down.?reg|^neg|^-(1(\.0)?|\|)?$")
_PLACES = {(True, False): "start", (False, True): "end", (True, True): "start and end"}


def draw_paths(
    graph: GraphLike,
    result: Result,
    path: PathLike | None = None,
    *,
    top: int = 10,
    edge_color: str | None = None,
    inhibitory: Hashable | Iterable[Hashable] = None,
    title: str | None = None,
    display: str | None = None,
    ax: "Axes | None" = None,
) -> "Figure":
    """Draw the best paths together. Inhibition ends in a bar, and much-used edges are thick.

    Parameters
    ----------
    graph, path, title, display, ax
        As for `draw`.
    result
        The answer of `find_path`.
    top
        How many paths to show, if there are so many.
    edge_color
        The edge attribute that holds types. By default the query's, or else those that a
        `ColoredGraph` carries, or else "effect" where there is one.
    inhibitory
        The types that inhibit. By default -1, "-", and words such as "inhibits" and "repression".

    Examples
    --------
    >>> import tempfile, networkx as nx, motifplug as mp
    >>> g = nx.DiGraph([("a", "b", {"effect": "activates"}), ("b", "c", {"effect": "inhibits"})])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     figure = mp.draw_paths(g, mp.find_path(g, 2, limit=2), f"{folder}/paths.svg")
    """
    drawing.witness_at(result, 1)
    if (call := result.query.get("call")) != "find_path":
        raise InputError(f"draw_paths takes the result of find_path; for {call}, use draw")
    paths = [witness.nodes for witness in result.witnesses[: whole_number("top", top, 1)]]
    keys = list(dict.fromkeys(key for nodes in paths for key in nodes))
    drawing.require_room(len(keys), f"the top {len(paths):,} paths have", "lower top, or ")
    canvas = drawing.Canvas(path, ax)
    usual = Default(result.query.get("edge_color") or _USUAL_TYPES)
    request = PullRequest(None, None, edge_color or usual, display, edge_color is not None)
    data = pull_data(graph, request)
    nodes = data.nodes_of(keys, "a path")
    place = {key: index for index, key in enumerate(keys)}
    uses = {(place[u], place[v]): count for u, v, _, count in used_edges(result, len(paths))}
    types, inhibits = _types_among(data.induced(nodes)), _inhibition_test(inhibitory, data)
    most = max(uses.values(), default=1)
    strokes = {edge: _stroke(types[edge], inhibits, count / most) for edge, count in uses.items()}
    tails, heads = np.array(list(uses), np.int32).reshape(-1, 2).T.copy()
    union = Adjacency.from_edges(len(keys), tails, heads, both_ways=True)
    starts, ends = ({nodes[side] for nodes in paths} for side in (0, -1))
    picture = Picture(
        arrange(union, list(range(len(keys))), list(uses), 0),
        drawing.names_of(data, nodes, result, keys if display is None else ()),
        [_PLACES.get((key in starts, key in ends), "on the way") for key in keys],
        data.directed,
        _title(result, len(paths)) if title is None else title,
        strokes,
    )
    return canvas.show(picture)


def _types_among(part: GraphData) -> dict[Edge, set[Hashable]]:
    types: dict[Edge, set[Hashable]] = defaultdict(set)
    ends = zip(part.sources.tolist(), part.targets.tolist(), strict=True)
    for edge, (u, v) in enumerate(ends):
        for pair in ((u, v),) if part.directed else ((u, v), (v, u)):
            types[pair].update(part.edge_colors.colors_of(edge) if part.edge_colors else ())
    return types


def _inhibition_test(inhibitory: object, data: GraphData) -> Callable[[Hashable], bool]:
    if inhibitory is None:
        return lambda kind: _INHIBITION.search(str(kind)) is not None
    kinds = Colors(colors_in(inhibitory))
    warn_of_unknown_colors("edge", (kinds,), data.edge_colors)
    return kinds.__contains__


def _stroke(types: set[Hashable], inhibits: Callable[[Hashable], bool], share: float) -> Stroke:
    signs = set(map(inhibits, types))
    label = " and ".join(sorted(map(str, types))) or "edge"
    return Stroke(label, inhibits=True in signs, is_mixed=len(signs) > 1, share=share)


def _title(result: Result, count: int) -> str:
    first, last = (number_text(result.witnesses[rank].cost) for rank in (0, count - 1))
    parts = [f"the best {counted(count, 'path')}"]
    parts.append(f"{cost_name(result)}: {first if first == last else f'{first} to {last}'}")
    return ", ".join(parts + ["before the timeout"] * (not result.complete))
