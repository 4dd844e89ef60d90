from motifplug._base.arrays import Nodes
from motifplug._native.runtime.control import Control
from motifplug._native.subgraph_search.problem import Problem

class Propagation:
    def __init__(self, problem: Problem, nodes: Nodes, control: Control, lists_all: bool) -> None:
        """`nodes` are the usable ones of the host, at least one, by falling degree. Unless it
        `lists_all`, the search gives at least one mapping for each copy."""

    def advance(self, budget: int, batch: int) -> tuple[int, list[int]]:
        """An Outcome, and up to `batch` mappings laid end to end. The first call also sets up."""
