from motifplug._native.runtime.control import Control
from motifplug._native.subgraph_search.problem import Problem

# Budgets are in steps. The engines return an Outcome, and mappings laid end to end.

class Search:
    def __init__(
        self, problem: Problem, control: Control, goal: int, share: int = 0, shares: int = 1
    ) -> None: ...
    def advance(self, budget: int, batch: int) -> tuple[int, list[int]]: ...
    @property
    def total(self) -> int: ...
    @property
    def share_done(self) -> float: ...
