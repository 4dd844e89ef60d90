"""Pulls the graph that the user's own two queries return. They run as written, a row at a time."""

from array import array
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from motifplug._base.errors import InputError
from motifplug._model.coloring import colors_in
from motifplug._model.graph_data import Column, GraphData
from motifplug._model.weights import attribute_of
from motifplug.adapters._attributes import Attributes, with_attributes
from motifplug.adapters._neo4j.cache import Parts
from motifplug.adapters._neo4j.keys import Keys, order_of
from motifplug.adapters._neo4j.scope import Queries, Scope
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._neo4j.values import weight_array
from motifplug.adapters._protocol import PullRequest

# The names of the columns, and for each key in order its rows.
NodeRows = tuple[list[str], dict[Hashable, list[tuple[Any, ...]]]]
# The graph, the names of all columns, the values of those that are not the ends, and a warning.
EdgeRows = tuple[GraphData, list[str], dict[str, list[Any]], list[str]]


def pull_by_cypher(
    tx: Transaction,
    scope: Scope,
    queries: Queries,
    directed: bool,
    request: PullRequest,
    parts: Parts,
) -> GraphData:
    return with_attributes(*rows_of(tx, scope, queries, directed, request, parts), request)


def rows_of(
    tx: Transaction,
    scope: Scope,
    queries: Queries,
    directed: bool,
    request: PullRequest,
    parts: Parts,
) -> tuple[GraphData, Attributes, Attributes]:
    """The bare graph, and the other columns of its nodes and edges."""
    if not isinstance(request.color, str | None):
        raise InputError(
            f"from_cypher takes its colors from a column of the nodes query, not {request.color!r}"
        )
    node_names, by_key = parts.once("nodes", lambda: _read_nodes(tx, queries.nodes, scope))
    data, edge_names, edge_values, warnings = parts.once(
        "edges", lambda: _read_edges(tx, queries.edges, scope.keys, list(by_key), directed)
    )
    tx.warnings += warnings

    def node_column(name: str) -> Column | None:
        if name not in node_names:
            return None
        place = node_names.index(name)
        values = [[row[place] for row in rows] for rows in by_key.values()]
        if name != request.color:
            return [first for first, *_ in values]
        colors = [
            [c for value in own for c in colors_in(value) if c != "MotifHit"] for own in values
        ]
        return colors if any(value is not None for own in values for value in own) else None

    def edge_column(name: str) -> Column | None:
        values = edge_values.get(name)
        is_weight = request.weight is not None and name == attribute_of(request.weight)
        return weight_array(values) if is_weight and values is not None else values

    nodes = Attributes("row of the nodes query", data.node_count, node_column, lambda: node_names)
    edges = Attributes("row of the edges query", len(data.sources), edge_column, lambda: edge_names)
    return data, nodes, edges


def _places(names: list[str], query: str, *needed: str) -> list[int]:
    for name in needed:
        if name not in names:
            raise InputError(
                f"the {query} query must return a column {name!r}, as in RETURN ... AS {name}; "
                f"it returns {', '.join(map(repr, names)) or 'nothing'}"
            )
    return [names.index(name) for name in needed]


def _read_nodes(tx: Transaction, query: str, scope: Scope) -> NodeRows:
    own_ids = set(tx.column("MATCH (n) WHERE n:MotifRun OR n:MotifMatch RETURN elementId(n)"))
    names, rows = tx.table(query)
    [key_place] = _places(names, "nodes", "key")
    by_key: dict[Hashable, list[tuple[Any, ...]]] = {}
    keyless = 0
    for row in rows:
        if row[key_place] is None:
            keyless += 1
        elif (key := scope.keys.checked(row[key_place])) not in own_ids:
            by_key.setdefault(key, []).append(row)
    # A query with no label also meets our own nodes, which have none of the user's keys.
    if keyless > len(own_ids):
        raise InputError(
            "the nodes query returns rows whose key is null; choose another key, or leave them out"
        )
    keys = [key for key in by_key if scope.only_keys is None or key in scope.only_keys]
    return names, {keys[place]: by_key[keys[place]] for place in order_of(keys)}


def _read_edges(
    tx: Transaction, query: str, naming: Keys, keys: Sequence[Any], directed: bool
) -> EdgeRows:
    names, rows = tx.table(query)
    end_places = _places(names, "edges", "source", "target")
    kept: dict[int, list[Any]] = {at: [] for at in range(len(names)) if at not in end_places}
    node_of = {key: node for node, key in enumerate(keys)}
    sources, targets, stray = array("i"), array("i"), None
    for row in rows:
        ends = row[end_places[0]], row[end_places[1]]
        source, target = (None if end is None else node_of.get(naming.checked(end)) for end in ends)
        if source is None or target is None:
            stray = stray if None in ends else ends
            continue
        sources.append(source)
        targets.append(target)
        for place, values in kept.items():
            values.append(row[place])
    warnings = []
    if stray and keys and not sources:
        warnings.append(
            f"no row of the edges query, such as {stray!r}, joins two keys of the nodes query, "
            f"such as {keys[0]!r}"
        )
    data = GraphData(keys, np.array(sources, np.int32), np.array(targets, np.int32), directed)
    _ = data.undirected  # built here, so that all colorings share it
    return data, names, {names[place]: values for place, values in kept.items()}, warnings
