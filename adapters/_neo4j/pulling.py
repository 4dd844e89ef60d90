"""A pull of either kind, through the graph's cache."""

import pickle
from collections.abc import Hashable
from dataclasses import replace

from motifplug._model.graph_data import GraphData
from motifplug.adapters._neo4j.cache import Parts, Pulled
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.pull_by_cypher import pull_by_cypher
from motifplug.adapters._neo4j.pull_by_scope import ScopePull
from motifplug.adapters._neo4j.purity import is_pure_color
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._protocol import PullRequest


def pull(graph: Neo4jGraph, request: PullRequest) -> Pulled:
    def read(earlier: Parts) -> tuple[Parts, Pulled]:
        def work(tx: Transaction) -> tuple[Parts, Pulled]:
            parts = replace(earlier, known=dict(earlier.known))
            return parts, Pulled(pull_in(tx, graph, request, parts), tx.warnings)

        return graph._read(work, request.control)

    def version() -> Hashable:
        try:
            # The caller may still hold a list among the parameters, and change it.
            parameters = pickle.dumps(graph._parameters)
        except (pickle.PicklingError, TypeError, AttributeError):
            return None
        stored = graph._connection.version(request.control)
        return stored and (stored, parameters)

    if graph._cache is None:
        return read(Parts())[1]
    return graph._cache.pull(request, version, read, keep=is_pure_color(request.color))


def pull_in(tx: Transaction, graph: Neo4jGraph, request: PullRequest, parts: Parts) -> GraphData:
    if graph._queries is None:
        return ScopePull(tx, graph._scope, request, parts).graph(graph.directed)
    return pull_by_cypher(tx, graph._scope, graph._queries, graph.directed, request, parts)
