from motifplug._motifs.engines.color_keys import KeyedInstance
from motifplug._motifs.engines.color_labels import Labeling
from motifplug._native.runtime.control import Control

def best_of_trials(
    question: KeyedInstance,
    labeling: Labeling,
    seed: int,
    numbers: range,
    bound: float,
    memory: tuple[int, int],
    control: Control,
) -> tuple[float, list[int], list[int]]:
    """The cost, fillers and gaps of the best tree below `bound`.

    `memory` is the limit in bytes, and the number of threads that share it.
    """
