"""Tags on graphs in memory, in stored format 1.

The graph attribute `motif_runs` is the JSON text {"format": 1, "runs": {tag: result}}. Witness
nodes and edges get `motif_tags`, their tags joined by "|".
"""

import json
from abc import ABC, abstractmethod
from collections.abc import Hashable
from typing import Any

from motifplug._base.errors import InputError, suggest
from motifplug._model.graph_data import RUNS as RUNS
from motifplug._model.result import FORMAT, Result, require_known_format

TAGS = "motif_tags"
SEPARATOR = "|"


def split_tags(text: object) -> list[str]:
    return text.split(SEPARATOR) if isinstance(text, str) and text else []


def retagged(text: object, tag: str, present: bool) -> str:
    """The text of `motif_tags` with or without `tag`."""
    others = set(split_tags(text)) - {tag}
    return SEPARATOR.join(sorted(others | {tag} if present else others))


def decode_runs(text: object) -> dict[str, Any]:
    if text is None or text == "":
        return {}
    try:
        stored = json.loads(text)  # type: ignore[arg-type]
        version = stored["format"]
        runs = dict(stored["runs"]) if version == FORMAT else {}
    except (TypeError, ValueError, KeyError):
        raise InputError(
            f"the graph attribute {RUNS!r} holds something that motifplug did not write; "
            "rename or delete it"
        ) from None
    require_known_format(version, f"the graph attribute {RUNS!r}")
    return runs


def encode_runs(runs: dict[str, Any]) -> str | None:
    return json.dumps({"format": FORMAT, "runs": runs}, allow_nan=False) if runs else None


class TaggingAdapter(ABC):
    """annotate, load, tags and clear. Everything is checked before the first write."""

    @abstractmethod
    def read_runs(self, graph: Any) -> object:
        """The value of `motif_runs`, or None."""

    @abstractmethod
    def has_node(self, graph: Any, key: Hashable) -> bool: ...

    @abstractmethod
    def has_edge(self, graph: Any, source: Hashable, target: Hashable) -> bool: ...

    @abstractmethod
    def write(
        self,
        graph: Any,
        runs: str | None,
        tag: str,
        nodes: set[Hashable],
        edges: set[tuple[Hashable, Hashable]],
    ) -> None:
        """Set or remove `motif_runs`, and put `tag` on these nodes and edges and no others."""

    def annotate(self, graph: Any, result: Result, tag: str, mark: bool) -> None:
        runs = decode_runs(self.read_runs(graph))
        nodes = {key for witness in result.witnesses for key in witness.nodes}
        for key in nodes:
            if not self.has_node(graph, key):
                raise InputError(f"the graph has no node {key!r}, so nothing was written")
        edges = {self._as_stored(graph, *edge) for w in result.witnesses for edge in w.edges}
        text = encode_runs(runs | {tag: result.to_dict()})
        self.write(graph, text, tag, nodes if mark else set(), edges if mark else set())

    def load(self, graph: Any, tag: str) -> Result:
        runs = decode_runs(self.read_runs(graph))
        if tag not in runs:
            raise InputError(f"the graph has no tag {tag!r}{suggest(tag, runs)}")
        return Result.from_dict(runs[tag])

    def tags(self, graph: Any) -> list[str]:
        return sorted(decode_runs(self.read_runs(graph)))

    def clear(self, graph: Any, tag: str) -> None:
        runs = decode_runs(self.read_runs(graph))
        runs.pop(tag, None)
        self.write(graph, encode_runs(runs), tag, set(), set())

    def _as_stored(self, graph: Any, u: Hashable, v: Hashable) -> tuple[Hashable, Hashable]:
        """A query that ignores direction may name an arc from its head."""
        for edge in ((u, v), (v, u)):
            if self.has_edge(graph, *edge):
                return edge
        raise InputError(f"the graph has no edge {u!r} - {v!r}, so nothing was written")


def require_text_tags(values: Any) -> None:
    """Refuse to overwrite an attribute of the user's own that happens to have our name."""
    for value in values:
        if not (value is None or isinstance(value, str) or value != value):
            raise InputError(
                f"the attribute {TAGS!r} holds {value!r}, which motifplug did not write; "
                "rename or delete it"
            )
