"""The adapter protocol for Neo4j: each call is one transaction."""

from motifplug._base.errors import warn
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result
from motifplug.adapters._neo4j import stored_runs, writing
from motifplug.adapters._neo4j.connection import Transaction
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.pull_by_cypher import pull_by_cypher
from motifplug.adapters._neo4j.pull_by_scope import pull_by_scope
from motifplug.adapters._protocol import PullRequest


class Neo4jAdapter:
    def pull(self, graph: Neo4jGraph, request: PullRequest) -> GraphData:
        def work(tx: Transaction) -> tuple[GraphData, list[str]]:
            pull = pull_by_scope if graph._queries is None else pull_by_cypher
            return pull(tx, graph, request), tx.warnings

        data, warnings = graph._connection.read(work, request.control)
        for message in warnings:
            warn(message)
        return data

    def annotate(self, graph: Neo4jGraph, result: Result, tag: str, mark: bool) -> None:
        writing.annotate(graph, result, tag, mark)

    def load(self, graph: Neo4jGraph, tag: str) -> Result:
        return graph._connection.read(lambda tx: stored_runs.load(tx, graph._scope, tag))

    def tags(self, graph: Neo4jGraph) -> list[str]:
        return graph._connection.read(stored_runs.tags)

    def clear(self, graph: Neo4jGraph, tag: str) -> None:
        graph._connection.write(lambda tx: writing.clear(tx, tag))


ADAPTER = Neo4jAdapter()
