"""Where colors come from: tables, GAF, GMT, UniProt TSV and BLAST tabular hits."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError

from .color_cells import split_cells
from .columns import ColumnName, Columns, first_column, listing
from .frames import frame_table, is_frame
from .gmt import gene_sets, holds_sets
from .grid import Body, Grid
from .header import Start
from .headings import words
from .network import rows_that_score
from .numbers import is_number
from .tables import (
    Table,
    TableOptions,
    open_grid,
    refuse_broken_names,
    select,
    standard_table,
    table_at,
    table_of,
)
from .text import TextFile, is_file

COLOR_FORMATS = ("table", "gaf", "gmt", "uniprot", "blast")

_NODE_HEADINGS = ("node", "gene", "protein", "symbol", "gene symbol", "name", "id", "vertex", "key")
_COLOR_HEADINGS = ("color", "colors", "colour", "colours")
_GAF_COLUMNS = (
    *("database", "accession", "symbol", "qualifier", "term", "reference", "evidence", "with"),
    *("aspect", "description", "synonyms", "type", "taxon", "date", "assigned_by"),
)
_BLAST_COLUMNS = (
    *("qseqid", "sseqid", "pident", "length", "mismatch", "gapopen"),
    *("qstart", "qend", "sstart", "send", "evalue", "bitscore"),
)
_UNIPROT_NAMES = ("Gene Names (primary)", "Gene Names", "Entry Name", "STRING", "GeneID")
_UNIPROT_COLORS = (
    *("Gene Ontology IDs", "Gene Ontology (GO)", "Gene Ontology (molecular function)"),
    *("Gene Ontology (biological process)", "Gene Ontology (cellular component)"),
    *("Pfam", "InterPro", "Protein families", "EC number", "Keywords"),
)
_POSITION = re.compile(r"\d+([., ]\d{3})*([.,]0)?")
_GO_TERM = re.compile(r"\[(GO:\d+)\]")


@dataclass(frozen=True)
class ColorOptions:
    table: TableOptions
    column: ColumnName | None
    separator: str | None
    min_score: float | None
    max_evalue: float | None
    encoding: str | None


class Coded(NamedTuple):
    """Row i holds the items of lists[codes[i]]."""

    codes: NDArray[np.integer]
    lists: Sequence[Sequence[Any]]


class Reading(NamedTuple):
    """One way to take a file: which nodes each row names, and which colors it gives them."""

    nodes: Coded
    colors: Coded


@dataclass(frozen=True)
class Annotations:
    source: str
    readings: list[Callable[[], Reading]]
    """The usual reading first. The one that names most nodes of the network is taken."""
    column: str = "color"
    others: Columns = field(default_factory=Columns)
    """A table's further columns, by which later queries may color the nodes."""


def read_annotations(source: Any, options: ColorOptions) -> Annotations:
    if is_frame(source):
        return _from_table(frame_table(source, options.table.decimal, holds_colors=True), options)
    if not is_file(source):
        raise InputError(
            "colors must be a path, an open file, a pandas DataFrame or a mapping from node to "
            f"color, not {type(source).__name__}"
        )
    file = TextFile(source, options.encoding)
    grid = open_grid(file, options.table)
    kind = options.table.format or _format(file, grid, options)
    options = replace(options, table=replace(options.table, format=kind))
    if kind == "table":
        return _from_table(table_of(grid, options.table), options)
    return {"gaf": _gaf, "gmt": _gmt, "uniprot": _uniprot, "blast": _blast}[kind](grid, options)


def _format(file: TextFile, grid: Grid, options: ColorOptions) -> str:
    rows = [row.cells for row in grid.leading[:30]]
    if any(map(_is_gaf_row, rows)) or (not file.is_workbook and "!gaf-version" in file.opening):
        return "gaf"
    if any(map(_is_blast_row, rows)) or _blast_fields(grid):
        return "blast"
    if _uniprot_start(grid):
        return "uniprot"
    laid_out = options.table.columns or options.table.header is not None or options.column
    return "gmt" if not laid_out and holds_sets(file, grid) else "table"


