"""What `explain` returns: the plan of a query, without running it."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import Any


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
