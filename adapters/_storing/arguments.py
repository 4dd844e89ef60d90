"""A call's arguments as JSON, exactly enough to make the call again.

What is read back comes from a database that others can write. So nothing is ever restored that
would be run as Cypher, opened as a file or called.
"""

import sys
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from motifplug._base.arguments import graph_kind
from motifplug._model.codec import decode_key, encode_key, is_exact
from motifplug._model.coloring import Coloring, is_missing, plain
from motifplug._model.graph_data import GraphData
from motifplug._model.weights import Confidence
from motifplug.adapters._color_specs import LABELS, Via

# Stands for an argument that must be given again.
OMITTED = {"omitted": True}
CONDITIONS = ("where", "edge_where")
MACHINE_OPTIONS = ("threads", "executor", "progress", "device")
# They say how to work, or which files to read and write, and not what is asked.
NOT_STORED = (
    *MACHINE_OPTIONS,
    *("decomposition", "graph", "motifs", "query"),
    *("output", "resume", "delimiter", "sheet", "encoding"),
)


class Pattern(NamedTuple):
    """A small graph by keys, with the colors of each node and edge."""

    directed: bool
    nodes: dict[Any, tuple[Any, ...]]
    edges: list[tuple[Any, Any, tuple[Any, ...]]]

    @staticmethod
    def of(data: GraphData, color: object = True, edge_color: object = True) -> "Pattern":
        """As a query with these arguments reads it: None leaves those colors out."""

        def colors(asked: object, coloring: Coloring | None, count: int) -> list[tuple[Any, ...]]:
            if asked is None or not coloring:
                return [()] * count
            return [tuple(coloring.colors_of(item)) for item in range(count)]

        ends = (map(data.keys.__getitem__, side.tolist()) for side in (data.sources, data.targets))
        nodes = dict(zip(data.keys, colors(color, data.colors, data.node_count), strict=True))
        edges = zip(*ends, colors(edge_color, data.edge_colors, len(data.sources)), strict=True)
        return Pattern(data.directed, nodes, list(edges))

    def to_networkx(self, color: object, edge_color: str | None) -> Any:
        """For a query with these two arguments."""
        import networkx as nx

        graph: Any = nx.MultiDiGraph() if self.directed else nx.MultiGraph()
        name = color if isinstance(color, str) else "color"
        graph.add_nodes_from((key, {name: list(own) or None}) for key, own in self.nodes.items())
        graph.add_edges_from((u, v, {edge_color: list(own) or None}) for u, v, own in self.edges)
        return graph


def by_pattern_keys(
    arguments: Mapping[str, Any], asked: Mapping[str, Any] | None
) -> dict[str, Any]:
    """The conditions, with the vertex names of an igraph pattern as the keys that were stored."""
    if not isinstance(aliases := (asked or {}).get("aliases"), dict):
        return {}

    def renamed(name: Any) -> Any:
        if isinstance(name, tuple | list):
            return tuple(map(renamed, name))
        return aliases.get(name, name) if isinstance(name, str) else name

    changed: dict[str, Any] = {
        name: {renamed(key): test for key, test in given.items()}
        for name in CONDITIONS
        if isinstance(given := arguments.get(name), Mapping) and given is not OMITTED
    }
    forbid = arguments.get("forbid")
    return changed | ({"forbid": renamed(forbid)} if isinstance(forbid, tuple | list) else {})


class Unstorable(Exception):
    pass


def encode_arguments(arguments: Mapping[str, object]) -> dict[str, Any]:
    stored = {}
    for name, value in arguments.items():
        is_mapped = name == "color" and hasattr(value, "items")
        try:
            is_again = is_mapped or value is OMITTED or (name in CONDITIONS and value is not None)
            stored[name] = OMITTED if is_again else encode_value(value)
        except Unstorable:
            stored[name] = OMITTED
    return stored


def decode_arguments(stored: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: OMITTED if name in CONDITIONS and value is not None else decode_value(value)
        for name, value in stored.items()
        if name not in NOT_STORED
    }


