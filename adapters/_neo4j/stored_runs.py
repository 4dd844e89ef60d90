"""A tag's document as properties, and back. docs/neo4j.md describes the format.

The matches are there for Cypher and Browser. `load` reads the one property `result` instead, so it
never sees half of a concurrent write, although Neo4j isolates readers only from uncommitted data.
"""

import json
from collections.abc import Hashable, Mapping
from typing import Any

from motifplug._base.errors import InputError, SourceError, suggest
from motifplug._model.codec import encode_key
from motifplug._model.result import FORMAT, Result, require_known_format
from motifplug.adapters._neo4j.cypher import literal
from motifplug.adapters._neo4j.scope import Scope
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._storing.entries import Document, kind_of, results_in


def run_properties(document: Document, tag: str) -> dict[str, Any]:
    """All but `created` and `holders`. None removes what another kind of document had left."""
    return {
        "tag": tag,
        "format": FORMAT,
        "kind": kind_of(document),
        "query": _json(document["query"]) if "query" in document else None,
        "status": document.get("status"),
        "method": document.get("method"),
        "seed": str(document["seed"]) if "seed" in document else None,
        "error_bound": float(document["error_bound"]) if "error_bound" in document else None,
        "result": _json(document),
    }


def match_rows(
    results: Mapping[str | None, Result], id_of: Mapping[Hashable, str]
) -> list[dict[str, Any]]:
    """For each witness, the properties of its match, and the id and role of each of its nodes."""
    return [
        {
            "properties": {
                "motif": name,
                "rank": rank,
                "cost": _property(witness.cost),
                "size": len(witness.nodes),
                "edges": _json([encode_key(tuple(edge)) for edge in witness.edges]),
            },
            "members": [[id_of[key], _property(witness.roles.get(key))] for key in witness.nodes],
        }
        for name, result in results.items()
        for rank, witness in enumerate(result.witnesses, 1)
    ]


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def _property(value: object) -> object:
    """The value itself if a property can hold it, else its JSON."""
    encoded = encode_key(value)
    is_too_large = isinstance(encoded, int) and not -(2**63) <= encoded < 2**63
    return _json(encoded) if is_too_large or isinstance(encoded, list | dict) else encoded


def require_ours(tag: str, version: object) -> None:
    if version is None:
        raise InputError(
            f"the MotifRun node tagged {tag!r} was not written by motifplug; choose another tag"
        )
    require_known_format(version, f"the tag {tag!r}")


def tags(tx: Transaction) -> list[str]:
    found = tx.column("MATCH (run:MotifRun) WHERE run.format IS NOT NULL RETURN run.tag")
    return sorted({tag for tag in found if isinstance(tag, str)})


def load(tx: Transaction, scope: Scope, tag: str) -> Document:
    runs = tx.column("MATCH (run:MotifRun {tag: $_tag}) RETURN properties(run)", tag=tag)
    # A run that is being cleared can be matched, and then have no properties.
    if not runs or not runs[0]:
        raise InputError(f"the database has no tag {tag!r}{suggest(tag, tags(tx))}")
    run = runs[0]
    require_ours(tag, run.get("format"))
    try:
        stored = json.loads(run["result"]) if "result" in run else _from_matches(tx, scope, run)
        results_in(stored)
        return dict(stored)
    except (KeyError, TypeError, ValueError) as error:
        raise SourceError(f"the tag {tag!r} is damaged ({error}); annotate or clear it") from None


def _from_matches(tx: Transaction, scope: Scope, run: dict[str, Any]) -> dict[str, Any]:
    """`result` is optional in format 1. Without it, node order and the time taken are unknown."""
    matches = tx.rows(
        f"""MATCH (:MotifRun {{tag: $_tag}})-[:FOUND]->(found:MotifMatch)-[r:INCLUDES]->(n)
        WITH found, r, {scope.keys.expression} AS key ORDER BY key
        WITH found, collect([key, r.role]) AS roles ORDER BY found.rank
        RETURN found.size, found.cost, found.edges, roles""",
        tag=run["tag"],
    )
    if any(size != len(roles) for size, _, _, roles in matches):
        raise ValueError("a witness has lost a node")
    witnesses = [
        {
            "nodes": [key for key, _ in roles],
            "edges": json.loads(edges),
            "roles": roles,
            "cost": cost,
        }
        for _, cost, edges, roles in matches
    ]
    unknown = {"complete": run["status"] != "timeout", "elapsed": 0.0, "names": []}
    known = {name: run[name] for name in ("status", "method", "error_bound")}
    known |= {"format": 1, "seed": int(run["seed"]), "query": json.loads(run["query"])}
    return known | unknown | {"witnesses": witnesses}


def browser_query(tag: str, *, by_marks: bool = True) -> str:
    """Cypher that shows a tag's witnesses, with their own relationships or all among them."""
    if by_marks:
        return (
            f"MATCH (a:MotifHit) WHERE {literal(tag)} IN a.motif_tags\n"
            f"OPTIONAL MATCH (a)-[r]->(b) WHERE {literal(tag)} IN r.motif_tags\n"
            "RETURN a, r, b"
        )
    return (
        f"MATCH (:MotifRun {{tag: {literal(tag)}}})-[:FOUND]->(m:MotifMatch)-[:INCLUDES]->(a)\n"
        "OPTIONAL MATCH (a)-[r]->(b)<-[:INCLUDES]-(m)\n"
        "RETURN DISTINCT a, r, b"
    )
