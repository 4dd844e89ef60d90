"""The pruned DP over sets of terminals, for Steiner trees. It is in cysrc/steiner/subsets.pxi."""

from motifplug._base.errors import InputError
from motifplug._modules.engines.question import Question
from motifplug._native.steiner.steiner import MOST_TERMINALS, REQUIRED
from motifplug._runtime.engine import Engine, Estimate, Turn
from motifplug._runtime.run import Run

# Separators prune in sparse graphs. In others only few terminals keep the table small.
_SPARSE_DEGREE, _FEW_TERMINALS = 6, 16
_FAVOR = 4


class Subsets(Engine[Question, None]):
    name = "subsets"

    def __init__(self, question: Question, run: Run) -> None:
        super().__init__(question, run)
        if (question.scaled.prizes % REQUIRED).any() or question.scaled.tolls.any():
            raise InputError("the method 'subsets' takes no prizes or scores; use 'search'")
        if run.method == self.name and question.size > MOST_TERMINALS:
            raise InputError(
                f"the method 'subsets' takes up to {MOST_TERMINALS} terminals; use 'search'"
            )

    def estimate(self) -> Estimate:
        offsets, neighbors, terminals = self.question.solver.remains()
        is_sparse = len(neighbors) <= _SPARSE_DEGREE * len(offsets)
        suits = terminals <= (MOST_TERMINALS if is_sparse else _FEW_TERMINALS)
        return self.question.estimate(_FAVOR if suits else 0)

    def advance(self, steps: int) -> Turn[None]:
        return self.question.work(self.question.solver.tabulate_for, steps)
