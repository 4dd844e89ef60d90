"""What an adapter offers for storing answers, beside what `Adapter` names."""

from collections.abc import Collection, Hashable
from typing import Any, Protocol, cast

from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, adapter_for
from motifplug.adapters._storing.claims import Evidence
from motifplug.adapters._storing.entries import Document, Entry


class Store(Protocol):
    def evidence(self, graph: Any, keys: Collection[Hashable], request: PullRequest) -> Evidence:
        """What the graph now says of these nodes. No missing or bad value is an error."""

    def nodes_named(self, graph: Any, keys: Collection[Hashable]) -> Collection[Hashable]:
        """Those of the keys that name a node."""

    def annotate(self, graph: Any, entry: Entry, tag: str) -> None: ...

    def load(self, graph: Any, tag: str) -> Document:
        """An unknown tag is an InputError."""


def store_for(graph: GraphLike) -> Store:
    return cast(Store, adapter_for(graph))
