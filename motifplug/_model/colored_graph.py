"""The public face of a pulled graph."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arguments import flag
from motifplug._model.edge_lists import graph_from_edges
from motifplug._model.graph_data import GraphData
from motifplug._model.text import counted


class ColoredGraph:
    """A graph held as arrays, with its colors and weights: convert once, query many times.

    Get one from `pull`, `read_graph` or `ColoredGraph.from_edges`. Threads may share it.
    """

    __slots__ = ("_data",)

    def __init__(self, _data: GraphData, /) -> None:
        if not isinstance(_data, GraphData):
            raise TypeError("make a ColoredGraph with pull, read_graph or ColoredGraph.from_edges")
        self._data = _data

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[Sequence[Hashable]] | NDArray[Any],
        colors: Mapping[Any, Any] | Sequence[Any] | NDArray[Any] | None = None,
        weights: Iterable[float] | Mapping[Any, float] | None = None,
        directed: bool = False,
    ) -> "ColoredGraph":
        """Build a graph from a list of edges.

        Parameters
        ----------
        edges
            Pairs of keys, or an integer array of shape (m, 2).
        colors
            A mapping from key to a color or several. Or a sequence: the keys are then 0, 1, ...
        weights
            One cost per edge, in order, or a mapping from each pair to its cost.
        directed
            Whether an edge points from its first key to its second.

        Examples
        --------
        >>> import motifplug as mp
        >>> mp.ColoredGraph.from_edges([("a", "b"), ("b", "c")], {"a": "red", "b": ["red", "blue"]})
        <ColoredGraph: 3 nodes, 2 edges, 2 colors on 2 nodes>
        """
        return cls(graph_from_edges(edges, colors, weights, flag("directed", directed)))

    @property
    def keys(self) -> Sequence[Hashable]:
        """The nodes, as the source names them."""
        return self._data.keys

    @property
    def directed(self) -> bool:
        return self._data.directed

    def number_of_nodes(self) -> int:
        return self._data.node_count

    def number_of_edges(self) -> int:
        """Parallel edges count once."""
        return self._data.distinct_edge_count()

    def colors_of(self, key: Hashable) -> tuple[Hashable, ...]:
        """The colors of one node."""
        [node] = self._data.nodes_of([key], "key")
        return tuple(self._data.colors.colors_of(node)) if self._data.colors else ()

    def _induced(self, keys: Sequence[Hashable]) -> "ColoredGraph":
        return ColoredGraph(self._data.induced(self._data.nodes_of(keys, "the witness")))

    def __repr__(self) -> str:
        origin = self._data.origin
        return f"<ColoredGraph: {summary(self._data)}{f'; read as {origin}' if origin else ''}>"


def summary(data: GraphData) -> str:
    """The counts by which a user can tell that the graph is the one they meant."""
    parts = [counted(data.node_count, "node")]
    parts.append(counted(data.distinct_edge_count(), "arc" if data.directed else "edge"))
    if data.colors is not None:
        colored = int(np.count_nonzero(np.diff(data.colors.offsets)))
        is_told = data.origin or colored < data.node_count
        where = f" on {counted(colored, 'node')}" if is_told else ""
        parts.append(counted(len(data.colors.palette), "color") + where)
    elif data.origin:
        parts.append("no node has a color")
    if data.weights is not None:
        parts.append("weighted")
    return ", ".join(parts)


def data_of(graph: ColoredGraph) -> GraphData:
    return graph._data
