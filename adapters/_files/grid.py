"""The rows of a delimited file, one by one or as columns. Blocks are split on threads."""

import re
from collections import Counter, deque
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from motifplug._base.errors import InputError, LimitError
from motifplug._base.limits import memory_limit, usable_cores
from motifplug._native.reading.interning import Interner
from motifplug._native.reading.splitting import Cells
from motifplug._runtime.threads import OwnThreads

from .columns import SPREADSHEET_ERRORS, Body, Columns, Places, TextColumn
from .headings import heads_nodes, is_known_name
from .text import HEAD_LINES, MAX_LINE_BYTES, Block, TextFile

SPACES = " "  # The delimiter that stands for any run of spaces and tabs.
COMMENTS = ("#", "```")  # A table copied from Markdown brings its fences.

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES, "comma": ",", "semicolon": ";"}
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*')
_QUOTED = re.compile(r'"[^"]*"')
_PLAIN_COMMA = re.compile(r"(?<!\d),|,(?!\d)")
_BLOCKS_AHEAD = 3
_NOT_COMMENTS = [error.encode() for error in SPREADSHEET_ERRORS]


class Row(NamedTuple):
    line: int
    cells: list[str]


class Grid:
    def __init__(self, file: TextFile, delimiter: str | None, option_prefix: str = "") -> None:
        self.file, self.name, self.error, self._prefix = file, file.name, file.error, option_prefix
        self.delimiter = _delimiter(file, delimiter, f"{option_prefix}delimiter") or "\t"
        top = next(line.strip(" ") for _, line in file.head if line.strip())
        opening = top.lstrip('"')[:1]
        marks = [top] if _EXCEL_HINT.fullmatch(top) else [opening] if opening in ("!", "%") else []
        self._marks = [mark.encode() for mark in (*COMMENTS, *marks)]
        self.dates: list[tuple[int, int]] = []  # The line and column of a workbook's dates.
        self.skipped: dict[int, str] = {}  # The comments met so far, by line.
        self.leading = list(islice(self.rows(), HEAD_LINES))
        """The first rows, from which the format and the header are recognized."""
        if not self.leading:
            raise InputError(f"{self.name} is empty: it has no rows")
        self.comments = [
            Row(line, split_line(text.lstrip("#!% "), self.delimiter))
            for line, text in self.skipped.items()
            if line < self.leading[-1].line
        ]

    def rows(self) -> Iterator[Row]:
        for cells in self._joined((block, self._split(block)) for block in self.file.blocks()):
            rows = (Row(int(line), cells.row(i)) for i, line in enumerate(cells.shape()[0]))
            yield from (row for row in rows if any(row.cells))

    def read(
        self, names: list[str], start: int, least: int, decimal: str | None, left: int, right: int
    ) -> Body:
        """The rows from the line `start` on, each of which must have `least` cells or more."""
        for line, column in self.dates:
            if line >= start and column in (left, right):
                problem = "a name has become a date, as Excel does to SEPT2 and MARCH1"
                raise self.error(f"{problem}; format the column as text and enter it again", line)
        columns = {i: TextColumn([], decimal) for i in range(len(names)) if i not in (left, right)}
        interner, codes, count = Interner(), np.empty((2, self._estimate_rows()), np.int32), 0
        places = []
        for cells, lines in self._table_parts(names, start, least):
            rows = len(lines)
            if count + rows > codes.shape[1]:
                codes, smaller = np.empty((2, 2 * (count + rows)), np.int32), codes
                codes[:, :count] = smaller[:, :count]
            pieces = [(data, offsets[: rows + 1]) for data, offsets in cells.columns]
            interner.add_buffers(*pieces[left], *pieces[right], *codes[:, count : count + rows])
            count += rows
            for index, column_of_text in columns.items():
                column_of_text.pieces.append(pieces[index])
            is_dense = lines[-1] - lines[0] == rows - 1
            places.append(range(lines[0], lines[-1] + 1) if is_dense else lines)
        rest = Columns(Places(self.name, self.file.unit, places), names, columns)
        body = Body(codes[:, :count], interner.names(), rest)
        return body if interner.is_plain() else body.renamed(list(map(str.strip, body.names)))

    def _table_parts(self, names: list[str], start: int, least: int) -> Iterator[tuple[Cells, Any]]:
        """Each block's cells, and the lines of its rows, down to any list of nodes."""
        width, previous, has_short_rows = len(names), start, False
        for cells in self._joined(self._split_ahead(start, width), width):
            if cells.is_regular and cells.first_line <= previous + 1:
                previous = cells.next_line - 1
                yield cells, range(cells.first_line, cells.next_line)
                continue
            lines, widths, reaches = cells.shape()
            after_gaps = np.flatnonzero(np.diff(lines, prepend=previous) > 1)[:HEAD_LINES].tolist()
            ends = (i for i in after_gaps if heads_nodes(cells.row(i), names))
            end = None if self._prefix else next(ends, None)
            lines, widths, reaches = lines[:end], widths[:end], reaches[:end]
            for row in np.flatnonzero(reaches > width)[:1]:
                problem = f"the row has {widths[row]} cells, but the table has {width} columns"
                options = f"{self._prefix}delimiter= or {self._prefix}header="
                advice = f"quote names that hold the delimiter, or pass {options}"
                raise self.error(f"{problem}; {advice}", lines[row])
            if len(short := np.flatnonzero(widths < width)):
                is_cut = not has_short_rows and lines[short[0]] == self.file.unfinished_line
                for row in short[is_cut | (widths[short] < least)][:1]:
                    problem = f"the row stops after {widths[row]} of {width} cells"
                    raise self.error(f"{problem}; the file is truncated", lines[row])
                has_short_rows = True
            if len(lines):
                previous = lines[-1]
                yield cells, lines
            if end is not None:
                return

    def _estimate_rows(self) -> int:
        """A guess from the last of the leading lines; too low for a compressed file."""
        size, sample = self.file.size, self.file.head[-HEAD_LINES // 2 :]
        guess = 1.1 * size * len(sample) / sum(len(line) + 1 for _, line in sample)
        return int(min(guess, size / 4, memory_limit() / 32))

    def _split(self, block: Block, width: int = 0) -> Cells:
        delimiter = self.delimiter.encode()
        return Cells(block.data, block.first_line, delimiter, self._marks, _NOT_COMMENTS, width)

    def _split_ahead(self, first_line: int, width: int) -> Iterator[tuple[Block, Cells]]:
        waiting: deque[Any] = deque()
        with OwnThreads(min(usable_cores(), _BLOCKS_AHEAD)) as pool:
            for block in self.file.blocks():
                if block.first_line < first_line:
                    rest = block.data.split(b"\n", first_line - block.first_line)[-1]
                    block = Block(first_line, rest)
                if block.data:
                    waiting.append(pool.submit(lambda b: (b, self._split(b, width)), block))
                if len(waiting) > _BLOCKS_AHEAD:
                    yield waiting.popleft().result()
            yield from (future.result() for future in waiting)

    def _joined(self, split: Iterator[tuple[Block, Cells]], width: int = 0) -> Iterator[Cells]:
        """A block into which a quoted cell runs is split again, from the start of that row."""
        rest = Block(0, b"")
        for block, cells in split:
            if rest.data:
                block = Block(rest.first_line, rest.data + block.data)
                cells = self._split(block, width)
            for start, line in zip(cells.comment_starts, cells.comment_lines, strict=True):
                text = block.data[start : block.data.index(b"\n", start)]
                self.skipped[block.first_line + line] = text.decode()
            yield cells
            if len((rest := Block(cells.next_line, block.data[cells.end :])).data) > MAX_LINE_BYTES:
                problem = f"a quoted cell never closes, or is over {MAX_LINE_BYTES:,} bytes"
                raise LimitError(f"{self.file.place(rest.first_line)}: {problem}")
        if rest.data:
            problem = "a quote opens here and never closes; the file is truncated, or it is stray"
            raise self.error(problem, rest.first_line)


def split_line(line: str, delimiter: str) -> list[str]:
    """Split one line on its own, forgiving a quote left open."""
    cells = Cells(f"{line}\n".encode(), 1, delimiter.encode(), [], [])
    if not cells.end:
        return split_line(line.replace('"', ""), delimiter)
    return cells.row(0) if len(cells.shape()[0]) else []


def _delimiter(file: TextFile, given: str | None, option: str) -> str:
    """The delimiter that was given or that the leading lines show; "" for one column."""
    if given is not None:
        delimiter = _DELIMITER_NAMES.get(given, given) if isinstance(given, str) else ""
        if len(delimiter) != 1 or delimiter in '"\r\n\0':
            raise InputError(f"{option} must be one character, 'tab' or 'space', not {given!r}")
        return delimiter
    if hint := _EXCEL_HINT.fullmatch(file.head[0][1]):
        return hint[1]
    filled = [(n, line) for n, line in file.head if line.strip(" \t,;")]
    content = [(n, line) for n, line in filled if line.lstrip()[:1] not in "#!%`"] or filled
    if not content:
        return ""
    candidates = _likeliest([line for _, line in content])
    if len(candidates) > 1:
        problem = "both commas and semicolons could separate the cells"
        raise file.error(f"{problem}; pass {option}=',' or ';'", content[0][0])
    return candidates


def _likeliest(content: list[str]) -> str:
    """The delimiter that splits most lines; two if nothing tells them apart."""
    lines = [_QUOTED.sub("x", line) for line in content]
    share = {d: _share(lines, d) for d in ("\t", ",", ";", SPACES, "|")}
    for delimiter in "\t,;":
        header = split_line(content[0], delimiter)
        is_even = len(split_line(content[-1], delimiter)) == len(header)
        if is_even and all(map(is_known_name, header[:2])) and len(header) > 1:
            return delimiter
    if share["\t"] >= 0.5:
        return "\t"
    commas_are_decimal = not any(_PLAIN_COMMA.search(line) for line in lines[len(lines) // 2 :])
    if min(share[","], share[";"]) >= 0.5 and (commas_are_decimal or share[","] == share[";"]):
        return ";" if commas_are_decimal else ",;"
    best = max(",", ";", key=share.__getitem__)
    if share[best] >= 0.5 and not (best == "," and commas_are_decimal and _spaced_decimals(lines)):
        return best
    if share["|"] > max(share[SPACES], 0.5):
        return "|"
    if share[SPACES] >= 0.5:
        return SPACES
    # A long title or many one-cell rows outvote the rest.
    return next((d for d in ("\t", ",", ";", SPACES) if share[d]), "")


def _share(lines: list[str], delimiter: str) -> float:
    """The share of lines that the delimiter splits; an even width breaks ties."""
    rows = [line.split(None if delimiter == SPACES else delimiter) for line in lines]
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return (widths.total() + max(widths.values(), default=0) / (len(lines) + 1)) / len(lines)


def _spaced_decimals(lines: list[str]) -> bool:
    """Whether the last line is like "a b 0,5"."""
    return re.fullmatch(r"[^\s,]+\s+[^\s,]+(\s+[^\s,]+)*(\s+-?\d+,\d+)+\s*", lines[-1]) is not None
