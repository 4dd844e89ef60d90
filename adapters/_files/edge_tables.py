"""Networks with one edge a row: plain tables, STRING links, BioGRID TAB3 and PSI-MITAB."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from motifplug._base.errors import InputError, warn

from .columns import TextColumn, first_column, listing
from .grid import Body, Grid, renamed
from .header import Start, could_be_header, could_be_title
from .headings import is_column_name, words
from .network import Network
from .numbers import is_number
from .rows import Row
from .sif import has_types_between
from .tables import (
    Table,
    TableOptions,
    refuse_broken_names,
    select,
    standard_table,
    table_at,
    table_of,
)

_END_WORDS = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("source", "destination"),
    ("tail", "head"),
    ("bait", "prey"),
    ("regulator", "target"),
    ("tf", "target"),
    ("start", "end"),
    ("1", "2"),
    ("a", "b"),
    ("u", "v"),
)
_DATE_LIKE = re.compile(r"-(?<=\d-)(?:Mar|Sep|Oct|Dec)$", re.MULTILINE)
_BIOGRID_ENDS = ("Official Symbol Interactor A", "Official Symbol Interactor B")
_MITAB_COLUMNS = (
    *("id_a", "id_b", "alternative_a", "alternative_b", "alias_a", "alias_b", "method", "author"),
    *("publication", "taxon_a", "taxon_b", "type", "database", "interaction", "confidence"),
)
_MITAB_FIELD = re.compile(r'[\w ./"-]+:.+|-', re.DOTALL)
_MITAB_NAMES = tuple(
    re.compile(pattern)
    for pattern in (
        r'(?:^|\|)[^:|]+:"?([^|"]+?)"?\(gene name\)',
        r"(?i)(?:^|\|)uniprot(?:kb|/swiss-prot)?:([^|(]+)",
        r"^entrez gene/locuslink:([^|(]+)",
        r'^[^:|]+:"([^"]+)"',
        r"^([^|(]+)",
    )
)
_MITAB_SCORES = (re.compile(r"miscore:([\d.]+)"), re.compile(r"^[^:|]*score:(-?[\d.]+)$"))


def read_table(grid: Grid, options: TableOptions) -> Network:
    table = table_of(grid, options)
    network = table_network(table, options)
    if not table.has_header and options.header is None:
        _question_first_row(network.edges, grid.leading[-len(table.sample) :])
    if _DATE_LIKE.search("\n".join(network.edges.names)):
        dates = list(filter(_DATE_LIKE.search, network.edges.names))
        warn(f"{grid.name} has names that a spreadsheet has turned into dates: {listing(dates)}")
    return network


def table_network(table: Table, options: TableOptions) -> Network:
    body = table.read(*(table.given_pair(options) or _end_columns(table, options)))
    advice = "each row needs two names, in the columns that columns= chooses"
    refuse_broken_names(body, slice(2), advice)
    return Network(body)


def _end_columns(table: Table, options: TableOptions) -> tuple[int, int]:
    """A pair of headings such as source and target, or gene1 and gene2; else the first two."""
    _refuse_matrix(table)
    usable = table.usable(options)
    if table.has_header and (pairs := list(_paired_headings(table, usable))):
        plain = [pair for pair in pairs if words(table.names[pair[0]]) == ["source"]]
        return min(plain or pairs, key=min)
    if has_types_between([[row[index] for index in usable] for row in table.sample]):
        return usable[0], usable[2]
    if any(_is_measure(table, index) for index in usable[:2]) or _counts_rows(table, usable):
        headings = listing([table.names[index] for index in usable[:2]])
        raise InputError(
            f"{table.source}: the first two columns, {headings}, do not both look like "
            "names of nodes; choose two with columns="
        )
    return usable[0], usable[1]


def _paired_headings(table: Table, usable: list[int]) -> Iterator[tuple[int, int]]:
    """Columns whose headings differ only as "source" does from "target", or 1 from 2."""
    by_words = {tuple(words(table.names[index])): index for index in reversed(usable)}
    for spelled, left in by_words.items():
        is_name = len(spelled) == 1 or is_column_name(table.names[left])
        for source, target in _END_WORDS if is_name and not _is_measure(table, left) else ():
            partner = tuple(target if word == source else word for word in spelled)
            if partner != spelled and partner in by_words:
                yield left, by_words[partner]


def _counts_rows(table: Table, usable: list[int]) -> bool:
    """Whether the first column seems to identify the edges, and the next two their ends."""
    if len(usable) < 3 or words(table.names[usable[0]])[-1:] not in (["id"], ["index"]):
        return False
    first, second, third = ({row[index] for row in table.sample} for index in usable[:3])
    return len(first) == len(table.sample) and not second.isdisjoint(third)


def _is_measure(table: Table, index: int) -> bool:
    """Whether a column holds weights or types of edges, by its heading or by its fractions."""
    headings = {"weight", "score", "cost", "confidence", "effect", "interaction", "relation"}
    if table.has_header and headings.intersection(words(table.names[index])[-1:]):
        return True
    cells = [row[index] for row in table.sample]
    return all(map(is_number, cells)) and any(re.match(r"-?0[.,]\d", cell) for cell in cells)


def _refuse_matrix(table: Table) -> None:
    header_first = table.names[1:4] == [row[0] for row in table.sample[:3]]
    top = table.sample[0]
    row_first = top[1:4] == [row[0] for row in table.sample[1:4]] and not is_number(top[-1])
    square = len(table.sample) == len(top) and all(c in ("0", "1") for r in table.sample for c in r)
    if (len(top) > 3 and (header_first or (row_first and not top[0]))) or (square and len(top) > 3):
        raise InputError(
            f"{table.source} looks like an adjacency matrix, but a table needs one edge a row; "
            "pass a SciPy sparse matrix, or choose two columns of names with columns="
        )


def _question_first_row(body: Body, leading: list[Row]) -> None:
    """Warn if the first row of a table without a header may not be an edge."""
    first, rows = [body.names[code] for code in body.codes[:, 0]], body.codes.shape[1]
    node_counts = [str(len(body.names) - extra) for extra in range(3)]
    are_counts = rows > 5 and first[1] == str(rows - 1) and first[0] in node_counts
    is_odd = could_be_header(first, body.names[2:1000]) or could_be_title(leading)
    if are_counts or (is_odd and np.count_nonzero(body.codes < 2) == 2):
        warn(
            f"{body.others.place(0)}: {first[0]!r} and {first[1]!r} were read as an edge, but may "
            "be a header or title; settle it with header=True or header=False"
        )


def is_biogrid(grid: Grid) -> bool:
    return _biogrid_start(grid) is not None


def read_biogrid(grid: Grid, options: TableOptions) -> Network:
    if (start := _biogrid_start(grid)) is None:
        raise InputError(f"{grid.name} is not BioGRID TAB3: it has no column {_BIOGRID_ENDS[0]!r}")
    table = table_at(grid, start, options, least_width=start.width)
    options = replace(options, columns=options.columns or _BIOGRID_ENDS)
    return _without_dashes(table_network(table, options))


def _biogrid_start(grid: Grid) -> Start | None:
    for row in grid.comments + grid.leading[:30]:
        if first_column(row.cells, _BIOGRID_ENDS[:1]) is not None:
            names = "\t".join(row.cells).lstrip("#").rstrip("\t").split("\t")
            return Start(names, row.line + 1, len(names))
    return None


def is_mitab_row(cells: list[str]) -> bool:
    has_taxon = any(cell.startswith("taxid:") for cell in cells[9:11])
    has_term = any(cell.startswith(("psi-mi:", "MI:")) for cell in cells[6:13])
    return (has_taxon or has_term) and all(map(_MITAB_FIELD.fullmatch, cells[:2]))


def read_mitab(grid: Grid, options: TableOptions) -> Network:
    def is_row(cells: list[str]) -> bool:
        return len(cells) >= len(_MITAB_COLUMNS) and all(map(_MITAB_FIELD.fullmatch, cells[:2]))

    table = standard_table(grid, options, _MITAB_COLUMNS, is_row, len(_MITAB_COLUMNS))
    body = table_network(table, replace(options, columns=options.columns or (1, 2))).edges
    codes, names = renamed(body.codes, [_extract(_MITAB_NAMES, name) for name in body.names])
    confidences = body.others.cells(body.others.index("confidence", "score"))
    scores = TextColumn([[_extract(_MITAB_SCORES, cell or "") for cell in confidences]], ".")
    others = body.others.with_column("score", scores)
    return _without_dashes(Network(Body(codes, names, others)))


def _extract(patterns: tuple[re.Pattern[str], ...], field: str) -> str:
    matches = (pattern.search(field) for pattern in patterns)
    return next((match[1].strip() for match in matches if match), "")


def _without_dashes(network: Network) -> Network:
    """Both formats write "-" for an interactor that has no name of the chosen kind."""
    body = network.edges
    dashes = [code for code, name in enumerate(body.names) if name in ("-", "")]
    if not dashes:
        return network
    unnamed = np.isin(body.codes[0], dashes) | np.isin(body.codes[1], dashes)
    warn(
        f"{int(unnamed.sum()):,} rows were left out because an interactor is '-', the first at "
        f"{body.others.place(int(unnamed.argmax()))}; columns= chooses other names"
    )
    return Network(select(body, ~unnamed))
