"""A graph that lives in a Neo4j database."""

import copy
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from motifplug.adapters._neo4j.connection import Connection
from motifplug.adapters._neo4j.cypher import checked_cypher, checked_name, checked_names
from motifplug.adapters._neo4j.scope import Queries, Scope
from motifplug.adapters._neo4j.values import require_key

if TYPE_CHECKING:
    import neo4j


class Neo4jGraph:
    """The nodes and relationships of a Neo4j database that make up one graph.

    Nothing is read until a query needs it, and every query reads afresh; `pull` reads once for
    many queries. Threads may share the object.

    Parameters
    ----------
    driver_or_uri
        An address such as ``"bolt://localhost:7687"``, or a `neo4j.Driver`, which is left open.
    auth
        With an address: ``(user, password)``, or anything else that the driver takes as ``auth``.
    database
        By default the user's home database.
    label
        A label, or several of which a node needs one. By default every node.
    relationship
        A relationship type, or several. By default every relationship between those nodes.
    key
        The property that names a node in results; every node needs a value of its own. By default
        the element id, which a restore or a deletion can give to another node.
    directed
        Whether the stored direction of the relationships has a meaning.
    where
        A Cypher condition on the node ``n``.
    edge_where
        A Cypher condition on the relationship ``r``, which leads from ``n`` to ``m``.
    parameters
        The values of the ``$names`` in the conditions.

    Examples
    --------
    >>> import motifplug as mp
    >>> mp.Neo4jGraph("bolt://localhost:7687", ("neo4j", "secret"), label="Protein", key="name")
    <Neo4jGraph at bolt://localhost:7687: label 'Protein', key 'name'>
    """

    def __init__(
        self,
        driver_or_uri: "neo4j.Driver | str",
        auth: Any = None,
        database: str | None = None,
        label: str | Sequence[str] | None = None,
        relationship: str | Sequence[str] | None = None,
        key: str | None = None,
        directed: bool = False,
        where: str | None = None,
        edge_where: str | None = None,
        parameters: Mapping[str, Any] | None = None,
    ) -> None:
        self._scope = Scope(
            checked_names("label", label),
            checked_names("relationship", relationship),
            None if key is None else checked_name("key", key),
            None if where is None else checked_cypher("where", where),
            None if edge_where is None else checked_cypher("edge_where", edge_where),
        )
        self._queries: Queries | None = None
        self._directed = bool(directed)
        self._connection = Connection(driver_or_uri, auth, database, parameters)

    @classmethod
    def from_cypher(
        cls,
        driver_or_uri: "neo4j.Driver | str",
        nodes: str,
        edges: str,
        parameters: Mapping[str, Any] | None = None,
        label: str | Sequence[str] | None = None,
        key: str | None = None,
        *,
        auth: Any = None,
        database: str | None = None,
        directed: bool = False,
    ) -> Self:
        """The graph that two Cypher queries return, for shapes that labels and types cannot name.

        Parameters
        ----------
        nodes
            Returns the columns ``key`` and ``color``. A key in several rows gets all their colors.
        edges
            Returns ``source`` and ``target``, which are keys, and if wanted ``weight``. An edge
            with an end that `nodes` does not return is left out.
        label, key
            The label and the property by which `annotate` finds the node that has a key.
        driver_or_uri, parameters, auth, database, directed
            As for `Neo4jGraph`.

        Examples
        --------
        >>> import motifplug as mp
        >>> mp.Neo4jGraph.from_cypher(
        ...     "bolt://localhost:7687",
        ...     nodes="MATCH (p:Protein) RETURN p.id AS key, p.family AS color",
        ...     edges="MATCH (a)-[:IS_SOURCE_OF]->()<-[:IS_TARGET_OF]-(b) "
        ...     "RETURN a.id AS source, b.id AS target",
        ...     label="Protein",
        ...     key="id",
        ... )
        <Neo4jGraph at bolt://localhost:7687: from Cypher, label 'Protein', key 'id'>
        """
        queries = Queries(checked_cypher("nodes", nodes), checked_cypher("edges", edges))
        graph = cls(
            driver_or_uri, auth, database, label, None, key, directed, parameters=parameters
        )
        graph._queries = queries
        return graph

    @property
    def directed(self) -> bool:
        """Whether the direction of the relationships counts."""
        return self._directed

    def close(self) -> None:
        """Close the connections, unless the driver is the caller's. A later query opens others."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _induced(self, keys: Iterable[Hashable]) -> "Neo4jGraph":
        return restricted(self, keys)

    def __repr__(self) -> str:
        scope = self._scope
        names = {
            "label": scope.labels,
            "relationship": scope.types,
            "key": () if scope.key is None else (scope.key,),
        }
        parts = ["from Cypher"] if self._queries else []
        parts += [f"{kind} {' or '.join(map(repr, n))}" for kind, n in names.items() if n]
        parts += [] if scope.only_keys is None else [f"{len(scope.only_keys)} chosen nodes"]
        parts += ["directed"] if self._directed else []
        place = "" if self._connection.uri is None else f" at {self._connection.address}"
        return f"<Neo4jGraph{place}: {', '.join(parts) or 'every node'}>"


def restricted(graph: Neo4jGraph, keys: Iterable[Hashable]) -> Neo4jGraph:
    """A view of the nodes with these keys and the edges among them. It shares the connection."""
    chosen, earlier = frozenset(map(require_key, keys)), graph._scope.only_keys
    view = copy.copy(graph)
    view._scope = replace(graph._scope, only_keys=chosen if earlier is None else chosen & earlier)
    return view
