"""Give a network's nodes the colors that a file of annotations holds for them."""

import re
import unicodedata
from collections import ChainMap
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arrays import offsets_of, take_rows
from motifplug._base.errors import warn
from motifplug._model.color_scores import ColorScores
from motifplug._model.coloring import Coloring, colors_in

from .columns import SPREADSHEET_ERRORS, Columns, Values, as_text, listing
from .network import Network
from .numbers import MISSING

_FEW = 0.1
"""Names match too rarely if under this share of the smaller side finds a partner."""

_NAME_ATTRIBUTES = ("name", "shared name", "label")
_SEQUENCE_ID = re.compile(r"(sp|tr|gi|ref|gb|emb|dbj|pdb|lcl|gnl)\|")
_PYTHON_LIST = re.compile(r"[\[({]\s*('[^']*'\s*,?\s*)*[\])}]")
_LIST_COMMA = re.compile(r"(?<!\d),|,(?!\d)|(?<=\d\d),")


class Coded(NamedTuple):
    """Row i holds the items of lists[codes[i]]."""

    codes: NDArray[np.integer]
    lists: Sequence[Sequence[Any]]


class Annotations(NamedTuple):
    source: str
    readings: Iterable[tuple[Coded, Coded]]
    """Ways to take the rows as nodes and colors. The first that names most nodes is used."""
    column: str | None = None
    others: Columns = Columns()
    """A table's further columns, by which later queries may color the nodes."""
    descriptions: Sequence[str] = ()
    """Those of sets. If they are nodes, the file has none, and they are first members."""
    scores: Columns | None = None


class _Match(NamedTuple):
    """The rows of a reading that name nodes: row rows[i] names the node nodes[i]."""

    names: Coded
    colors: Coded
    rows: NDArray[np.integer]
    nodes: NDArray[np.integer]
    node_count: int


def apply_annotations(
    network: Network, annotations: Annotations, separator: str | None
) -> dict[str, Any]:
    """The graph's fields for its colors, and the columns by which a query may color it instead."""
    keys = network.edges.names
    match = _best_match(network, annotations)
    _warn_if_few(match, annotations.source, network.source, keys)
    described = {text for text in annotations.descriptions if text.lower() not in MISSING}
    if described and (members := described.intersection(keys)):
        warn(
            f"{annotations.source} has nodes, such as {listing(sorted(members))}, where GMT has "
            "each set's description, so they are not members; add a second column of descriptions"
        )
    coloring = _coloring(len(keys), match, match.colors)
    if match.node_count and not coloring.palette:
        warn(f"{annotations.source} gives no node a color: their cells are empty")
    _warn_of_spellings(coloring.palette, annotations.source)
    attributes = attribute_colors(network.nodes, separator)
    fields: dict[str, Any] = {"colors": coloring, "color_spec": annotations.column}
    if (scores := annotations.scores) is not None:
        fields["color_scores"] = ColorScores(keys, match.nodes, match.rows, *match.colors, scores)
    if not annotations.others and not attributes:
        return fields | {"node_columns": attributes}
    names: Any = ChainMap(annotations.others, {annotations.column or "color": None})  # type: ignore
    gather = partial(_table_column, annotations.others, match, coloring, separator)
    return fields | {"node_columns": ChainMap(_Gathered(names, gather), attributes)}  # type: ignore


def mapping_annotations(colors: Mapping[Any, Any]) -> Annotations:
    rows = np.arange(len(colors))
    nodes = Coded(rows, [[key] for key in colors])
    values = Coded(rows, split_cells(list(colors.values()), ""))
    return Annotations("the color mapping", [(nodes, values)])


def _best_match(network: Network, annotations: Annotations) -> _Match:
    labels = (network.texts(name) for name in _NAME_ATTRIBUTES if name in network.nodes)
    indexes = list(map(_index, (network.edges.names, *labels)))
    matches = (_match(*reading, index) for reading in annotations.readings for index in indexes)
    return max(matches, key=lambda match: match.node_count)


def _index(names: Sequence[Any]) -> dict[Hashable, list[int]]:
    """The nodes under each name. Files spell the key 10 as "10"."""
    index: dict[Hashable, list[int]] = {}
    for node, name in enumerate(names):
        index.setdefault(as_text(name), []).append(node)
    return index


