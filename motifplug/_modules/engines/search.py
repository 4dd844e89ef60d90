"""Branch and bound on dual ascent, for every module problem. The loops are in cysrc/steiner."""

from motifplug._modules.engines.question import Question
from motifplug._runtime.engine import Engine, Estimate, Turn


class Search(Engine[Question, None]):
    name = "search"

    def estimate(self) -> Estimate:
        return self.question.estimate()

    def advance(self, steps: int) -> Turn[None]:
        return self.question.work(self.question.solver.search_for, steps)
