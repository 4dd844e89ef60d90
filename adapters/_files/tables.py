"""A table whose columns are known and whose rows are still to be read."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError, LimitError

from .columns import ColumnName, find_column
from .delimited import TextGrid
from .grid import Body, Grid, Layout
from .header import Ambiguous, Start, find_start
from .numbers import is_number
from .rows import SPREADSHEET_ERRORS
from .text import TextFile
from .workbook import SheetGrid

MAX_COLUMNS = 2048


@dataclass(frozen=True)
class TableOptions:
    """The options that the network's table has, and the color table has under a prefix."""

    prefix: str = ""
    format: str | None = None
    columns: Sequence[ColumnName] | None = None
    header: bool | int | None = None
    delimiter: str | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    mentioned: tuple[object, ...] = field(default=(), compare=False)
    """The columns that other options name, which give the header away."""


@dataclass(frozen=True)
class Table:
    source: str
    names: list[str]
    has_header: bool
    sample: list[list[str]]
    """The first rows, as wide as `names`."""
    load: Callable[[int, int], Body]

    def find(self, column: ColumnName, option: str) -> int:
        return find_column(self.source, self.names, column, option)

    def given_pair(self, options: TableOptions) -> tuple[int, int] | None:
        if options.columns is None:
            return None
        option = f"{options.prefix}columns"
        if not isinstance(options.columns, list | tuple) or len(options.columns) != 2:
            raise InputError(f"{option} must be a pair of columns, not {options.columns!r}")
        left, right = (self.find(column, option) for column in options.columns)
        if left == right:
            raise InputError(f"{option} names the column {self.names[left]!r} twice")
        return left, right

    def usable(self, options: TableOptions) -> list[int]:
        """The columns that could hold names: not a margin, and not a column of row numbers."""
        if self.has_header:
            found = [index for index, name in enumerate(self.names) if name]
            if len(found) < 2 or not self._is_numbered():
                found = [i for i in range(len(self.names)) if i in found or self._is_filled(i)]
        else:
            found = [index for index in range(len(self.names)) if self._is_filled(index)]
        if len(found) < 2:
            raise InputError(
                f"{self.source} has only one column, and two are needed; "
                f"if it has more, pass {options.prefix}delimiter="
            )
        return found

    def read(self, left: int, right: int) -> Body:
        """Read the rows, less any repeat of the header, as joining files end to end leaves."""
        body = self.load(left, right)
        headings = self.names[left], self.names[right]
        if self.has_header and headings[0] in body.names and headings[1] in body.names:
            first, second = map(body.names.index, headings)
            body = select(body, (body.codes[0] != first) | (body.codes[1] != second))
        return body

    def _is_filled(self, index: int) -> bool:
        return any(row[index] for row in self.sample)

    def _is_numbered(self) -> bool:
        labels = [row[0] for row in self.sample]
        return all(map(str.isdigit, labels)) and len(set(labels)) == len(labels)


def open_grid(file: TextFile, options: TableOptions) -> Grid:
    grid: Grid
    if file.is_workbook:
        grid = SheetGrid(file, options.sheet, options.prefix)
    elif options.sheet is not None:
        raise InputError(
            f"{file.name} is not an Excel workbook, so {options.prefix}sheet= has no use"
        )
    else:
        grid = TextGrid(file, options.delimiter, options.prefix)
    return grid


def require_rows(grid: Grid) -> None:
    if not grid.leading:
        raise InputError(f"{grid.name} is empty: it has no rows")


def table_of(grid: Grid, options: TableOptions) -> Table:
    """Lay out a table that may or may not have a title and a header."""
    require_rows(grid)
    pair = options.columns if isinstance(options.columns, list | tuple) else ()
    mentioned = (*pair, *options.mentioned)
    try:
        start = find_start(grid.leading, grid.comments, options.header, mentioned)
    except Ambiguous as doubt:
        raise grid.error(f"{doubt.problem}; pass {options.prefix}header=", doubt.line) from None
    return table_at(grid, start, options)


def table_at(grid: Grid, start: Start, options: TableOptions, least_width: int = 0) -> Table:
    rows = [row.cells for row in grid.leading if row.line >= start.line]
    if not rows:
        raise InputError(
            f"{grid.name} is empty: it has a header and no rows "
            f"(if that is a row, pass {options.prefix}header=False)"
        )
    if grid.is_spaced and start.names and max(map(len, rows)) < start.width:
        raise grid.error(
            f"the row has {len(rows[0])} cells under {start.width} headings; quote headings that "
            f"hold spaces, or pass {options.prefix}delimiter=",
            start.line,
        )
    if start.width > MAX_COLUMNS:
        raise LimitError(
            f"{grid.name} has {start.width:,} columns, and the limit is {MAX_COLUMNS:,}; "
            f"check {options.prefix}delimiter="
        )
    sample = [(cells + [""] * start.width)[: start.width] for cells in rows]
    names = start.names or [str(index + 1) for index in range(start.width)]
    if start.names is None and start.width > 2 and all(is_number(row[2]) for row in sample):
        names[2] = "score" if options.prefix else "weight"
    layout = Layout(names, start.line, least_width, options.decimal, options.prefix)
    return Table(grid.name, names, start.names is not None, sample, partial(grid.read, layout))


def standard_table(
    grid: Grid,
    options: TableOptions,
    names: Sequence[str],
    is_row: Callable[[list[str]], bool],
    least_width: int,
) -> Table:
    """Lay out a format with fixed columns, which starts at the first row that is of its kind."""
    require_rows(grid)
    first = next((row for row in grid.leading if is_row(row.cells)), None)
    if first is None:
        problem = f"this is not a row of the {options.format} format, or the file is truncated"
        raise grid.error(problem, grid.leading[0].line)
    for row in grid.leading[: grid.leading.index(first)]:
        if len(row.cells) >= least_width and any(map(is_number, row.cells)):
            raise grid.error(f"this is not a row of the {options.format} format", row.line)
    width = max(len(row.cells) for row in grid.leading if row.line >= first.line)
    headings = [*names, *(str(index + 1) for index in range(len(names), width))]
    return table_at(grid, Start(headings, first.line, len(headings)), options, least_width)


def select(body: Body, wanted: NDArray[np.bool_]) -> Body:
    """Keep some rows, and the names that they use."""
    if wanted.all():
        return body
    codes = body.codes.compress(wanted, axis=1)
    used = np.zeros(len(body.names), bool)
    used[codes[0]] = used[codes[1]] = True
    names = [name for name, kept in zip(body.names, used.tolist(), strict=True) if kept]
    recoded = np.cumsum(used, dtype=np.int32) - np.int32(1)
    return Body(recoded[codes], names, body.others.select(wanted))


def refuse_broken_names(body: Body, sides: slice, advice: str) -> None:
    """Stop at the first row where a name is missing, or is the wreck of one."""
    with suppress(TypeError):  # A DataFrame's names need not be text.
        joined = "".join(body.names)
        if "\n" not in joined and "#" not in joined and all(body.names):
            return
    broken = np.fromiter(map(_is_broken, body.names), bool, len(body.names))
    if (rows := broken[body.codes[sides]].any(axis=0)).any():
        row = int(rows.argmax())
        name = next(body.names[code] for code in body.codes[sides, row] if broken[code])
        problem = f"{name[:60]!r} is not a name" if name else "a name is missing"
        raise InputError(f"{body.others.place(row)}: {problem}; {advice}")


def _is_broken(name: Any) -> bool:
    return isinstance(name, str) and (not name or "\n" in name or name in SPREADSHEET_ERRORS)
