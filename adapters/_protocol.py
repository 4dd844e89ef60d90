"""What every adapter offers, and what it is asked to pull."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from motifplug._base.arrays import Mask
from motifplug._model.graph_data import GraphData
from motifplug._model.weights import WeightSpec
from motifplug._native.runtime.control import Control


@dataclass(frozen=True)
class Neighborhood:
    """The nodes within `radius` steps of the least of `keys`, and the other keys' nodes.

    The steps may pass at most `gaps` nodes that have none of `colors`; None means any color.
    """

    keys: tuple[Hashable, ...]
    radius: int
    colors: frozenset[Hashable] | None
    gaps: int


@dataclass(frozen=True)
class PullRequest:
    """The attributes that a query needs. None means that it needs none of that kind."""

    # An attribute's name or a mapping from key to color; for Neo4j also LABELS or a Via.
    # Adapters never see a mapping: motifplug.adapters._sources applies it to what they return.
    color: Any = None
    weight: WeightSpec | None = None
    edge_color: str | None = None
    # The attribute to show. None means "name", where there is one.
    display: str | None = None
    # If no node has the attribute `color` (or no edge `edge_color`): an error, or no colors?
    color_required: bool = True
    # If set, the adapter may leave out the nodes that have none of these colors.
    only_colors: frozenset[Hashable] | None = None
    # For a source that can keep a query waiting.
    control: Control | None = None
    # Whether `color` also names another graph's attribute, so that nameless colors may serve.
    color_is_shared: bool = False
    # Whether later queries get the answer in place of the source.
    is_kept: bool = False
    # If set, the adapter may leave out all other nodes.
    near: Neighborhood | None = None


class Condition(NamedTuple):
    """A callable on attributes, or Cypher. `name` says which argument it is."""

    name: str
    test: Callable[[Mapping[str, Any]], object] | str


class Sifter(Protocol):
    """Tells which of some nodes or edges of a pulled graph meet a condition in its source."""

    def nodes(self, condition: Condition, among: Mask) -> Mask: ...

    def edges(self, condition: Condition, among: Mask, colors: frozenset[Hashable]) -> Mask:
        """`among` have one of `colors`, if there are any. An edge may pass for a parallel one."""


class Adapter(Protocol):
    """Tags are checked before they get here. It is also a `Store`, of _storing/store.py."""

    def pull(self, graph: Any, request: PullRequest) -> GraphData: ...

    def sifter(
        self, graph: Any, pulled: GraphData, edge_color: str | None, control: Control
    ) -> Sifter: ...

    def tags(self, graph: Any) -> list[str]: ...

    def clear(self, graph: Any, tag: str) -> None: ...
