"""Networks with one edge a row: plain tables and the exports of graph tools."""

import ast
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from motifplug._base.errors import InputError, warn

from .columns import Body, first_column, listing
from .ends import end_columns
from .grid import COMMENTS, Grid, Row, split_line
from .header import could_be_header, could_be_title
from .network import Item, Network, attribute_columns, ends_of
from .tables import Table, TableOptions, table_of
from .text import TextFile

_DATE_LIKE = re.compile(r"-(?<=\d-)(?:Mar|Sep|Oct|Dec)$", re.MULTILINE)
_RESPELLED = re.compile(r"^\d[\d,]*(?:\.0+|\.\d+[eE]\+\d\d?|,\d{3})$|^[\uff10-\uff19]+$", re.M)
_NUMBER_MARKS = "+", ",", ".0\n", ".00"  # A search for one character is far quicker.
_SPACED_ROW = re.compile(r"\S+ \S+ [\d.]+")
_EDGELIST_ROW = re.compile(r"\s*+([^\s,]++)[ \t,]++([^\s,]++)[ \t,]++(\{(?:['\"].*)?\})\s*")
_NUMPY_SCALAR = re.compile(r"\bnp\.\w+\(([^()]*)\)")  # As NumPy 2 shows them: np.float64(0.5).
_EDGE_NAME = re.compile(r"(.+?) \([^()]*\) (.+)")


def read_table(grid: Grid, options: TableOptions) -> Network:
    table = table_of(grid, options)
    network = table_network(table, options)
    if not table.has_header and options.header is None:
        _question_first_row(network.edges, grid.leading[-len(table.sample) :])
    _question_names(grid.name, network.edges.names, table.sample)
    width, heading = len(table.names), table.names[1]
    comments = (Row(n, split_line(text, grid.delimiter)) for n, text in grid.skipped.items())
    alike = (r for r in comments if len(r.cells) == width and r.cells[1] != heading)
    _question_comments(alike, network, grid.leading[0].line)
    return network


def table_network(table: Table, options: TableOptions) -> Network:
    ends = table.given_pair(options)
    if ends is None and {"_id", "_start", "_end"}.issubset(map(str.lower, table.names)):
        return _apoc_export(table)
    if ends is None and (network := _cytoscape_edges(table)):
        return network
    body = table.read(*(ends := ends or end_columns(table, options)))
    advice = "each row needs two names, in the columns that columns= chooses"
    body.refuse_broken_names(slice(2), advice)
    return Network(body, origin=table.describe(ends))


def _apoc_export(table: Table) -> Network:
    """Neo4j's APOC writes nodes and relationships as rows of one table."""
    ends = table.find("_start", "columns"), table.find("_end", "columns")
    body = table.read(*ends)
    is_node = ~np.logical_or(*np.array(list(map(bool, body.names)))[body.codes])
    edges, nodes = body.select(~is_node), body.others.select(is_node)
    edges.refuse_broken_names(slice(2), "a relationship needs _start and _end")
    ids = nodes.cells(nodes.index("_id", "key"))
    if ids and (unlisted := sorted(set(edges.names) - set(ids))):
        raise InputError(f"{table.source}: no row has the _id {listing(unlisted)} of an edge's end")
    edges = Body(edges.codes + len(ids), [], edges.others).renamed(ids + edges.names)
    network = Network(edges, lists_nodes=True, origin=table.describe(ends))
    return replace(network, nodes=nodes).labelled("name") if ids else network


def _cytoscape_edges(table: Table) -> Network | None:
    """Cytoscape's table of edges names their ends only as "RAF1 (pp) KSR1"."""
    column = first_column(table.names, ("shared name", "name"))
    if column is None or first_column(table.names, ("source",)) is not None:
        return None
    if not all(_EDGE_NAME.fullmatch(row[column]) for row in table.sample):
        return None
    codes, names, others = table.read(column, column)
    found = list(map(_EDGE_NAME.fullmatch, names))
    ends = [end for match in found for end in (match.groups() if match else ("", ""))]
    body = Body(np.stack([2 * codes[0], 2 * codes[0] + 1]), [], others).renamed(ends)
    body.refuse_broken_names(slice(2), "an edge must be named like 'RAF1 (pp) KSR1'")
    return Network(body, origin=f"column {table.names[column]!r}")


