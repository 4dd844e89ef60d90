from motifplug._native.runtime.control import Control
from motifplug._trees.problem import Flags, TreeProblem

def sieve(
    problem: TreeProblem,
    root: int,
    kernel: int,
    seed: int,
    run: int,
    first: int,
    count: int,
    sums: Flags,
    control: Control,
) -> None: ...
