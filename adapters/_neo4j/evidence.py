"""Finds witnesses' nodes, their colors and the relationships among them, as they are now."""

from collections.abc import Collection, Hashable, Mapping
from dataclasses import replace

from motifplug._base.errors import InputError
from motifplug._model.weights import attribute_of
from motifplug.adapters._neo4j import cypher
from motifplug.adapters._neo4j.cache import Parts
from motifplug.adapters._neo4j.color_readers import color_reader
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.pull_by_cypher import rows_of
from motifplug.adapters._neo4j.scope import Scope
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._neo4j.values import links, weight_array
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._storing.claims import Colors, Evidence, Link, color_set, cost_of


def locate(tx: Transaction, scope: Scope, keys: Collection[Hashable]) -> dict[Hashable, str]:
    """The element id of each of these nodes that is in the graph."""
    id_of: dict[Hashable, str] = {}
    for found, ids in tx.stream(
        f"{scope.match_nodes} AND {scope.keys.among('$_keys')} WITH collect(DISTINCT n) AS _nodes "
        f"{cypher.in_slices('_nodes')} "
        f"RETURN [n IN _nodes | {scope.keys.expression}] AS _keys, [n IN _nodes | elementId(n)]",
        keys=scope.keys.sendable(keys),
    ):
        for key, element in zip(scope.keys.all_checked(found), ids, strict=True):
            if id_of.setdefault(key, element) != element:
                raise InputError(
                    f"the key {scope.keys.argument!r} is not unique: several nodes have {key!r}, "
                    "so nothing was written"
                )
    return id_of


def gather(
    tx: Transaction, graph: Neo4jGraph, id_of: Mapping[Hashable, str], request: PullRequest
) -> Evidence:
    """For the nodes that `locate` found."""
    if not id_of:
        return Evidence({}, [], graph.directed)
    if graph._queries is not None:
        return _from_rows(tx, graph, id_of, request)
    keys, ids, weight = list(id_of), list(id_of.values()), request.weight
    columns = [
        "elementId(r)",
        "null" if weight is None else cypher.property_of("r", attribute_of(weight)),
        edge_color_of(request.edge_color),
    ]
    found = [
        Link(keys[u], keys[v], cost_of(stored, weight), color_set(colors), element)
        for tails, heads, (elements, weights, types) in links(
            tx, ids, graph._scope.match_edges, "m", ids, *columns
        )
        for u, v, element, stored, colors in zip(
            tails.tolist(), heads.tolist(), elements, weight_array(weights), types, strict=True
        )
    ]
    chosen = replace(graph._scope, only_keys=frozenset(keys))
    colors = _colors(tx.with_parameters(only=keys), chosen, ids, request.color)
    return Evidence(dict(zip(keys, colors, strict=True)), found, graph.directed)


def edge_color_of(name: str | None) -> str:
    if name is None:
        return "null"
    stored = cypher.property_of("r", name)
    return f"coalesce({stored}, type(r))" if name == "type" else stored


def _colors(tx: Transaction, scope: Scope, ids: list[str], color: object) -> list[Colors]:
    reader = color_reader(tx, scope, color, required=False)
    if reader is None:
        return [Colors()] * len(ids)
    values = {}
    if reader.expression is not None:
        query = f"{cypher.match_ids('$_ids')} RETURN collect([_id, {reader.expression}])"
        values = dict(tx.column(query, ids=ids)[0])
    coloring = reader.coloring(tx, ids, list(map(values.get, ids)))
    return [color_set(coloring.colors_of(node)) for node in range(len(ids))]


def _from_rows(
    tx: Transaction, graph: Neo4jGraph, keys: Collection[Hashable], request: PullRequest
) -> Evidence:
    """The user's queries say nothing of the relationships behind an edge."""
    assert graph._queries is not None
    scope = replace(graph._scope, only_keys=frozenset(keys))
    data, nodes, edges = rows_of(tx, scope, graph._queries, graph.directed, request, Parts())

    weight = request.weight
    found = [
        Link(data.keys[u], data.keys[v], cost_of(stored, weight), color_set(colors))
        for u, v, stored, colors in zip(
            data.sources.tolist(),
            data.targets.tolist(),
            edges.or_blank(None if weight is None else attribute_of(weight)),
            edges.or_blank(request.edge_color),
            strict=True,
        )
    ]
    colors = map(color_set, nodes.or_blank(request.color))
    return Evidence(dict(zip(data.keys, colors, strict=True)), found, graph.directed)
