"""Which part of a database is the graph."""

import json
from collections.abc import Hashable
from dataclasses import dataclass

from motifplug.adapters._neo4j.cypher import (
    and_filter,
    has_label,
    literal,
    match_relationship,
    property_of,
)


@dataclass(frozen=True)
class Scope:
    """Nodes by label and relationships by type; no names means any."""

    labels: tuple[str, ...]
    types: tuple[str, ...]
    key: str | None
    where: str | None = None
    edge_where: str | None = None
    # If set, the graph is only these nodes, such as those of a witness.
    only_keys: frozenset[Hashable] | None = None

    @property
    def match_nodes(self) -> str:
        """Binds ``n``, and ends in a condition."""
        match = f"MATCH (n) WHERE {has_label('n', self.labels)}{and_filter(self.where)}"
        if self.only_keys is None:
            return match
        keys = [literal(key) if isinstance(key, str) else json.dumps(key) for key in self.only_keys]
        return f"{match} AND {self.key_expression} IN [{', '.join(sorted(keys))}]"

    @property
    def match_edges(self) -> str:
        """From a bound ``n``, binds ``r`` and ``m``, and ends in a condition."""
        return match_relationship("n", self.types, "m") + and_filter(self.edge_where)

    @property
    def match_all_edges(self) -> str:
        """Like `match_edges`, from all nodes. Of ``m`` it checks only the labels."""
        return f"{self.match_nodes} WITH n {self.match_edges} AND {has_label('m', self.labels)}"

    @property
    def key_expression(self) -> str:
        """The key of ``n``."""
        return "elementId(n)" if self.key is None else property_of("n", self.key)


@dataclass(frozen=True)
class Queries:
    """The user's own queries for the nodes and the edges."""

    nodes: str
    edges: str
