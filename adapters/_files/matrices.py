"""Adjacency and bait-by-prey matrices: in a table, in Matrix Market, or from SciPy."""

import io
import re
from collections.abc import Iterable
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from motifplug._base.errors import InputError, warn

from .columns import Body, Columns, Places
from .grid import Row
from .header import without_titles
from .headings import is_known_name, is_vocabulary, paired_headings
from .network import Network, require_room
from .numbers import MISSING, NotANumber, is_number, parse_numbers
from .text import HEAD_LINES, TextFile

_TOTAL = re.compile(r"All|(?i:(grand )?(total|sum)s?)")
_TRUTHS = {"true": "1", "false": "0"}


class Shape(NamedTuple):
    """The entries start at `line` and `column`; row labels, if any, stand just before."""

    headings: list[str]
    line: int
    column: int
    has_labels: bool
    is_certain: bool


def matrix_shape(leading: list[Row], *, forced: bool = False) -> Shape | None:
    """Where the entries lie, if the first rows are those of a matrix."""
    rows = without_titles(leading)
    margin = min(next(i for i, cell in enumerate(row.cells) if cell) for row in rows)
    top, *below = ([_TRUTHS.get(c.lower(), c) for c in row.cells[margin:]] for row in rows)
    second = below[0] if below else top
    if len(second) == len(top) + 1 and second[-1]:  # R gives the corner no cell.
        top = ["", *top]
    is_numbered = top == list(map(str, range(len(below))))
    has_corner = not top[0] or (not is_number(top[0]) and second[:1] == top[1:2])
    has_header = has_corner or is_numbered or not all(map(_is_entry, top[1:]))
    has_labels = has_corner or not _is_entry(second[0])
    body, first = below if has_header else [top, *below], int(has_labels)
    headings = "\t".join(top[first:]).rstrip("\t").split("\t")
    labels = [cells[0] for cells in body] if has_labels else []
    if not has_header:  # Then it is square, and the rows name the columns.
        headings = [""] * len(headings)
    entries = [cells[first : first + len(headings)] for cells in body]
    is_table = has_labels and any(pair.names_nodes for pair in paired_headings(top[:2]))
    verdict = forced or (None if is_table else _verdict(top[0], headings, labels, entries))
    if verdict is None or not body:
        return None
    return Shape(headings, rows[has_header].line, margin + first, has_labels, verdict)


def _verdict(
    corner: str, headings: list[str], labels: list[str], entries: list[list[str]]
) -> bool | None:
    """True for a matrix, False for a likely one, and None for a table of edges."""
    width, cells = len(headings), {cell for row in entries for cell in row}
    has_corner, has_names = not corner, not all(map(is_number, labels))
    if width < 2 or len(entries) < (1 if has_corner else 2) or len(set(labels)) < len(labels):
        return None
    texts = {cell for cell in cells if not _is_entry(cell)}  # A few are damage, not names.
    if any(2 * sum(c in texts for c in column) >= len(entries) for column in zip_longest(*entries)):
        return None
    if has_names and set(labels) <= set(headings):
        return True
    if is_known_name(headings[0]) or is_vocabulary(headings):
        return None
    zeros = {cell for cell in cells - texts if not re.search("[1-9]", cell)}
    is_binary = all(re.fullmatch(r"1([.,]0*)?(e\+00)?", cell) for cell in cells - texts - zeros)
    is_square = width == len(entries) or width > len(entries) > HEAD_LINES - 30
    if is_square and width > 2 and all(len(row) == width for row in entries):
        is_hollow = all(row[i] in zeros for i, row in enumerate(entries))
        is_symmetric = entries == list(map(list, zip(*entries, strict=True)))
        is_labelled = labels[:1] == headings[:1] and (width > 20 or (is_symmetric and width > 3))
        if is_binary or is_labelled or (is_hollow and (is_symmetric or width > 3)):
            return True
    pairs = paired_headings(headings)
    is_series = width > 2 and len({re.sub(r"\d+$", "", heading) for heading in headings}) == 1
    is_paired = not is_series and any(p.names_nodes or not p.stem for p in pairs)
    if not labels or not any(headings) or any(re.fullmatch(r"-?\d+[.,]\d+", h) for h in headings):
        return None
    if is_binary and (has_names or (width > 2 and not is_paired)):
        return has_corner or width > 2
    are_names = width > 2 and all(re.search(r"\d", h) and not h.isdigit() for h in headings[:2])
    is_sparse = (width > 2 or has_corner) and any(row[0] in zeros for row in entries if row)
    if has_names and not is_paired and (has_corner or are_names or is_sparse):
        return has_corner and is_sparse
    return None


def _is_entry(cell: str) -> bool:
    return cell.lower() in MISSING or is_number(cell)


