"""Matches a pattern: a glance, filtering of the host, and then the planner."""

from collections.abc import Iterator

from motifplug._runtime.run import Run
from motifplug._subgraphs.engines import PLANNER
from motifplug._subgraphs.engines.question import Question
from motifplug._subgraphs.matchings import lacks_disjoint_edges, place_disjoint_edges


def mappings(question: Question, run: Run) -> Iterator[list[int]]:
    """Batches of the mappings that `question.seen` tells apart; for COUNT, none."""
    is_free = run.method == "auto" and question.given_order is None
    # Most patterns fall in less time than a pass over the host takes, but a large one may not.
    shortcuts = [PLANNER.glance] * PLANNER.searches(run) + [place_disjoint_edges] * is_free
    if question.size**2 > question.instance.host.arc_count:
        shortcuts.reverse()
    for shortcut in shortcuts:
        if (yield from shortcut(question, run)):
            return
    if question.filter() and not (is_free and _cannot_fit(question, run)):
        yield from PLANNER.solve(question, run)


def _cannot_fit(question: Question, run: Run) -> bool:
    """Two plain reasons, each of which a search would take exponential time to learn."""
    pattern, host = question.instance.pattern, question.graph
    lacks_odd_cycle = not pattern.is_bipartite() and host.is_bipartite()
    return lacks_odd_cycle or lacks_disjoint_edges(pattern, host, run)


def count(question: Question, run: Run) -> int:
    for _ in mappings(question, run):
        pass
    return question.total
