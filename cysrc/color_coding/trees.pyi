from motifplug._native.runtime.control import Control
from motifplug._trees.problem import Flags, TreeProblem

def color_coding(
    problem: TreeProblem, root: int, colorings: Flags, hits: Flags, control: Control
) -> None: ...
