"""A table whose columns are known and whose rows are still to be read."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from motifplug._base.errors import InputError, LimitError

from .columns import Body, ColumnName, find_column
from .grid import SPACES, Grid, Row
from .header import Start, are_numbered, find_start
from .numbers import is_number
from .text import FileLike, TextFile
from .workbook import sheet_grid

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


class Table(NamedTuple):
    source: str
    names: list[str]
    has_header: bool
    sample: list[list[str]]
    """The first rows, as wide as `names`."""
    load: Callable[[int, int], Body]

    def find(self, column: ColumnName, option: str) -> int:
        return find_column(self.source, self.names, column, option)

    def describe(self, pair: tuple[int, int]) -> str:
        left, right = (repr(self.names[i]) if self.has_header else i + 1 for i in pair)
        return f"columns {left} and {right}"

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
        headed = [index for index, name in enumerate(self.names) if name and self.has_header]
        found = [i for i in range(len(self.names)) if i in headed or any(r[i] for r in self.sample)]
        if len(headed) > 1 and are_numbered(self.sample):
            return headed
        if len(found) < 2:
            advice = f"if it has more, pass {options.prefix}delimiter="
            raise InputError(f"{self.source} has only one column, and two are needed; {advice}")
        return found

    def read(self, left: int, right: int) -> Body:
        """Read the rows, less any repeat of the header, as joining files end to end leaves."""
        body = self.load(left, right)
        headings = self.names[left], self.names[right]
        if self.has_header and not headings[0].isdigit() and all(h in body.names for h in headings):
            first, second = map(body.names.index, headings)
            body = body.select((body.codes[0] != first) | (body.codes[1] != second))
        return body


def open_grid(file: TextFile, options: TableOptions) -> Grid:
    if file.is_workbook:
        return sheet_grid(file, options.sheet, options.prefix)
    if options.sheet is not None:
        raise file.error(f"it is not an Excel workbook, so {options.prefix}sheet= has no use")
    return Grid(file, options.delimiter, options.prefix)


def read_rows(
    source: FileLike,
    *,
    delimiter: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> list[Row]:
    """Every row but blank ones and comments, headers included. Rows may differ in length."""
    options = TableOptions(delimiter=delimiter, sheet=sheet)
    return list(open_grid(TextFile(source, encoding), options).rows())


def table_of(grid: Grid, options: TableOptions) -> Table:
    """Lay out a table that may or may not have a title and a header."""
    pair = options.columns if isinstance(options.columns, list | tuple) else ()
    mentioned = *pair, *options.mentioned
    if start := find_start(grid.leading, grid.comments, options.header, mentioned):
        return table_at(grid, start, options)
    raise grid.error(f"the line has no column names; pass {options.prefix}header=", options.header)


def table_at(grid: Grid, start: Start, options: TableOptions, least_width: int = 0) -> Table:
    rows = [row.cells for row in grid.leading if row.line >= start.line]
    if not rows:
        advice = f"if that is a row, pass {options.prefix}header=False"
        raise InputError(f"{grid.name} is empty: it has a header and no rows ({advice})")
    if grid.delimiter == SPACES and start.names and max(map(len, rows)) < start.width:
        problem = f"the row has {len(rows[0])} cells under {start.width} headings"
        advice = f"quote headings that hold spaces, or pass {options.prefix}delimiter="
        raise grid.error(f"{problem}; {advice}", start.line)
    if start.width > MAX_COLUMNS:
        problem = f"{grid.name} has {start.width:,} columns, and the limit is {MAX_COLUMNS:,}"
        raise LimitError(f"{problem}; check {options.prefix}delimiter=")
    sample = [(cells + [""] * start.width)[: start.width] for cells in rows]
    names = start.names or [str(index + 1) for index in range(start.width)]
    if start.names is None and start.width > 2 and all(is_number(row[2]) for row in sample):
        names[2] = "score" if options.prefix else "weight"
    load = partial(grid.read, names, start.line, least_width, options.decimal)
    return Table(grid.name, names, start.names is not None, sample, load)


def standard_table(
    grid: Grid, options: TableOptions, names: Sequence[str], is_row: Callable[[list[str]], bool]
) -> Table:
    """Lay out a format with fixed columns, which starts at the first row that is of its kind."""
    first = next((row for row in grid.leading if is_row(row.cells)), None)
    if first is None:
        problem = f"this is not a row of the {options.format} format, or the file is truncated"
        raise grid.error(problem, grid.leading[0].line)
    for row in grid.leading[: grid.leading.index(first)]:
        if len(row.cells) >= len(names) and any(map(is_number, row.cells)):
            raise grid.error(f"this is not a row of the {options.format} format", row.line)
    width = max(len(row.cells) for row in grid.leading if row.line >= first.line)
    headings = [*names, *(str(index + 1) for index in range(len(names), width))]
    return table_at(grid, Start(headings, first.line, len(headings)), options, len(names))
