"""Writes and removes a tag, each in one transaction that gives the same state if repeated.

Writers of one tag queue at its MotifRun node, which a uniqueness constraint keeps single. Writers
of different tags meet at shared nodes, which they lock in the order of their ids before they read
`motif_tags`.
"""

from collections.abc import Collection, Hashable

from motifplug._base.errors import InputError, SourceError
from motifplug._model.result import FORMAT, Result
from motifplug.adapters._neo4j import checks, stored_runs
from motifplug.adapters._neo4j.connection import Transaction
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.locating import locate_nodes, require_edges

_CREATE_CONSTRAINT = """CREATE CONSTRAINT motifplug_run_tag IF NOT EXISTS
    FOR (run:MotifRun) REQUIRE run.tag IS UNIQUE"""
_FIND_CONSTRAINT = """SHOW CONSTRAINTS YIELD labelsOrTypes, properties, type
    WHERE labelsOrTypes = ['MotifRun'] AND properties = ['tag']
        AND (type CONTAINS 'UNIQUENESS' OR type = 'NODE_KEY')
    RETURN type"""


def annotate(graph: Neo4jGraph, result: Result, tag: str, mark: bool) -> None:
    def rehearse(tx: Transaction) -> None:
        checks.require_names(tx, graph._scope.labels, ())
        require_edges(tx, graph, result, locate_nodes(tx, graph._scope, result))

    if not _has_constraint(graph):
        # A result that no longer fits must not leave even the constraint behind.
        graph._connection.read(rehearse)
        _create_constraint(graph)
    graph._connection.write(lambda tx: _replace_run(tx, graph, result, tag, mark))


def clear(tx: Transaction, tag: str) -> None:
    # Merging, as annotate does, takes the same locks even if the tag is just being made or cleared.
    if tag in stored_runs.tags(tx):
        _lock_run(tx, tag)
        marked = _marked_nodes(tx, tag)
        _lock_nodes(tx, marked)
        _move_marks(tx, tag, marked, ())
        _delete_matches(tx, tag)
        tx.rows("MATCH (run:MotifRun {tag: $_tag}) DELETE run", tag=tag)


def _has_constraint(graph: Neo4jGraph) -> bool:
    return bool(graph._connection.read(lambda tx: tx.rows(_FIND_CONSTRAINT)))


def _create_constraint(graph: Neo4jGraph) -> None:
    """A transaction cannot change both schema and data. Another writer may get there first."""
    try:
        graph._connection.write(lambda tx: tx.rows(_CREATE_CONSTRAINT))
    except SourceError:
        if not _has_constraint(graph):
            raise


def _replace_run(tx: Transaction, graph: Neo4jGraph, result: Result, tag: str, mark: bool) -> None:
    checks.require_names(tx, graph._scope.labels, ())
    _lock_run(tx, tag)
    marked = _marked_nodes(tx, tag)
    id_of = _lock_witnesses(tx, graph, result, marked)
    require_edges(tx, graph, result, id_of)
    _move_marks(tx, tag, marked, set(id_of.values()) if mark else ())
    _delete_matches(tx, tag)
    tx.rows(
        """MATCH (run:MotifRun {tag: $_tag})
        SET run += $_run, run.created = datetime()
        WITH run UNWIND $_matches AS row
        CREATE (run)-[:FOUND]->(found:MotifMatch) SET found = row.properties
        WITH found, row.members AS members UNWIND members AS member
        MATCH (n) WHERE id(n) = member[0]
        CREATE (found)-[:INCLUDES {role: member[1]}]->(n)""",
        tag=tag,
        run=stored_runs.run_properties(result, tag),
        matches=stored_runs.match_rows(result, id_of),
    )


def _lock_run(tx: Transaction, tag: str) -> None:
    """Find or make the tag's node. Setting a property takes its lock until the commit."""
    versions: list[object] = []
    # A clear that held the lock before us leaves us with a deleted node, which has no tag.
    while not versions:
        versions = tx.column(
            """MERGE (run:MotifRun {tag: $_tag}) ON CREATE SET run.format = $_format
            SET run.motifplug_lock = true REMOVE run.motifplug_lock
            WITH properties(run) AS run WHERE run.tag IS NOT NULL RETURN run.format""",
            tag=tag,
            format=FORMAT,
        )
    stored_runs.require_ours(tag, versions[0])


def _lock_nodes(tx: Transaction, ids: Collection[int]) -> None:
    tx.rows(
        """UNWIND $_ids AS node_id MATCH (n) WHERE id(n) = node_id
        SET n.motifplug_lock = true REMOVE n.motifplug_lock""",
        ids=sorted(ids),
    )


def _lock_witnesses(
    tx: Transaction, graph: Neo4jGraph, result: Result, marked: set[int]
) -> dict[Hashable, int]:
    """The witnesses' nodes by key. They may change while we wait for them, so we look again."""
    id_of = locate_nodes(tx, graph._scope, result)
    while True:
        _lock_nodes(tx, marked.union(id_of.values()))
        locked, id_of = id_of, locate_nodes(tx, graph._scope, result)
        if locked == id_of:
            return id_of


def _marked_nodes(tx: Transaction, tag: str) -> set[int]:
    [ids] = tx.column(
        "MATCH (n:MotifHit) WHERE $_tag IN [] + n.motif_tags RETURN collect(id(n))", tag=tag
    )
    return set(ids)


def _move_marks(tx: Transaction, tag: str, old: set[int], new: Collection[int]) -> None:
    """Take the tag from the old nodes and give it to the new, all of which are locked."""
    [states] = tx.column(
        "MATCH (n) WHERE id(n) IN $_ids RETURN collect([id(n), n:MotifHit, n.motif_tags])",
        ids=list(old.symmetric_difference(new)),
    )
    changes = []
    for node_id, is_hit, tags in states:
        others = set(_own_tags(is_hit, tags)) - {tag}
        changes.append([node_id, sorted(others if node_id in old else others | {tag})])
    tx.rows(
        """UNWIND $_changes AS change MATCH (n) WHERE id(n) = change[0]
        FOREACH (_ IN change[1][..1] | SET n:MotifHit, n.motif_tags = change[1])
        WITH n, change WHERE change[1] = []
        REMOVE n:MotifHit, n.motif_tags""",
        changes=changes,
    )


def _own_tags(is_hit: bool, tags: object) -> list[str]:
    """We write the label and a list of tags together; anything else belongs to the user."""
    if not is_hit and tags is None:
        return []
    if is_hit and isinstance(tags, list) and tags and all(isinstance(tag, str) for tag in tags):
        return tags
    raise InputError(
        "a node has a label MotifHit or a property motif_tags that motifplug did not write, "
        "so nothing was written; rename it, or annotate with mark=False"
    )


def _delete_matches(tx: Transaction, tag: str) -> None:
    tx.rows(
        "MATCH (:MotifRun {tag: $_tag})-[:FOUND]->(found:MotifMatch) DETACH DELETE found", tag=tag
    )
