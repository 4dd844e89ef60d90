"""One call, as its thread sees it. Python.java describes the messages."""

import contextvars
import json
import queue
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from motifplug._model.coloring import plain
from motifplug._native.runtime.control import Control


class Closed(Exception):
    """The caller has gone: its transaction was terminated, timed out or failed."""


@dataclass
class Conversation:
    number: int
    # The database and the user.
    owner: tuple[str, str]
    write_line: Callable[[bytes], None]
    control: Control = field(default_factory=Control)
    inbox: queue.SimpleQueue[dict[str, Any]] = field(default_factory=queue.SimpleQueue)
    warnings: list[str] = field(default_factory=list)

    def send(self, kind: str, body: object) -> None:
        message = {"call": self.number, "kind": kind, "body": body}
        self.write_line(json.dumps(message, default=plain).encode())

    def ask(self, kind: str, body: object) -> Iterator[Any]:
        """The parts of the server's reply, and last the body of its end."""
        if self.control.stopped:
            raise Closed
        self.send(kind, body)
        while True:
            message = self.inbox.get()
            if message["kind"] == "close":
                raise Closed
            yield message["body"]
            if message["kind"] == "end":
                return

    def statement(self, query: str, parameters: dict[str, Any]) -> tuple[list[str], list[Any]]:
        """Run Cypher in the caller's transaction. A failure ends the call in the server."""
        *parts, (columns, last) = self.ask("statement", {"query": query, "parameters": parameters})
        return columns, [row for part in (*parts, last) for row in part]


# A projection outlives the call that made it, and reads through whichever call uses it.
CURRENT: contextvars.ContextVar[Conversation] = contextvars.ContextVar("conversation")
