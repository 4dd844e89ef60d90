"""Rows of text cells, from a delimited file or a sheet, and how they become columns."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError
from motifplug._native.reading.interning import Interner

from .columns import Columns, Places, TextColumn
from .rows import (
    Row,
)
from .text import Block

if TYPE_CHECKING:
    import pyarrow as pa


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

    def __init__(
        self, grid: Grid, layout: Layout, left: int, right: int, expected_rows: int
    ) -> None:
        self._grid, self._layout, self._left, self._right = grid, layout, left, right
        self._width = len(layout.names)
        self._interner = Interner()
        self._codes = np.empty((2, expected_rows), np.int32)
        self._rows = 0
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
        self._append(self._interner.add_lists(columns[self._left], columns[self._right]))
        self._lines.append(np.array(lines))
        for index, pieces in self._pieces.items():
            shared: dict[str, str] = {}
            pieces.append([shared.setdefault(cell, cell) for cell in columns[index]])

    def add_block(self, block: Block, columns: list[pa.StringArray]) -> None:
        from .arrow import buffers_of

        left, right = buffers_of(columns[self._left]), buffers_of(columns[self._right])
        self._append(self._interner.add_buffers(*left, *right))
        self._lines.append(range(block.first_line, block.first_line + block.lines))
        for index, pieces in self._pieces.items():
            pieces.append(columns[index])

    def finish(self) -> Body:
        codes, names = self._codes[:, : self._rows], self._interner.names()
        if not self._interner.is_plain():
            codes, names = renamed(codes, list(map(str.strip, names)))
        columns = {i: TextColumn(p, self._layout.decimal) for i, p in self._pieces.items()}
        places = Places(self._grid.name, self._grid.unit, self._lines)
        return Body(codes, names, Columns(places, self._layout.names, columns))

    def _append(self, codes: NDArray[np.int32]) -> None:
        end = self._rows + codes.shape[1]
        if end > self._codes.shape[1]:
            larger = np.empty((2, 2 * end), np.int32)
            larger[:, : self._rows] = self._codes[:, : self._rows]
            self._codes = larger
        self._codes[:, self._rows : end] = codes
        self._rows = end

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
