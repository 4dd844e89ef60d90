"""Whether stored witnesses still meet the conditions of their query."""

from collections.abc import Iterator, Sequence

import numpy as np

from motifplug._base.arguments import graph_kind
from motifplug._base.arrays import Nodes, Offsets
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Witness
from motifplug._native.runtime.control import Control
from motifplug._patterns.conditions import Conditions, Keys
from motifplug._patterns.patterns import color_sets
from motifplug._patterns.query import PatternQuery
from motifplug.adapters._protocol import PullRequest, Sifter
from motifplug.adapters._sources import GraphLike, adapter_for, pull_data
from motifplug.adapters._storing.question import Question


def unmet_conditions(
    graph: GraphLike, question: Question, witnesses: Sequence[Witness], control: Control
) -> Iterator[str]:
    """A sentence for each node and edge at fault. Those that are gone are not its concern."""
    if not (question.get("where") or question.get("edge_where")):
        return
    edge_color = question.get("edge_color")
    request = PullRequest(edge_color=edge_color, color_required=False, control=control)
    pattern = pull_data(question.get("pattern").to_networkx(None, edge_color), request)
    conditions = Conditions.of(pattern, question.get("where"), question.get("edge_where"), None)
    if graph_kind(graph) == "neo4j":
        graph = graph._induced(key for witness in witnesses for key in witness.nodes)
    host = pull_data(graph, request)
    sifter = adapter_for(graph).sifter(graph, host, edge_color, control)
    images = _images(host, pattern, witnesses)
    for role, condition in conditions.nodes.items():
        among = np.isin(np.arange(host.node_count), images[role])
        if isinstance(condition, Keys):
            kept = condition.mask_in(host)
        else:
            kept = sifter.nodes(condition, among)
        for node in np.flatnonzero(among & ~kept).tolist():
            yield f"the node {host.keys[node]!r} no longer meets {condition.name}"
    edge_colors = color_sets(pattern.edge_colors, len(pattern.sources))
    query = PatternQuery(host, pattern, (), edge_colors)
    yield from dict.fromkeys(_unmet_on_edges(query, conditions, images, sifter))


def _images(host: GraphData, pattern: GraphData, witnesses: Sequence[Witness]) -> list[list[int]]:
    """For each pattern node, its node in each witness; -1 for one that is gone."""
    keys = [{role: key for key, role in witness.roles.items()} for witness in witnesses]
    found = ([host.find(key_of.get(role)) for key_of in keys] for role in pattern.keys)
    return [[-1 if node is None else node for node in nodes] for nodes in found]


def _unmet_on_edges(
    query: PatternQuery, conditions: Conditions, images: list[list[int]], sifter: Sifter
) -> Iterator[str]:
    host, pattern = query.host, query.pattern

    def codes(*ends: Sequence[int] | Nodes) -> Offsets:
        both = np.array(ends, np.int64)
        both = both if query.directed else np.sort(both, axis=0)
        return np.asarray(both[0] << 32 | both[1])

    pairs = codes(host.sources, host.targets)
    for edge, condition in conditions.edges.items():
        used = codes(images[pattern.sources[edge]], images[pattern.targets[edge]])
        among = np.isin(pairs, used) & query.edges_with(colors := query.edge_colors[edge])
        fails = among & ~np.isin(pairs, pairs[sifter.edges(condition, among, colors)])
        _, firsts = np.unique(pairs[fails], return_index=True)
        for failed in np.flatnonzero(fails)[firsts].tolist():
            yield f"the edge {host.name_edge(failed)} no longer meets {condition.name}"
