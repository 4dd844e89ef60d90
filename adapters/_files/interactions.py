"""BioGRID TAB3, and PSI-MITAB, whose fields are lists like "uniprotkb:P04049|intact:EBI-365996"."""

import re
from dataclasses import replace
from functools import cache

import numpy as np

from motifplug._base.errors import InputError, warn

from .columns import Body, first_column
from .edge_tables import table_network
from .grid import Grid
from .header import Start
from .network import Network, ends_of
from .tables import TableOptions, standard_table, table_at

_BIOGRID_ENDS = ("Official Symbol Interactor A", "Official Symbol Interactor B")
_COLUMNS = (
    *("id_a", "id_b", "alternative_a", "alternative_b", "alias_a", "alias_b", "method", "author"),
    *("publication", "taxon_a", "taxon_b", "type", "database", "interaction", "confidence"),
)
_ALIASES, _NEGATIVE = (4, 5), 35
_FIELD = re.compile(r'[\w ./"-]+:.+|-', re.DOTALL)
_GENE_NAME = r'(?:^|\|)[^:|]+:"?([^|"]+?)"?\(gene name\)'
_NAMES = (
    _GENE_NAME,
    r"(?i)(?:^|\|)uniprot(?:kb|/swiss-prot)?:([^|(]+)",
    r"^entrez gene/locuslink:([^|(]+)",
    r'^[^:|]+:"([^"]+)"',
    r"^([^|(]+)",
)
# BioGRID has only synonyms as aliases, and the official symbol among the alternative ids.
_SYMBOLS = (_GENE_NAME, r"(?:^|\|)(?:entrez gene/locuslink|hgnc):(?!\d+\b|HGNC:)([^|(]+)(?:\||$)")
_SCORES = (r"miscore:(\d*\.?\d+)", r"^[^:|]*score:(-?\d*\.?\d+)$")


def biogrid_start(grid: Grid) -> Start | None:
    for row in grid.comments + grid.leading[:30]:
        if first_column(row.cells, _BIOGRID_ENDS[:1]) is not None:
            names = "\t".join(row.cells).lstrip("#").rstrip("\t").split("\t")
            return Start(names, row.line + 1, len(names))
    return None


def read_biogrid(grid: Grid, options: TableOptions) -> Network:
    if (start := biogrid_start(grid)) is None:
        raise InputError(f"{grid.name} is not BioGRID TAB3: it has no column {_BIOGRID_ENDS[0]!r}")
    table = table_at(grid, start, options, least_width=start.width)
    options = replace(options, columns=options.columns or _BIOGRID_ENDS)
    return _without_dashes(table_network(table, options))


def is_mitab_row(cells: list[str]) -> bool:
    has_taxon = any(cell.startswith("taxid:") for cell in cells[9:11])
    has_term = any(cell.startswith(("psi-mi:", "MI:")) for cell in cells[6:13])
    return (has_taxon or has_term) and all(map(_FIELD.fullmatch, cells[:2]))


def read_mitab(grid: Grid, options: TableOptions) -> Network:
    def is_row(cells: list[str]) -> bool:
        return len(cells) >= len(_COLUMNS) and all(map(_FIELD.fullmatch, cells[:2]))

    table = standard_table(grid, options, _COLUMNS, is_row)
    network = table_network(table, replace(options, columns=options.columns or (1, 2)))
    body = network.edges
    if (ends := table.given_pair(options)) and sorted(ends) == list(_ALIASES):
        body = _by_symbol(body, ends)
    else:
        body = body.renamed([_extract(_NAMES, name) for name in body.names])
    score_of = cache(lambda cell: float(_extract(_SCORES, cell or "") or "nan"))
    scores = list(map(score_of, body.others.cells(body.others.index("confidence", "score"))))
    body = body._replace(others=body.others.with_column("score", np.array(scores)))
    if _NEGATIVE in body.others.columns:  # The row says that the two do not interact.
        flags = body.others.cells(_NEGATIVE)
        body = body.select(np.array([str(flag).lower() not in ("true", "yes") for flag in flags]))
    return _without_dashes(replace(network, edges=body))


def _by_symbol(body: Body, ends: tuple[int, int]) -> Body:
    """Never by a synonym, which several genes may share; failing all else, by the id."""

    @cache
    def symbol(aliases: str, alternatives: str | None, identifier: str | None) -> str:
        own = "|".join(name for name in aliases.split("|") if "synonym" not in name and name != "-")
        found = _extract(_SYMBOLS, f"{aliases}|{alternatives}")
        return found or _extract(_NAMES, own or identifier or "")

    aliases, cells = np.array(body.names, object)[body.codes], body.others.cells
    sides = (map(symbol, aliases[i], cells(end - 2), cells(end - 4)) for i, end in enumerate(ends))
    names = [name for pair in zip(*sides, strict=True) for name in pair]
    return body._replace(codes=ends_of(range(len(names)))).renamed(names)


def _extract(patterns: tuple[str, ...], field: str) -> str:
    matches = (re.search(pattern, field) for pattern in patterns)
    return next((match[1].strip() for match in matches if match), "")


def _without_dashes(network: Network) -> Network:
    """BioGRID and PSI-MITAB write "-" for an interactor that has no name of the chosen kind."""
    body = network.edges
    dashes = [code for code, name in enumerate(body.names) if name in ("-", "")]
    if not dashes:
        return network
    unnamed = np.logical_or(*np.isin(body.codes, dashes))
    loss = f"{int(unnamed.sum()):,} rows were left out because an interactor is '-', the first at"
    warn(f"{loss} {body.others.place(int(unnamed.argmax()))}; columns= chooses other names")
    return network.select(~unnamed)
