"""Applies `limit` and `max_overlap` to a stream of witnesses."""

from collections import Counter, defaultdict
from collections.abc import Collection, Hashable

from motifplug._base.errors import LimitError
from motifplug._base.limits import MAX_LISTED_NODES
from motifplug._model.result import Witness

_FEW_WITNESSES = 16


class Selection:
    """Offer it node sets, best first, until it is full."""

    def __init__(self, limit: int | None, max_overlap: float | None) -> None:
        self.count = 0
        self._limit = limit
        self._max_overlap = max_overlap
        self._listed_nodes = 0
        self._holders: defaultdict[Hashable, list[int]] = defaultdict(list)

    @property
    def full(self) -> bool:
        return self.count == self._limit

    @property
    def limits_overlap(self) -> bool:
        return self._max_overlap is not None and self._max_overlap < 1

    def next_batch(self) -> int:
        """How many of the best that keep clear of all earlier witnesses to seek in one search.

        Some will overlap each other, but one search for each witness would be quadratic.
        """
        are_few = self._limit is not None and self._limit <= _FEW_WITNESSES
        return 1 if are_few else 1 + 4 * self.count

    def most_shared(self, size: int) -> int:
        """How many nodes a witness of this size may have in common with an earlier one."""
        return size if self._max_overlap is None else int(self._max_overlap * size + 1e-9)

    def accept(self, nodes: Collection[Hashable]) -> bool:
        """Take this witness, unless it overlaps an earlier one too much."""
        if self._max_overlap is not None:
            shared = Counter(rank for node in nodes for rank in self._holders.get(node, ()))
            if max(shared.values(), default=0) > self.most_shared(len(nodes)):
                return False
            for node in nodes:
                self._holders[node].append(self.count)
        self._add(1, len(nodes))
        return True

    def take(self, witnesses: list[Witness]) -> list[Witness]:
        """Those that it accepts of some witnesses of one size, at least one, until it is full."""
        if self._max_overlap is not None:
            return [
                witness for witness in witnesses if not self.full and self.accept(witness.nodes)
            ]
        return witnesses[: self.admit(len(witnesses), len(witnesses[0].nodes))]

    def admit(self, count: int, size: int) -> int:
        """Take as many as the limit allows of `count` witnesses, whatever their overlap."""
        taken = count if self._limit is None else min(count, self._limit - self.count)
        self._add(taken, taken * size)
        return taken

    def _add(self, witnesses: int, nodes: int) -> None:
        self.count += witnesses
        self._listed_nodes += nodes
        if self._limit is None and self._listed_nodes > MAX_LISTED_NODES and self.count > 1:
            raise too_many_witnesses(self.count)


class TooManyWitnesses(LimitError):
    """`limit=None` met more than a list may hold."""


def too_many_witnesses(count: int) -> LimitError:
    return TooManyWitnesses(
        f"there are at least {count:,} witnesses, too many to list; give a limit, or count them "
        "with count_motif or count_subgraphs"
    )
