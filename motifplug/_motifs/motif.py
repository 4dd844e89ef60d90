"""A motif as the user wrote it, and which nodes may fill its slots."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from motifplug._base.arguments import graph_kind, is_labelled_numbers, refuse_frame, whole_number
from motifplug._base.errors import InputError, LimitError, closest, warn
from motifplug._model.coloring import Coloring, colors_in, is_missing, plain
from motifplug._motifs.instance import SlotBits, slot_words

MAX_SLOTS = 1024

MotifLike: TypeAlias = Iterable[Any] | Mapping[Any, int]
Slot: TypeAlias = tuple[Hashable, ...]


@dataclass(frozen=True)
class Motif:
    """The slots in order, each as the colors that it accepts."""

    slots: tuple[Slot, ...]

    @staticmethod
    def parse(motif: Any) -> Motif:
        """Read a list of slots, or a mapping from slot to count."""
        if graph_kind(motif):
            raise InputError(
                "a motif is a list of colors, wired in any way, so it cannot be a graph; to match "
                "a graph's edges use find_subgraph or count_subgraphs"
            )
        refuse_frame("a motif", motif)
        is_one = isinstance(motif, str | bytes) or getattr(motif, "ndim", 1) == 0
        if is_one or not isinstance(motif, Iterable):
            raise InputError(
                f"a motif is a list of colors or a mapping from color to count, not the "
                f"{'string' if isinstance(motif, str) else type(motif).__name__} {motif!r}; "
                f"for one slot write [{motif!r}]"
            )
        if is_labelled_numbers(motif) or isinstance(motif, Mapping):
            counts = [
                (entry, whole_number(f"the count of {entry!r}", count))
                for entry, count in motif.items()  # type: ignore[attr-defined]
            ]
        else:
            entries = sorted(motif, key=repr) if isinstance(motif, set | frozenset) else motif
            counts = [(entry, 1) for entry in entries]
        total = sum(count for _, count in counts)
        if total == 0:
            raise InputError("the motif is empty; give it at least one slot")
        if total > MAX_SLOTS:
            raise LimitError(f"the motif has {total:,} slots, and the limit is {MAX_SLOTS:,}")
        return Motif(tuple(slot for entry, count in counts for slot in [_slot(entry)] * count))

    def __len__(self) -> int:
        return len(self.slots)

    def as_written(self) -> list[object]:
        """The list that would parse to this motif."""
        return [slot[0] if len(slot) == 1 else set(slot) for slot in self.slots]

    def slots_by_color(self) -> dict[Hashable, list[int]]:
        accepting: dict[Hashable, list[int]] = {}
        for index, slot in enumerate(self.slots):
            for color in slot:
                accepting.setdefault(color, []).append(index)
        return accepting

    def slot_bits(self, coloring: Coloring) -> SlotBits:
        """For each node, the slots that it may fill."""
        words = slot_words(len(self))
        bits = np.zeros((len(coloring.offsets) - 1, words), np.uint64)
        for color, indices in self.slots_by_color().items():
            mask = sum(1 << index for index in indices).to_bytes(8 * words, "little")
            bits[coloring.items_with(color)] |= np.frombuffer(mask, "<u8")
        return bits

    def warn_of_unknown_colors(self, coloring: Coloring, is_partial: bool) -> None:
        """Of a graph that was pulled in part, the palette still has all colors."""
        unknown = [
            color
            for color in self.slots_by_color()
            if not (color in coloring.id_of if is_partial else len(coloring.items_with(color)))
        ]
        if not unknown:
            return
        known = [color for color in coloring.palette if color not in unknown]
        parts = [_with_closest(color, known) for color in unknown[:5]]
        more = f", or {len(unknown) - 5} more" if len(unknown) > 5 else ""
        warn(f"no node has the color {', or '.join(parts)}{more}{tuple_advice(unknown)}")


def tuple_advice(unknown: Iterable[Hashable]) -> str:
    """find_path reads a tuple as a choice of colors, so some users expect that here."""
    if any(isinstance(color, tuple) for color in unknown):
        return "; in a motif a tuple is one color, so for either of several write a set"
    return ""


def _with_closest(color: Hashable, known: list[Hashable]) -> str:
    if similar := closest(color, known):
        return f"{color!r} (closest known: {', '.join(map(repr, similar))})"
    examples = ", ".join(map(repr, known[:3]))
    return f"{color!r} (known colors include {examples})" if known else repr(color)


def _slot(entry: object) -> Slot:
    if isinstance(entry, set | frozenset):
        if colors := colors_in(entry):
            return colors
        raise InputError("a slot of the motif is an empty set, which no node can fill")
    if is_missing(entry):
        raise InputError(f"a slot of the motif is {entry!r}, which is not a color; see gaps=")
    try:
        hash(entry)
    except TypeError:
        raise InputError(
            f"{entry!r} cannot be a slot; write a color, or a set of colors that it accepts"
        ) from None
    return (plain(entry),)
