"""Turns the arguments of ColoredGraph.from_edges into arrays."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arguments import graph_kind, refuse_frame
from motifplug._base.errors import InputError
from motifplug._model.coloring import Coloring, color_mapping, is_missing, plain
from motifplug._model.graph_data import Column, GraphData
from motifplug._model.weights import costs_from


def graph_from_edges(edges: Any, colors: Any, weights: Any, directed: bool) -> GraphData:
    if graph_kind(edges):
        raise InputError("edges must be a list of pairs, not a graph; pull converts a graph")
    if isinstance(edges, Mapping) and not all(isinstance(edge, tuple) for edge in edges):
        raise InputError("edges must be a list of pairs, not a mapping from node to neighbors")
    if hasattr(edges, "to_numpy"):
        edges = edges.to_numpy() if hasattr(edges, "columns") else edges.tolist()
    if directed and not isinstance(edges, np.ndarray | str) and isinstance(edges, Iterable):
        edges = map(_ordered, edges)
    colors = color_mapping("colors", colors)
    keys: Sequence[Hashable]
    if colors is None or isinstance(colors, Mapping):
        keys, ends = _number_keys(edges, colors or ())
        values = None if colors is None else [colors.get(key) for key in keys]
    elif isinstance(colors, Sequence | np.ndarray) and not isinstance(colors, str | bytes):
        keys, ends, values = range(len(colors)), _node_numbers(edges, len(colors)), colors  # type: ignore[assignment]
    else:
        raise InputError(f"colors must be a mapping from key to color or a list, not {colors!r}")
    data = GraphData(
        keys,
        ends[:, 0].astype(np.int32),
        ends[:, 1].astype(np.int32),
        directed,
        None if values is None else Coloring.from_values(values),
    )
    if weights is None:
        return data
    return data.replaced(weights=costs_from(_per_edge(weights, data), "weight", data.name_edge))


def _ordered(edge: object) -> object:
    if isinstance(edge, set | frozenset):
        raise InputError(f"an arc must be a pair in order, not the set {edge!r}")
    return edge


def _is_integer_array(edges: object) -> bool:
    if not isinstance(edges, np.ndarray) or not edges.size:
        return False
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise InputError(f"an array of edges must have the shape (m, 2), not {edges.shape}")
    return edges.dtype.kind in "iu"


def _number_keys(edges: Any, known: Iterable[Hashable]) -> tuple[list[Hashable], NDArray[Any]]:
    """All keys, `known` ones first, and the edges as places in that list."""
    if not isinstance(edges, Iterable) or isinstance(edges, str):
        raise InputError(f"edges must be a list of pairs, not {edges!r}")
    index = {plain(key): node for node, key in enumerate(known)}
    if _is_integer_array(edges):
        distinct, first_use, codes = np.unique(edges, return_index=True, return_inverse=True)  # type: ignore[call-overload]
        for key in distinct[np.argsort(first_use)].tolist():
            index.setdefault(key, len(index))
        ends = np.array([index[key] for key in distinct.tolist()], np.int32)[codes]
    else:
        numbered = []
        for edge in edges:
            try:
                u, v = edge
                numbered += [index.setdefault(u, len(index)), index.setdefault(v, len(index))]
            except (TypeError, ValueError):
                raise InputError(f"an edge must be a pair of keys, not {edge!r}") from None
        ends = np.array(numbered, np.int32)
    if any(map(is_missing, index)):
        raise InputError("a node's key cannot be None or NaN")
    return [plain(key) for key in index], ends.reshape(-1, 2)


def _node_numbers(edges: Any, count: int) -> NDArray[Any]:
    """The edges of a graph whose keys are 0 to count - 1."""
    if _is_integer_array(edges):
        ends = edges
        strangers = [int(end) for end in (ends.min(), ends.max()) if not 0 <= end < count]
    else:
        keys, ends = _number_keys(edges, range(count))
        strangers = keys[count:]  # type: ignore[assignment]
    if strangers:
        raise InputError(
            f"an edge names the node {strangers[0]!r}, but a list of {count} colors means the "
            f"nodes 0 to {count - 1}; give colors as a mapping to use other keys"
        )
    return np.asarray(ends)


def _per_edge(weights: Any, data: GraphData) -> Column:
    refuse_frame("weights", weights)
    if hasattr(weights, "to_dict") and weights.index.nlevels == 2:  # a Series, indexed by pairs
        weights = weights.to_dict() if weights.index.is_unique else weights
    if isinstance(weights, Mapping):
        ends = zip(data.sources.tolist(), data.targets.tolist(), strict=True)
        pairs = [(data.keys[u], data.keys[v]) for u, v in ends]
        return [
            weights.get((u, v), None if data.directed else weights.get((v, u))) for u, v in pairs
        ]
    if not isinstance(weights, Iterable) or isinstance(weights, str | bytes | set | frozenset):
        raise InputError(f"weights must be a list with one cost per edge, not {weights!r}")
    values = weights if isinstance(weights, np.ndarray) else list(weights)
    if len(values) != len(data.sources):
        raise InputError(f"there are {len(values)} weights for {len(data.sources)} edges")
    return values
