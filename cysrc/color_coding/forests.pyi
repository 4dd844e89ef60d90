from motifplug._motifs.instance import Instance
from motifplug._motifs.slot_classes import SlotClasses
from motifplug._native.runtime.control import Control

def tabulate(
    instance: Instance,
    classes: SlotClasses,
    labels: int,
    weighted: bool,
    memory_limit: float,
    control: Control,
) -> list[int]: ...
