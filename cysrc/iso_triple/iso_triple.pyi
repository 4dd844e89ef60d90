from motifplug._base.arrays import Nodes
from motifplug._native.runtime.control import Control
from motifplug._native.subgraph_search.problem import Problem

# Budgets are in steps. The engines return an Outcome, and mappings laid end to end.

class IsoTriple:
    def __init__(
        self, problem: Problem, control: Control, most_bytes: int, most_work: int
    ) -> None: ...
    def start(self, order: Nodes) -> None: ...
    def count(self, budget: int) -> int: ...
    def find(self, budget: int, batch: int, one_per_copy: bool) -> tuple[int, list[int]]: ...
    @property
    def total(self) -> int:
        """Only after `count` has finished."""

    @property
    def share_done(self) -> float: ...
    @property
    def states(self) -> int: ...
