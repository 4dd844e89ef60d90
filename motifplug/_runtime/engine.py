"""The one shape of every engine, in every family."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from typing import ClassVar, Protocol, TypeAlias, TypeVar

from motifplug._model.adjacency import Adjacency
from motifplug._runtime.run import Run

UNLIMITED = 2**62


class Question(Protocol):
    """What the planner reads of a family's reduced problem and its goal."""

    @property
    def graph(self) -> Adjacency:
        """What the reductions leave."""

    @property
    def size(self) -> int:
        """The nodes sought. Of a query's several questions, `explain` shows the largest."""

    @property
    def trial_steps(self) -> int:
        """How long the search may try before anything is estimated."""

    @property
    def directed(self) -> bool: ...

    @property
    def decisions(self) -> int:
        """How often an engine other than the search would have to run for the next answer."""


Q = TypeVar("Q", bound=Question)
A = TypeVar("A", covariant=True)
Answer = TypeVar("Answer")
Turn: TypeAlias = Generator[Answer, None, bool]
"""Yields answers, and returns whether the question is settled."""


@dataclass(frozen=True)
class Estimate:
    """What a question would take in the worst case, which is usually "absent"."""

    seconds: float = math.inf
    """Steps at a nominal speed, on one thread. "auto" chooses by it and a seed must fix the
    witnesses, so it depends on no CPU or clock. Infinite if it cannot be predicted."""
    memory: float = 0
    """Bytes, beyond the graph."""
    note: str = ""
    favor: int = 0
    """Asks for a race, with so many steps for each one of the search. It must be able to pause."""


class Engine(Protocol[Q, A]):
    """One algorithm at work on one question.

    The constructor refuses what it cannot take, with an InputError that says what to try instead:
    a named method raises it, and "auto" passes the engine over. Neither it nor `estimate` draws
    seeds or error from the run.
    """

    name: ClassVar[str]
    """The value of `method=` that selects it."""
    randomized: ClassVar[bool] = False
    """Whether it can only work with chance, and so never under ``error=0``."""
    takes_device: ClassVar[bool] = False
    """Whether it works on `run.device`. A family with no such engine refuses that option."""
    only_races: ClassVar[bool] = False
    """Whether it can never predict its time, so that "auto" asks it only if no other can."""
    delegates: ClassVar[bool] = False
    """Whether it only poses smaller questions, so that the engines that answer those decide."""

    question: Q
    run: Run
    share_done: float = 0.0

    def __init__(self, question: Q, run: Run) -> None:
        self.question, self.run = question, run

    def estimate(self) -> Estimate:
        """Predict the cost, in about linear time."""
        ...

    def advance(self, steps: int) -> Turn[A]:
        """Work on until the question is settled, or `steps` have passed without a new answer.

        An engine of predictable time is only ever given UNLIMITED. A LimitError gives up. For
        each answer that may be wrong it takes `run.error_share()` and calls `run.note_doubt()`.
        """
        ...
