"""Matches a pattern: a glance, filtering of the host, and then the planner."""

from collections.abc import Iterator

from motifplug._runtime.run import Run
from motifplug._subgraphs.engines import PLANNER
from motifplug._subgraphs.engines.question import Question


def mappings(question: Question, run: Run) -> Iterator[list[int]]:
    """Batches of the mappings that `question.seen` tells apart; for COUNT, none."""
    # Most patterns fall in less time than filtering takes.
    if PLANNER.searches(run) and (yield from PLANNER.glance(question, run)):
        return
    if question.filter():
        yield from PLANNER.solve(question, run)


def count(question: Question, run: Run) -> int:
    for _ in mappings(question, run):
        pass
    return question.total
