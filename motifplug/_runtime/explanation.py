"""What `explain` returns, and how it learns the plan: from a rehearsal of the query itself."""

from __future__ import annotations

import math
from collections.abc import Generator
from contextvars import ContextVar
from dataclasses import asdict, dataclass
from typing import Any, NamedTuple, NoReturn, TypeVar

Answer = TypeVar("Answer")

# A rehearsal ends after so many answers and questions, however easily they came.
_MOST_EVENTS = 256


@dataclass(frozen=True)
class Explanation:
    """How a query would be answered. Print it to read it.

    Attributes
    ----------
    query
        The name of the call.
    method
        The engine that would run, or ``"reductions"`` if none is needed.
    nodes, edges
        The size of the graph.
    nodes_left, edges_left
        What the reductions leave of it.
    seconds
        A rough worst case on one thread, or ``None`` if the engine's time cannot be predicted.
    memory
        The bytes that the engine would need, beyond the graph.
    notes
        Sentences on anything else, such as the engines that were passed over and why.
    """

    query: str
    method: str
    nodes: int
    edges: int
    nodes_left: int
    edges_left: int
    seconds: float | None
    memory: int
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """Return the fields, ready for JSON."""
        known = self.seconds is not None and math.isfinite(self.seconds)
        return asdict(self) | {"seconds": self.seconds if known else None, "notes": [*self.notes]}

    def __str__(self) -> str:
        rows = [
            ("query", self.query),
            ("graph", f"{self.nodes:,} nodes, {self.edges:,} edges"),
            ("reduced to", f"{self.nodes_left:,} nodes, {self.edges_left:,} edges"),
            ("method", self.method),
            ("time", describe_seconds(self.seconds)),
            ("memory", f"about {self.memory / 1e6:,.1f} MB"),
            *(("note", note) for note in self.notes),
        ]
        return "\n".join(f"{label:<12}{text}" for label, text in rows)


class Step(NamedTuple):
    """The plan for one question: the fields of an Explanation, then the nodes sought."""

    method: str
    nodes_left: int
    edges_left: int
    seconds: float | None
    memory: int
    notes: tuple[str, ...]
    size: int = 0


class Rehearsed(Exception):
    """Ends a rehearsal where the real work would begin."""


class Rehearsal:
    """While one is set, a query reduces and plans as ever, but runs only short searches."""

    def __init__(self) -> None:
        self.nodes = self.edges = 0
        self.step = Step("reductions", 0, 0, 0.0, 0, ("the reductions alone settle it",), -1)
        self._events = 0

    def follow(
        self, turn: Generator[Answer, None, bool], step: Step
    ) -> Generator[Answer, None, bool]:
        """Pass a short search on, and keep `step` if that gets somewhere."""
        while True:
            try:
                answer = next(turn)
            except StopIteration as end:
                if end.value:
                    self._keep(step)
                return bool(end.value)
            self._keep(step)
            yield answer

    def end_at(self, step: Step) -> NoReturn:
        if self._events:
            note = "short searches answer the query's earlier questions; this is the next one"
            step = step._replace(notes=(*step.notes, note))
        self.step = step
        raise Rehearsed

    def _keep(self, step: Step) -> None:
        self.step = max(self.step, step, key=lambda each: each.size)
        self._events += 1
        if self._events > _MOST_EVENTS:
            notes = ("the time grows with the number of answers",)
            self.step = self.step._replace(seconds=None, notes=notes)
            raise Rehearsed


REHEARSAL: ContextVar[Rehearsal | None] = ContextVar("rehearsal", default=None)


def describe_seconds(seconds: float | None) -> str:
    """Put an estimated time into words."""
    if seconds is None or not math.isfinite(seconds):
        return "not predictable"
    for unit, length in (
        ("years", 31_557_600),
        ("days", 86_400),
        ("h", 3600),
        ("min", 60),
        ("s", 1),
    ):
        if seconds >= 2 * length:
            return f"up to about {seconds / length:.3g} {unit}"
    return f"up to about {max(1.0, seconds * 1000):.0f} ms"
