"""Pulls a graph that is named by labels, types and filters.

Rows hold lists of thousands of scalars, since the driver's cost is mostly per row. The nodes are
read first, and then only the relationships among exactly those nodes. So the edges never name an
unknown node, even though other transactions may commit in between.
"""

import math
from typing import Any

import numpy as np

from motifplug._base.errors import InputError
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._model.weights import attribute_of, costs_from
from motifplug.adapters._neo4j import checks, cypher
from motifplug.adapters._neo4j.color_readers import color_reader, sorted_coloring
from motifplug.adapters._neo4j.connection import Transaction
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.scope import Scope
from motifplug.adapters._neo4j.values import Numbering, joined, order_of, weight_array
from motifplug.adapters._protocol import PullRequest


def pull_by_scope(tx: Transaction, graph: Neo4jGraph, request: PullRequest) -> GraphData:
    scope = graph._scope
    checks.require_names(tx, scope.labels, scope.types)
    checks.review_filters(tx, scope)
    checks.require_unique_keys(tx, scope)
    colors = color_reader(tx, scope, request)
    expressions = {"ids": "id(n)", "keys": scope.key_expression}
    if display := _display_expression(tx, scope, request.display):
        expressions["names"] = display
    narrowing, wanted = "", None
    if colors is not None:
        expressions["colors"] = colors.expression
        if request.only_colors is not None:
            narrowing, wanted = colors.narrow(request.only_colors)

    columns = _read_nodes(tx, f"{scope.match_nodes} {narrowing}", expressions, wanted)
    nodes = Numbering(columns["ids"])
    no_edges = np.empty(0, np.int32)
    data = GraphData(
        columns["keys"],
        no_edges,
        no_edges,
        graph.directed,
        colors=None if colors is None else colors.coloring(nodes, columns["colors"]),
        names=columns.get("names"),
        is_partial=bool(narrowing),
    )
    return _with_edges(tx, scope, request, nodes, data)


def _display_expression(tx: Transaction, scope: Scope, display: str | None) -> str | None:
    name = "name" if display is None else cypher.checked_name("display", display)
    is_present = name != scope.key and checks.has_property(
        tx, scope.match_nodes, "n", name, "node", required=display is not None
    )
    return cypher.property_of("n", name) if is_present else None


def _read_nodes(
    tx: Transaction, match: str, expressions: dict[str, str], wanted: object
) -> dict[str, list[Any]]:
    """One column for each expression, in the order of the keys."""
    columns: dict[str, list[Any]] = {name: [] for name in expressions}
    lists = ", ".join(f"[n IN _nodes | {e}] AS {name}" for name, e in expressions.items())
    query = (
        f"{match} WITH collect(DISTINCT n) AS _nodes {cypher.in_slices('_nodes')} RETURN {lists}"
    )
    for row in tx.stream(query, wanted=wanted):
        for column, values in zip(columns.values(), row, strict=True):
            column += values
    keys = columns["keys"]
    # Every node had a key a moment ago, so one without has just been deleted.
    alive = [node for node, key in enumerate(keys) if key is not None]
    order = [alive[place] for place in order_of([keys[node] for node in alive])]
    columns = {name: [column[node] for node in order] for name, column in columns.items()}
    if len(set(columns["keys"])) < len(order):
        raise InputError("the key is not unique: two nodes have values that Python calls equal")
    return columns


def _with_edges(
    tx: Transaction, scope: Scope, request: PullRequest, nodes: Numbering, data: GraphData
) -> GraphData:
    properties = _edge_expressions(tx, scope, request)
    query = cypher.collect_around(
        f"{scope.match_edges} AND {cypher.id_among('m', '$_ids')}",
        "id(n)",
        "id(m)",
        *(f"coalesce({expression}, $_missing)" for expression in properties.values()),
    )
    sources, targets, weights = [], [], []
    edge_colors: list[Any] = []
    for source_ids, target_ids, *lists in tx.stream(query, ids=nodes.ids, missing=math.nan):
        sources.append(nodes(source_ids))
        targets.append(nodes(target_ids))
        values = dict(zip(properties, lists, strict=True))
        weights.append(weight_array(values.get("weight", [])))
        edge_colors += values.get("color", [])

    data = data.replaced(sources=joined(sources, np.int32), targets=joined(targets, np.int32))
    if "color" in properties:
        data = data.replaced(edge_colors=sorted_coloring(Coloring.from_values(edge_colors)))
    if request.weight is not None:
        costs = costs_from(joined(weights, np.float64), request.weight, data.name_edge)
        data = data.replaced(weights=costs, weight_spec=request.weight)
    return data


def _edge_expressions(tx: Transaction, scope: Scope, request: PullRequest) -> dict[str, str]:
    def is_present(name: str, required: bool) -> bool:
        return checks.has_property(tx, scope.match_all_edges, "r", name, "relationship", required)

    expressions = {}
    if request.weight is not None:
        name = cypher.checked_name("weight", attribute_of(request.weight))
        is_present(name, required=True)
        expressions["weight"] = cypher.property_of("r", name)
    if request.edge_color is not None:
        name = cypher.checked_name("edge_color", request.edge_color)
        if is_present(name, required=request.color_required and name != "type"):
            expressions["color"] = cypher.property_of("r", name)
        elif name == "type":
            expressions["color"] = "type(r)"
    return expressions
