"""Rows of text cells, from a delimited file or a sheet, and how they become columns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, dropwhile
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifplug._core.errors import InputError
from motifplug._core.limits import usable_cores
from motifplug._native.interning import Interner

from .columns import Columns, Places, TextColumn
from .rows import (
    COMMENTS,
    SPACES,
    Dialect,
    Row,
    choose_delimiter,
    is_comment,
    is_excel_hint,
    split_rows,
)
from .text import Block, TextFile

if TYPE_CHECKING:
    import pyarrow as pa

    Parsed = tuple[Block, list[pa.StringArray] | None]

_BLOCKS_AHEAD = 4


@dataclass(frozen=True)
class Layout:
    """Which rows to read and what to expect of them."""

    names: list[str]
    first_line: int
    least_width: int = 0
    decimal: str | None = None
    option_prefix: str = ""


class Body(NamedTuple):
    """A table's rows: two columns as codes into `names`, with shape (2, rows), and the others."""

    codes: NDArray[np.int32]
    names: list[Any]
    others: Columns


class Grid(ABC):
    name: str
    unit = "line"
    leading: list[Row]
    """The first rows, from which the format and the header are recognized."""
    comments: list[Row]
    """The comments among those rows, split like them."""
    is_spaced = False

    @abstractmethod
    def rows(self) -> Iterator[Row]: ...

    @abstractmethod
    def read(self, layout: Layout, left: int, right: int) -> Body: ...

    def error(self, problem: str, line: int) -> InputError:
        return InputError(f"{self.name}, {self.unit} {line}: {problem}")

    def is_unfinished(self, line: int) -> bool:
        return False


class BodyBuilder:
    """Collects rows and parsed blocks in file order."""

    def __init__(self, grid: Grid, layout: Layout, left: int, right: int) -> None:
        self._grid, self._layout, self._left, self._right = grid, layout, left, right
        self._width = len(layout.names)
        self._interner = Interner()
        self._codes: deque[NDArray[np.int32]] = deque()
        self._lines: list[range | NDArray[np.int64]] = []
        self._pieces: dict[int, list[Any]] = {
            index: [] for index in range(self._width) if index not in (left, right)
        }
        self._has_short_rows = False

    def add_rows(self, rows: Iterable[Row]) -> None:
        lines, table = [], []
        for row in rows:
            lines.append(row.line)
            table.append(row.cells if len(row.cells) == self._width else self._fitted(row))
        if not table:
            return
        columns = [[cells[index] for cells in table] for index in range(self._width)]
        self._codes.append(self._interner.add_lists(columns[self._left], columns[self._right]))
        self._lines.append(np.array(lines))
        for index, pieces in self._pieces.items():
            shared: dict[str, str] = {}
            pieces.append([shared.setdefault(cell, cell) for cell in columns[index]])

    def add_block(self, block: Block, columns: list[pa.StringArray]) -> None:
        from .arrow import buffers_of

        left, right = buffers_of(columns[self._left]), buffers_of(columns[self._right])
        self._codes.append(self._interner.add_buffers(*left, *right))
        self._lines.append(range(block.first_line, block.first_line + block.lines))
        for index, pieces in self._pieces.items():
            pieces.append(columns[index])

    def finish(self) -> Body:
        codes = np.empty((2, sum(map(len, self._lines))), np.int32)
        end = codes.shape[1]
        while self._codes:  # Each piece is freed once copied, so the peak is little over one copy.
            piece = self._codes.pop()
            codes[:, end - piece.shape[1] : end] = piece
            end -= piece.shape[1]
        names = self._interner.names()
        if not self._interner.is_plain():
            codes, names = renamed(codes, list(map(str.strip, names)))
        columns = {i: TextColumn(p, self._layout.decimal) for i, p in self._pieces.items()}
        places = Places(self._grid.name, self._grid.unit, self._lines)
        return Body(codes, names, Columns(places, self._layout.names, columns))

    def _fitted(self, row: Row) -> list[str]:
        count, width, prefix = len(row.cells), self._width, self._layout.option_prefix
        if any(row.cells[width:]):
            raise self._grid.error(
                f"the row has {count} cells, but the table has {width} columns; quote names that "
                f"hold the delimiter, or pass {prefix}delimiter= or {prefix}header=",
                row.line,
            )
        if count < width:
            cut_off = self._grid.is_unfinished(row.line) and not self._has_short_rows
            if cut_off or count < self._layout.least_width:
                raise self._grid.error(
                    f"the row stops after {count} of {width} cells; the file is truncated", row.line
                )
            self._has_short_rows = True
        return row.cells[:width] + [""] * (width - count)


