"""Catches the mistakes that Neo4j would answer with silence, and we with a wrong "absent"."""

import re
from collections.abc import Sequence
from dataclasses import replace

from motifplug._base.errors import InputError, SourceError, closest, suggest
from motifplug.adapters._neo4j.cypher import has_label, property_of
from motifplug.adapters._neo4j.scope import Scope
from motifplug.adapters._neo4j.transaction import Transaction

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
    for label in labels:
        staging = staging_label(label)
        if staging in known and tx.finds(match_unpublished(label)):
            raise SourceError(
                f"an import under the label {label!r} is not finished; wait for it, or if it was "
                "killed, run it again"
            )
    if types:
        hidden = set(_OWN_TYPES) - set(types) if "MotifRun" in known else set()
        _require("relationship type", types, set(tx.column("CALL db.relationshipTypes()")) - hidden)


def staging_label(label: str) -> str:
    """The label under which an import grows."""
    return f"MotifImport {label}"


def match_unpublished(label: str) -> str:
    """The nodes of an import that have yet to get their label."""
    staged, published = has_label("n", [staging_label(label)]), has_label("n", [label])
    return f"MATCH (n) WHERE {staged} AND NOT {published}"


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
    key, name = scope.keys.expression, scope.keys.argument
    if name is None:
        return
    [(nodes, keyed, distinct)] = tx.rows(
        f"{scope.match_nodes} RETURN count(n), count({key}), count(DISTINCT {key})"
    )
    if keyed < nodes:
        for label, each in name.items() if isinstance(name, dict) else [(None, name)]:
            labeled = has_label("n", [label] if label else [])
            has_property(tx, f"{scope.match_nodes} AND {labeled}", "n", each, "node")
        condition = "a filter" if isinstance(name, dict) else f"the filter {key} IS NOT NULL"
        raise InputError(
            f"the key {name!r} is missing on {nodes - keyed:,} of {nodes:,} nodes; "
            f"choose another key, or leave them out with {condition}"
        )
    if distinct < nodes:
        for value, count in tx.rows(
            f"{scope.match_nodes} WITH {key} AS _key, count(*) AS _count WHERE _count > 1 "
            "RETURN _key, _count LIMIT 1"
        ):
            raise InputError(
                f"the key {name!r} is not unique: {count:,} nodes have {value!r}; "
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