def _question_names(source: str, names: list[str], sample: list[list[str]]) -> None:
    """Warn of names that a spreadsheet or a script is likely to have made."""
    joined = "\n".join(names) + "\n"
    if _DATE_LIKE.search(joined):
        dates = list(filter(_DATE_LIKE.search, names))
        warn(f"{source} has names that a spreadsheet has turned into dates: {listing(dates)}")
    if not joined.isascii() or any(m[0] in joined and m in joined for m in _NUMBER_MARKS):
        plain = {f"{float(n.replace(',', '')):.0f}": n for n in _RESPELLED.findall(joined)}
        for name in sorted(plain.keys() & names)[:1] if plain else ():
            problem = f"{source} has both {name!r} and {plain[name]!r}, which count as different"
            warn(f"{problem} nodes; if they are one, save the names as text or as whole numbers")
    if "-" in joined and "-" in names:
        warn(f"{source} has '-' as a node; remove the rows in which it stands for no name")
    if len(sample) > 1 and all(_SPACED_ROW.fullmatch(row[0]) for row in sample[1:]):
        warn(f"{source} has {sample[1][0]!r} as one cell; if it is several, pass delimiter='space'")


def _question_first_row(body: Body, leading: list[Row]) -> None:
    """Warn if the first row of a table without a header may not be an edge."""
    first, rows = [body.names[code] for code in body.codes[:, 0]], body.codes.shape[1]
    node_counts = [str(len(body.names) - extra) for extra in range(3)]
    are_counts = rows > 5 and first[1] == str(rows - 1) and first[0] in node_counts
    is_odd = could_be_header(first, body.names[2:1000]) or could_be_title(leading)
    is_odd |= first == ["0", "1"] and rows > 1 and "2" not in body.names  # pandas' headings
    if are_counts or (is_odd and np.count_nonzero(body.codes < 2) == 2):
        doubt = f"{first[0]!r} and {first[1]!r} were read as an edge, but may be a header or title"
        warn(f"{body.others.place(0)}: {doubt}; settle it with header=True or header=False")


def _question_comments(comments: Iterable[Row], network: Network, start: int) -> None:
    """Warn of comments like "#cancer wnt" that name a node, or stand among the edges."""
    rows = [row for row in comments if re.match(r"#\w", row.cells[0])]
    known = set(network.edges.names if rows else ())
    if lines := [n for n, (a, b, *_) in rows if {a, b} & known or (n > start and len(a) > 2)]:
        loss = f"{network.source}, line {lines[0]}: {len(lines):,} lines that start with '#' were"
        warn(f"{loss} skipped as comments, but are shaped like edges; quote such names")


def is_edgelist(file: TextFile) -> bool:
    """Whether rows are two names and a dict of attributes, as NetworkX saves them by default."""
    content = (line for _, line in file.head if not _is_skipped(line))
    return _EDGELIST_ROW.fullmatch(next(content, "")) is not None


def read_edgelist(file: TextFile, _: bool | None) -> Network:
    edges, comments = [], []
    for number, line in file.lines():
        row = _EDGELIST_ROW.fullmatch(line)
        if _is_skipped(line):
            comments += [Row(number, list(row.groups()))] if row else []
        elif row and (values := _attributes(row[3])) is not None:
            edges.append(Item(number, row.group(1, 2), values))
        else:
            problem = "the row is not two names and a dict of plain values"
            raise file.error(f"{problem}; the file may be truncated", number)
    index: dict[str, int] = {}
    ends = [index.setdefault(name, len(index)) for edge in edges for name in edge.ids]
    network = Network(Body(ends_of(ends), list(index), attribute_columns(file.name, "edge", edges)))
    _question_comments(comments, network, 0)
    return network


def _is_skipped(line: str) -> bool:
    return not line.strip() or line.lstrip().startswith(COMMENTS)


def _attributes(text: str) -> dict[str, Any] | None:
    if text == "{}":
        return {}
    try:
        record = ast.literal_eval(_NUMPY_SCALAR.sub(r"\1", text) if "np." in text else text)
        return {str(name): value for name, value in record.items()}
    except (AttributeError, MemoryError, RecursionError, SyntaxError, TypeError, ValueError):
        return None
