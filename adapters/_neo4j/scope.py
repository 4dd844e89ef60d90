"""Which part of a database is the graph."""

from collections.abc import Hashable
from dataclasses import dataclass

from motifplug.adapters._neo4j.cypher import and_filter, has_label, match_relationship
from motifplug.adapters._neo4j.keys import Keys


@dataclass(frozen=True)
class Scope:
    """Nodes by label and relationships by type; no names means any."""

    labels: tuple[str, ...]
    types: tuple[str, ...]
    keys: Keys
    where: str | None = None
    edge_where: str | None = None
    # If set, the graph is only these nodes, such as those of a witness. They are sent as $_only.
    only_keys: frozenset[Hashable] | None = None

    @property
    def holds_node(self) -> str:
        """The condition that ``n`` is in the graph."""
        condition = has_label("n", self.labels) + and_filter(self.where)
        if self.only_keys is None:
            return condition
        return f"{condition} AND {self.keys.among('$_only')}"

    @property
    def match_nodes(self) -> str:
        """Binds ``n``, and ends in a condition."""
        return f"MATCH (n) WHERE {self.holds_node}"

    @property
    def match_edges(self) -> str:
        """From a bound ``n``, binds ``r`` and ``m``, and ends in a condition."""
        return match_relationship("n", self.types, "m") + and_filter(self.edge_where)

    @property
    def match_all_edges(self) -> str:
        """Like `match_edges`, from all nodes. Of ``m`` it checks only the labels."""
        return f"{self.match_nodes} WITH n {self.match_edges} AND {has_label('m', self.labels)}"


@dataclass(frozen=True)
class Queries:
    """The user's own queries for the nodes and the edges."""

    nodes: str
    edges: str
