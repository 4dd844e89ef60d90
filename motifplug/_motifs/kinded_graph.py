"""A graph and a motif, in the form that the native counts read."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import LimitError
from motifplug._model.adjacency import Adjacency
from motifplug._motifs.instance import Instance
from motifplug._motifs.slot_classes import SlotClasses
from motifplug._native.counting.counting import MAX_SLOTS

SECONDS_PER_STEP = 2e-9
# Less work than this is not worth sharing out.
STEPS_PER_TASK = 5_000_000

Totals: TypeAlias = list[list[int]]
"""The answer to a Count: one row, or one for each of its nodes."""


@dataclass(frozen=True, eq=False)
class KindedGraph:
    """Nodes that may fill the same classes of slots are of one kind. Kind 0 may fill none."""

    graph: Adjacency
    capacities: list[int]
    """By class: how many slots it has."""
    kind_bits: list[int]
    """By kind: one bit for each of its classes."""
    kinds: NDArray[np.int32]

    @staticmethod
    def of(instance: Instance) -> "KindedGraph | None":
        """None if some slot has no candidate, so that every count is 0."""
        classes = SlotClasses.of(instance)
        if classes.slot_count < instance.slot_count:
            return None
        if instance.slot_count > MAX_SLOTS:
            raise LimitError(
                f"counting takes motifs of at most {MAX_SLOTS} slots, and this one has "
                f"{instance.slot_count}; find_motif with limit=None lists its occurrences"
            )
        # The extra last entry makes sure that there is a kind 0.
        bits = np.zeros(instance.node_count + 1, np.uint64)
        np.bitwise_or.at(bits, classes.owners(), np.uint64(1) << classes.options.astype(np.uint64))
        kind_bits, kinds = np.unique(bits, return_inverse=True)
        capacities = classes.capacities.tolist()
        return KindedGraph(
            instance.graph, capacities, kind_bits.tolist(), kinds[:-1].astype(np.int32)
        )

    @property
    def size(self) -> int:
        return sum(self.capacities)

    @property
    def is_colorful(self) -> bool:
        """Whether no two slots share a candidate."""
        return self.size == len(self.capacities) and max(map(int.bit_count, self.kind_bits)) == 1


@dataclass(frozen=True, eq=False)
class Count:
    """The question: the trees modulo each prime, or with no primes the sets."""

    kinded: KindedGraph
    primes: list[int]
    nodes: list[int] | None = None
    """If given: for each, just the occurrences that hold it."""
    trial_steps: int = STEPS_PER_TASK
    directed: bool = False
    decisions: int = 1

    @property
    def graph(self) -> Adjacency:
        return self.kinded.graph

    @property
    def size(self) -> int:
        return self.kinded.size
