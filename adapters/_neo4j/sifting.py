"""Tests a pattern's conditions in the database: Cypher there, and callables on what it sends.

They are asked anew by every query, apart from the cached graph, so a condition may read the clock.
"""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from motifplug._base.arrays import Mask
from motifplug._base.errors import InputError, warn
from motifplug._model.graph_data import GraphData
from motifplug._native.runtime.control import Control
from motifplug.adapters._attributes import Attributes
from motifplug.adapters._neo4j import checks, cypher
from motifplug.adapters._neo4j.cache import Parts
from motifplug.adapters._neo4j.evidence import edge_color_of, locate
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.pull_by_cypher import rows_of as read_rows
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._neo4j.values import links
from motifplug.adapters._protocol import Condition, PullRequest
from motifplug.adapters._sifting import Record, passing, rows_of
from motifplug.adapters._storing.claims import Claims, Colors, Pair, color_set


class Relationship(NamedTuple):
    ends: Pair
    colors: Any
    record: Record
    element_id: str = ""


@dataclass(frozen=True)
class Neo4jSifter:
    graph: Neo4jGraph
    data: GraphData
    edge_color: str | None
    control: Control

    def nodes(self, condition: Condition, among: Mask) -> Mask:
        keys = self._keys(np.flatnonzero(among).tolist())
        found = self._read(lambda tx: self._node_records(tx, condition, keys))
        chosen: Iterable[Hashable] = found
        if callable(condition.test):
            records = ((key, found[key]) for key in keys if key in found)
            chosen = passing(condition, records, "the node {!r}".format, self.control)
        kept = np.zeros_like(among)
        kept[[node for node in map(self.data.find, chosen) if node is not None]] = True
        return kept & among

    def edges(self, condition: Condition, among: Mask, colors: Colors) -> Mask:
        ends = (self._keys(side[among].tolist()) for side in (self.data.sources, self.data.targets))
        pairs = list(zip(*ends, strict=True))

        def work(tx: Transaction) -> list[Relationship]:
            self._review(tx, condition, self.graph._scope.match_all_edges, "r", "relationship")
            return _relationships(tx, self.graph, condition, pairs, self.edge_color)

        found = _meeting(condition, self._read(work), colors, self.control)
        chosen = {relationship.ends for relationship in found}
        kept = np.zeros_like(among)
        kept[among] = [pair in chosen for pair in pairs]
        return kept

    def _keys(self, nodes: list[int]) -> list[Hashable]:
        return list(map(self.data.keys.__getitem__, nodes))

    def _read(self, work: Callable[[Transaction], Any]) -> Any:
        """Callables run afterwards, since a transaction may be run again."""
        answer, warnings = self.graph._read(lambda tx: (work(tx), tx.warnings), self.control)
        for message in warnings:
            warn(message)
        return answer

    def _review(
        self, tx: Transaction, condition: Condition, match: str, variable: str, what: str
    ) -> None:
        is_whole = not self.graph._queries and self.graph._scope.only_keys is None
        if isinstance(condition.test, str) and is_whole:
            checks.review_filter(tx, match, condition.test, variable, condition.name, what)

    def _node_records(
        self, tx: Transaction, condition: Condition, keys: list[Hashable]
    ) -> Mapping[Hashable, Record]:
        """The nodes that Cypher keeps; for a callable, those of `keys`, with their properties."""
        scope = self.graph._scope
        if self.graph._queries:
            data, nodes, _ = _from_queries(tx, self.graph, condition)
            return dict(zip(data.keys, _records(nodes), strict=True))
        test, properties = f" AND {scope.keys.among('$_keys')}", "properties(n)"
        if isinstance(condition.test, str):
            self._review(tx, condition, scope.match_nodes, "n", "node")
            test, properties, keys = cypher.and_filter(condition.test), "{}", []
        found: dict[Hashable, Record] = {}
        for own_keys, records in tx.stream(
            f"{scope.match_nodes}{test} WITH collect(DISTINCT n) AS _nodes "
            f"{cypher.in_slices('_nodes')} "
            f"RETURN [n IN _nodes | {scope.keys.expression}] AS _own, [n IN _nodes | {properties}]",
            keys=scope.keys.sendable(keys),
        ):
            found.update(zip(scope.keys.all_checked(own_keys), records, strict=True))
        return found


def meeting_conditions(tx: Transaction, graph: Neo4jGraph, claims: Claims) -> set[str]:
    """The element ids of the witnesses' relationships that meet a condition on their edge."""
    edge_color, elements = claims.request().edge_color, set[str]()
    for condition, colors, pairs in () if graph._queries else claims.conditioned_edges():
        found = _relationships(tx, graph, condition, pairs, edge_color)
        elements.update(each.element_id for each in _meeting(condition, found, colors, Control()))
    return elements


def _relationships(
    tx: Transaction,
    graph: Neo4jGraph,
    condition: Condition,
    pairs: Iterable[Pair],
    edge_color: str | None,
) -> list[Relationship]:
    """Those between these pairs that Cypher keeps; for a callable, all, with their properties."""
    wanted = set(pairs)
    if graph._queries:
        data, _, edges = _from_queries(tx, graph, condition)
        keys, ends = data.keys, zip(data.sources.tolist(), data.targets.tolist(), strict=True)
        rows = zip(ends, edges.or_blank(edge_color), _records(edges), strict=True)
        found = [Relationship((keys[u], keys[v]), own, record) for (u, v), own, record in rows]
        return [each for each in found if each.ends in wanted]
    id_of = locate(tx, graph._scope, {key for pair in wanted for key in pair})
    tails, heads = (list(id_of.keys() & {pair[side] for pair in wanted}) for side in (0, 1))
    step, properties = graph._scope.match_edges, "properties(r)"
    if isinstance(condition.test, str):
        step, properties = step + cypher.and_filter(condition.test), "{}"
    columns = edge_color_of(edge_color), properties, "elementId(r)"
    starts, stops = ([id_of[key] for key in side] for side in (tails, heads))
    return [
        Relationship((tails[u], heads[v]), *rest)
        for us, vs, values in (links(tx, starts, step, "m", stops, *columns) if stops else ())
        for u, v, *rest in zip(us.tolist(), vs.tolist(), *values, strict=True)
        if (tails[u], heads[v]) in wanted
    ]


def _meeting(
    condition: Condition, found: list[Relationship], colors: Colors, control: Control
) -> list[Relationship]:
    """Those that have one of the colors, if any, and meet the condition."""
    accepted = color_set(colors)
    typed = [each for each in found if not colors or accepted & color_set(each.colors)]
    if isinstance(condition.test, str):
        return typed
    records = ((each, each.record) for each in typed)
    name = "the relationship from {0.ends[0]!r} to {0.ends[1]!r}".format
    return list(passing(condition, records, name, control))


def _from_queries(
    tx: Transaction, graph: Neo4jGraph, condition: Condition
) -> tuple[GraphData, Attributes, Attributes]:
    assert graph._queries is not None
    if isinstance(condition.test, str):
        raise InputError(
            f"{condition.name} is Cypher, but the rows of from_cypher are no nodes or "
            "relationships; return a column, and test it with a callable"
        )
    return read_rows(tx, graph._scope, graph._queries, graph.directed, PullRequest(), Parts())


def _records(attributes: Attributes) -> Iterable[Record]:
    columns = {
        str(name): lambda name=str(name): attributes.or_blank(name) for name in attributes.names()
    }
    return map(rows_of(attributes.kind, columns), range(attributes.count))
