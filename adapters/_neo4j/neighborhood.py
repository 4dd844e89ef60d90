"""Finds, on the server, the nodes that a witness through a given node can hold."""

from collections.abc import Hashable
from typing import Any

from motifplug.adapters._neo4j import cypher
from motifplug.adapters._neo4j.keys import order_of
from motifplug.adapters._neo4j.scope import Scope
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._protocol import Neighborhood


def neighborhood(
    tx: Transaction, scope: Scope, near: Neighborhood, is_colored: str, wanted: list[Any] | None
) -> list[str]:
    """The element ids of the given nodes, and of all in reach of the first by key.

    `is_colored` is a condition on ``n``, and `wanted` its parameter.
    """
    id_of: dict[Hashable, str] = {
        scope.keys.checked(key): element
        for key, element in tx.stream(
            f"{scope.match_nodes} AND {scope.keys.among('$_keys')} "
            f"RETURN {scope.keys.expression}, elementId(n)",
            keys=scope.keys.sendable(near.keys),
        )
    }
    given = list(id_of.values())
    # For each node reached, the fewest gaps on a way to it that is short enough.
    gaps_to = {given[place]: 0 for place in order_of(list(id_of))[:1]}
    front, query = dict(gaps_to), _next_level(scope, is_colored)
    for _ in range(near.radius):
        level, front = front, {}
        for used in sorted(set(level.values())):
            ids = [element for element, gaps in level.items() if gaps == used]
            for reached, colored in tx.stream(query, ids=ids, wanted=wanted, any=used < near.gaps):
                for element, has_color in zip(reached, colored, strict=True):
                    if (gaps := used + (not has_color)) < gaps_to.get(element, near.gaps + 1):
                        front[element] = gaps_to[element] = gaps
    return list({*given, *gaps_to})


def _next_level(scope: Scope, is_colored: str) -> str:
    """The user's condition on relationships knows their start as ``n``, so each way goes apart."""
    incoming = cypher.match_relationship("m", scope.types, "n", "in")
    return f"""{cypher.match_ids("$_ids")}
        WITH n AS _from
        UNWIND COLLECT {{ WITH _from AS n {scope.match_edges} RETURN m }}
            + COLLECT {{
                WITH _from AS m {incoming} AND {cypher.has_label("n", scope.labels)}
                {cypher.and_filter(scope.edge_where)} RETURN n
            }} AS n
        WITH DISTINCT n WHERE {scope.holds_node} AND ($_any OR {is_colored})
        WITH collect(n) AS _nodes {cypher.in_slices("_nodes")}
        RETURN [n IN _nodes | elementId(n)], [n IN _nodes | {is_colored}]"""
