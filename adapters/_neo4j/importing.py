"""Loads a graph into a database, under a label that no node has yet.

One transaction would have to fit in the server's memory. So the graph grows in batches under a
staging label, and gets its own label in one last transaction: it is there whole or not at all. If
even that is too large, all nodes get the label in batches before any loses the staging label, and
pulls refuse the graph in between.
"""

import contextlib
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from motifplug._base.errors import InputError, MotifplugError, SourceError
from motifplug._model.coloring import is_missing, plain
from motifplug._model.graph_data import Column, GraphData
from motifplug.adapters._neo4j import checks
from motifplug.adapters._neo4j.cypher import has_label, match_ids, property_of, token
from motifplug.adapters._neo4j.failures import OutOfMemory
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.transaction import Transaction

_BATCH = 20_000


def import_graph(graph: Neo4jGraph, data: GraphData, color: str = "color") -> None:
    """`graph` names the one label, the one relationship type and the key; `color` a property."""
    [label], [relationship], key = graph._scope.labels, graph._scope.types, graph._scope.keys.name
    if label in checks.OWN_LABELS:
        raise InputError(f"the label {label!r} is motifplug's own; choose another")
    if key is None or key == color:
        raise InputError("the key and the colors need a property each")
    staging = checks.staging_label(label)
    graph._read(partial(_require_unused, label))
    _discard(graph, staging)  # what a killed import left
    try:
        nodes, edges = _node_columns(data, key, color), _edge_columns(data)
        ids = _in_batches(graph, data.node_count, partial(_create_nodes, staging, nodes))
        id_of = np.array(ids, object)
        ends = {"sources": id_of[data.sources], "targets": id_of[data.targets]}
        create = partial(_create_edges, staging, relationship, ends, edges)
        _in_batches(graph, len(data.sources), create)
        with contextlib.suppress(OutOfMemory):
            return graph._write(partial(_publish, label, data), divisible=True)
        _in_batches(graph, len(ids), partial(_relabel, ids, f"SET n:{token(label)}"))
    except BaseException:
        with contextlib.suppress(MotifplugError):
            _discard(graph, staging)
        raise
    _in_batches(graph, len(ids), partial(_relabel, ids, f"REMOVE n:{token(staging)}"))
    return None


def _in_batches(
    graph: Neo4jGraph, count: int, work: Callable[[slice, Transaction], list[Any]]
) -> list[Any]:
    """Write each slice of `count` rows, in batches as large as the server takes."""
    answers, start, size = [], 0, _BATCH
    while start < count:
        try:
            answers += graph._write(partial(work, slice(start, start + size)), divisible=size > 1)
            start += size
        except OutOfMemory:
            if size == 1:
                raise
            size //= 2
    return answers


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


def _create_nodes(
    staging: str, columns: Mapping[str, Column], rows: slice, tx: Transaction
) -> list[str]:
    [ids] = tx.column(
        f"""UNWIND range(0, size($_columns[0]) - 1) AS i
        CREATE (n:{token(staging)}) {_set_columns("n", columns)}
        WITH i, n ORDER BY i RETURN collect(elementId(n))""",
        columns=[_values(column[rows]) for column in columns.values()],
    )
    return list(ids)


def _create_edges(
    staging: str,
    relationship: str,
    ends: Mapping[str, Any],
    columns: Mapping[str, Column],
    rows: slice,
    tx: Transaction,
) -> list[Any]:
    return tx.rows(
        f"""UNWIND range(0, size($_sources) - 1) AS i
        MATCH (n) WHERE elementId(n) = $_sources[i]
        MATCH (m) WHERE elementId(m) = $_targets[i]
        WITH i, n, m SKIP 0 WHERE {has_label("n", [staging])} AND {has_label("m", [staging])}
        CREATE (n)-[r:{token(relationship)}]->(m) {_set_columns("r", columns)}""",
        columns=[_values(column[rows]) for column in columns.values()],
        **{name: ids[rows].tolist() for name, ids in ends.items()},
    )


def _match_staged(label: str) -> str:
    return f"MATCH (n) WHERE {has_label('n', [checks.staging_label(label)])}"


def _require_whole(label: str, data: GraphData, tx: Transaction) -> None:
    """A batch repeated after a lost connection, or a second import, shows in the counts."""
    _require_unused(label, tx)
    [counts] = tx.rows(f"{_match_staged(label)} RETURN count(n), sum(COUNT {{ (n)-->() }})")
    if counts != (data.node_count, len(data.sources)):
        raise SourceError("the import was disturbed, so nothing was loaded; run it again")


def _publish(label: str, data: GraphData, tx: Transaction) -> None:
    _require_whole(label, data, tx)
    staging = token(checks.staging_label(label))
    tx.rows(f"{_match_staged(label)} SET n:{token(label)} REMOVE n:{staging}")


def _relabel(ids: list[str], change: str, rows: slice, tx: Transaction) -> list[Any]:
    return tx.rows(f"{match_ids('$_ids')} {change}", ids=ids[rows])


def _require_unused(label: str, tx: Transaction) -> None:
    staged = has_label("n", [checks.staging_label(label)])
    if tx.finds(f"MATCH (n) WHERE {has_label('n', [label])} AND NOT {staged}"):
        raise InputError(
            f"the database already has nodes labeled {label!r}, and an import never changes "
            "existing data; choose another label, or delete them first"
        )


def _discard(graph: Neo4jGraph, staging: str) -> None:
    """The relationships go first, since one hub's may be too many for a transaction."""
    staged = has_label("n", [staging])
    for match, what in (("(n)-[r]->()", "DELETE r"), ("(n)", "DETACH DELETE n")):
        query = f"MATCH {match} WHERE {staged} WITH * LIMIT {_BATCH // 4} {what} RETURN count(*)"
        while graph._write(lambda tx: tx.column(query)) != [0]:  # noqa: B023
            pass
