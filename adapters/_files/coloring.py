"""Give a network's nodes the colors that a file of annotations holds for them."""

from __future__ import annotations

import unicodedata
from collections import ChainMap
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import offsets_of, take_rows
from motifplug._base.errors import warn
from motifplug._model.coloring import Coloring

from .color_cells import split_cells
from .color_tables import Annotations, Coded, Reading
from .columns import Columns, Values, as_text, listing
from .network import Network

_FEW = 0.1
"""Names match too rarely if under this share of the smaller side finds a partner."""

_NAME_ATTRIBUTES = ("name", "shared name", "label")


class _Match(NamedTuple):
    """The rows of a reading that name nodes: row rows[i] names the node nodes[i]."""

    reading: Reading
    rows: NDArray[np.integer]
    nodes: NDArray[np.integer]
    node_count: int


def apply_annotations(
    network: Network, annotations: Annotations, separator: str | None
) -> tuple[Coloring, Mapping[str, Values]]:
    """The nodes' colors, and their columns by which a query may color them instead."""
    keys = network.edges.names
    match = _best_match(network, annotations)
    _warn_if_few(match, annotations.source, network.source, keys)
    coloring = _coloring(len(keys), match, match.reading.colors)
    if match.node_count and not coloring.palette:
        warn(f"{annotations.source} gives no node a color: their cells are empty")
    _warn_of_spellings(coloring.palette, annotations.source)
    attributes = AttributeColumns(network.nodes, separator)
    if not annotations.others and not attributes:
        return coloring, attributes
    columns = _NodeColumns(annotations.column, coloring, annotations.others, match, separator)
    return coloring, ChainMap(columns, attributes)  # type: ignore[arg-type]


def apply_mapping(network: Network, colors: Mapping[Any, Any]) -> Coloring:
    rows = np.arange(len(colors))
    nodes = Coded(rows, [[key] for key in colors])
    values = Coded(rows, split_cells(list(colors.values()), "", None))
    annotations = Annotations("the color mapping", [lambda: Reading(nodes, values)])
    return apply_annotations(network, annotations, "")[0]


def _best_match(network: Network, annotations: Annotations) -> _Match:
    namings = [network.edges.names]
    for attribute in _NAME_ATTRIBUTES:
        if attribute in network.nodes:
            namings.append(network.nodes.cells(network.nodes.index(attribute, "key")))
    indexes = list(map(_index, namings))
    readings = (read() for read in annotations.readings)
    matches = (_match(reading, index) for reading in readings for index in indexes)
    return max(matches, key=lambda match: match.node_count)


def _index(names: Sequence[Any]) -> dict[Hashable, list[int]]:
    """The nodes under each name. Files spell the key 10 as "10"."""
    index: dict[Hashable, list[int]] = {}
    for node, name in enumerate(names):
        index.setdefault(_spelling(name), []).append(node)
    return index


def _spelling(name: Any) -> str:
    return name if isinstance(name, str) else as_text(name)


def _match(reading: Reading, index: dict[Hashable, list[int]]) -> _Match:
    found = [
        [node for name in names for node in index.get(_spelling(name), ())]
        for names in reading.nodes.lists
    ]
    rows, nodes = _expand(reading.nodes.codes, found)
    return _Match(reading, rows, nodes, len(np.unique(nodes)))


def _expand(
    codes: NDArray[np.integer], lists: Sequence[Sequence[int]]
) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
    """Each pair of a position i and an item of lists[codes[i]]."""
    offsets = offsets_of(np.fromiter(map(len, lists), np.int64, len(lists)))
    items = np.fromiter((item for listed in lists for item in listed), np.int64, offsets[-1])
    spans, entries = take_rows(offsets, codes)
    return np.repeat(np.arange(len(codes)), np.diff(spans)), items[entries]


def _coloring(count: int, match: _Match, colors: Coded) -> Coloring:
    """Only the colors that some node has enter the palette."""
    used, codes = np.unique(colors.codes[match.rows], return_inverse=True)
    palette: dict[Hashable, int] = {}
    numbered = [
        [palette.setdefault(color, len(palette)) for color in colors.lists[code]]
        for code in used.tolist()
    ]
    positions, ids = _expand(codes, numbered)
    return Coloring.from_pairs(count, match.nodes[positions], ids, list(palette))


def _warn_if_few(match: _Match, source: str, network: str, keys: Sequence[Any]) -> None:
    names = list(dict.fromkeys(name for names in match.reading.nodes.lists for name in names))
    if not keys or match.node_count > _FEW * min(len(names), len(keys)):
        return
    if not names:
        warn(f"no row of {source} is left to color {network}")
        return
    known, matched = set(map(_spelling, keys)), set(match.nodes.tolist())
    strangers = [name for name in names if _spelling(name) not in known]
    uncolored = [key for node, key in enumerate(keys) if node not in matched]
    folded = {name.casefold() for name in known}
    by_case = sum(_spelling(name).casefold() in folded for name in strangers)
    hint = "they differ in letter case" if by_case > match.node_count else "see color_columns="
    warn(
        f"few names match: {source} colors only {match.node_count:,} of the {len(keys):,} nodes of "
        f"{network}; it has names such as {listing(strangers)}, and the network has "
        f"{listing(uncolored)} ({hint})"
    )


def _warn_of_spellings(palette: Iterable[Hashable], source: str) -> None:
    """A color typed in two ways is two colors, so a query for one would miss the other's nodes."""
    first_spellings: dict[str, str] = {}
    for color in (color for color in palette if isinstance(color, str)):
        plain = unicodedata.normalize("NFKC", color).casefold().rstrip(".")
        if (first := first_spellings.setdefault(plain, color)) != color:
            warn(f"{source} has both {first!r} and {color!r}, which count as different colors")
            return


@dataclass(frozen=True, eq=False)
class _NodeColumns(Mapping[str, Values]):
    """The columns of a color table, by node. Each is gathered when it is asked for."""

    chosen: str
    coloring: Coloring
    others: Columns
    match: _Match
    separator: str | None

    def __iter__(self) -> Iterator[str]:
        return iter([self.chosen, *self.others])

    def __len__(self) -> int:
        return 1 + len(self.others)

    def __contains__(self, name: object) -> bool:
        return name == self.chosen or name in self.others

    def __getitem__(self, name: str) -> Values:
        if name not in self:
            raise KeyError(name)
        count, coloring = len(self.coloring.offsets) - 1, self.coloring
        if name != self.chosen:
            cells = self.others.cells(self.others.index(name, "color"))
            # Names are shown, not searched for, so a comma in one is never a separator.
            lists = split_cells(cells, "" if name in _NAME_ATTRIBUTES else self.separator, None)
            coloring = _coloring(count, self.match, Coded(np.arange(len(cells)), lists))
        return _as_values(map(coloring.colors_of, range(count)))


@dataclass(frozen=True, eq=False)
class AttributeColumns(Mapping[str, Values]):
    """The node attributes of a graph file. It cannot hold lists, so "|" joins several colors."""

    nodes: Columns
    separator: str | None

    def __iter__(self) -> Iterator[str]:
        return iter(self.nodes)

    def __len__(self) -> int:
        return len(self.nodes)

    def __getitem__(self, name: str) -> Values:
        values = self.nodes[name]
        if name in _NAME_ATTRIBUTES:
            return values
        separator = "|" if self.separator is None else self.separator
        return _as_values(split_cells(list(values), separator, None))


def _as_values(lists: Iterable[Sequence[Any]]) -> Values:
    return [colors[0] if len(colors) == 1 else colors or None for colors in lists]
