"""A graph read inside the server: the Bolt adapter's pull, with a faster way to the edges."""

import base64
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from motifplug._base.arguments import OWN_COLORS
from motifplug._base.errors import InputError, warn
from motifplug._model.colored_graph import ColoredGraph
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._model.weights import Confidence, attribute_of
from motifplug._plugin.arguments import color_spec, condition, weight_spec
from motifplug._plugin.conversation import CURRENT
from motifplug.adapters._names import checked_names
from motifplug.adapters._neo4j import cypher
from motifplug.adapters._neo4j.borrowed import InTransaction
from motifplug.adapters._neo4j.cache import Parts, _bytes
from motifplug.adapters._neo4j.color_readers import sorted_coloring
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.pull_by_scope import ScopePull, _Edges, _Nodes
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._neo4j.values import joined, weight_array
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import origin_of

_SCOPE = ("label", "relationship", "key", "directed", "where", "edge_where", "parameters")
ATTRIBUTES = ("color", "weight", "edge_color")
SETTINGS = (*_SCOPE, *ATTRIBUTES, "node_properties")
_BYTES_PER_VALUE = 40
# With this share of the database's nodes, a scan of the types beats a walk from each node.
_SCAN_SHARE = 0.25


@dataclass(frozen=True)
class Room:
    """The bytes that are free, and the error for a projection that needs more."""

    free: int
    refusal: Callable[[], Exception]

    def take(self, size: int) -> None:
        if size > self.free:
            raise self.refusal()


class _InCall(InTransaction):
    """The transaction of whichever call uses it."""

    def __init__(self) -> None:
        super().__init__(lambda _: CURRENT.get().statement)

    def is_unique(self, label: str, name: str) -> bool:
        [answer] = CURRENT.get().ask("unique", [label, name])
        return bool(answer)


def database(**scope: Any) -> Neo4jGraph:
    return Neo4jGraph(_InCall(), **scope, cache=False)  # type: ignore[arg-type]


@dataclass(frozen=True)
class Projection:
    # As the caller gave them, by their names in Python.
    settings: dict[str, Any]
    source: Neo4jGraph
    data: GraphData
    # The element ids of the nodes.
    ids: list[str]

    @staticmethod
    def read(settings: dict[str, Any], room: Room) -> "Projection":
        for name in ("where", "edge_where"):
            condition(name, settings.get(name))
        source = database(**{name: settings[name] for name in _SCOPE if name in settings})
        color = color_spec(settings.get("color", OWN_COLORS))
        weight, edge_color = weight_spec(settings.get("weight")), settings.get("edge_color")
        if not isinstance(weight, str | Confidence | None):
            raise InputError(f"weight must be a property's name or a map, not {weight!r}")
        required = color is not OWN_COLORS
        request = PullRequest(color, weight, edge_color, color_required=required)
        properties = checked_names("nodeProperties", settings.get("node_properties"))

        def work(tx: Transaction) -> tuple[GraphData, list[str]]:
            read = _ServerPull(tx, source, request, room).with_columns(properties)
            for message in tx.warnings:
                warn(message)
            return read

        data, ids = source._read(work)
        if edge_color is not None and data.edge_colors is None:
            raise InputError(f"no relationship has the property {edge_color!r}")
        data = data.replaced(
            color_spec=None if data.colors is None else color if required else "color",
            edge_color_spec=edge_color,
            pulled_from=origin_of(source),
        )
        return Projection(settings, source, data, ids)

    @cached_property
    def graph(self) -> ColoredGraph:
        return ColoredGraph(self.data)

    @property
    def size(self) -> int:
        data = self.data
        return _size(data.node_count, len(data.sources), len(data.node_columns))

    def id_of(self, key: Hashable) -> str:
        return self.ids[self.data.nodes_of([key], "the answer")[0]]

    def keyed(self, value: Any) -> Any:
        """A node as its key, and so each node in a list. Keys stay as they are."""
        if isinstance(value, dict) and value.keys() == {"$node"}:
            if (place := self._places.get(str(value["$node"]))) is None:
                raise InputError(f"the node with element id {value['$node']!r} is not in the graph")
            return self.data.keys[place]
        if not isinstance(value, list):
            return value
        is_pair = self.source._scope.keys.by_label and self.data.find(tuple(value)) is not None
        return tuple(value) if is_pair else list(map(self.keyed, value))

    @cached_property
    def _places(self) -> dict[str, int]:
        return {element: place for place, element in enumerate(self.ids)}


def _size(nodes: int, edges: int, columns: int) -> int:
    return _bytes(nodes, edges) + _BYTES_PER_VALUE * nodes * columns


class _ServerPull(ScopePull):
    def __init__(
        self, tx: Transaction, graph: Neo4jGraph, request: PullRequest, room: Room
    ) -> None:
        super().__init__(tx, graph._scope, request, Parts())
        self._directed, self._room = graph.directed, room

    def with_columns(self, properties: tuple[str, ...]) -> tuple[GraphData, list[str]]:
        """The graph, and its nodes' element ids."""
        [count] = self._tx.column(f"{self._scope.match_nodes} RETURN count(n)")
        self._room.take(_size(count, 0, len(properties)))
        data = self.graph(self._directed)
        for name in properties:
            self._has_property("n", name, required=True)
        expressions = {name: cypher.property_of("n", name) for name in properties}
        nodes, values = self._nodes([*expressions.values()])
        columns = {name: values[expression] for name, expression in expressions.items()}
        return data.replaced(node_columns=columns), nodes.ids

    def _edges(self, nodes: _Nodes, weight: str | None, color: str | None) -> _Edges:
        count = len(nodes.ids)
        if self._scope.edge_where is not None:  # only Cypher can test that
            [edges] = self._tx.column(f"{self._scope.match_all_edges} RETURN count(r)")
            self._room.take(_size(count, edges, 0))
            return super()._edges(nodes, weight, color)
        request = self._request
        properties: list[str | None] = [attribute_of(request.weight)] if request.weight else []
        if color:
            properties.append(None if color == "type(r)" else request.edge_color)
        [in_database] = self._tx.column("MATCH (n) RETURN count(n)")
        wanted = {
            "nodes": nodes.ids,
            "types": list(dict.fromkeys(self._scope.types)),
            "properties": properties,
            "scan": count >= _SCAN_SHARE * in_database,
            # Just too many, so that the server stops early at a graph that cannot fit.
            "most": self._room.free // _size(0, 1, 0) + 1,
        }
        ends, weights = [], []
        colors: list[Any] = []
        for packed, columns in filter(None, CURRENT.get().ask("relationships", wanted)):
            ends.append(np.frombuffer(base64.b64decode(packed), ">i4"))
            weights.append(weight_array(columns[0] if weight else []))
            colors += columns[-1] if color else []
        pairs = joined(ends, np.int32).reshape(-1, 2)
        self._room.take(_size(count, len(pairs), 0))
        return _Edges(
            pairs[:, 0].astype(np.int32),
            pairs[:, 1].astype(np.int32),
            joined(weights, np.float64) if weight else None,
            sorted_coloring(Coloring.from_values(colors)) if color else None,
        )
