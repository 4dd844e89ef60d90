"""The label and the lists of tags on the user's own nodes and relationships."""

from collections.abc import Collection
from typing import Any, NamedTuple

from motifplug._base.errors import InputError
from motifplug.adapters._neo4j.cypher import match_ids
from motifplug.adapters._neo4j.transaction import Transaction


class Marks(NamedTuple):
    """Element ids, each with the tags that it is to have."""

    nodes: list[tuple[str, list[str]]]
    relationships: list[tuple[str, list[str]]]

    def write(self, tx: Transaction) -> None:
        if self.nodes:
            tx.rows(
                """UNWIND $_changes AS change MATCH (n) WHERE elementId(n) = change[0]
                FOREACH (_ IN change[1][..1] | SET n:MotifHit, n.motif_tags = change[1])
                WITH n, change WHERE change[1] = []
                REMOVE n:MotifHit, n.motif_tags""",
                changes=self.nodes,
            )
        if self.relationships:
            tx.rows(
                """UNWIND $_changes AS change MATCH ()-[r]->() WHERE elementId(r) = change[0]
                SET r.motif_tags = CASE WHEN change[1] <> [] THEN change[1] END""",
                changes=self.relationships,
            )


def marked_nodes(tx: Transaction, tag: str) -> set[str]:
    [ids] = tx.column(
        "MATCH (n:MotifHit) WHERE $_tag IN [] + n.motif_tags RETURN collect(elementId(n))", tag=tag
    )
    return set(ids)


def moved_marks(
    tx: Transaction, tag: str, old: set[str], nodes: Collection[str], relationships: Collection[str]
) -> Marks:
    """The changes that take the tag from the `old` nodes and their relationships, and to the new.

    All these nodes are locked, and a marked relationship has marked ends.
    """
    states = _collected(
        tx,
        f"{match_ids('$_ids')} RETURN collect([_id, n:MotifHit, n.motif_tags])",
        old.symmetric_difference(nodes),
    )
    on_nodes = []
    for element, is_hit, tags in states:
        # We write the label and the list together.
        if is_hit != (tags is not None) or not (tags is None or _is_tag_list(tags)):
            raise _owned("a node has a label MotifHit or")
        on_nodes.append((element, _with(tags, tag, element not in old)))

    earlier = _collected(
        tx,
        f"""{match_ids("$_ids")} MATCH (n)-[r]->() WHERE $_tag IN [] + r.motif_tags
        RETURN collect([elementId(r), r.motif_tags])""",
        old,
        tag=tag,
    )
    kept = {element for element, _ in earlier}.intersection(relationships)
    on_relationships = [
        (element, _with(tags, tag, False))
        for element, tags in earlier
        if element not in kept and _is_tag_list(tags)
    ]
    for element, tags, ends_tags in _collected(
        tx,
        """UNWIND $_ids AS _id MATCH (n)-[r]->() WHERE elementId(r) = _id
        RETURN collect([_id, r.motif_tags, [] + n.motif_tags])""",
        set(relationships) - kept,
    ):
        if tags is not None and not (_is_tag_list(tags) and set(tags) <= set(ends_tags or ())):
            raise _owned("a relationship has")
        on_relationships.append((element, _with(tags, tag, True)))
    return Marks(on_nodes, on_relationships)


def _collected(tx: Transaction, query: str, ids: Collection[str], **parameters: Any) -> list[Any]:
    return tx.column(query, ids=list(ids), **parameters)[0] if ids else []


def _is_tag_list(tags: object) -> bool:
    return isinstance(tags, list) and bool(tags) and all(isinstance(tag, str) for tag in tags)


def _with(tags: list[str] | None, tag: str, present: bool) -> list[str]:
    others = set(tags or ()) - {tag}
    return sorted(others | {tag} if present else others)


def _owned(what: str) -> InputError:
    return InputError(
        f"{what} a property motif_tags that motifplug did not write, so nothing was written; "
        "rename it, or annotate with mark=False"
    )