def read_matrix(
    source: str, rows: Iterable[Row], shape: Shape, decimal: str | None, directed: bool | None
) -> Network:
    labels: list[str] = []
    width, lines, columns, values = len(shape.headings), [], [], []
    for line, cells in (row for row in rows if row.line >= shape.line):
        entries, place = cells[shape.column :], f"{source}, line {line}"
        is_triangular = len(entries) - len(labels) in (0, 1) and len(labels) < width - 1
        if any(entries[width:]) or (len(entries) < width and not is_triangular):
            problem = f"the row has {len(entries)} entries, but the matrix has {width} columns"
            raise InputError(f"{place}: {problem}; the file is truncated or damaged")
        if shape.has_labels and not cells[shape.column - 1]:
            raise InputError(f"{place}: a name is missing")
        try:
            numbers = parse_numbers([_TRUTHS.get(cell.lower(), cell) for cell in entries], decimal)
        except NotANumber as error:
            raise InputError(f"{place}: {error.problem}; if not a matrix, pass columns=") from None
        labels.append(cells[shape.column - 1] if shape.has_labels else "")
        lines.append(line)
        columns.append(np.flatnonzero(np.nan_to_num(numbers)))
        values.append(numbers[columns[-1]])
    is_alike = list(map(str.casefold, labels)) == list(map(str.casefold, shape.headings))
    headings = labels if is_alike else shape.headings
    if total := next(filter(_TOTAL.fullmatch, (labels[-1], headings[-1])), None):
        warn(f"{source}: {total!r} was read as a node; if it holds the matrix's sums, delete it")
    is_unnamed = not any(headings) or not any(labels) or (headings[0], labels[0]) == ("V1", "1")
    if width != len(labels) and (is_unnamed or headings[: len(labels)] == labels):
        problem = f"the matrix ends with {len(labels)} rows under {width} columns"
        raise InputError(f"{source}, line {lines[-1]}: {problem}; the file may be truncated")
    if is_unnamed:
        labels = headings = next(filter(any, (labels, headings)), list(map(str, range(width))))
    if not shape.is_certain:
        advice = "pass format='matrix' if it is one, or choose the ends of its edges with columns="
        warn(f"{source} was read as a matrix, with an edge for each entry but 0; {advice}")
    row_of = np.repeat(np.arange(len(labels)), list(map(len, columns)))
    places = Places(source, "line", [np.array(lines)[row_of]])
    weights = np.concatenate(values)
    ends = np.stack([row_of, np.concatenate(columns) + len(labels)]).astype(np.int32)
    body = Body(ends, [], Columns.of(places, {"weight": weights}))
    network = Network(body.renamed(labels + headings), lists_nodes=True)
    return network if directed else network.unmirrored(weights)


def read_matrix_market(file: TextFile, directed: bool | None) -> Network:
    import scipy.io
    import scipy.sparse

    text = file.whole().lstrip()
    if comma := re.search(r"(?m)^[^%\n]*,", text):  # SciPy would read 0,5 as 0.
        raise file.error("Matrix Market has no commas", text.count("\n", 0, comma.end()) + 1)
    try:
        matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(text.encode())))
    except (ValueError, OverflowError, MemoryError) as error:
        found = re.match(r"Line (\d+): ", str(error))
        reason = str(error)[found.end() if found else 0 :].strip()
        line = int(found[1]) if found else text.count("\n")
        raise file.error(f"the matrix is truncated or damaged ({reason})", line) from None
    rows, columns = matrix.shape
    require_room(file.name, rows + columns)
    names = [str(row + 1) for row in range(rows)]
    if rows != columns:
        names = [f"r{name}" for name in names] + [f"c{column + 1}" for column in range(columns)]
        ends = (matrix.row, matrix.col + rows)
        matrix = scipy.sparse.coo_array((matrix.data, ends), shape=(len(names), len(names)))
    return sparse_network(matrix, directed, file.name, names)


def sparse_network(
    matrix: Any, directed: bool | None, source: str = "the matrix", names: list[Any] | None = None
) -> Network:
    """Each nonzero entry is an edge, and its value is the column "weight"."""
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix must be square, but this one is {matrix.shape}")
    if matrix.dtype.kind not in "biuf":
        raise InputError(f"{source} must hold real numbers, not {matrix.dtype}")
    require_room(source, matrix.shape[0])
    compressed = matrix.tocsr(copy=True)
    compressed.sum_duplicates()
    compressed.eliminate_zeros()
    entries = compressed.tocoo()
    ends, values = np.stack([entries.row, entries.col]).astype(np.int32), entries.data
    places = Places(source, "entry", [range(1, len(values) + 1)])
    columns = Columns.of(places, {"weight": values})
    network = Network(Body(ends, names or list(range(matrix.shape[0])), columns), lists_nodes=True)
    if directed or not entries.nnz:
        return network
    mirrored = np.asarray(compressed[entries.col, entries.row]).ravel()
    return network.select((entries.row <= entries.col) | (mirrored != values))
