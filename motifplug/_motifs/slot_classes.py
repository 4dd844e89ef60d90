"""Interchangeable slots, gathered so that an engine counts them instead of telling them apart."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import Floats, Offsets, offsets_of
from motifplug._motifs.instance import Instance


@dataclass(frozen=True, eq=False)
class SlotClasses:
    """Slots with the same candidates and costs form a class. Slots without any are left out.

    Node u may fill the classes ``options[offsets[u]:offsets[u + 1]]``, at the prices in `costs`.
    """

    capacities: NDArray[np.int32]
    offsets: Offsets
    options: NDArray[np.int32]
    costs: Floats

    @staticmethod
    def of(instance: Instance, *, priced: bool = False) -> "SlotClasses":
        prices = instance.role_costs if priced else None
        twins: Counter[tuple[bytes, bytes]] = Counter()
        for slot, nodes in _candidates_by_slot(instance):
            twins[nodes.tobytes(), b"" if prices is None else prices[nodes, slot].tobytes()] += 1
        members = [np.frombuffer(nodes, np.intp) for nodes, _ in twins]
        sizes = np.zeros(instance.node_count, np.int64)
        for nodes in members:
            sizes[nodes] += 1
        offsets = offsets_of(sizes)
        options, costs = np.empty(offsets[-1], np.int32), np.zeros(offsets[-1])
        ends = offsets[:-1].copy()
        for index, (nodes, (_, own_costs)) in enumerate(zip(members, twins, strict=True)):
            places = ends[nodes]
            options[places], ends[nodes] = index, places + 1
            if own_costs:
                costs[places] = np.frombuffer(own_costs)
        capacities = np.array([min(count, instance.fill) for count in twins.values()], np.int32)
        return SlotClasses(capacities, offsets, options, costs)

    @property
    def count(self) -> int:
        return len(self.capacities)

    @property
    def slot_count(self) -> int:
        return int(self.capacities.sum())

    def owners(self) -> NDArray[np.int32]:
        """The node that each entry of `options` belongs to."""
        sizes = np.diff(self.offsets)
        return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)

    def choices(self, most: int) -> float:
        """How many ways there are to fill up to `most` slots, counted by class."""
        ways = np.ones(1)
        for capacity in self.capacities:
            ways = np.minimum(np.convolve(ways, np.ones(capacity + 1))[: most + 1], 1e100)
        return float(ways.sum())


def _candidates_by_slot(instance: Instance) -> Iterator[tuple[int, NDArray[np.intp]]]:
    """For each slot that has any. A table of all nodes by all slots could take gigabytes."""
    for word, column in enumerate(instance.slots.T):
        nodes = np.flatnonzero(column)
        bits = column[nodes]
        used = int(np.bitwise_or.reduce(bits))
        for bit in range(used.bit_length()):
            if used >> bit & 1:
                yield 64 * word + bit, nodes[(bits & np.uint64(1 << bit)) != 0]
