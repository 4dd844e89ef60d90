"""NetworkX graphs, of all four classes."""

import functools
import itertools
from collections.abc import Collection, Hashable, Sequence
from typing import Any

from motifplug._model.graph_data import GraphData
from motifplug._native.graph.pulling import ends_of_adjacency
from motifplug._native.runtime.control import Control
from motifplug.adapters._attributes import Attributes, with_attributes
from motifplug.adapters._protocol import PullRequest, Sifter
from motifplug.adapters._sifting import RecordSifter
from motifplug.adapters._storing.claims import Evidence
from motifplug.adapters._storing.entries import Columns
from motifplug.adapters._tagging import (
    RUNS,
    TAGS,
    TaggingAdapter,
    evidence_from,
    require_text_tags,
    retagged,
)


class NetworkXAdapter(TaggingAdapter):
    def pull(self, graph: Any, request: PullRequest) -> GraphData:
        needs_edges = request.weight is not None or request.edge_color is not None
        edges: list[dict[str, Any]] = []
        sources, targets = _ends(graph, edges if needs_edges else None)
        return with_attributes(
            GraphData(tuple(graph), sources, targets, graph.is_directed()),
            _attributes("node", [record for _, record in graph.nodes(data=True)]),
            _attributes("edge", edges),
            request,
        )

    def sifter(
        self, graph: Any, pulled: GraphData, edge_color: str | None, control: Control
    ) -> Sifter:
        @functools.cache
        def edges() -> list[dict[str, Any]]:
            _ends(graph, records := list[dict[str, Any]]())
            return records

        nodes = graph.nodes
        return RecordSifter(pulled, lambda v: nodes[pulled.keys[v]], lambda e: edges()[e], control)

    def read_runs(self, graph: Any) -> object:
        return graph.graph.get(RUNS)

    def evidence(self, graph: Any, keys: Collection[Hashable], request: PullRequest) -> Evidence:
        nodes = {key: graph.nodes[key] for key in keys if key in graph}
        edges = (edge for edge in graph.edges(list(nodes), data=True) if edge[1] in nodes)
        return evidence_from(nodes, edges, graph.is_directed(), request)

    def nodes_named(self, graph: Any, keys: Collection[Hashable]) -> dict[Hashable, Hashable]:
        return {key: key for key in keys if key in graph}

    def has_own_values(self, graph: Any, name: str, ours: Collection[Hashable] | None) -> bool:
        written = _as_saved(ours or ())
        return any(name in own and str(key) not in written for key, own in graph.nodes(data=True))

    def write_values(
        self, graph: Any, old_names: list[str], old_nodes: Collection[Hashable], new: Columns
    ) -> None:
        written = _as_saved(old_nodes)
        for key, record in graph.nodes(data=True):
            for name in old_names if str(key) in written else ():
                record.pop(name, None)
            record.update((name, values[key]) for name, values in new.items() if key in values)

    def write(
        self,
        graph: Any,
        runs: str | None,
        tag: str,
        nodes: set[Hashable],
        edges: set[tuple[Hashable, Hashable]],
    ) -> None:
        if not graph.is_directed():
            edges = edges | {(v, u) for u, v in edges}
        records = itertools.chain(
            ((record, key in nodes) for key, record in graph.nodes(data=True)),
            ((record, (u, v) in edges) for u, v, record in graph.edges(data=True)),
        )
        touched = [(record, present) for record, present in records if present or TAGS in record]
        require_text_tags(record.get(TAGS) for record, _ in touched)
        for record, present in touched:
            _set_or_remove(record, TAGS, retagged(record.get(TAGS), tag, present))
        _set_or_remove(graph.graph, RUNS, runs)


def _ends(graph: Any, records: list[dict[str, Any]] | None) -> Any:
    """The sources and the targets. `records` gets the attributes of the edges, in that order."""
    index = dict(zip(graph, itertools.count()))
    kind = graph.is_directed(), graph.is_multigraph()
    return ends_of_adjacency(graph.adjacency(), index, *kind, records)


def _as_saved(keys: Collection[Hashable]) -> set[str]:
    """A graph that went through a file has its keys as text."""
    return set(map(str, keys))


def _set_or_remove(record: dict[str, Any], name: str, text: str | None) -> None:
    if text:
        record[name] = text
    else:
        record.pop(name, None)


def _attributes(kind: str, records: Sequence[dict[str, Any]]) -> Attributes:
    def column(name: str) -> list[Any] | None:
        if not any(name in record for record in records):
            return None
        return [record.get(name) for record in records]

    return Attributes(kind, len(records), column, lambda: set().union(*records))


ADAPTER = NetworkXAdapter()
