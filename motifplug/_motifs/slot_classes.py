"""Interchangeable slots, gathered so that an engine counts them instead of telling them apart."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from motifplug._core.arrays import Floats, Offsets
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
        table = instance.slot_table()
        costs = instance.role_costs if priced else None
        twins: dict[bytes, list[int]] = {}
        for slot, column in enumerate(np.ascontiguousarray(table.T)):
            if column.any():
                prices = b"" if costs is None else costs[column, slot].tobytes()
                twins.setdefault(column.tobytes() + prices, []).append(slot)
        leaders = np.array([slots[0] for slots in twins.values()], np.intp)
        nodes, options = np.nonzero(table[:, leaders])
        return SlotClasses(
            capacities=np.array([min(len(s), instance.fill) for s in twins.values()], np.int32),
            offsets=np.searchsorted(nodes, np.arange(instance.node_count + 1)).astype(np.int64),
            options=options.astype(np.int32),
            costs=np.zeros(len(nodes)) if costs is None else costs[nodes, leaders[options]],
        )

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
