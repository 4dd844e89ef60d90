"""Catches the mistakes that Neo4j would answer with silence, and we with a wrong "absent"."""

import re
from collections.abc import Sequence
from dataclasses import replace

from motifplug._base.errors import InputError, closest, suggest
from motifplug.adapters._neo4j.connection import Transaction
from motifplug.adapters._neo4j.cypher import property_of
from motifplug.adapters._neo4j.scope import Scope

OWN_LABELS = ("MotifRun", "MotifMatch", "MotifHit")
_OWN_TYPES = ("FOUND", "INCLUDES")
# How many nodes or relationships are looked at for the sake of a hint.
_SAMPLE = 2000
_MOST_NAMES_SHOWN = 40


def require_names(tx: Transaction, labels: Sequence[str], types: Sequence[str]) -> None:
    if not labels and not types:
        return
    known = tx.column("CALL db.labels()")
    _require("label", labels, set(known) - set(OWN_LABELS))
    if types:
        hidden = set(_OWN_TYPES) - set(types) if "MotifRun" in known else set()
        _require("relationship type", types, set(tx.column("CALL db.relationshipTypes()")) - hidden)


def _require(kind: str, names: Sequence[str], known: set[str]) -> None:
    for name in names:
        if name not in known:
            likeliest_first = list(dict.fromkeys([*closest(name, known), *sorted(known)]))
            shown = ", ".join(map(repr, likeliest_first[:_MOST_NAMES_SHOWN])) or "none"
            more = ", ..." if len(known) > _MOST_NAMES_SHOWN else ""
            raise InputError(f"the database has no {kind} {name!r}; it has {shown}{more}")


def has_property(
    tx: Transaction, match: str, variable: str, name: str, what: str, required: bool = True
) -> bool:
    """Whether some match has the property, or nothing matches. If not, it may be an error."""
    if tx.finds(f"{match} AND {property_of(variable, name)} IS NOT NULL") or not tx.finds(match):
        return True
    if not required:
        return False
    known = tx.column(
        f"{match} WITH {variable} LIMIT {_SAMPLE} UNWIND keys({variable}) AS _name "
        "WITH DISTINCT _name WHERE _name <> 'motif_tags' RETURN _name"
    )
    raise InputError(f"no {what} has the property {name!r}{suggest(name, known)}")


def require_unique_keys(tx: Transaction, scope: Scope) -> None:
    """Among all nodes of the graph, also those that a motif's colors will leave on the server."""
    if scope.key is None:
        return
    key = scope.key_expression
    [(nodes, keyed, distinct)] = tx.rows(
        f"{scope.match_nodes} WITH DISTINCT n RETURN count(n), count({key}), count(DISTINCT {key})"
    )
    if keyed < nodes:
        has_property(tx, scope.match_nodes, "n", scope.key, "node")
        raise InputError(
            f"the key {scope.key!r} is missing on {nodes - keyed:,} of {nodes:,} nodes; "
            f"choose another key, or leave them out with the filter {key} IS NOT NULL"
        )
    if distinct < nodes:
        for value, count in tx.rows(
            f"{scope.match_nodes} WITH {key} AS _key, count(*) AS _count WHERE _count > 1 "
            "RETURN _key, _count LIMIT 1"
        ):
            raise InputError(
                f"the key {scope.key!r} is not unique: {count:,} nodes have {value!r}; "
                "choose another key, or narrow the graph by label or filter"
            )


def review_filters(tx: Transaction, scope: Scope) -> None:
    if scope.where is not None:
        unfiltered = replace(scope, where=None).match_nodes
        review_filter(tx, unfiltered, scope.where, "n", "where", "node")
    if scope.edge_where is not None:
        unfiltered = replace(scope, edge_where=None).match_all_edges
        review_filter(tx, unfiltered, scope.edge_where, "r", "edge_where", "relationship")


def review_filter(
    tx: Transaction, match: str, condition: str, variable: str, argument: str, what: str
) -> None:
    """Warn if a filter keeps nothing, or drops matches because they hold a number as text."""
    keeps_none = not tx.finds(f"{match} AND ({condition}\n)") and tx.finds(match)
    # Comparing text with a number gives null for < and >, but false for =.
    undecided = "true" if keeps_none else f"({condition}\n) IS NULL"
    as_text = tx.rows(
        f"""{match} WITH * LIMIT {_SAMPLE} WITH * WHERE {undecided}
        UNWIND $_names AS _name WITH _name, {variable}[_name] AS _value
        WHERE CASE WHEN _value >= '' THEN toFloat(_value) IS NOT NULL END
        RETURN _name, _value LIMIT 1""",
        names=[
            "".join(name) for name in re.findall(rf"\b{variable}\.(?:(\w+)|`([^`]+)`)", condition)
        ],
    )
    if keeps_none or as_text:
        message = f"{argument} keeps no {what}" if keeps_none else f"{argument} drops some {what}s"
        for name, value in as_text:
            message += (
                f": {name!r} holds text such as {value!r}, which never compares with a number; "
                f"write toFloat({property_of(variable, name)})"
            )
        tx.warnings.append(message)
