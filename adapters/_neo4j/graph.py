"""A graph that lives in a Neo4j database."""

import copy
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Self

from motifplug._base.arguments import flag
from motifplug._model.codec import describe
from motifplug._native.runtime.control import Control
from motifplug.adapters._names import checked_cypher, checked_names
from motifplug.adapters._neo4j.arguments import checked_parameters
from motifplug.adapters._neo4j.borrowed import Answer
from motifplug.adapters._neo4j.cache import Cache
from motifplug.adapters._neo4j.connection import connection_to
from motifplug.adapters._neo4j.keys import Keys
from motifplug.adapters._neo4j.purity import is_pure
from motifplug.adapters._neo4j.scope import Queries, Scope
from motifplug.adapters._neo4j.transaction import Statements, Transaction

if TYPE_CHECKING:
    import neo4j

    Source = neo4j.Driver | neo4j.Session | neo4j.Transaction | neo4j.ManagedTransaction | str


class Neo4jGraph:
    """The nodes and relationships of a Neo4j database that make up one graph.

    Nothing is read until a query needs it. What was read is kept while the database is unchanged,
    which each query first asks the server. Threads may share the object.

    Parameters
    ----------
    driver_or_uri
        An address such as ``"bolt://localhost:7687"``, or a `neo4j.Driver`, which is left open.
        Or your `neo4j.Session` or `neo4j.Transaction`: all is then read and written in that, and
        nothing is kept.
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
        the element id, which a restore or a deletion can give to another node. Or a mapping
        from label to property: keys are then ``(label, value)``, and `label` is by default these.
    directed
        Whether the stored direction of the relationships has a meaning.
    where
        A Cypher condition on the node ``n``.
    edge_where
        A Cypher condition on the relationship ``r``, which leads from ``n`` to ``m``.
    parameters
        The values of the ``$names`` in the conditions.
    cache
        False reads afresh for every query.

    Examples
    --------
    >>> import motifplug as mp
    >>> mp.Neo4jGraph("bolt://localhost:7687", ("neo4j", "secret"), label="Protein", key="name")
    <Neo4jGraph at bolt://localhost:7687: label 'Protein', key 'name'>
    """

    def __init__(
        self,
        driver_or_uri: "Source",
        auth: Any = None,
        database: str | None = None,
        label: str | Sequence[str] | None = None,
        relationship: str | Sequence[str] | None = None,
        key: str | Mapping[str, str] | None = None,
        directed: bool = False,
        where: str | None = None,
        edge_where: str | None = None,
        parameters: Mapping[str, Any] | None = None,
        *,
        cache: bool = True,
    ) -> None:
        keys = Keys.of(key)
        self._scope = Scope(
            checked_names("label", label) or tuple(sorted(dict(keys.by_label))),
            checked_names("relationship", relationship),
            keys,
            None if where is None else checked_cypher("where", where),
            None if edge_where is None else checked_cypher("edge_where", edge_where),
        )
        self._queries: Queries | None = None
        self._directed = flag("directed", directed)
        self._parameters = checked_parameters(parameters)
        self._connection = connection_to(driver_or_uri, auth, database)
        self._cache = (
            Cache() if flag("cache", cache) and is_pure(where) and is_pure(edge_where) else None
        )

    @classmethod
    def from_cypher(
        cls,
        driver_or_uri: "Source",
        nodes: str,
        edges: str,
        parameters: Mapping[str, Any] | None = None,
        label: str | Sequence[str] | None = None,
        key: str | Mapping[str, str] | None = None,
        *,
        auth: Any = None,
        database: str | None = None,
        directed: bool = False,
        cache: bool = True,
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
        driver_or_uri, parameters, auth, database, directed, cache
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
        cache = flag("cache", cache) and is_pure(nodes) and is_pure(edges)
        graph = cls(
            driver_or_uri,
            auth,
            database,
            label,
            None,
            key,
            directed,
            None,
            None,
            parameters,
            cache=cache,
        )
        graph._queries = queries
        return graph

    @property
    def directed(self) -> bool:
        """Whether the direction of the relationships counts."""
        return self._directed

    def close(self) -> None:
        """Drop what was read, and close the connections that are ours. Later queries still work."""
        self._connection.close()
        self._cache = self._cache and Cache()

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
            "key": () if scope.keys.argument is None else (scope.keys.argument,),
        }
        parts = ["from Cypher"] if self._queries else []
        parts += [f"{kind} {' or '.join(map(repr, n))}" for kind, n in names.items() if n]
        parts += [] if scope.only_keys is None else [f"{len(scope.only_keys)} chosen nodes"]
        parts += ["directed"] if self._directed else []
        place = "" if self._connection.address is None else f" at {self._connection.address}"
        return f"<Neo4jGraph{place}: {', '.join(parts) or 'every node'}>"

    def _described(self) -> dict[str, Any]:
        """The arguments that choose the graph, as JSON. A tag stores them, only to compare."""
        scope = self._scope
        arguments = {
            "label": scope.labels,
            "relationship": scope.types,
            "key": scope.keys.argument,
            "directed": self._directed,
            "where": scope.where,
            "edge_where": scope.edge_where,
            "parameters": self._parameters,
            "only": scope.only_keys,
            **(vars(self._queries) if self._queries else {}),
        }
        return {name: describe(value) for name, value in arguments.items() if value}

    def _read(
        self, work: Callable[[Transaction], Answer], control: Control | None = None
    ) -> Answer:
        return self._connection.read(lambda run: work(self._transaction(run)), control)

    def _write(self, work: Callable[[Transaction], Answer], *, divisible: bool = False) -> Answer:
        return self._connection.write(lambda run: work(self._transaction(run)), divisible=divisible)

    def _transaction(self, statements: Statements) -> Transaction:
        chosen = self._scope.only_keys
        return Transaction(statements, self._parameters | {"_only": list(chosen or ())})


def restricted(graph: Neo4jGraph, keys: Iterable[Hashable]) -> Neo4jGraph:
    """A view of the nodes with these keys and the edges among them. It shares the connection."""
    chosen, earlier = frozenset(map(graph._scope.keys.checked, keys)), graph._scope.only_keys
    view = copy.copy(graph)
    view._scope = replace(graph._scope, only_keys=chosen if earlier is None else chosen & earlier)
    view._cache = None
    return view
