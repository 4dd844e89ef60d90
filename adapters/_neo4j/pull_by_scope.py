"""Pulls a graph that is named by labels, types and filters.

Rows hold lists of thousands of scalars, since the driver's cost is mostly per row. The nodes are
read first, and then only the relationships among exactly those nodes. So the edges never name an
unknown node, even though other transactions may commit in between.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Nodes
from motifplug._base.errors import InputError
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._model.weights import attribute_of, costs_from
from motifplug.adapters._names import checked_name
from motifplug.adapters._neo4j import checks, cypher
from motifplug.adapters._neo4j.cache import Parts
from motifplug.adapters._neo4j.color_readers import ColorReader, color_reader, sorted_coloring
from motifplug.adapters._neo4j.keys import order_of
from motifplug.adapters._neo4j.neighborhood import neighborhood
from motifplug.adapters._neo4j.purity import is_pure_color
from motifplug.adapters._neo4j.scope import Scope
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._neo4j.values import joined, links, weight_array
from motifplug.adapters._protocol import PullRequest


class _Nodes(NamedTuple):
    """In the order of the keys."""

    ids: list[str]
    keys: tuple[Any, ...]


class _Edges(NamedTuple):
    sources: Nodes
    targets: Nodes
    weights: NDArray[Any] | None
    colors: Coloring | None


class ScopePull:
    """One pull. It reads what `parts` lacks, and adds all that holds for the whole graph."""

    def __init__(self, tx: Transaction, scope: Scope, request: PullRequest, parts: Parts) -> None:
        self._tx, self._scope, self._request = tx, scope, request
        self._whole = parts
        # The nodes to read, and where their parts go. A narrow pull changes all three.
        self._match = scope.match_nodes
        self._parameters: dict[str, Any] = {}
        self._own = parts

    def graph(self, directed: bool) -> GraphData:
        tx, request = self._tx, self._request
        tx.warnings += self._whole.once("reviewed", self._review)
        source, is_pure = repr(request.color), is_pure_color(request.color)
        readers = self._whole if is_pure else Parts()
        reader, warnings = readers.once(("reader", source, request.color_required), self._reader)
        tx.warnings += warnings
        is_partial = self._narrow(reader)

        colorings = self._own if is_pure else Parts()
        display = self._display_expression()
        needs_colors = reader is not None and ("colors", source) not in colorings.known
        color = reader.expression if reader and needs_colors else None
        needs_names = display is not None and ("names", display) not in self._own.known
        nodes, columns = self._nodes([color, display if needs_names else None])
        colors = reader and colorings.once(
            ("colors", source), lambda: reader.coloring(tx, nodes.ids, columns.get(color, []))
        )
        names = self._own.once(("names", display), lambda: columns.get(display))
        wired = self._wired(nodes, directed)
        return wired.replaced(colors=colors, names=names, is_partial=is_partial)

    def _review(self) -> list[str]:
        checks.require_names(self._tx, self._scope.labels, self._scope.types)
        if self._scope.only_keys is None:
            checks.review_filters(self._tx, self._scope)
        return self._new_warnings(0)

    def _reader(self) -> tuple[ColorReader | None, list[str]]:
        request, earlier = self._request, len(self._tx.warnings)
        reader = color_reader(self._tx, self._scope, request.color, request.color_required)
        return reader, self._new_warnings(earlier)

    def _new_warnings(self, earlier: int) -> list[str]:
        """They are kept with their part, so that a later pull gives them again."""
        new, self._tx.warnings[earlier:] = self._tx.warnings[earlier:], []
        return new

    def _narrow(self, reader: ColorReader | None) -> bool:
        """Leave on the server what this query cannot use, unless it pays to have it all."""
        tx, scope, near = self._tx, self._scope, self._request.near
        colors = self._request.only_colors if near is None else near.colors
        if (near is None and (reader is None or colors is None)) or "nodes" in self._whole.known:
            return False
        if self._whole.whole_graph_pays(self._measure):
            return False
        self._whole.once("unique", lambda: checks.require_unique_keys(tx, scope))
        is_colored, wanted = (
            ("true", None) if reader is None or colors is None else reader.having(tx, colors)
        )
        self._own = Parts()
        if near is None:
            self._match += f" AND {is_colored}"
            self._parameters = {"wanted": wanted}
        else:
            self._match = cypher.match_ids("$_near")
            self._parameters = {"near": neighborhood(tx, scope, near, is_colored, wanted)}
        return True

    def _measure(self) -> tuple[int, int]:
        """From the nodes' degrees, so without a look at any relationship."""
        outgoing = cypher.match_relationship("n", self._scope.types, "").removesuffix(" WHERE true")
        [(nodes, edges)] = self._tx.rows(
            f"{self._scope.match_nodes} RETURN count(n), sum(COUNT {{ {outgoing} }})"
        )
        return nodes, edges

    def _has_property(self, variable: str, name: str, required: bool) -> bool:
        scope = self._scope
        match, what = (
            (scope.match_nodes, "node")
            if variable == "n"
            else (scope.match_all_edges, "relationship")
        )
        return self._whole.once(
            ("property", variable, name, required),
            lambda: checks.has_property(self._tx, match, variable, name, what, required),
        )

    def _display_expression(self) -> str | None:
        display = self._request.display
        name = "name" if display is None else checked_name("display", display)
        if name == self._scope.keys.name or not self._has_property("n", name, display is not None):
            return None
        return cypher.property_of("n", name)

    def _nodes(self, wanted: list[str | None]) -> tuple[_Nodes, dict[str | None, list[Any]]]:
        """The nodes, and the values of the expressions in their order."""
        expressions = list(dict.fromkeys(filter(None, wanted)))
        if (nodes := self._own.known.get("nodes")) is None:
            ids, keys, *columns = self._scan([self._scope.keys.expression, *expressions])
            order, nodes = self._ordered(ids, keys)
            self._own.known["nodes"] = nodes
        elif expressions:
            ids, *columns = self._scan(expressions)
            place_of = {element: place for place, element in enumerate(ids)}
            # A node is missing only after a write, and then this pull is thrown away.
            order = [place_of.get(element, -1) for element in nodes.ids]
            columns = [[*column, None] for column in columns]
        else:
            return nodes, {}
        ordered = ([column[place] for place in order] for column in columns)
        return nodes, dict(zip(expressions, ordered, strict=True))

    def _scan(self, expressions: list[str]) -> list[list[Any]]:
        """The element ids, and a column for each expression."""
        expressions = ["elementId(n)", *expressions]
        lists = ", ".join(f"[n IN _nodes | {e}] AS _{at}" for at, e in enumerate(expressions))
        columns: list[list[Any]] = [[] for _ in expressions]
        for row in self._tx.stream(
            f"{self._match} WITH collect(DISTINCT n) AS _nodes {cypher.in_slices('_nodes')} "
            f"RETURN {lists}",
            **self._parameters,
        ):
            for column, values in zip(columns, row, strict=True):
                column += values
        return columns

    def _ordered(self, ids: list[str], values: list[Any]) -> tuple[list[int], _Nodes]:
        alive = [node for node, value in enumerate(values) if value is not None]
        keys = self._scope.keys.all_checked([values[node] for node in alive])
        are_distinct = len(set(keys)) == len(keys)
        if len(alive) < len(values) or not are_distinct:
            # If this passes, a node without a key has just been deleted.
            checks.require_unique_keys(self._tx, self._scope)
        if not are_distinct:
            raise InputError("the key is not unique: two nodes have values that Python calls equal")
        places = order_of(keys)
        order = [alive[place] for place in places]
        return order, _Nodes([ids[node] for node in order], tuple(keys[place] for place in places))

    def _wired(self, nodes: _Nodes, directed: bool) -> GraphData:
        """The graph without the nodes' colors and names."""
        weight, color = self._request.weight, self._edge_color_expression()
        stored = None
        if weight is not None:
            name = checked_name("weight", attribute_of(weight))
            self._has_property("r", name, required=True)
            stored = cypher.property_of("r", name)

        def wire() -> GraphData:
            edges = self._edges(nodes, stored, color)
            data = GraphData(nodes.keys, edges.sources, edges.targets, directed)
            data = data.replaced(edge_colors=edges.colors if color else None)
            if weight is not None and edges.weights is not None:
                costs = costs_from(edges.weights, weight, data.name_edge)
                data = data.replaced(weights=costs, weight_spec=weight)
            _ = data.undirected  # built here, so that all colorings share it
            return data

        return self._own.once(("wired", weight, color), wire)

    def _edges(self, nodes: _Nodes, weight: str | None, color: str | None) -> _Edges:
        """Any earlier read will do that has these two expressions' values."""
        earlier: dict[tuple[str | None, ...], _Edges] = self._own.known.get("edges", {})
        for (its_weight, its_color), edges in earlier.items():
            if weight in (None, its_weight) and color in (None, its_color):
                return edges
        sources, targets, weights = [], [], []
        colors: list[Any] = []
        step, columns = self._scope.match_edges, filter(None, [weight, color])
        for tails, heads, values in links(self._tx, nodes.ids, step, "m", nodes.ids, *columns):
            sources.append(tails)
            targets.append(heads)
            weights.append(weight_array(values[0] if weight else []))
            colors += values[-1] if color else []
        edges = _Edges(
            joined(sources, np.int32),
            joined(targets, np.int32),
            joined(weights, np.float64) if weight else None,
            sorted_coloring(Coloring.from_values(colors)) if color else None,
        )
        self._own.known["edges"] = earlier | {(weight, color): edges}
        return edges

    def _edge_color_expression(self) -> str | None:
        if self._request.edge_color is None:
            return None
        name = checked_name("edge_color", self._request.edge_color)
        if self._has_property("r", name, self._request.color_required and name != "type"):
            return cypher.property_of("r", name)
        return "type(r)" if name == "type" else None
