"""Tell a network's format from its content, and hand it to its reader."""

import re
from dataclasses import replace
from typing import Any

from motifplug._base.errors import InputError
from motifplug._base.limits import collector_paused

from .edge_tables import is_edgelist, read_edgelist, read_table, table_network
from .frames import frame_matrix, frame_table, is_frame, is_sparse_matrix
from .grid import Grid
from .interactions import biogrid_start, is_mitab_row, read_biogrid, read_mitab
from .library_graphs import GML_OPENING, read_cx2, read_cyjs, read_gexf, read_gml, read_pajek
from .matrices import matrix_shape, read_matrix, read_matrix_market, sparse_network
from .network import Network
from .numbered import is_dimacs, is_lad, read_dimacs, read_lad, read_steinlib
from .sif import is_sif, read_sif
from .tables import TableOptions, open_grid
from .text import TextFile, is_file
from .xml_graphs import read_graphml, read_xgmml

_XML_PROLOG = r"(?s:<\?.*?\?>\s*|<!--.*?-->\s*|<!DOCTYPE[^>]*>\s*)*+"
# The formats that are not tables, each with its reader and with how it opens, if it shows there.
_GRAPH_FORMATS = {
    "gexf": (read_gexf, _XML_PROLOG + r"<gexf\b"),
    "xgmml": (read_xgmml, _XML_PROLOG + r"<graph\b"),
    "graphml": (read_graphml, r"<(\?xml|!--|!DOCTYPE graphml|(\w+:)?graphml)"),
    "cx2": (read_cx2, r'\[\s*\{[^}]*"CXVersion"'),
    "cyjs": (read_cyjs, r'\{\s*["}]|\[\s*[\[{]'),
    "mtx": (read_matrix_market, r"(?i)%%MatrixMarket"),
    "pajek": (read_pajek, r"(?i)(%.*\s+)*+\*(vertices|network)\b"),
    "steinlib": (read_steinlib, r"(?i)33D32945\b|(#.*\s+)*+section +(graph|comments?)\s"),
    "gml": (read_gml, GML_OPENING.pattern),
    "edgelist": (read_edgelist, ""),
    "lad": (read_lad, ""),
    "dimacs": (read_dimacs, ""),
    "pace": (read_dimacs, ""),
}
FORMATS = ("table", "string", "biogrid", "mitab", "sif", "matrix", *_GRAPH_FORMATS)

# These could pass for tables, and would give a wrong graph.
_OTHER_FORMATS = (
    (r"(?i)<!doctype html|<html", "a web page, so the download probably failed"),
    (r"(strict\s+)?(di)?graph\b[^\n\[]*\{", "a DOT file, which is not read; export GraphML"),
    (r"(c\b.*\s+)*+s td \d", "a tree decomposition, not a graph"),
    (r"!gaf-version", "a file of annotations; pass it as colors="),
    (r"version https://git-lfs", "a Git LFS pointer; fetch the file itself with 'git lfs pull'"),
)


def read_network(
    source: Any, options: TableOptions, directed: bool | None, encoding: str | None
) -> Network:
    if is_frame(source):
        is_matrix = options.format == "matrix"
        unused = replace(options, format=None) if is_matrix else replace(options, columns=None)
        _refuse_unused("a DataFrame", unused)
        if options.columns is None and (matrix := frame_matrix(source, directed, is_matrix)):
            return matrix.read_as("DataFrame as a matrix")
        return table_network(frame_table(source, options.decimal), options).read_as("DataFrame")
    if is_sparse_matrix(source):
        _refuse_unused("a matrix", options)
        return sparse_network(source, directed).read_as("matrix")
    if not is_file(source):
        kinds = "a path, an open file, a pandas DataFrame or a SciPy sparse matrix"
        others = "see also pull and ColoredGraph.from_edges"
        raise InputError(f"read_graph takes {kinds}, not {type(source).__name__}; {others}")
    file = TextFile(source, encoding)
    kind = options.format or _graph_format(file, options)
    if kind is None or kind not in _GRAPH_FORMATS:
        return _read_rows(file, options, directed)
    _refuse_unused(f"{file.name}, which is {kind}", replace(options, format=None))
    with collector_paused():
        return _GRAPH_FORMATS[kind][0](file, directed).read_as(kind)


def _graph_format(file: TextFile, options: TableOptions) -> str | None:
    if file.is_workbook:
        return None
    for pattern, what in _OTHER_FORMATS:
        if re.match(pattern, file.opening):
            raise InputError(f"{file.name} is {what}")
    for kind, (_, pattern) in _GRAPH_FORMATS.items():
        if pattern and re.match(pattern, file.opening):
            return kind
    if options.header is None and options.columns is None:
        for kind, matches in (("dimacs", is_dimacs), ("lad", is_lad), ("edgelist", is_edgelist)):
            if matches(file):
                return kind
    if file.extension == "gmt":
        raise InputError(f"{file.name} is a file of sets; pass it as colors=")
    # A file cut short in its first lines no longer shows its format.
    return file.extension if file.extension in {*_GRAPH_FORMATS} - {"mtx", "edgelist"} else None


def _read_rows(file: TextFile, options: TableOptions, directed: bool | None) -> Network:
    named_sif = file.extension == "sif" and options.columns is None and options.header is None
    kind = options.format or ("sif" if named_sif else None)
    if kind == "sif" and options.delimiter is None and not file.is_workbook:
        has_tabs = any("\t" in line.strip() for _, line in file.head)
        has_spaces = any(" " in line.strip() for _, line in file.head)
        options = replace(options, delimiter="\t" if has_tabs else " " if has_spaces else None)
    grid = open_grid(file, options)
    kind = kind or _row_format(grid, options)
    if kind not in ("sif", "matrix"):
        read = {"biogrid": read_biogrid, "mitab": read_mitab}.get(kind, read_table)
        return read(grid, replace(options, format=kind)).read_as(kind)
    _refuse_unused(f"{file.name}, which is {kind}", TableOptions(columns=options.columns))
    if kind == "sif":
        return read_sif(grid).read_as(kind)
    if (shape := matrix_shape(grid.leading, forced=options.format is not None)) is None:
        raise InputError(f"{file.name} is empty: it has a header and no rows")
    return read_matrix(file.name, grid.rows(), shape, options.decimal, directed).read_as(kind)


def _row_format(grid: Grid, options: TableOptions) -> str:
    if biogrid_start(grid):
        return "biogrid"
    if any(is_mitab_row(row.cells) for row in grid.leading[:30]):
        return "mitab"
    if {"protein1", "protein2", "combined_score"}.issubset(grid.leading[0].cells):
        return "string"
    if options.columns is None and options.header in (None, True) and matrix_shape(grid.leading):
        return "matrix"
    return "sif" if options.columns is None and options.header is None and is_sif(grid) else "table"


def _refuse_unused(what: str, options: TableOptions) -> None:
    for name in ("format", "columns", "header", "delimiter", "sheet"):
        if getattr(options, name) is not None:
            raise InputError(f"{name}= does not apply to {what}")
