from collections.abc import Hashable, Sequence

from motifplug._base.arrays import Nodes
from motifplug._model.result import Witness

# Several mappings are laid end to end.

class Seen:
    """Two mappings of `size` nodes are one if they give these pairs the same images.

    A head of -1 makes a pair a lone node. Unless `keeps_order`, the images count as a set.
    """

    def __init__(
        self, size: int, tails: Nodes, heads: Nodes, *, directed: bool, keeps_order: bool
    ) -> None: ...
    def __len__(self) -> int: ...
    @property
    def bytes(self) -> int: ...
    def fresh(self, mappings: list[int]) -> list[int]:
        """Those that are new, and now seen."""

    def number(self, mapping: Sequence[int]) -> int:
        """Mappings that are one have one number."""

class Namer:
    """Turns checked mappings of a pattern with these edges into witnesses."""

    def __init__(
        self, kind: type[Witness], keys: Sequence[Hashable], tails: Nodes, heads: Nodes
    ) -> None: ...
    def witnesses(
        self, mappings: Sequence[int], roles: tuple[Hashable, ...], cost: float | None
    ) -> list[Witness]:
        """With no roles, the one witness of the empty pattern."""