def encode_value(value: Any) -> Any:
    """As a key if it could be one; else an object whose one member names the kind."""
    value = plain(value)
    if isinstance(value, Pattern):
        return {"pattern": _encode_pattern(value)}
    if is_exact(value):
        return encode_key(value)
    if isinstance(value, range):
        return {"range": [value.start, value.stop, value.step]}
    if isinstance(value, Confidence):
        return {"confidence": [value.attribute, plain(value.scale)]}
    if value is LABELS:
        return {"labels": True}
    if isinstance(value, Via):
        if (fields := dict(vars(value))).pop("where") is None:
            return {"via": {name: encode_value(field) for name, field in fields.items()}}
    elif isinstance(value, set | frozenset):
        return {"set": sorted(_each(value), key=repr)}
    elif type(value).__name__ == "Series":
        return {"series": _encode_series(value)}
    elif type(value).__name__ == "VertexSeq":
        return {"list": value.indices}
    elif isinstance(value, Mapping) and type(value).__name__ != "NodeView":
        return {"mapping": _pairs(value.items())}
    elif isinstance(value, Iterable) and not (graph_kind(value) or hasattr(value, "columns")):
        return {"list": _each(value)}
    elif is_missing(value):
        return None
    raise Unstorable(type(value).__name__)


def decode_value(value: Any) -> Any:
    match value:
        case {"omitted": _}:
            return OMITTED
        case {"list": list(items)}:
            return list(map(decode_value, items))
        case {"set": list(members)}:
            return set(map(decode_key, members))
        case {"mapping": list(pairs)}:
            return {decode_key(key): decode_value(item) for key, item in pairs}
        case {"range": [int(start), int(stop), int(step)]}:
            return range(start, stop, step)
        case {"confidence": [attribute, scale]}:
            return Confidence(attribute, scale)
        case {"series": dict(parts)}:
            return _decode_series(parts)
        case {"pattern": {"directed": directed, "nodes": nodes, "edges": edges}}:
            listed: Any = list(map(decode_key, edges))
            return Pattern(bool(directed), decode_value({"mapping": nodes}), listed)
        case {"labels": _}:
            return LABELS
        case {"via": dict(stored)}:
            fields = {name: decode_value(field) for name, field in stored.items()}
            return OMITTED if "where" in fields else Via(**fields)
    return decode_key(value)


def _each(values: Iterable[object]) -> list[Any]:
    values = list(values)
    return values if set(map(type, values)) <= {str, int} else list(map(encode_value, values))


def _pairs(items: Iterable[tuple[object, object]]) -> list[list[Any]]:
    return [[encode_value(key), encode_value(value)] for key, value in items]


def _encode_pattern(pattern: Pattern) -> dict[str, Any]:
    """Each key is encoded once, since every query pays for this and a pattern can be large."""
    code = dict(zip(pattern.nodes, _each(pattern.nodes), strict=True))
    return {
        "directed": pattern.directed,
        "nodes": [[code[key], _each(own) if own else []] for key, own in pattern.nodes.items()],
        "edges": [[code[u], code[v], _each(own) if own else []] for u, v, own in pattern.edges],
    }


def _encode_series(series: Any) -> dict[str, Any]:
    """Its names and the kind of its index can decide how a query reads it."""
    index = series.index
    is_range = isinstance(index, sys.modules["pandas"].RangeIndex)
    labels = range(index.start, index.stop, index.step) if is_range else index.tolist()
    parts = {"name": series.name, "index_name": index.name, "index": labels}
    return {
        name: encode_value(part) for name, part in (parts | {"values": series.tolist()}).items()
    }


def _decode_series(stored: Mapping[str, Any]) -> Any:
    import pandas as pd

    parts = {name: decode_value(part) for name, part in stored.items()}
    index = pd.Index(parts["index"], name=parts["index_name"], tupleize_cols=False)
    return pd.Series(parts["values"], index, name=parts["name"])
