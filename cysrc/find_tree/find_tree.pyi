from collections.abc import Sequence

from motifplug._native.runtime.control import Control
from motifplug._trees.engines.splitting import Call
from motifplug._trees.problem import Flags, TreeProblem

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
