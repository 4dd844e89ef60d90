"""Tags on graphs in memory.

The graph attribute `motif_runs` is the JSON text {"format": 2, "runs": {tag: document}}. Witness
nodes and edges get `motif_tags`, their tags joined by "|".
"""

import json
from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable, Mapping
from typing import Any

from motifplug._base.errors import InputError, suggest
from motifplug._model.graph_data import RUNS as RUNS
from motifplug._model.result import FORMAT, require_known_format
from motifplug._model.weights import attribute_of
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import SEPARATOR as SEPARATOR
from motifplug.adapters._storing.claims import Colors, Evidence, Link, Pair, color_set, cost_of
from motifplug.adapters._storing.entries import (
    Columns,
    Document,
    Entry,
    nodes_in,
    owned_property,
    properties_in,
)

TAGS = "motif_tags"


def split_tags(text: object) -> list[str]:
    return text.split(SEPARATOR) if isinstance(text, str) and text else []


def retagged(text: object, tag: str, present: bool) -> str:
    """The text of `motif_tags` with or without `tag`."""
    others = set(split_tags(text)) - {tag}
    return SEPARATOR.join(sorted(others | {tag} if present else others))


def decode_runs(text: object) -> dict[str, Document]:
    if text is None or text == "":
        return {}
    try:
        stored = json.loads(text)  # type: ignore[arg-type]
        version = stored["format"]
        runs = dict(stored["runs"]) if version in range(1, FORMAT + 1) else {}
    except (TypeError, ValueError, KeyError):
        raise InputError(
            f"the graph attribute {RUNS!r} holds something that motifplug did not write; "
            "rename or delete it"
        ) from None
    require_known_format(version, f"the graph attribute {RUNS!r}")
    return runs


def encode_runs(runs: dict[str, Any]) -> str | None:
    """In the oldest format that holds them all."""
    version = 1 if all(run.get("format") == 1 for run in runs.values()) else FORMAT
    return json.dumps({"format": version, "runs": runs}, allow_nan=False) if runs else None


class TaggingAdapter(ABC):
    """annotate, load, tags and clear. Everything is checked before the first write."""

    @abstractmethod
    def read_runs(self, graph: Any) -> object:
        """The value of `motif_runs`, or None."""

    @abstractmethod
    def evidence(
        self, graph: Any, keys: Collection[Hashable], request: PullRequest
    ) -> Evidence: ...

    @abstractmethod
    def write(
        self, graph: Any, runs: str | None, tag: str, nodes: set[Hashable], edges: set[Pair]
    ) -> None:
        """Set or remove `motif_runs`, and put `tag` on these nodes and edges and no others."""

    @abstractmethod
    def has_own_values(self, graph: Any, name: str, ours: Collection[Hashable] | None) -> bool:
        """Whether the user has this node attribute. We have set it on `ours`, if on any."""

    @abstractmethod
    def write_values(
        self, graph: Any, old_names: list[str], old_nodes: Collection[Hashable], new: Columns
    ) -> None:
        """Remove the attributes that a tag had set, and set those that it now has."""

    @abstractmethod
    def nodes_named(self, graph: Any, keys: Collection[Hashable]) -> dict[Hashable, Hashable]:
        """The node that each key names, if any."""

    def annotate(self, graph: Any, entry: Entry, tag: str) -> None:
        runs = decode_runs(self.read_runs(graph))
        claims, is_source = entry.claims(graph), entry.origin.is_from(graph)
        request = claims.request(colors=is_source)
        verdict = claims.weighed(self.evidence(graph, claims.keys, request), assume_arcs=False)
        verdict.require(InputError, colors=is_source, node_colors=request.color is not None)
        columns = self._placed(graph, entry, runs.get(tag))
        nodes = set(claims.keys) if entry.mark else set()
        edges = {link[:2] for link in verdict.chosen().values()} if entry.mark else set()
        self.write(graph, encode_runs(runs | {tag: entry.with_weights(verdict)}), tag, nodes, edges)
        self._replace_values(graph, runs.get(tag), columns)

    def load(self, graph: Any, tag: str) -> Document:
        runs = decode_runs(self.read_runs(graph))
        if tag not in runs:
            raise InputError(f"the graph has no tag {tag!r}{suggest(tag, runs)}")
        return runs[tag]

    def tags(self, graph: Any) -> list[str]:
        return sorted(decode_runs(self.read_runs(graph)))

    def clear(self, graph: Any, tag: str) -> None:
        runs = decode_runs(self.read_runs(graph))
        old = runs.pop(tag, None)
        self.write(graph, encode_runs(runs), tag, set(), set())
        self._replace_values(graph, old, {})

    def _placed(self, graph: Any, entry: Entry, old: Document | None) -> Columns:
        """The entry's values by the graph's own keys, if they may be written."""
        keys = nodes_in(entry.document)
        node_of = self.nodes_named(graph, keys) if keys else {}
        for key in keys:
            if key not in node_of:
                raise InputError(f"the graph has no node {key!r}, so nothing was written")
        for name in entry.columns:
            if self.has_own_values(
                graph, name, nodes_in(old) if name in properties_in(old) else None
            ):
                raise owned_property(name)
        return {
            name: {node_of[key]: value for key, value in values.items()}
            for name, values in entry.columns.items()
        }

    def _replace_values(self, graph: Any, old: Document | None, new: Columns) -> None:
        if new or properties_in(old):
            self.write_values(graph, properties_in(old), nodes_in(old), new)


def evidence_from(
    nodes: Mapping[Hashable, Mapping[str, Any]],
    edges: Iterable[tuple[Hashable, Hashable, Mapping[str, Any]]],
    directed: bool,
    request: PullRequest,
) -> Evidence:
    """From the attributes of the nodes, and of the edges among them."""
    if not isinstance(request.color, str | None):
        raise InputError(f"color={request.color!r} is for Neo4j; give color= an attribute's name")
    weight, name = request.weight, request.weight and attribute_of(request.weight)

    def colors(record: Mapping[str, Any], attribute: str | None) -> Colors:
        return color_set(record.get(attribute) if attribute else None)

    links = [
        Link(u, v, cost_of(record.get(name or ""), weight), colors(record, request.edge_color))
        for u, v, record in edges
    ]
    return Evidence({k: colors(own, request.color) for k, own in nodes.items()}, links, directed)


def require_text_tags(values: Any) -> None:
    """Refuse to overwrite an attribute of the user's own that happens to have our name."""
    for value in values:
        if not (value is None or isinstance(value, str) or value != value):
            raise InputError(
                f"the attribute {TAGS!r} holds {value!r}, which motifplug did not write; "
                "rename or delete it"
            )
