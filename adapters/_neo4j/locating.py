"""Finds a result's nodes and edges in the database as it is now."""

from collections.abc import Hashable, Mapping

from motifplug._base.errors import InputError, SourceError
from motifplug._model.coloring import plain
from motifplug._model.result import Result
from motifplug.adapters._neo4j.connection import Transaction
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.pull_by_cypher import edge_ends
from motifplug.adapters._neo4j.scope import Scope
from motifplug.adapters._neo4j.values import KEY_TYPES

Edge = tuple[Hashable, Hashable]

_CALLS_THAT_FOLLOW_ARCS = ("find_path", "internal_out_tree", "internal_out_branching")
_DIRECTED_PATTERNS = ("<DiGraph>", "<MultiDiGraph>")


def locate_nodes(tx: Transaction, scope: Scope, result: Result) -> dict[Hashable, int]:
    """The id of each node of each witness."""
    keys = dict.fromkeys(plain(key) for witness in result.witnesses for key in witness.nodes)
    id_of: dict[Hashable, int] = {}
    for key, node_id in tx.rows(
        f"{scope.match_nodes} AND {scope.key_expression} IN $_keys "
        f"RETURN DISTINCT {scope.key_expression}, id(n)",
        keys=[key for key in keys if type(key) in KEY_TYPES],
    ):
        if id_of.setdefault(key, node_id) != node_id:
            raise InputError(
                f"the key {scope.key!r} is not unique: several nodes have {key!r}, "
                "so nothing was written"
            )
    for key in keys:
        if key not in id_of:
            what = "the element id" if scope.key is None else f"the {scope.key!r}"
            raise SourceError(
                f"no node of the graph has {what} {key!r} any more, so nothing was written; "
                "run the query again, with the same label and key"
            )
    return id_of


def require_edges(
    tx: Transaction, graph: Neo4jGraph, result: Result, id_of: Mapping[Hashable, int]
) -> None:
    edges = dict.fromkeys(edge for witness in result.witnesses for edge in witness.edges)
    if not edges:
        return
    both_ways = not (graph.directed and _follows_arcs(result))
    candidates = {*edges, *((v, u) for u, v in edges if both_ways)}
    if graph._queries is None:
        present = _present_in_scope(tx, graph._scope, list(candidates), id_of)
    else:
        present = candidates.intersection(edge_ends(tx, graph._queries.edges))
    for u, v in edges:
        if (u, v) not in present and not (both_ways and (v, u) in present):
            raise SourceError(
                f"the edge {u!r} {'-' if both_ways else '->'} {v!r} is not in the graph any more, "
                "so nothing was written; run the query again"
            )


def _follows_arcs(result: Result) -> bool:
    """Other queries may name a relationship from its end."""
    query = result.query
    return (
        query.get("call") in _CALLS_THAT_FOLLOW_ARCS or query.get("pattern") in _DIRECTED_PATTERNS
    )


def _present_in_scope(
    tx: Transaction, scope: Scope, edges: list[Edge], id_of: Mapping[Hashable, int]
) -> set[Edge]:
    [places] = tx.column(
        f"""UNWIND range(0, size($_pairs) - 1) AS _place
        MATCH (n) WHERE id(n) = $_pairs[_place][0]
        MATCH (m) WHERE id(m) = $_pairs[_place][1]
        WITH DISTINCT _place, n, m
        {scope.match_edges}
        RETURN collect(DISTINCT _place)""",
        pairs=[[id_of[u], id_of[v]] for u, v in edges],
    )
    return {edges[place] for place in places}
