"""Several colors in one cell."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any

from motifplug._base.errors import warn
from motifplug._model.coloring import colors_in

from .rows import SPREADSHEET_ERRORS

_SEQUENCE_ID = re.compile(r"(sp|tr|gi|ref|gb|emb|dbj|pdb|lcl|gnl)\|")
_PYTHON_LIST = re.compile(r"[\[({]\s*('[^']*'\s*,?\s*)*[\])}]")
_LIST_COMMA = re.compile(r"(?<!\d),|,(?!\d)|(?<=\d\d),")


def split_cells(
    cells: Sequence[Any], separator: str | None, place: Callable[[int], str] | None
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
    return _parts(re.split("[;\n]" if _SEQUENCE_ID.match(text) else "[;|\n]", text))


def _split_at_commas(split: dict[str, list[str]], locate: Callable[[str], str | None]) -> None:
    if any(len(colors) > 1 for colors in split.values()):
        return  # The column has another separator.
    lists = {text: _parts(_LIST_COMMA.split(text)) for text in split if _LIST_COMMA.search(text)}
    parts = {part for colors in lists.values() for part in colors}
    if all(" " not in part or part in split for part in parts):
        split.update(lists)
    elif place := locate(example := next(iter(lists))):
        warn(
            f"{place}: {example[:80]!r} was read as one color; pass color_separator=',' if it is "
            "several, or color_separator='' if it is one"
        )
