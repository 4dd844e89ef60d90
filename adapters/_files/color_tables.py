"""Where colors come from: tables, GAF, GMT, UniProt TSV and BLAST tabular hits."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from motifplug._base.errors import InputError, warn

from .coloring import Annotations, Coded, split_cells
from .columns import Body, ColumnName, as_text, first_column, listing
from .frames import frame_table, is_frame
from .gmt import gene_sets, holds_sets
from .grid import Grid
from .header import Start
from .headings import words
from .network import rows_that_score
from .numbers import is_number
from .tables import Table, TableOptions, open_grid, standard_table, table_at, table_of
from .text import TextFile, is_file

COLOR_FORMATS = ("table", "gaf", "gmt", "uniprot", "blast")

_NODE_HEADINGS = ("node", "gene", "protein", "symbol", "gene symbol", "name", "id", "vertex", "key")
_COLOR_HEADINGS = ("color", "colors", "colour", "colours", ":LABEL")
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
_NODE_ID = re.compile(r"(?i)^(node|gene|protein|(gene.)?(name|symbol)|_?id|label)$|:ID\b")
_YES_OR_NO = {"0", "1", "0.0", "1.0", "true", "false", "yes", "no", "x", ""}
_POSITION = re.compile(r"\d+([., ]\d{3})*([.,]0)?")
_GO_TERM = re.compile(r"\[(GO:\d+)\]")


class ColorOptions(NamedTuple):
    table: TableOptions
    column: ColumnName | None
    separator: str | None
    min_score: float | None
    max_evalue: float | None
    encoding: str | None


def read_annotations(source: Any, options: ColorOptions) -> Annotations:
    if is_frame(source):
        return _from_table(frame_table(source, options.table.decimal, holds_colors=True), options)
    if not is_file(source):
        kinds = "a path, an open file, a pandas DataFrame or a mapping from node to color"
        raise InputError(f"colors must be {kinds}, not {type(source).__name__}")
    grid = open_grid(TextFile(source, options.encoding), options.table)
    kind = options.table.format or _format(grid, options)
    options = options._replace(table=replace(options.table, format=kind))
    if kind == "table":
        return _from_table(table_of(grid, options.table), options)
    return {"gaf": _gaf, "gmt": _gmt, "uniprot": _uniprot, "blast": _blast}[kind](grid, options)


def _format(grid: Grid, options: ColorOptions) -> str:
    rows = [row.cells for row in grid.leading[:30]]
    if any(map(_is_gaf_row, rows)) or "!gaf-version" in grid.file.opening:
        return "gaf"
    if any(map(_is_blast_row, rows)) or _blast_fields(grid):
        return "blast"
    if _uniprot_start(grid):
        return "uniprot"
    laid_out = options.table.columns or options.table.header is not None or options.column
    return "gmt" if not laid_out and holds_sets(grid) else "table"


def _from_table(table: Table, options: ColorOptions) -> Annotations:
    node, color = table.given_pair(options.table) or _default_pair(table, options)
    body = _rows(table, node, color, options)
    one_row_each = np.bincount(body.codes[0], minlength=1).max() <= 1
    colors = _split(body, options.separator, warn_of_commas=bool(one_row_each))
    ids = [i for i, name in enumerate(table.names) if _NODE_ID.search(name)]
    found = _by_any_name(table, body, colors, () if options.table.columns else ids, None)
    return found._replace(column=table.names[color], others=body.others)


def _default_pair(table: Table, options: ColorOptions) -> tuple[int, int]:
    usable = table.usable(options.table)
    color = first_column(table.names, _COLOR_HEADINGS)
    if options.column is not None:
        color = table.find(options.column, "color")
    rest = [index for index in usable if index != color]
    named = [index for index in rest if table.names[index].casefold() in _NODE_HEADINGS]
    node = (named or rest)[0]
    marks = {row[index].lower() for row in table.sample for index in rest if index != node}
    if color is None and len(rest) > 2 and marks <= _YES_OR_NO:
        problem = f"{table.source} marks each color in a column of its own"
        warn(f"{problem}, and only the first is read; list node and color in rows, or pass color=")
    return node, next(index for index in rest if index != node) if color is None else color


def _rows(table: Table, node: int, color: int, options: ColorOptions) -> Body:
    """The rows that pass the cut-offs."""
    body = table.read(node, color)
    body.refuse_broken_names(slice(1), "color_columns= chooses the column of nodes")
    if options.min_score is not None:
        body = body.select(rows_that_score(body.others, None, options.min_score, "color_min_score"))
    if options.max_evalue is not None:
        index = first_column(table.names, ("evalue", "e-value", "e_value", "e value"))
        if not table.has_header and len(table.names) == 3:
            index = 2
        if index is None or index in (node, color):
            raise InputError(f"{table.source} has no column 'evalue' for max_evalue=")
        body = body.select(body.others.numbers(index) <= options.max_evalue)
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


def _coded(cells: list[Any], spell: Callable[[Any], Sequence[Any]]) -> Coded:
    distinct: dict[str, int] = {}
    codes = np.array([distinct.setdefault(c, len(distinct)) for c in map(as_text, cells)], np.int64)
    return Coded(codes, [spell(cell) if cell else [] for cell in distinct])


def _by_any_name(
    table: Table, body: Body, colors: Coded, columns: Iterable[int], separators: str | None
) -> Annotations:
    """The rows name their nodes in the first of the two columns read, or else in one of these."""

    def spell(cell: Any) -> list[Any]:
        return list(filter(None, re.split(separators, cell))) if separators else [cell]

    others = (_coded(body.others.cells(i), spell) for i in columns if i in body.others.columns)
    namings = chain([_side(body, 0, spell)], others)
    return Annotations(table.source, ((nodes, colors) for nodes in namings), scores=body.others)


def _is_gaf_row(cells: list[str]) -> bool:
    has_taxon = len(cells) >= 13 and "taxon" in cells[12].lower()
    return has_taxon and re.fullmatch(r"[A-Z]+:\d+", cells[4]) is not None


def _gaf(grid: Grid, options: ColorOptions) -> Annotations:
    table = standard_table(grid, options.table, _GAF_COLUMNS, _is_gaf_row)
    given = table.given_pair(options.table)
    body = _rows(table, *(given or (2, table.find(options.column or "term", "color"))), options)
    qualifiers = body.others.cells(body.others.index("qualifier", "color"))
    denied = ["NOT" in (cell or "").upper().split("|") for cell in qualifiers]
    body = body.select(~np.array(denied, bool))
    return _by_any_name(table, body, _split(body, "|"), () if given else (1, 10), r"\|")


def _gmt(grid: Grid, options: ColorOptions) -> Annotations:
    given = (options.column, options.table.columns, options.min_score, options.max_evalue)
    if any(option is not None for option in given):
        raise InputError(f"{grid.name} is GMT, which has no columns or scores to choose by")
    sets = gene_sets(grid)
    rows = np.arange(len(sets))
    nodes = Coded(rows, [gene_set.members for gene_set in sets])
    colors = Coded(rows, [[gene_set.name] for gene_set in sets])
    descriptions = [s.description for s in sets if s.description not in (s.name, *s.members)]
    return Annotations(grid.name, [(nodes, colors)], descriptions=descriptions)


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
        known = listing(table.names, 12)
        raise InputError(f"{table.source}: say with color= which of {known} holds the colors")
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
        table = standard_table(grid, options.table, fields, lambda r: len(r) > 1 and all(r[:2]))
    else:
        table = standard_table(grid, options.table, _BLAST_COLUMNS, _is_blast_row)
    if options.column is not None:
        raise InputError(f"{grid.name} holds BLAST hits; choose their sides with color_columns=")
    given = table.given_pair(options.table)
    subject = next((i for i, name in enumerate(table.names) if name.startswith("subject")), 1)
    body = _rows(table, *(given or (subject, 0)), options)
    sides = (0,) if given else (0, 1)
    readings = ((_side(body, side, _sequence_names), _side(body, 1 - side)) for side in sides)
    return Annotations(table.source, readings, scores=body.others)


def _sequence_names(identifier: str) -> list[str]:
    """The whole of "sp|P04637|P53_HUMAN", and the names in it."""
    parts = identifier.split("|")
    return [identifier, *(part for part in parts[1:] if len(part) > 3)]
