"""Tell a network's format from its content, and hand it to its reader."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from motifplug._base.errors import InputError

from .edge_tables import (
    is_biogrid,
    is_mitab_row,
    read_biogrid,
    read_mitab,
    read_table,
    table_network,
)
from .edgelist import is_edgelist, read_edgelist
from .frames import frame_table, is_frame, is_sparse_matrix, matrix_network
from .gml import is_gml, read_gml
from .graphml import is_graphml, read_graphml
from .grid import Grid
from .network import Network
from .numbered import is_dimacs, is_lad, read_dimacs, read_lad
from .sif import is_sif, read_sif
from .tables import TableOptions, open_grid
from .text import TextFile, is_file

FORMATS = ("table", "string", "biogrid", "mitab", "sif", "graphml", "gml", "lad", "dimacs", "pace")

# These could pass for tables, and would give a wrong graph.
_OTHER_FORMATS = (
    (r"(?i)<!doctype html|<html", "a web page, so the download probably failed"),
    (r'\{\s*["}]|\[\s*[\[{]', "JSON, which is not read; export GraphML or a table"),
    (r"%%MatrixMarket", "a Matrix Market file; pass what scipy.io.mmread makes of it"),
    (r"(?i)\*(vertices|network)\b", "a Pajek file, which is not read; export GraphML or a table"),
    (r"(strict\s+)?(di)?graph\b[^\n\[]*\{", "a DOT file, which is not read; export GraphML"),
    (r"(c\b.*\s+)*+s td \d", "a tree decomposition, not a graph"),
    (r"!gaf-version", "a file of annotations; pass it as colors="),
    (r"version https://git-lfs", "a Git LFS pointer; fetch the file itself with 'git lfs pull'"),
)


def read_network(
    source: Any, options: TableOptions, directed: bool | None, encoding: str | None
) -> Network:
    if is_frame(source):
        _refuse_unused("a DataFrame", replace(options, columns=None))
        return table_network(frame_table(source, options.decimal), options)
    if is_sparse_matrix(source):
        _refuse_unused("a matrix", options)
        return matrix_network(source, directed)
    if not is_file(source):
        raise InputError(
            "read_graph takes a path, an open file, a pandas DataFrame or a SciPy sparse matrix, "
            f"not {type(source).__name__}; see also pull and ColoredGraph.from_edges"
        )
    file = TextFile(source, encoding)
    kind = options.format or _graph_format(file, options)
    if kind == "edgelist":
        return read_edgelist(file)
    if kind not in ("graphml", "gml", "lad", "dimacs", "pace"):
        return _read_rows(file, options)
    _refuse_unused(f"{file.name}, which is {kind}", replace(options, format=None))
    if kind == "gml":
        return read_gml(file)
    return {"graphml": read_graphml, "lad": read_lad}.get(kind, read_dimacs)(file, directed)


def _graph_format(file: TextFile, options: TableOptions) -> str | None:
    if file.is_workbook:
        return None
    for pattern, what in _OTHER_FORMATS:
        if re.match(pattern, file.opening):
            raise InputError(f"{file.name} is {what}")
    if is_graphml(file):
        return "graphml"
    if is_gml(file):
        return "gml"
    if options.header is None and options.columns is None:
        if is_dimacs(file):
            return "dimacs"
        if is_lad(file):
            return "lad"
        if is_edgelist(file):
            return "edgelist"
    if file.extension == "gmt":
        raise InputError(f"{file.name} is a file of sets; pass it as colors=")
    # A file cut short in its first lines no longer shows its format.
    return file.extension if file.extension in ("graphml", "gml", "lad", "dimacs") else None


def _read_rows(file: TextFile, options: TableOptions) -> Network:
    named_sif = file.extension == "sif" and options.columns is None and options.header is None
    kind = options.format or ("sif" if named_sif else None)
    if kind == "sif" and options.delimiter is None and not file.is_workbook:
        has_tabs = any("\t" in line.strip() for _, line in file.head)
        has_spaces = any(" " in line.strip() for _, line in file.head)
        options = replace(options, delimiter="\t" if has_tabs else " " if has_spaces else None)
    grid = open_grid(file, options)
    kind = kind or _row_format(grid, options)
    options = replace(options, format=kind)
    if kind == "sif":
        _refuse_unused(f"{file.name}, which is sif", TableOptions(columns=options.columns))
        return read_sif(grid)
    return {"biogrid": read_biogrid, "mitab": read_mitab}.get(kind, read_table)(grid, options)


def _row_format(grid: Grid, options: TableOptions) -> str:
    """STRING's files are tables with the headings protein1, protein2 and combined_score."""
    if is_biogrid(grid):
        return "biogrid"
    if any(is_mitab_row(row.cells) for row in grid.leading[:30]):
        return "mitab"
    if options.columns is None and options.header is None and is_sif(grid):
        return "sif"
    return "table"


def _refuse_unused(what: str, options: TableOptions) -> None:
    for name in ("format", "columns", "header", "delimiter", "sheet"):
        if getattr(options, name) is not None:
            raise InputError(f"{name}= does not apply to {what}")
