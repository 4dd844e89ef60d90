"""Small files that are lists rather than networks, such as a batch of motifs."""

from __future__ import annotations

from .gmt import GeneSet, gene_sets
from .rows import Row
from .tables import TableOptions, open_grid, require_rows
from .text import FileLike, TextFile


def read_rows(
    source: FileLike,
    *,
    delimiter: str | None = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
) -> list[Row]:
    """Every row but blank ones and comments, headers included. Rows may differ in length."""
    grid = open_grid(TextFile(source, encoding), TableOptions(delimiter=delimiter, sheet=sheet))
    require_rows(grid)
    return list(grid.rows())


def read_gmt(source: FileLike, *, encoding: str | None = None) -> list[GeneSet]:
    return gene_sets(open_grid(TextFile(source, encoding), TableOptions()))
