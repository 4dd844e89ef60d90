"""Writes and removes a tag, each in one transaction that gives the same state if repeated.

Writers of one tag queue at its MotifRun node, which a uniqueness constraint keeps single. Writers
of different tags meet at shared nodes, which they lock in the order of their ids before they read
`motif_tags`. All is checked before the first change, since the transaction may be the caller's,
which a refusal does not roll back.
"""

from collections.abc import Collection, Hashable
from typing import Any, NamedTuple

from motifplug._base.errors import MotifplugError, SourceError
from motifplug._model.result import FORMAT
from motifplug.adapters._neo4j import checks, marks, node_values, stored_runs
from motifplug.adapters._neo4j.cypher import match_ids
from motifplug.adapters._neo4j.evidence import gather, locate
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.sifting import meeting_conditions
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._storing.claims import Verdict, missing_nodes
from motifplug.adapters._storing.entries import Entry, nodes_in

CREATE_CONSTRAINT = (
    "CREATE CONSTRAINT motifplug_run_tag IF NOT EXISTS FOR (run:MotifRun) REQUIRE run.tag IS UNIQUE"
)
# What makes two scopes the same source of colors.
_SOURCE = ("label", "key", "nodes")


class _Earlier(NamedTuple):
    """What the tag held when we got its lock."""

    is_new: bool
    marked: set[str]
    holders: node_values.Holders


def annotate(graph: Neo4jGraph, entry: Entry, tag: str) -> None:
    keys = {*nodes_in(entry.document), *entry.claims(graph).keys}

    def rehearse(tx: Transaction) -> None:
        checks.require_names(tx, graph._scope.labels, ())
        _verified(tx, graph, entry, locate(tx, graph._scope, keys))

    if not _has_constraint(graph):
        if not graph._connection.owns_transactions:
            raise SourceError(
                "the database lacks motifplug's constraint, which cannot be made in your "
                f"transaction, so nothing was written; run this once: {CREATE_CONSTRAINT}"
            )
        # A result that no longer fits must not leave even the constraint behind.
        graph._read(rehearse)
        _create_constraint(graph)
    graph._write(lambda tx: _replace_run(tx, graph, entry, tag, keys))


def clear(tx: Transaction, tag: str) -> None:
    # Merging, as annotate does, takes the same locks even if the tag is just being made or cleared.
    if tag in stored_runs.tags(tx):
        earlier = _lock_run(tx, tag)
        _lock_nodes(tx, earlier.marked | earlier.holders.ids)
        marks.moved_marks(tx, tag, earlier.marked, (), ()).write(tx)
        earlier.holders.remove(tx)
        _delete_matches(tx, tag)
        _delete_run(tx, tag)


def _has_constraint(graph: Neo4jGraph) -> bool:
    return graph._connection.is_unique("MotifRun", "tag")


def _create_constraint(graph: Neo4jGraph) -> None:
    """A transaction cannot change both schema and data. Another writer may get there first."""
    try:
        graph._write(lambda tx: tx.rows(CREATE_CONSTRAINT))
    except SourceError as error:
        if not _has_constraint(graph):
            raise SourceError(
                f"the first annotate could not make its constraint ({error}); have an "
                f"administrator run this once: {CREATE_CONSTRAINT}"
            ) from error


