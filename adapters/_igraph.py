"""igraph graphs. Keys are vertex indices; a call's arguments may also use vertex names."""

from collections.abc import Collection, Hashable
from typing import Any

from motifplug._model.graph_data import GraphData
from motifplug._native.graph.pulling import ends_of_pairs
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


class IgraphAdapter(TaggingAdapter):
    def pull(self, graph: Any, request: PullRequest) -> GraphData:
        sources, targets = ends_of_pairs(graph.get_edgelist())
        nodes, directed = _attributes("node", graph.vs), graph.is_directed()
        names = nodes.column("name")
        data = GraphData(range(nodes.count), sources, targets, directed, names=names, aliases=names)
        return with_attributes(data, nodes, _attributes("edge", graph.es), request)

    def sifter(
        self, graph: Any, pulled: GraphData, edge_color: str | None, control: Control
    ) -> Sifter:
        nodes, edges = graph.vs, graph.es
        records = (lambda v: nodes[v].attributes()), (lambda e: edges[e].attributes())
        return RecordSifter(pulled, *records, control)

    def read_runs(self, graph: Any) -> object:
        name = _stored_name(graph, RUNS)
        return graph[name] if name else None

    def evidence(self, graph: Any, keys: Collection[Hashable], request: PullRequest) -> Evidence:
        nodes = {key: graph.vs[key].attributes() for key in keys if _is_index(graph, key)}
        edges = (
            (u, v, graph.es[edge].attributes())
            for edge, (u, v) in enumerate(graph.get_edgelist() if nodes else ())
            if u in nodes and v in nodes
        )
        return evidence_from(nodes, edges, graph.is_directed(), request)

    def nodes_named(self, graph: Any, keys: Collection[Hashable]) -> dict[Hashable, Hashable]:
        data = self.pull(graph, PullRequest())
        return {key: node for key in keys if (node := data.find(key)) is not None}

    def has_own_values(self, graph: Any, name: str, ours: Collection[Hashable] | None) -> bool:
        """A vertex attribute is a whole column, and indices shift, so it has one owner."""
        return ours is None and name in graph.vs.attribute_names()

    def write_values(
        self, graph: Any, old_names: list[str], old_nodes: Collection[Hashable], new: Columns
    ) -> None:
        for name in set(old_names).intersection(graph.vs.attribute_names()):
            del graph.vs[name]
        for name, values in new.items():
            graph.vs[name] = list(map(values.get, range(graph.vcount())))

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
        edge_ids = {edge for edge, ends in enumerate(graph.get_edgelist()) if ends in edges}
        node_tags, edge_tags = _retagged(graph.vs, tag, nodes), _retagged(graph.es, tag, edge_ids)
        _replace(graph.vs, TAGS, node_tags if any(node_tags) else None)
        _replace(graph.es, TAGS, edge_tags if any(edge_tags) else None)
        _replace(graph, RUNS, runs)


def _is_index(graph: Any, key: Hashable) -> bool:
    return isinstance(key, int) and 0 <= key < graph.vcount()


def _stored_name(holder: Any, name: str) -> str | None:
    """igraph's GML writer drops the underscores from attribute names."""
    present = holder.attributes()
    return next((form for form in (name, name.replace("_", "")) if form in present), None)


def _retagged(sequence: Any, tag: str, holders: set[Any]) -> list[str]:
    """Untagged members get empty text, since igraph's writers would save None as "None"."""
    name = _stored_name(sequence, TAGS)
    texts = sequence[name] if name else [""] * len(sequence)
    require_text_tags(texts)
    return [
        retagged(text, tag, member in holders) if text or member in holders else ""
        for member, text in enumerate(texts)
    ]


def _replace(holder: Any, name: str, value: object) -> None:
    stored = _stored_name(holder, name)
    if stored and (value is None or stored != name):
        del holder[stored]
    if value is not None:
        holder[name] = value


def _attributes(kind: str, sequence: Any) -> Attributes:
    def column(name: str) -> list[Any] | None:
        return sequence[name] if name in sequence.attribute_names() else None

    return Attributes(kind, len(sequence), column, sequence.attribute_names)


ADAPTER = IgraphAdapter()