def renamed(codes: NDArray[np.int32], names: list[Any]) -> tuple[NDArray[np.int32], list[Any]]:
    """Merge the codes of names that have become equal."""
    merged: dict[Any, int] = {}
    recoded = np.array([merged.setdefault(name, len(merged)) for name in names], np.int32)
    return (codes if len(merged) == len(names) else recoded[codes]), list(merged)


class TextGrid(Grid):
    def __init__(self, file: TextFile, delimiter: str | None, option_prefix: str = "") -> None:
        self.name, self._file = file.name, file
        filled = [(n, line.strip(" ")) for n, line in file.head if line.strip()]
        opening = filled[0][1].lstrip('"')[:1]
        self._dialect = Dialect(
            choose_delimiter(file, delimiter, f"{option_prefix}delimiter") or "\t",
            (*COMMENTS, opening) if opening in ("!", "%") else COMMENTS,
        )
        self._skipped = 1 if is_excel_hint(file.head[0][1]) else 0
        with closing(file.blocks()) as blocks:
            head = iter(file.head[self._skipped :])
            rest = (pair for b in blocks for pair in b.numbered() if pair[0] > file.head[-1][0])
            self.leading = list(split_rows(file, self._dialect, head, chain(head, rest)))
        self.comments = [
            Row(number, self._dialect.split(line.lstrip("#!% ")))
            for number, line in filled
            if is_comment(line, self._dialect.comments)
        ]
        self.is_spaced = self._dialect.delimiter == SPACES

    def is_unfinished(self, line: int) -> bool:
        return line == self._file.unfinished_line

    def rows(self) -> Iterator[Row]:
        lines = dropwhile(lambda pair: pair[0] <= self._skipped, self._file.lines())
        return split_rows(self._file, self._dialect, lines)

    def read(self, layout: Layout, left: int, right: int) -> Body:
        builder = BodyBuilder(self, layout, left, right)
        workers = min(usable_cores(), _BLOCKS_AHEAD)
        with closing(self._file.blocks()) as source, ThreadPoolExecutor(workers) as pool:
            blocks = _from_line(source, layout.first_line)
            parsed = self._parse_ahead(blocks, pool, len(layout.names), (left, right))
            for block, columns in parsed:
                if columns is None:
                    builder.add_rows(self._rows_of(block, parsed))
                else:
                    builder.add_block(block, columns)
        return builder.finish()

    def _parse_ahead(
        self, blocks: Iterator[Block], pool: ThreadPoolExecutor, width: int, keys: tuple[int, int]
    ) -> Iterator[Parsed]:
        """Pair each block with its columns, where PyArrow can give them and is worth importing."""
        first, second, third = (next(blocks, None) for _ in range(3))
        leading = [block for block in (first, second, third) if block]
        if third is None:
            yield from ((block, None) for block in leading)
            return
        from .arrow import parse_block

        waiting: deque[tuple[Block, Future[list[pa.StringArray] | None]]] = deque()
        for block in chain(leading, blocks):
            waiting.append((block, pool.submit(parse_block, block, self._dialect, width, keys)))
            if len(waiting) > _BLOCKS_AHEAD:
                ready, future = waiting.popleft()
                yield ready, future.result()
        yield from ((ready, future.result()) for ready, future in waiting)

    def _rows_of(self, block: Block, following: Iterator[Parsed]) -> Iterator[Row]:
        """The block's rows, and those of the following blocks into which a quoted cell runs."""
        lines = deque(block.numbered())

        def take(*, beyond: bool) -> Iterator[tuple[int, str]]:
            while True:
                if beyond and not lines and (parsed := next(following, None)):
                    lines.extend(parsed[0].numbered())
                if not lines:
                    return
                yield lines.popleft()

        return split_rows(self._file, self._dialect, take(beyond=False), take(beyond=True))


def _from_line(blocks: Iterator[Block], line: int) -> Iterator[Block]:
    for block in blocks:
        skipped = line - block.first_line
        if skipped <= 0:
            yield block
        elif skipped < block.lines:
            yield Block(line, block.lines - skipped, block.data.split(b"\n", skipped)[-1])
