"""The one question that every motif query reduces to, as integer arrays."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from motifplug._model.adjacency import Adjacency

Nodes = tuple[int, ...]
"""A node set, as ascending indices."""

SlotBits = NDArray[np.uint64]
"""Shape (nodes, words): bit ``s % 64`` of word ``s // 64`` says that the node may fill slot s."""


def slot_words(slot_count: int) -> int:
    """Return how many 64-bit words hold one bit per slot."""
    return max(1, -(-slot_count // 64))


def pack_slots(table: NDArray[np.bool_]) -> SlotBits:
    """Turn a (nodes, slots) table of who may fill what into bit sets."""
    nodes, slot_count = table.shape
    packed = np.zeros((nodes, 8 * slot_words(slot_count)), dtype=np.uint8)
    packed[:, : -(-slot_count // 8)] = np.packbits(table, axis=1, bitorder="little")
    return packed.view("<u8").astype(np.uint64, copy=False)


def unpack_slots(slots: SlotBits, slot_count: int) -> NDArray[np.bool_]:
    """Turn bit sets into a (nodes, slots) table of who may fill what."""
    octets = np.ascontiguousarray(slots, dtype="<u8").view(np.uint8)
    return np.unpackbits(octets, axis=1, count=slot_count, bitorder="little").view(np.bool_)


@dataclass(frozen=True, eq=False)
class Instance:
    """A graph, the slots that each node may fill, and what counts as an occurrence.

    An **occurrence** is a set S of nodes such that

    - ``fill`` distinct nodes of S can be matched to ``fill`` distinct slots;
    - S has at most ``fill + gaps`` nodes. Any node may be one of the unmatched ones, the gaps;
    - S contains ``required``. A required node may fill a slot or be a gap;
    - S induces at most ``components`` connected components.

    Its **weight** is that of its lightest spanning tree under ``graph.weights`` (0 for each edge
    if there are none), plus the least sum of ``role_costs`` over matchings of ``fill`` nodes.

    Engines may rely on this: ``1 <= fill <= slot_count``; weights and role costs are finite and
    not negative; ``components > 1`` comes only with no gaps and is never asked for a weight.
    """

    graph: Adjacency
    """Undirected, with no loops and no parallel edges."""
    slots: SlotBits
    slot_count: int
    fill: int
    gaps: int = 0
    required: Nodes = ()
    components: int = 1
    role_costs: NDArray[np.float64] | None = field(default=None, repr=False)
    """Shape (nodes, slots): what it costs for that node to fill that slot."""

    @property
    def node_count(self) -> int:
        return len(self.slots)

    @property
    def max_size(self) -> int:
        """The most nodes that an occurrence may have."""
        return self.fill + self.gaps

    def asking(self, *, fill: int | None = None, gaps: int | None = None) -> Instance:
        """Return the same graph and slots with another number of slots to fill, or of gaps."""
        fill, gaps = self.fill if fill is None else fill, self.gaps if gaps is None else gaps
        unchanged = (fill, gaps) == (self.fill, self.gaps)
        return self if unchanged else replace(self, fill=fill, gaps=gaps)

    def is_same_question(self, other: Instance) -> bool:
        """Return whether all fields agree, where arrays must be the very same ones."""
        return all(
            own is theirs or (isinstance(own, int | tuple) and own == theirs)
            for own, theirs in zip(vars(self).values(), vars(other).values(), strict=True)
        )

    def slot_table(self) -> NDArray[np.bool_]:
        """Return the (nodes, slots) table of who may fill what."""
        return unpack_slots(self.slots, self.slot_count)

    def candidates(self) -> NDArray[np.bool_]:
        """Return the mask of the nodes that may fill some slot."""
        return np.asarray(self.slots.any(axis=1))

    def induced(self, kept: NDArray[np.int32]) -> Instance:
        """Restrict to the ascending nodes ``kept``, which hold all required ones.

        Node i of the result is ``kept[i]``. Nothing is copied if every node is kept.
        """
        if len(kept) == self.node_count:
            return self
        return replace(
            self,
            graph=self.graph.induced(kept),
            slots=self.slots[kept],
            required=tuple(np.searchsorted(kept, self.required).tolist()),
            role_costs=None if self.role_costs is None else self.role_costs[kept],
        )
