"""Which colors each node (or edge) has."""

import functools
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arguments import refuse_frame
from motifplug._base.arrays import Mask, Nodes, Offsets, offsets_of, take_rows
from motifplug._base.errors import InputError


def plain(value: Any) -> Any:
    """A NumPy scalar, or a date or time of Neo4j's driver, as the Python value that it equals."""
    if isinstance(value, np.generic):
        return value.item()
    is_exact = hasattr(value, "to_native") and not getattr(value, "nanosecond", 0) % 1000
    return value.to_native() if is_exact else value


def is_neo4j_tuple(value: object) -> bool:
    """The driver's points and durations are tuples, but each is one value."""
    return isinstance(value, tuple) and type(value).__module__.startswith("neo4j.")


def is_missing(value: object) -> bool:
    """None, NaN, and pandas' NA and NaT."""
    if isinstance(value, float | np.floating):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def colors_in(value: object) -> tuple[Hashable, ...]:
    """The distinct colors that an attribute value stands for, in an order that never varies."""
    members: Iterable[object]
    if isinstance(value, set | frozenset):
        members = sorted(map(plain, value), key=repr)
    elif isinstance(value, np.ndarray):
        members = value.ravel().tolist()
    else:
        members = (
            value if isinstance(value, list | tuple) and not is_neo4j_tuple(value) else [value]
        )
    try:
        return tuple(dict.fromkeys(plain(color) for color in members if not is_missing(color)))
    except TypeError:
        raise InputError(
            f"{value!r} cannot be a color; use text or numbers, or a list of them"
        ) from None


def color_mapping(name: str, value: Any) -> Any:
    """A Series as a mapping, in which a key of several rows has all their colors."""
    refuse_frame(name, value)
    if not hasattr(value, "to_dict"):
        return value
    if len(mapping := value.to_dict()) < len(value):
        mapping = {}
        for key, colors in value.items():
            mapping.setdefault(key, []).extend(colors_in(colors))
    return mapping


@dataclass(frozen=True, eq=False)
class Coloring:
    """Item i has the colors palette[c] for c in ids[offsets[i]:offsets[i + 1]]."""

    palette: Sequence[Hashable]
    offsets: Offsets
    ids: Nodes

    @staticmethod
    def from_values(values: Sequence[Any] | NDArray[Any]) -> "Coloring":
        """One attribute value per item: a color, several, or a missing value."""
        if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "iu":
            palette, ids = np.unique(values, return_inverse=True)
            return Coloring(palette.tolist(), np.arange(len(values) + 1), ids.astype(np.int32))
        try:
            distinct = {value: code for code, value in enumerate(dict.fromkeys(values))}
            codes = np.fromiter(map(distinct.__getitem__, values), np.int32, len(values))
        except (TypeError, KeyError):  # lists and sets do not hash; a fresh NaN is never found
            return Coloring._from_each(values)
        return Coloring._from_each(distinct).take(codes)

    @staticmethod
    def from_pairs(
        count: int,
        items: NDArray[np.integer],
        ids: NDArray[np.integer],
        palette: Sequence[Hashable],
    ) -> "Coloring":
        """Item items[i] has the color palette[ids[i]]. Pairs may repeat, in any order."""
        width = max(len(palette), 1)
        owners, colors = np.divmod(np.unique(items.astype(np.int64) * width + ids), width)
        lengths = np.bincount(owners, minlength=count)
        return Coloring(palette, offsets_of(lengths), colors.astype(np.int32))

    @staticmethod
    def _from_each(values: Iterable[object]) -> "Coloring":
        id_of: dict[Hashable, int] = {}
        ids: list[int] = []
        offsets = [0]
        for value in values:
            ids += [id_of.setdefault(color, len(id_of)) for color in colors_in(value)]
            offsets.append(len(ids))
        return Coloring(list(id_of), np.array(offsets, np.int64), np.array(ids, np.int32))

    def take(self, items: NDArray[np.integer]) -> "Coloring":
        """The coloring whose item i is this one's items[i]."""
        offsets, entries = take_rows(self.offsets, items)
        return Coloring(self.palette, offsets, self.ids[entries])

    def colors_of(self, item: int) -> list[Hashable]:
        ids = self.ids[self.offsets[item] : self.offsets[item + 1]]
        return [self.palette[color] for color in ids.tolist()]

    def items_with(self, color: Hashable) -> Nodes:
        """In ascending order; empty for an unknown color."""
        starts, items = self._items_by_color
        if (color_id := self.id_of.get(color)) is None:
            return items[:0]
        return items[starts[color_id] : starts[color_id + 1]]

    def is_colored(self) -> Mask:
        return np.diff(self.offsets) > 0

    @functools.cached_property
    def id_of(self) -> dict[Hashable, int]:
        return {color: color_id for color_id, color in enumerate(self.palette)}

    @functools.cached_property
    def _items_by_color(self) -> tuple[Offsets, Nodes]:
        owners = np.repeat(np.arange(len(self.offsets) - 1, dtype=np.int32), np.diff(self.offsets))
        # NumPy sorts 16-bit keys by radix, several times as fast.
        ids = self.ids.astype(np.uint16) if len(self.palette) <= 2**16 else self.ids
        starts = offsets_of(np.bincount(self.ids, minlength=len(self.palette)))
        return starts, owners[np.argsort(ids, kind="stable")]
