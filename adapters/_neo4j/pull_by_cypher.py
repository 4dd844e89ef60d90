"""Pulls the graph that the user's own two queries return. They run as written, a row at a time."""

from array import array
from collections.abc import Hashable, Iterator, Sequence
from typing import Any

import numpy as np

from motifplug._base.errors import InputError
from motifplug._model.coloring import colors_in
from motifplug._model.graph_data import Column, GraphData
from motifplug._model.weights import attribute_of
from motifplug.adapters._attributes import Attributes, with_attributes
from motifplug.adapters._neo4j.connection import Transaction
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.values import order_of, require_key, weight_array
from motifplug.adapters._protocol import PullRequest


def pull_by_cypher(tx: Transaction, graph: Neo4jGraph, request: PullRequest) -> GraphData:
    assert graph._queries is not None
    if not isinstance(request.color, str | None):
        raise InputError(
            f"from_cypher takes its colors from a column of the nodes query, not {request.color!r}"
        )
    keys, nodes = _read_nodes(tx, graph._queries.nodes, request, graph._scope.only_keys)
    data, edges = _read_edges(tx, graph._queries.edges, request, keys, graph.directed)
    return with_attributes(data, nodes, edges, request)


def edge_ends(tx: Transaction, query: str) -> Iterator[tuple[Any, Any]]:
    names, rows = tx.table(query)
    source, target = _places(names, "edges", "source", "target")
    return ((row[source], row[target]) for row in rows)


def _places(names: list[str], query: str, *needed: str) -> list[int]:
    for name in needed:
        if name not in names:
            raise InputError(
                f"the {query} query must return a column {name!r}, as in RETURN ... AS {name}; "
                f"it returns {', '.join(map(repr, names)) or 'nothing'}"
            )
    return [names.index(name) for name in needed]


def _read_nodes(
    tx: Transaction, query: str, request: PullRequest, only_keys: frozenset[Hashable] | None
) -> tuple[list[Any], Attributes]:
    own_ids = set(tx.column("MATCH (n) WHERE n:MotifRun OR n:MotifMatch RETURN elementId(n)"))
    names, rows = tx.table(query)
    [key_place] = _places(names, "nodes", "key")
    rows_of: dict[Hashable, list[tuple[Any, ...]]] = {}
    keyless = 0
    for row in rows:
        if (key := row[key_place]) is None:
            keyless += 1
        elif require_key(key) not in own_ids:
            rows_of.setdefault(key, []).append(row)
    # A query with no label also meets our own nodes, which have none of the user's keys.
    if keyless > len(own_ids):
        raise InputError(
            "the nodes query returns rows whose key is null; choose another key, or leave them out"
        )
    unsorted = [key for key in rows_of if only_keys is None or key in only_keys]
    keys = [unsorted[place] for place in order_of(unsorted)]

    def column(name: str) -> Column | None:
        if name not in names:
            return None
        place = names.index(name)
        values = [[row[place] for row in rows_of[key]] for key in keys]
        if name != request.color:
            return [first for first, *_ in values]
        colors = [
            [c for value in own for c in colors_in(value) if c != "MotifHit"] for own in values
        ]
        return colors if any(value is not None for own in values for value in own) else None

    return keys, Attributes("row of the nodes query", len(keys), column, lambda: names)


def _read_edges(
    tx: Transaction, query: str, request: PullRequest, keys: Sequence[Any], directed: bool
) -> tuple[GraphData, Attributes]:
    names, rows = tx.table(query)
    source_place, target_place = _places(names, "edges", "source", "target")
    weight = None if request.weight is None else attribute_of(request.weight)
    kept: dict[int, list[Any]] = {
        place: [] for place, name in enumerate(names) if name in (weight, request.edge_color)
    }
    node_of = {key: node for node, key in enumerate(keys)}
    sources, targets, stray = array("i"), array("i"), None
    for row in rows:
        ends = row[source_place], row[target_place]
        source, target = (None if end is None else node_of.get(require_key(end)) for end in ends)
        if source is None or target is None:
            stray = stray if None in ends else ends
            continue
        sources.append(source)
        targets.append(target)
        for place, values in kept.items():
            values.append(row[place])
    if stray and keys and not sources:
        tx.warnings.append(
            f"no row of the edges query, such as {stray!r}, joins two keys of the nodes query, "
            f"such as {keys[0]!r}"
        )

    def column(name: str) -> Column | None:
        if name not in names:
            return None
        values = kept[names.index(name)]
        return weight_array(values) if name == weight else values

    data = GraphData(keys, np.array(sources, np.int32), np.array(targets, np.int32), directed)
    return data, Attributes("row of the edges query", len(sources), column, lambda: names)
