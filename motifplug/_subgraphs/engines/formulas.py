"""Counts a small plain pattern from the sums of motifplug/_census, without visiting its copies."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError, LimitError
from motifplug._base.limits import require_memory
from motifplug._census.columns import Columns
from motifplug._census.costs import bytes_for_columns, estimate_columns
from motifplug._census.graphlets import MAX_SIZE, code_of
from motifplug._census.patterns import PatternCounts
from motifplug._census.sharing import Sharing
from motifplug._runtime.engine import Engine, Estimate, Turn
from motifplug._runtime.run import Run
from motifplug._subgraphs.engines.question import Goal, Question
from motifplug._subgraphs.relations import PLAIN

_ADVICE = "use method='search'"


class Formulas(Engine[Question, list[int]]):
    """The question is filtered, so that its graph has only nodes that the pattern accepts."""

    name = "formulas"

    def __init__(self, question: Question, run: Run) -> None:
        super().__init__(question, run)
        instance = question.instance
        if question.goal != Goal.COUNT:
            raise InputError(f"method='formulas' only counts; {_ADVICE}")
        if question.size > MAX_SIZE:
            raise LimitError(f"method='formulas' takes at most {MAX_SIZE} nodes; {_ADVICE}")
        first, *others = (kind.candidates for kind in instance.kinds)
        are_alike = all(np.array_equal(np.asarray(first), np.asarray(each)) for each in others)
        if instance.relations is not PLAIN or not are_alike:
            raise InputError(
                f"method='formulas' takes no direction, colors or conditions; {_ADVICE}"
            )
        if question.given_order is not None:
            raise InputError("method='formulas' uses no decomposition; leave it out")
        pattern = instance.pattern
        edges = zip(pattern.tails().tolist(), pattern.neighbors.tolist(), strict=True)
        self._code, self._graph = code_of(list(edges)), question.graph
        require_memory(bytes_for_columns(self._graph, question.size), "the formulas", _ADVICE)

    def estimate(self) -> Estimate:
        return estimate_columns(self._graph, self.question.size, self._total, self.run.control)

    def advance(self, steps: int) -> Turn[list[int]]:
        self.question.total = self._total(Columns(self._graph, Sharing.of(self.run)))
        yield from ()
        return True

    def per_node(self) -> NDArray[Any]:
        """For each node of the question's graph, the mappings that hold it."""
        counts = PatternCounts(Columns(self._graph, Sharing.of(self.run)))
        question = self.question
        return counts.per_node(question.size, self._code, induced=question.instance.induced)

    def _total(self, columns: Columns) -> int:
        size, induced = self.question.size, self.question.instance.induced
        return PatternCounts(columns).total(size, self._code, induced=induced)
