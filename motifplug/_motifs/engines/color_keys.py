"""What the color-coding DP is asked: the layout of its keys, and the bound that it prunes by."""

from dataclasses import dataclass, replace

import numpy as np

from motifplug._motifs.instance import Instance
from motifplug._motifs.slot_classes import SlotClasses

WORD_BITS = 64


class KeyLayout:
    """A key is two words: single bits, and counters.

    A counter lies under a guard bit, and `bias` lifts it so that the guard is set just when the
    count passes its capacity. So one addition tests every counter at once.
    """

    def __init__(self, instance: Instance, classes: SlotClasses) -> None:
        self.bits_used = self.counter_bits_used = self.bias = self.guards = 0
        one_filled = self._counter(instance.fill)
        self.filled_mask = self.guards - 1
        self.gap_count = self._counter(instance.gaps) if instance.gaps else 0
        self.required_bits = [self._bit() for _ in instance.required]
        capacities = classes.capacities.tolist()
        self.class_bits = [self._bit() if 1 == size < instance.fill else 0 for size in capacities]
        self.class_counts = [
            one_filled + (self._counter(size) if 1 < size < instance.fill else 0)
            for size in capacities
        ]

    @property
    def fits(self) -> bool:
        return max(self.bits_used, self.counter_bits_used) <= WORD_BITS

    def _bit(self) -> int:
        self.bits_used += 1
        return 1 << (self.bits_used - 1)

    def _counter(self, capacity: int) -> int:
        unit, width = 1 << self.counter_bits_used, capacity.bit_length()
        self.bias += (2**width - 1 - capacity) * unit
        self.guards += 2**width * unit
        self.counter_bits_used += width + 1
        return unit


@dataclass(frozen=True, eq=False)
class KeyedInstance:
    """Everything that all trials share."""

    instance: Instance
    weighted: bool
    classes: SlotClasses
    keys: KeyLayout
    floors: list[float]
    """By class: the least that filling one of its slots adds to the weight of a tree."""
    total_floor: float

    @staticmethod
    def of(instance: Instance, *, weighted: bool) -> "KeyedInstance":
        room = max(0, instance.node_count - instance.fill)
        classes = SlotClasses.of(instance, priced=weighted)
        instance = replace(instance, gaps=min(instance.gaps, room), role_costs=None)
        floors, total = _floors(instance, classes) if weighted else ([0.0] * classes.count, 0.0)
        keys = KeyLayout(instance, classes)
        return KeyedInstance(instance, weighted, classes, keys, floors, total)


def _floors(instance: Instance, classes: SlotClasses) -> tuple[list[float], float]:
    """Each node that joins a tree pays for its role, and at least for its lightest edge.

    Floors are capped at the dearest of the `fill` cheapest slots, so that the total less the
    floors of any slots filled still bounds the cost of filling the rest.
    """
    graph, lightest_edge = instance.graph, np.zeros(instance.node_count)
    if graph.weights is not None and graph.arc_count:
        linked = graph.degrees() > 0
        lightest_edge[linked] = np.minimum.reduceat(graph.weights, graph.offsets[:-1][linked])
    floors = np.full(classes.count, np.inf)
    np.minimum.at(floors, classes.options, classes.costs + lightest_edge[classes.owners()])
    cheapest = np.sort(np.repeat(floors, classes.capacities))[: instance.fill]
    return np.minimum(floors, cheapest.max(initial=0)).tolist(), float(cheapest.sum())
