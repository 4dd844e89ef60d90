import numpy as np
from numpy.typing import NDArray

from motifplug._motifs.instance import Instance
from motifplug._native.runtime.control import Control

def weight_floors(instance: Instance, bound: float, control: Control) -> NDArray[np.float64]: ...
