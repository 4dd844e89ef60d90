"""Find where a table starts, and whether its first row names the columns."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from .numbers import MISSING, is_number
from .rows import Row

_WORDS = frozenset(
    """
    source target from to dst dest destination tail head start end bait prey regulator tf
    node nodes vertex gene genes protein proteins interactor partner symbol name id identifier
    accession orf entry locus uniprot entrez ensembl genesymbol geneid nodeid
    color colors colour colours label family function term annotation class category group type
    domain pathway weight score cost confidence interaction relation effect sign evalue
    """.split()  # noqa: SIM905
)
_GENE_SYMBOLS = {"DST", "TF", "TO", "ID", "ORF"}
_PAIRED = re.compile(r"(.{2,}?)[ _.-]?[1aA]\t\1[ _.-]?[2bB]")
_TITLE_ROWS = 30


class Start(NamedTuple):
    """Where the rows of data begin."""

    names: list[str] | None
    line: int
    width: int


@dataclass(frozen=True)
class Ambiguous(Exception):
    line: int
    problem: str


def words(cell: str) -> list[str]:
    """Split a column name: "FromNode_1" gives "from", "node" and "1"."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", cell)]


def is_column_name(cell: str) -> bool:
    if cell.rstrip("0123456789") in _GENE_SYMBOLS and cell not in ("ID", "TF", "TO", "ORF"):
        return False
    return cell in ("src", "Src") or not _WORDS.isdisjoint(words(cell))


def find_start(rows: list[Row], comments: list[Row], header: bool | int | None) -> Start:
    """Lay out a table from its leading rows, and from the comments above them split into cells."""
    if header is not None and not isinstance(header, bool):
        return _start_at(header, rows, comments)
    width = _usual_width(rows)
    if header is not False and (named := _named_header(rows)) is not None:
        return _below(rows[named], rows[named + 1 :])
    rows = _without_titles(rows, width)
    first = rows[0]
    if header is not False:
        for comment in comments:
            if _names_columns(comment.cells, width):
                return Start(comment.cells, first.line, len(comment.cells))
        if header or _is_text_above_numbers(first, rows[1:]):
            return _below(first, rows[1:])
    return Start(None, first.line, max(width, len(first.cells)))


def could_be_header(first: list[str], others: list[str]) -> bool:
    """Whether the names in a first row are plain words, unlike nearly all the other names."""

    def is_word(name: str) -> bool:
        return not name.isupper() and not any(character.isdigit() for character in name)

    return all(map(is_word, first)) and 4 * sum(map(is_word, others)) < len(others)


def _start_at(line: int, rows: list[Row], comments: list[Row]) -> Start:
    for row in comments + rows:
        if row.line == line:
            return _below(row, [later for later in rows if later.line > line])
    raise Ambiguous(line, "there are no column names on this line")


def _below(header: Row, body: list[Row]) -> Start:
    names = header.cells
    if body and all(len(row.cells) == len(names) + 1 and row.cells[-1] for row in body):
        row_labels = [row.cells[0] for row in body]
        if len(set(row_labels)) == len(body) and all(map(str.isdigit, row_labels)):
            names = ["", *names]  # R's write.table gives its row numbers no heading.
    return Start(names, body[0].line if body else header.line + 1, len(names))


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(len(row.cells) for row in reversed(rows) if _filled(row) > 1)
    return widths.most_common(1)[0][0] if widths else len(rows[0].cells)


def _named_header(rows: list[Row]) -> int | None:
    """The index of a row of well-known column names that are not names of nodes as well."""
    known = [sum(map(is_column_name, row.cells)) for row in rows[: _TITLE_ROWS + 1]]
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        below = [later for later in rows[index + 1 :] if later.cells != row.cells]
        if known[index] < 2 or _recurs(row, below):
            continue
        if below and abs(len(row.cells) - _usual_width(below)) > 1 and below[0].line > row.line + 1:
            continue  # A title that happens to use such words.
        if index > 0 and not _is_plain_header(row, rows[:index]):
            continue
        similar = sum(count >= known[index] for count in known[index + 1 :])
        repeats = sum(later.cells == row.cells for later in rows[index + 1 : _TITLE_ROWS + 1])
        if similar == repeats or is_vocabulary(row):
            following = rows[index + 1 : index + 2]
            if not any(is_vocabulary(later) and later.cells != row.cells for later in following):
                return index
    return None


def is_vocabulary(row: Row) -> bool:
    """Whether two cells are nothing but well-known column names."""
    return sum(bool(words(cell)) and _WORDS.issuperset(words(cell)) for cell in row.cells) >= 2


def _is_plain_header(row: Row, above: list[Row]) -> bool:
    """Whether a row below others is a header for sure, since those will be left out."""
    set_apart = row.line > above[-1].line + 1 and len(above) < 10
    narrow = all(_filled(other) != _filled(row) for other in above)
    return narrow or set_apart or is_vocabulary(row)


def _recurs(row: Row, below: list[Row]) -> bool:
    leading = set([cell for cell in row.cells if cell][:2])
    return any(not leading.isdisjoint(later.cells) for later in below)


def _without_titles(rows: list[Row], width: int) -> list[Row]:
    """Leave out leading rows of one cell, and rows of another width above a blank line."""
    first = next(
        (i for i, row in enumerate(rows) if len(row.cells) == width and _filled(row) > 1), 0
    )
    for index in range(first, 0, -1):
        above = rows[:index]
        if rows[index].line > above[-1].line + 1 or all(_filled(row) == 1 for row in above):
            return rows[index:]
    return rows


def _names_columns(cells: list[str], width: int) -> bool:
    if len(cells) != width or width < 2 or any(cell.endswith(":") for cell in cells):
        return False
    return (
        all(map(is_column_name, cells[:2])) or _PAIRED.fullmatch("\t".join(cells[:2])) is not None
    )


def _is_text_above_numbers(first: Row, body: list[Row]) -> bool:
    if not body or any(map(is_number, first.cells)) or _recurs(first, body):
        return False
    for index, name in enumerate(first.cells):
        cells = [row.cells[index] for row in body if index < len(row.cells)]
        values = [cell for cell in cells if cell.lower() not in MISSING]
        if name.lower() in MISSING or not values:
            continue
        if index >= 2 and all(map(is_number, values)) and not is_number(name.split()[-1]):
            return True
    return all(cell.isdigit() for row in body for cell in row.cells[:2]) and all(
        cell.lower() not in MISSING and not cell.isupper() for cell in first.cells[:2]
    )
