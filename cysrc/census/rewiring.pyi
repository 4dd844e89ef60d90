import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Nodes, Offsets
from motifplug._native.runtime.control import Control

def rewire(
    ends: Nodes,
    groups: Nodes,
    first_of_group: Offsets,
    is_symmetric: NDArray[np.uint8],
    seed: int,
    sample: int,
    control: Control,
) -> None: ...
def shuffle(items: Nodes, seed: int, stream: int) -> None: ...