def _replace_run(
    tx: Transaction, graph: Neo4jGraph, entry: Entry, tag: str, keys: Collection[Hashable]
) -> None:
    scope = graph._scope
    checks.require_names(tx, scope.labels, ())
    earlier = _lock_run(tx, tag)
    try:
        id_of = _lock_witnesses(tx, graph, keys, earlier.marked | earlier.holders.ids)
        verdict = _verified(tx, graph, entry, id_of)
        node_values.require_free(tx, scope, entry.columns, earlier.holders)
        nodes = set(id_of.values()) if entry.mark and entry.results else set()
        links = verdict.chosen(meeting_conditions(tx, graph, verdict.claims)) if nodes else {}
        relationships = {link.element_id for link in links.values()} - {""}
        new_marks = marks.moved_marks(tx, tag, earlier.marked, nodes, relationships)
    except MotifplugError:
        if earlier.is_new and not graph._connection.owns_transactions:
            _delete_run(tx, tag)
        raise
    run: dict[str, Any] = stored_runs.run_properties(entry.with_weights(verdict), tag)
    run["holders"] = node_values.describe_holders(scope, id_of) if entry.columns else None
    tx.rows(
        "MATCH (run:MotifRun {tag: $_tag}) SET run += $_run, run.created = datetime()",
        tag=tag,
        run=run,
    )
    new_marks.write(tx)
    earlier.holders.remove(tx)
    node_values.write_values(tx, entry.columns, id_of)
    if not earlier.is_new:
        _delete_matches(tx, tag)
    if entry.matches and (matches := stored_runs.match_rows(entry.results, id_of)):
        tx.rows(
            """MATCH (run:MotifRun {tag: $_tag}) UNWIND $_matches AS row
            CREATE (run)-[:FOUND]->(found:MotifMatch) SET found = row.properties
            WITH found, row.members AS members UNWIND members AS member
            MATCH (n) WHERE elementId(n) = member[0]
            CREATE (found)-[:INCLUDES {role: member[1]}]->(n)""",
            tag=tag,
            matches=matches,
        )


def _verified(
    tx: Transaction, graph: Neo4jGraph, entry: Entry, id_of: dict[Hashable, str]
) -> Verdict:
    for problem in missing_nodes(nodes_in(entry.document), id_of):
        raise SourceError(f"{problem}, so nothing was written; check the graph's label and key")
    claims, then, now = entry.claims(graph), entry.origin.scope, graph._described()
    is_source = isinstance(then, dict) and all(then.get(name) == now.get(name) for name in _SOURCE)
    request = claims.request(colors=is_source)
    verdict = claims.weighed(gather(tx, graph, id_of if claims.keys else {}, request))
    verdict.require(SourceError, colors=is_source, node_colors=request.color is not None)
    return verdict


def _lock_run(tx: Transaction, tag: str) -> _Earlier:
    """Find or make the tag's node. Setting a property takes its lock until the commit."""
    runs: list[tuple[Any, ...]] = []
    # A clear that held the lock before us leaves us with a deleted node, which has no tag.
    while not runs:
        runs = tx.rows(
            """MERGE (run:MotifRun {tag: $_tag}) ON CREATE SET run.format = $_format
            SET run.motifplug_lock = true REMOVE run.motifplug_lock
            WITH properties(run) AS run WHERE run.tag IS NOT NULL
            RETURN run.format, size(keys(run)) = 2, run.holders,
                CASE WHEN run.holders IS NOT NULL THEN run.result END""",
            tag=tag,
            format=FORMAT,
        )
    version, is_new, holders, document = runs[0]
    stored_runs.require_ours(tag, version)
    marked = marks.marked_nodes(tx, tag)
    return _Earlier(is_new, marked, node_values.find_holders(tx, tag, holders, document))


def _lock_nodes(tx: Transaction, ids: Collection[str]) -> None:
    tx.rows(
        f"{match_ids('$_ids')} SET n.motifplug_lock = true REMOVE n.motifplug_lock", ids=sorted(ids)
    )


def _lock_witnesses(
    tx: Transaction, graph: Neo4jGraph, keys: Collection[Hashable], others: set[str]
) -> dict[Hashable, str]:
    """The witnesses' nodes by key. They may change while we wait for them, so we look again."""
    id_of = locate(tx, graph._scope, keys)
    while True:
        _lock_nodes(tx, others.union(id_of.values()))
        locked, id_of = id_of, locate(tx, graph._scope, keys)
        if locked == id_of:
            return id_of


def _delete_matches(tx: Transaction, tag: str) -> None:
    tx.rows(
        "MATCH (:MotifRun {tag: $_tag})-[:FOUND]->(found:MotifMatch) DETACH DELETE found", tag=tag
    )


def _delete_run(tx: Transaction, tag: str) -> None:
    tx.rows("MATCH (run:MotifRun {tag: $_tag}) DELETE run", tag=tag)
