"""The adapter protocol for Neo4j: each call is one transaction."""

from collections.abc import Collection, Hashable

from motifplug._base.errors import warn
from motifplug._model.graph_data import GraphData
from motifplug._native.runtime.control import Control
from motifplug.adapters._neo4j import checks, pulling, stored_runs, writing
from motifplug.adapters._neo4j.evidence import gather, locate
from motifplug.adapters._neo4j.graph import Neo4jGraph
from motifplug.adapters._neo4j.sifting import Neo4jSifter
from motifplug.adapters._neo4j.transaction import Transaction
from motifplug.adapters._protocol import PullRequest, Sifter
from motifplug.adapters._storing.claims import Evidence
from motifplug.adapters._storing.entries import Document, Entry


class Neo4jAdapter:
    def pull(self, graph: Neo4jGraph, request: PullRequest) -> GraphData:
        data, warnings = pulling.pull(graph, request)
        for message in warnings:
            warn(message)
        return data

    def sifter(
        self, graph: Neo4jGraph, pulled: GraphData, edge_color: str | None, control: Control
    ) -> Sifter:
        return Neo4jSifter(graph, pulled, edge_color, control)

    def evidence(
        self, graph: Neo4jGraph, keys: Collection[Hashable], request: PullRequest
    ) -> Evidence:
        def work(tx: Transaction) -> Evidence:
            if graph._queries is not None:  # its rows tell which nodes it has
                return gather(tx, graph, dict.fromkeys(keys, ""), request)
            checks.require_names(tx, graph._scope.labels, ())
            return gather(tx, graph, locate(tx, graph._scope, keys), request)

        return graph._read(work, request.control)

    def nodes_named(self, graph: Neo4jGraph, keys: Collection[Hashable]) -> Collection[Hashable]:
        return graph._read(lambda tx: locate(tx, graph._scope, keys))

    def annotate(self, graph: Neo4jGraph, entry: Entry, tag: str) -> None:
        writing.annotate(graph, entry, tag)

    def load(self, graph: Neo4jGraph, tag: str) -> Document:
        return graph._read(lambda tx: stored_runs.load(tx, graph._scope, tag))

    def tags(self, graph: Neo4jGraph) -> list[str]:
        return graph._read(stored_runs.tags)

    def clear(self, graph: Neo4jGraph, tag: str) -> None:
        graph._write(lambda tx: writing.clear(tx, tag))


ADAPTER = Neo4jAdapter()
