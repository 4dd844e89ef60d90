from motifplug._motifs.instance import Instance
from motifplug._motifs.slot_classes import SlotClasses
from motifplug._native.runtime.control import Control

def search(
    instance: Instance, classes: SlotClasses, steps: int, control: Control
) -> tuple[bool, list[int]]: ...