def _match(names: Coded, colors: Coded, index: dict[Hashable, list[int]]) -> _Match:
    found = [[v for name in row for v in index.get(as_text(name), ())] for row in names.lists]
    rows, nodes = _expand(names.codes, found)
    return _Match(names, colors, rows, nodes, len(np.unique(nodes)))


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
    names = list(dict.fromkeys(name for names in match.names.lists for name in names))
    if not keys or match.node_count > _FEW * min(len(names), len(keys)):
        return
    if not names:
        warn(f"no row of {source} is left to color {network}")
        return
    known, matched = set(map(as_text, keys)), set(match.nodes.tolist())
    strangers = [name for name in names if as_text(name) not in known]
    uncolored = [key for node, key in enumerate(keys) if node not in matched]
    folded = {name.casefold() for name in known}
    by_case = sum(as_text(name).casefold() in folded for name in strangers)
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
class _Gathered(Mapping[str, Values]):
    """Columns by node, each of which is gathered when it is asked for."""

    columns: Mapping[str, Any]
    gather: Callable[[str], Iterable[Sequence[Any]]]

    def __iter__(self) -> Iterator[str]:
        return iter(self.columns)

    def __len__(self) -> int:
        return len(self.columns)

    def __contains__(self, name: object) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> Values:
        if name not in self:
            raise KeyError(name)
        return [colors[0] if len(colors) == 1 else colors or None for colors in self.gather(name)]


def attribute_colors(nodes: Columns, separator: str | None) -> Mapping[str, Values]:
    """The node attributes of a graph file. It cannot hold lists, so "|" joins several colors."""
    return _Gathered(nodes, partial(_attribute, nodes, "|" if separator is None else separator))


def _attribute(nodes: Columns, separator: str, name: str) -> Iterable[Sequence[Any]]:
    if name in _NAME_ATTRIBUTES:
        return ([value] for value in nodes[name])
    return split_cells(list(nodes[name]), separator)


def _table_column(
    others: Columns, match: _Match, chosen: Coloring, separator: str | None, name: str
) -> Iterable[Sequence[Any]]:
    count, coloring = len(chosen.offsets) - 1, chosen
    if name in others:
        cells = others.cells(others.index(name, "color"))
        # Names are shown, not searched for, so a comma in one is never a separator.
        lists = split_cells(cells, "" if name in _NAME_ATTRIBUTES else separator)
        coloring = _coloring(count, match, Coded(np.arange(len(cells)), lists))
    return map(coloring.colors_of, range(count))


def split_cells(
    cells: Sequence[Any], separator: str | None, place: Callable[[int], str] | None = None
) -> list[Sequence[Any]]:
    """The colors in each cell.

    Without a `separator`, ";" and "|" separate. So do commas, unless they seem to be part of names
    such as "transcription, elongation". `place` locates a cell, if that doubt is worth a warning.
    """
    texts = {cell: None for cell in cells if isinstance(cell, str)}
    if separator is None:
        split = {text: _split_list(text) for text in texts}
        _split_at_commas(split, lambda text: place(cells.index(text)) if place else None)
    else:
        split = {text: _parts(text.split(separator) if separator else [text]) for text in texts}
    return [split[cell] if isinstance(cell, str) else colors_in(cell) for cell in cells]


def _parts(pieces: Sequence[str]) -> list[str]:
    stripped = (piece.strip() for piece in pieces)
    return [piece for piece in stripped if piece and piece not in SPREADSHEET_ERRORS]


def _split_list(text: str) -> list[str]:
    if _PYTHON_LIST.fullmatch(text):  # As pandas saves a list.
        return _parts(re.findall(r"'([^']*)'", text))
    return _parts(re.split("[;\n\v]" if _SEQUENCE_ID.match(text) else "[;|\n\v]", text))


def _split_at_commas(split: dict[str, list[str]], locate: Callable[[str], str | None]) -> None:
    if any(len(colors) > 1 for colors in split.values()):
        return  # The column has another separator.
    lists = {text: _parts(_LIST_COMMA.split(text)) for text in split if _LIST_COMMA.search(text)}
    parts = {part for colors in lists.values() for part in colors}
    if all(" " not in part or part in split for part in parts):
        split.update(lists)
    elif place := locate(example := next(iter(lists))):
        advice = "pass color_separator=',' if it is several, or color_separator='' if it is one"
        warn(f"{place}: {example[:80]!r} was read as one color; {advice}")
