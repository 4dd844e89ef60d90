"""What a graph keeps of its reads while the database is unchanged.

Every pull first asks for the database's version, which takes under a millisecond. A read is kept
only if the version is the same after it as before. So all that is kept shows one state of the data,
and its element ids still name the same nodes.
"""

import contextlib
import os
import threading
from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from motifplug._base.limits import memory_limit
from motifplug._model.graph_data import GraphData
from motifplug._native.runtime.control import Control
from motifplug.adapters._neo4j.connection import POLL_SECONDS
from motifplug.adapters._protocol import PullRequest

Part = TypeVar("Part")

# So many nodes and relationships are read in seconds, which a second query is taken to be worth.
SMALL_GRAPH = 2_000_000
# A narrow read has the server look at every node, at about this share of the cost of sending it.
_SCAN_COST = 0.25
_BYTES_PER_NODE, _BYTES_PER_EDGE = 400, 48


class Pulled(NamedTuple):
    data: GraphData
    warnings: list[str]


@dataclass
class Parts:
    """The pieces from which pulls are put together: nodes, a column, the edges, a check passed."""

    known: dict[Hashable, Any] = field(default_factory=dict)
    # What the narrow reads so far have cost, in nodes and relationships. None before the first.
    spent: float | None = None
    # How many nodes and relationships the graph has at most, once a second query has asked.
    size: tuple[int, int] | None = None

    def once(self, name: Hashable, read: Callable[[], Part]) -> Part:
        if name not in self.known:
            self.known[name] = read()
        return self.known[name]  # type: ignore[no-any-return]

    def whole_graph_pays(self, measure: Callable[[], tuple[int, int]]) -> bool:
        """Never for the first query; for a large graph, once narrow reads have cost as much."""
        if self.spent is None:
            return False
        nodes, edges = self.size = self.size or measure()
        return _fits(_bytes(nodes, edges)) and nodes + edges <= max(SMALL_GRAPH, self.spent)


@dataclass(frozen=True)
class _State:
    version: Hashable = None
    parts: Parts = field(default_factory=Parts)
    pulls: dict[Hashable, Pulled] = field(default_factory=dict)
    size: int = 0

    def find(self, request: PullRequest) -> Pulled | None:
        whole = self.pulls.get(_name(request, whole=True))
        # Even a repeated query must once weigh up a whole read.
        return whole or (self.pulls.get(_name(request, whole=False)) if self.parts.size else None)

    def after(self, request: PullRequest, parts: Parts, pulled: Pulled, keep: bool) -> "_State":
        data = pulled.data
        if data.is_partial:
            scanned = _SCAN_COST * parts.size[0] if parts.size else 0
            parts.spent = (parts.spent or 0) + scanned + data.node_count + len(data.sources)
        size = _bytes(data.node_count, len(data.sources))
        new = {_name(request, whole=not data.is_partial): pulled} if keep else {}
        if _fits(self.size + size):
            return _State(self.version, parts, self.pulls | new, self.size + size * keep)
        emptied = replace(parts, known={})
        return _State(self.version, emptied, new, size) if _fits(size) else _State()


class Cache:
    def __init__(self) -> None:
        self._state = _State()
        self._locks: dict[int, threading.Lock] = {}

    def pull(
        self,
        request: PullRequest,
        version: Callable[[], Hashable],
        read: Callable[[Parts], tuple[Parts, Pulled]],
        *,
        keep: bool,
    ) -> Pulled:
        """`read` adds to a copy of the parts. Its answer is used again only with `keep`."""
        if (now := version()) is None:
            return read(Parts())[1]
        state = self._state
        if state.version == now and (pulled := state.find(request)):
            return pulled
        with self._turn(request.control) as waited:
            now = version() if waited else now
            if self._state.version != now:
                self._state = _State(now)
            state = self._state
            if pulled := state.find(request):
                return pulled
            parts, pulled = read(state.parts)
            if version() == now:
                self._state = state.after(request, parts, pulled, keep)
                return pulled
            self._state = _State()
        # A write came in between, so the old parts may not fit the new.
        return read(Parts())[1] if state.parts.known else pulled

    @contextlib.contextmanager
    def _turn(self, control: Control | None) -> Iterator[bool]:
        """One thread reads, and the others then find it done. Tells whether this one waited."""
        lock = self._locks.setdefault(os.getpid(), threading.Lock())  # a fork may copy it held
        waited = not lock.acquire(blocking=False)
        while waited and not lock.acquire(timeout=POLL_SECONDS):
            if control is not None:
                control.check()
        try:
            yield waited
        finally:
            lock.release()


def _name(request: PullRequest, *, whole: bool) -> Hashable:
    """A Via and the keys go by their text, since they need not hash."""
    narrowing = None if whole else (request.only_colors, repr(request.near))
    wanted = repr(request.color), request.weight, request.edge_color, request.display
    return wanted, request.color_required, request.is_kept, narrowing


def _bytes(nodes: int, edges: int) -> int:
    return _BYTES_PER_NODE * nodes + _BYTES_PER_EDGE * edges


def _fits(size: int) -> bool:
    """The other half is for the queries."""
    return size <= memory_limit() // 2
