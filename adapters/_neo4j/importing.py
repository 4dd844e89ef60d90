"""Loads a graph into a database, under a label that no node has yet.

One transaction would have to fit in the server's heap. So the graph grows in batches under a
staging label, and gets its own label in one last transaction: it is there whole or not at all.
"""

import contextlib
from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from motifplug._base.errors import InputError, MotifplugError, SourceError
from motifplug._model.coloring import is_missing, plain
from motifplug._model.graph_data import Column, GraphData
from motifplug.adapters._neo4j.checks import OWN_LABELS
from motifplug.adapters._neo4j.connection import Transaction
from motifplug.adapters._neo4j.cypher import has_label, property_of, token
from motifplug.adapters._neo4j.graph import Neo4jGraph

_BATCH = 20_000


def import_graph(graph: Neo4jGraph, data: GraphData, color: str = "color") -> None:
    """`graph` names the one label, the one relationship type and the key; `color` a property."""
    [label], [relationship], key = graph._scope.labels, graph._scope.types, graph._scope.key
    if label in OWN_LABELS:
        raise InputError(f"the label {label!r} is motifplug's own; choose another")
    if key is None or key == color:
        raise InputError("the key and the colors need a property each")
    write, staging = graph._connection.write, f"MotifImport {label}"
    graph._connection.read(lambda tx: _require_unused(tx, label))
    _discard(graph, staging)  # what a killed import left
    try:
        ids: list[int] = []
        for columns in _batches(_node_columns(data, key, color), data.node_count):
            ids += write(partial(_create_nodes, staging, columns))
        id_of, properties = np.array(ids, np.int64), _edge_columns(data)
        ends = {"sources": id_of[data.sources], "targets": id_of[data.targets]}
        count = len(data.sources)
        for pairs, columns in zip(_batches(ends, count), _batches(properties, count), strict=True):
            write(partial(_create_edges, staging, relationship, pairs, columns))
        write(partial(_publish, staging, label, data))
    except BaseException:
        with contextlib.suppress(MotifplugError):
            _discard(graph, staging)
        raise


def _node_columns(data: GraphData, key: str, color: str) -> dict[str, Column]:
    columns: dict[str, Column] = {} if data.names is None else {"name": data.names}
    if data.colors is not None:
        colors = [data.colors.colors_of(node) for node in range(data.node_count)]
        several = any(len(own) > 1 for own in colors)
        columns[color] = [(own if several else own[0]) if own else None for own in colors]
    return columns | {key: data.keys}


def _edge_columns(data: GraphData) -> dict[str, Column]:
    columns = {name: data.edge_columns[name] for name in data.edge_columns if name}
    return columns if data.weights is None else {"weight": data.weights} | columns


def _batches(columns: Mapping[str, Column], count: int) -> Iterator[dict[str, list[Any]]]:
    for start in range(0, count, _BATCH):
        yield {name: _values(column[start : start + _BATCH]) for name, column in columns.items()}


def _values(column: Column) -> list[Any]:
    if isinstance(column, np.ndarray) and column.dtype.kind in "iu":
        return list(column.tolist())
    return [None if is_missing(value) else plain(value) for value in column]


def _set_columns(variable: str, columns: Mapping[str, object]) -> str:
    """Sets the properties from row ``i`` of the lists ``$_columns``."""
    return " ".join(
        f"SET {property_of(variable, name)} = $_columns[{place}][i]"
        for place, name in enumerate(columns)
    )


def _create_nodes(staging: str, columns: dict[str, list[Any]], tx: Transaction) -> list[int]:
    [ids] = tx.column(
        f"""UNWIND range(0, size($_columns[0]) - 1) AS i
        CREATE (n:{token(staging)}) {_set_columns("n", columns)}
        WITH i, n ORDER BY i RETURN collect(id(n))""",
        columns=list(columns.values()),
    )
    return list(ids)


def _create_edges(
    staging: str,
    relationship: str,
    pairs: dict[str, list[int]],
    columns: dict[str, list[Any]],
    tx: Transaction,
) -> None:
    tx.rows(
        f"""UNWIND range(0, size($_sources) - 1) AS i
        MATCH (n) WHERE id(n) = $_sources[i]
        MATCH (m) WHERE id(m) = $_targets[i]
        WITH i, n, m SKIP 0 WHERE {has_label("n", [staging])} AND {has_label("m", [staging])}
        CREATE (n)-[r:{token(relationship)}]->(m) {_set_columns("r", columns)}""",
        columns=list(columns.values()),
        **pairs,
    )


def _publish(staging: str, label: str, data: GraphData, tx: Transaction) -> None:
    _require_unused(tx, label)
    staged = f"MATCH (n) WHERE {has_label('n', [staging])}"
    # A batch that was repeated after a lost connection, or a second import, shows in the counts.
    [counts] = tx.rows(f"{staged} RETURN count(n), sum(COUNT {{ (n)-->() }})")
    if counts != (data.node_count, len(data.sources)):
        raise SourceError("the import was disturbed, so nothing was loaded; run it again")
    tx.rows(f"{staged} SET n:{token(label)} REMOVE n:{token(staging)}")


def _require_unused(tx: Transaction, label: str) -> None:
    if tx.finds(f"MATCH (n) WHERE {has_label('n', [label])}"):
        raise InputError(
            f"the database already has nodes labeled {label!r}, and an import never changes "
            "existing data; choose another label, or delete them first"
        )


def _discard(graph: Neo4jGraph, staging: str) -> None:
    query = f"""MATCH (n) WHERE {has_label("n", [staging])}
        WITH n LIMIT 500 DETACH DELETE n RETURN count(*)"""
    while graph._connection.write(lambda tx: tx.column(query)) != [0]:
        pass
