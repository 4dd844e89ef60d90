from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._motifs.instance import Instance, Nodes
from motifplug._native.runtime.control import Control

# Node sets, each with how many of its nodes an occurrence may hold.
_Caps: TypeAlias = Iterable[tuple[Sequence[int], int]]

class OutOfSteps(Exception): ...

def relevant_nodes(
    instance: Instance, excluded: Iterable[int], control: Control
) -> NDArray[np.int32]: ...
def trim(instance: Instance, nodes: Iterable[int], control: Control) -> Nodes: ...
def extend(
    instance: Instance, nodes: Iterable[int], excluded: Iterable[int], control: Control
) -> tuple[int, ...]: ...
def count_filled(instance: Instance, nodes: Iterable[int]) -> int: ...
def describe(
    instance: Instance, nodes: Nodes, control: Control
) -> tuple[list[tuple[int, int]], list[int], float]: ...

class Search:
    def __init__(
        self,
        instance: Instance,
        seed: int,
        control: Control,
        size: int = 0,
        extension_gaps: int = -1,
        caps: _Caps = (),
    ) -> None: ...
    def add_caps(self, caps: _Caps) -> None: ...
    def next(self, steps: int) -> Nodes | None: ...
    def next_cheaper(self, bound: float, steps: int) -> Nodes | None: ...
    def cover(self, covered: NDArray[np.uint8], steps: int) -> None: ...

class LightestSearch:
    def __init__(self, instance: Instance, control: Control, caps: _Caps = ()) -> None: ...
    def next(self, bound: float, steps: int) -> Nodes | None: ...