def _from_table(table: Table, options: ColorOptions) -> Annotations:
    node, color = table.given_pair(options.table) or _default_pair(table, options)
    body = _rows(table, node, color, options)
    one_row_each = np.bincount(body.codes[0], minlength=1).max() <= 1
    colors = _split(body, options.separator, warn_of_commas=bool(one_row_each))
    nodes = _side(body, 0)
    return Annotations(
        table.source, [lambda: Reading(nodes, colors)], table.names[color], body.others
    )


def _default_pair(table: Table, options: ColorOptions) -> tuple[int, int]:
    usable = table.usable(options.table)
    color = first_column(table.names, _COLOR_HEADINGS)
    if options.column is not None:
        color = table.find(options.column, "color")
    rest = [index for index in usable if index != color]
    named = [index for index in rest if table.names[index].casefold() in _NODE_HEADINGS]
    node = (named or rest)[0]
    return node, next(index for index in rest if index != node) if color is None else color


def _rows(table: Table, node: int, color: int, options: ColorOptions) -> Body:
    """The rows that pass the cut-offs."""
    body = table.read(node, color)
    refuse_broken_names(body, slice(1), "color_columns= chooses the column of nodes")
    if options.min_score is not None:
        body = select(
            body, rows_that_score(body.others, None, options.min_score, "color_min_score")
        )
    if options.max_evalue is not None:
        index = first_column(table.names, ("evalue", "e-value", "e_value", "e value"))
        if not table.has_header and len(table.names) == 3:
            index = 2
        if index is None or index in (node, color):
            raise InputError(f"{table.source} has no column 'evalue' for max_evalue=")
        body = select(body, body.others.numbers(index) <= options.max_evalue)
    return body


def _side(body: Body, side: int, spell: Callable[[Any], list[Any]] = lambda name: [name]) -> Coded:
    used, codes = np.unique(body.codes[side], return_inverse=True)
    return Coded(codes, [spell(body.names[code]) for code in used.tolist()])


def _split(body: Body, separator: str | None, *, warn_of_commas: bool = False) -> Coded:
    codes, cells = _side(body, 1)

    def place(code: int) -> str:
        return body.others.place(int((codes == code).argmax()))

    texts = [cell for [cell] in cells]
    return Coded(codes, split_cells(texts, separator, place if warn_of_commas else None))


def _coded(cells: Iterable[Any], spell: Callable[[Any], Sequence[Any]]) -> Coded:
    distinct: dict[Any, int] = {}
    codes = np.array([distinct.setdefault(cell, len(distinct)) for cell in cells], np.int64)
    return Coded(codes, [spell(cell) if cell else [] for cell in distinct])


def _by_any_name(
    table: Table, body: Body, colors: Coded, columns: Iterable[int], separators: str
) -> Annotations:
    """The rows name their nodes in the first of the two columns read, or else in one of these."""

    def spell(cell: str) -> list[str]:
        return list(filter(None, re.split(separators, cell)))

    def by_column(index: int) -> Callable[[], Reading]:
        return lambda: Reading(_coded(body.others.cells(index), spell), colors)

    others = [by_column(index) for index in columns if index in body.others.columns]
    return Annotations(table.source, [lambda: Reading(_side(body, 0, spell), colors), *others])


def _is_gaf_row(cells: list[str]) -> bool:
    return (
        len(cells) >= 13
        and re.fullmatch(r"[A-Z]+:\d+", cells[4]) is not None
        and "taxon" in cells[12].lower()
    )


def _gaf(grid: Grid, options: ColorOptions) -> Annotations:
    table = standard_table(grid, options.table, _GAF_COLUMNS, _is_gaf_row, len(_GAF_COLUMNS))
    given = table.given_pair(options.table)
    body = _rows(table, *(given or (2, table.find(options.column or "term", "color"))), options)
    qualifiers = body.others.cells(body.others.index("qualifier", "color"))
    denied = ["NOT" in (cell or "").upper().split("|") for cell in qualifiers]
    body = select(body, ~np.array(denied, bool))
    return _by_any_name(table, body, _split(body, "|"), () if given else (1, 10), r"\|")


