"""GMT: one set a row, as its name, a description and its members."""

from typing import NamedTuple

from .grid import Grid
from .headings import is_column_name
from .tables import TableOptions, open_grid
from .text import FileLike, TextFile


class GeneSet(NamedTuple):
    line: int
    name: str
    description: str
    members: list[str]


def holds_sets(grid: Grid) -> bool:
    """Whether the name says GMT, or the rows are of many lengths and have no header."""
    if grid.file.extension == "gmt":
        return True
    rows = [row.cells for row in grid.leading]
    lengths = [sum(map(bool, cells[2:])) for cells in rows]
    if not all(n and all(cells[2 : 2 + n]) for cells, n in zip(rows, lengths, strict=True)):
        return False
    if all(cells[1].startswith("http") for cells in rows):
        return True
    has_header = sum(map(is_column_name, rows[0])) >= 2
    return len(set(lengths)) > 1 and max(lengths) > 2 and not has_header


def read_gmt(source: FileLike, *, encoding: str | None = None) -> list[GeneSet]:
    return gene_sets(open_grid(TextFile(source, encoding), TableOptions()))


def gene_sets(grid: Grid) -> list[GeneSet]:
    sets = []
    for line, cells in grid.rows():
        name, description, *members = (*cells, "")
        if not name or (len(cells) < 3 and line == grid.file.unfinished_line):
            problem = "a GMT row needs a name, a description and members"
            raise grid.error(f"{problem}; the file may be truncated", line)
        sets.append(GeneSet(line, name, description, list(dict.fromkeys(filter(None, members)))))
    return sets
