from collections.abc import Sequence

from motifplug._native.control import Control
from motifplug._trees.problem import Flags, TreeProblem
from motifplug._trees.splitting import Call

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
def color_coding(
    problem: TreeProblem, root: int, colorings: Flags, hits: Flags, control: Control
) -> None: ...
def find_tree(
    problem: TreeProblem,
    calls: Sequence[Call],
    exact: bool,
    seed: int,
    first: int,
    count: int,
    hits: Flags,
    control: Control,
) -> None: ...