def _gmt(grid: Grid, options: ColorOptions) -> Annotations:
    given = (options.column, options.table.columns, options.min_score, options.max_evalue)
    if any(option is not None for option in given):
        raise InputError(f"{grid.name} is GMT, which has no columns or scores to choose by")
    sets = gene_sets(grid)
    rows = np.arange(len(sets))
    nodes = Coded(rows, [gene_set.members for gene_set in sets])
    colors = Coded(rows, [[gene_set.name] for gene_set in sets])
    return Annotations(grid.name, [lambda: Reading(nodes, colors)])


def _uniprot_start(grid: Grid) -> Start | None:
    for line, cells in grid.leading[:30]:
        known = first_column(cells, _UNIPROT_NAMES + _UNIPROT_COLORS)
        if known is not None and first_column(cells, ("Entry",)) is not None:
            return Start(cells, line + 1, len(cells))
    return None


def _uniprot(grid: Grid, options: ColorOptions) -> Annotations:
    if (start := _uniprot_start(grid)) is None:
        raise InputError(f"{grid.name} is not a UniProt table: it has no column 'Entry'")
    table = table_at(grid, start, options.table)
    given = table.given_pair(options.table)
    node, color = given or (table.find("Entry", "color_columns"), _uniprot_color(table, options))
    body = _rows(table, node, color, options)
    codes, lists = _split(body, ";" if options.separator is None else options.separator)
    terms = [[m[1] if (m := _GO_TERM.search(c)) else c for c in colors] for colors in lists]
    if "ontology" in words(table.names[color]):  # Names of terms may hold semicolons.
        terms = [[term for term in colors if term.startswith("GO:")] for colors in terms]
    found = (first_column(table.names, [name]) for name in ("From", *_UNIPROT_NAMES))
    columns = [index for index in found if index is not None and not given]
    return _by_any_name(table, body, Coded(codes, terms), columns, r"[;\s]+")


def _uniprot_color(table: Table, options: ColorOptions) -> int:
    if options.column is not None:
        return table.find(options.column, "color")
    if (index := first_column(table.names, _COLOR_HEADINGS + _UNIPROT_COLORS)) is None:
        raise InputError(
            f"{table.source}: say with color= which column holds the colors; "
            f"it has {listing(table.names, 12)}"
        )
    return index


def _is_blast_row(cells: list[str]) -> bool:
    if len(cells) < len(_BLAST_COLUMNS) or not is_number(cells[2]) or not is_number(cells[10]):
        return False
    return all(_POSITION.fullmatch(cell) for cell in cells[3:10])


def _blast_fields(grid: Grid) -> list[str] | None:
    """The columns that format 7 names in a comment."""
    for comment in grid.comments:
        if (text := " ".join(comment.cells).strip()).startswith("Fields: query"):
            fields = re.split(r"\s*,\s*", text.removeprefix("Fields: "))
            return [field.replace("bit score", "bitscore") for field in fields]
    return None


def _blast(grid: Grid, options: ColorOptions) -> Annotations:
    if fields := _blast_fields(grid):
        table = standard_table(
            grid, options.table, fields, lambda row: all(row[:2]) and len(row) > 1, len(fields)
        )
    else:
        table = standard_table(grid, options.table, _BLAST_COLUMNS, _is_blast_row, 12)
    if options.column is not None:
        raise InputError(f"{grid.name} holds BLAST hits; choose their sides with color_columns=")
    given = table.given_pair(options.table)
    subject = next((i for i, name in enumerate(table.names) if name.startswith("subject")), 1)
    body = _rows(table, *(given or (subject, 0)), options)
    readings = [
        lambda: Reading(_side(body, 0, _sequence_names), _side(body, 1)),
        lambda: Reading(_side(body, 1, _sequence_names), _side(body, 0)),
    ]
    return Annotations(table.source, readings[:1] if given else readings)


def _sequence_names(identifier: str) -> list[str]:
    """The whole of "sp|P04637|P53_HUMAN", and the names in it."""
    parts = identifier.split("|")
    return [identifier, *(part for part in parts[1:] if len(part) > 3)]
