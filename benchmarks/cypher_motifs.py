"""The best search for a motif of distinct colors that we can write in Cypher.

There is one pattern for each shape of a rooted tree. The root takes the rarest color. Every step
checks at once that the new node offers a color still unused, and equal subtrees are tried in only
one order. Beforehand each slot becomes a label, the cheapest thing for Neo4j to test.
"""

import time
from collections.abc import Sequence

import neo4j

# A rooted tree is the sorted tuple of its subtrees.
Shape = tuple["Shape", ...]


def shapes(size: int) -> list[Shape]:
    """All rooted trees on `size` nodes, the deepest first."""
    level: set[Shape] = {()}
    for _ in range(size - 1):
        level = {larger for shape in level for larger in _with_a_leaf(shape)}
    return sorted(level, reverse=True)


def _with_a_leaf(shape: Shape) -> list[Shape]:
    grown = [(*shape, ())]
    for place, child in enumerate(shape):
        grown += [(*shape[:place], larger, *shape[place + 1 :]) for larger in _with_a_leaf(child)]
    return [tuple(sorted(each)) for each in grown]


def pattern(shape: Shape, slot_labels: Sequence[str]) -> str:
    """Node v0 fills slot 0, and node v<i> fills the slot s<i>."""
    clauses, nodes = [f"MATCH (v0:{slot_labels[0]}) WHERE $search"], [shape]
    for parent, children in enumerate(nodes):
        for place, child in enumerate(children):
            new = len(nodes)
            nodes.append(child)
            offered = [
                f"CASE WHEN v{new}:{name} THEN {s} END" for s, name in enumerate(slot_labels)
            ]
            least = f"s{new - 1}" if place and child == children[place - 1] else "0"
            unused = "".join(f" AND s <> s{old}" for old in range(1, new))
            clauses.append(
                f"MATCH (v{parent})-[:INTERACTS]-(v{new}:{'|'.join(slot_labels[1:])}) "
                f"WHERE {' AND '.join(f'v{new} <> v{old}' for old in range(new))} "
                f"UNWIND [s IN [{', '.join(offered[1:])}] WHERE s > {least}{unused}] AS s{new}"
            )
    names = ", ".join(f"v{node}.name" for node in range(len(nodes)))
    return f"CYPHER replan=skip {' '.join(clauses)} RETURN [{names}] LIMIT 1"


class CypherSearch:
    """Labels the slots and plans the patterns when it is made, so that neither is timed."""

    def __init__(
        self, session: neo4j.Session, label: str, prefix: str, motif: Sequence[str]
    ) -> None:
        self._session = session
        slot_labels = [f"{prefix}Slot{slot}" for slot in range(len(motif))]
        count = f"MATCH (n:{label}) WHERE $color IN [] + n.color RETURN count(n)"
        by_rarity = sorted(motif, key=lambda color: session.run(count, color=color).value()[0])
        for name, color in zip(slot_labels, by_rarity, strict=True):
            session.run(f"MATCH (n:{name}) REMOVE n:{name}").consume()
            mark = f"MATCH (n:{label}) WHERE $color IN [] + n.color SET n:{name}"
            session.run(mark, color=color).consume()
        self._patterns = [pattern(shape, slot_labels) for shape in shapes(len(motif))]
        # EXPLAIN would not do: its plans are cached apart from those of real runs.
        started = time.monotonic()
        for query in self._patterns:
            session.run(query, search=False).consume()
        self.planning_seconds = time.monotonic() - started

    def status(self, cap: float) -> str:
        """As Result.status."""
        deadline = time.monotonic() + cap
        try:
            for query in self._patterns:
                left = deadline - time.monotonic()
                if left <= 0:
                    return "timeout"
                if self._session.run(neo4j.Query(query, timeout=left), search=True).value():
                    return "found"
        except neo4j.exceptions.Neo4jError as error:
            if "TransactionTimedOut" not in (error.code or ""):
                raise
            return "timeout"
        return "absent"
