"""The motifs of a batch, from a mapping, a table or a GMT file."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from motifplug._base.errors import InputError, warn
from motifplug._batch.slots import Spellings, Word, parse_count, parse_word, slots_of
from motifplug._model.coloring import is_missing
from motifplug._motifs.motif import Motif
from motifplug.adapters._files import Row, read_gmt, read_rows

_NAME = re.compile(r"((motif|complex|query|set|pathway|gene set) ?)?(name|id)|complex|query")
_SLOTS = re.compile(r"(motif|slot|colou?r|member|subunit|gene|protein)s? ?[0-9]*")
_COUNT = re.compile(r"count|copies|times|stoichiometry")
_NOTE = re.compile(r"|description|notes?|comments?")
_TITLE_ROWS = 10


@dataclass(frozen=True)
class Entry:
    """A named motif, or the reason why its row is not one."""

    name: str
    motif: Motif | None = None
    fault: str = ""


class _Layout(NamedTuple):
    name: int | None
    slots: Sequence[int]
    times: int | None = None
    # Cells from this column on are slots too: a row may be longer than the header.
    open_from: int | None = None


class _Line(NamedTuple):
    number: int
    name: str
    words: list[Word]
    fault: str | None


def catalog_of(motifs: Any, colors: Spellings, reading: Mapping[str, Any]) -> list[Entry]:
    """`reading` holds the options for a file: delimiter, sheet and encoding."""
    is_file = isinstance(motifs, str | os.PathLike)
    # By its name alone: a table looks like a GMT file whose descriptions are the first slots.
    is_gmt = is_file and ".gmt" in Path(os.fspath(motifs).lower()).suffixes
    for name, value in reading.items():
        if value is not None and (not is_file or (is_gmt and name != "encoding")):
            raise InputError(f"{name}= is for motifs in a table file, and these are not in one")
    if is_gmt:
        entries = [
            _entry([_Line(line, name, [Word((member,), 1) for member in members], None)], colors)
            for line, name, _, members in read_gmt(motifs, encoding=reading["encoding"])
        ]
    elif is_file:
        layout, body = _layout(read_rows(motifs, **reading), colors, os.fspath(motifs))
        entries = _from_rows(body, layout, colors)
    elif hasattr(motifs, "itertuples"):
        layout, body = _layout(_frame_rows(motifs), colors, "the table")
        entries = _from_rows([row for row in body if row.line > 1], layout, colors)
    elif hasattr(motifs, "items"):
        entries = [_parsed(str(name), motif) for name, motif in motifs.items()]
    elif isinstance(motifs, list | tuple):
        entries = [_parsed(str(number), motif) for number, motif in enumerate(motifs, 1)]
    else:
        raise InputError(
            "motifs must be a mapping from name to motif, a list of motifs, a DataFrame or a "
            f"file's path, not {type(motifs).__name__}"
        )
    if not entries:
        raise InputError("the batch holds no motifs")
    return _with_distinct_names(entries)


def _parsed(name: str, motif: Any) -> Entry:
    try:
        return Entry(name, Motif.parse(motif))
    except InputError as error:
        return Entry(name, fault=str(error))


def _frame_rows(frame: Any) -> list[Row]:
    """The headings are row 1. An index that names the motifs becomes their first column."""

    def slot(value: object) -> str:
        if isinstance(value, set | frozenset):
            return "|".join(sorted(map(str, value)))
        return "" if is_missing(value) else str(value).strip()

    def cell(value: Any) -> str:
        if isinstance(value, Mapping):
            return ";".join(f"{slot(color)}={count}" for color, count in value.items())
        is_list = isinstance(value, list | tuple | np.ndarray)
        return ";".join(map(slot, value)) if is_list else slot(value)

    titles = [_title(str(heading)) for heading in frame.columns]
    has_names = not _SLOTS.fullmatch(next(iter(titles), "")) or any(map(_NAME.fullmatch, titles))
    is_labelled = frame.index.dtype.kind not in "iu" or frame.index.name is not None
    by_index = is_labelled and (len(titles) == 1 or not has_names)
    records = [["name"] * by_index + list(frame.columns), *frame.itertuples(index=by_index)]
    return [Row(number, list(map(cell, record))) for number, record in enumerate(records, 1)]


def _title(cell: str) -> str:
    return re.sub(r"[\s_-]+", " ", cell.casefold())


def _from_rows(body: Sequence[Row], layout: _Layout, colors: Spellings) -> list[Entry]:
    lines = [_line(row, layout, colors) for row in body]
    is_long = layout.name is not None and 2 * sum(len(line.words) <= 1 for line in lines) > len(
        lines
    )
    groups: dict[object, list[_Line]] = {}
    group: list[_Line] = []
    for line in lines:
        # In a long table a row without a name may be part of the motif above, which it spoils.
        if line.name or not (is_long and group):
            group = groups.setdefault(line.name if is_long and line.name else line.number, [])
        group.append(line)
    return [_entry(group, colors) for group in groups.values()]


def _layout(rows: Sequence[Row], colors: Spellings, where: str) -> tuple[_Layout, Sequence[Row]]:
    for place, row in enumerate(rows[:_TITLE_ROWS]):
        if layout := _header_layout(row, colors, where):
            return layout, rows[place + 1 :]
    if rows and all(_is_known(row.cells[0], colors) for row in rows):
        raise InputError(
            f"{where}, line {rows[0].line}: {rows[0].cells[0]!r} could be a motif's name or its "
            "first slot; add a header row, with the columns 'name' and 'motif', or 'motif' alone"
        )
    return _Layout(0, [], open_from=1), rows


def _header_layout(row: Row, colors: Spellings, where: str) -> _Layout | None:
    titles = list(map(_title, row.cells))
    while titles and not titles[-1]:
        titles.pop()
    names, slots, counts, notes = (
        [column for column, title in enumerate(titles) if pattern.fullmatch(title)]
        for pattern in (_NAME, _SLOTS, _COUNT, _NOTE)
    )
    if not names and len(slots) > 1 and titles[slots[0]] == "motif":
        names = [slots.pop(0)]
    # "motif1  kinase" is a motif, and so is "c1  protein" where that is a color.
    if not slots or (not names and any(_is_known(cell, colors) for cell in row.cells)):
        return None
    if not names and slots[0] == 0 and titles[0][-1].isdigit() and len(slots) < len(titles):
        return None
    if not names and slots[0] > 0:
        names = [0]
    used = {*names, *slots, *counts[:1], *notes}
    if ignored := [row.cells[column] for column in range(len(titles)) if column not in used]:
        warn(f"{where}: a batch does not read the column {', '.join(map(repr, ignored))}")
    open_from = len(titles) if slots[-1] == len(titles) - 1 else None
    return _Layout(next(iter(names), None), slots, next(iter(counts), None), open_from)


def _line(row: Row, layout: _Layout, colors: Spellings) -> _Line:
    def cell(column: int | None) -> str:
        return row.cells[column] if column is not None and column < len(row.cells) else ""

    cells = [*map(cell, layout.slots), *(row.cells[layout.open_from :] if layout.open_from else ())]
    cells = [text for text in cells if text]
    name = cell(layout.name) if layout.name is not None else "; ".join(cells)
    if not name:
        return _Line(row.line, "", [], "it has no name; give the motif's name in each row")
    try:
        times = parse_count(cell(layout.times) or "1")
        words = [_word(piece, colors) for text in cells for piece in _pieces(text, colors)]
    except InputError as error:
        return _Line(row.line, name, [], str(error))
    return _Line(row.line, name, [word._replace(times=word.times * times) for word in words], None)


def _pieces(cell: str, colors: Spellings) -> list[str]:
    """A cell is one slot if the graph has its color. Colors may hold commas and spaces."""
    if _is_known(cell, colors):
        return [cell]
    for mark in (mark for mark in ";, " if mark in cell):
        pieces = [piece.strip() for piece in cell.split(mark) if piece.strip()]
        mostly_known = 2 * sum(_is_known(piece, colors) for piece in pieces) > len(pieces)
        if mostly_known or mark == ";" or mark not in colors.characters:
            return pieces
    return [cell]


def _word(text: str, colors: Spellings) -> Word:
    return Word((text,), 1) if text in colors else parse_word(text)


def _is_known(text: str, colors: Spellings) -> bool:
    try:
        return all(color in colors for color in _word(text, colors).colors)
    except InputError:
        return False


def _entry(lines: Sequence[_Line], colors: Spellings) -> Entry:
    name = lines[0].name or f"line {lines[0].number}"
    for line in lines:
        if line.fault or not line.words:
            return Entry(name, fault=f"line {line.number}: {line.fault or 'it has no slots'}")
    try:
        slots = slots_of([word for line in lines for word in line.words], colors)
        return Entry(name, Motif.parse(slots))
    except InputError as error:
        return Entry(name, fault=f"line {lines[0].number}: {error}")


def _with_distinct_names(entries: Iterable[Entry]) -> list[Entry]:
    named: dict[str, Entry] = {}
    for entry in entries:
        name, copy = entry.name, 1
        while name in named:
            copy += 1
            name = f"{entry.name} ({copy})"
        named[name] = Entry(name, entry.motif, entry.fault)
    return list(named.values())
