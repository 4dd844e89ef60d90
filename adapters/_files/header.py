"""Find where a table starts, and whether its first row names the columns."""

from __future__ import annotations

import re
import string
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .headings import is_column_name, is_known_name, is_vocabulary
from .numbers import MISSING, is_number
from .rows import Row

_PAIRED = re.compile(r"(.{2,60}?)[ _.-]?[1aA]\t\1[ _.-]?[2bB]")
_CERTAIN = (["source", "target"], ["from", "to"], ["node", "color"])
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


def find_start(
    rows: list[Row], comments: list[Row], header: bool | int | None, mentioned: Sequence[object]
) -> Start:
    """Lay out a table from its leading rows and comments, and the columns that the user named."""
    if header is not None and not isinstance(header, bool):
        return _start_at(header, rows, comments)
    width = _usual_width(rows)
    untitled = _without_titles(rows, width)
    first = untitled[0]
    if header is not False:
        above = [row for row in comments if row.line < first.line and len(row.cells) == width]
        names = {name.casefold() for name in mentioned if isinstance(name, str)}
        names = {name for name in names if not name.isdigit()}
        for row in above + rows[:_TITLE_ROWS] if names else ():
            if names.issubset(cell.casefold() for cell in row.cells):
                return _start_at(row.line, rows, comments)
        if (named := _named_header(rows)) is not None:
            return _below(rows[named], rows[named + 1 :])
        for comment in above:
            if _names_columns(comment.cells):
                return Start(comment.cells, first.line, width)
        if header or _stands_out(first, untitled[1:]):
            return _below(first, untitled[1:])
    return Start(None, first.line, width)


def could_be_header(first: list[str], others: list[str]) -> bool:
    """Whether the names in a first row are plain words, unlike nearly all the other names."""

    def is_word(name: str) -> bool:
        return not name.isupper() and not any(character.isdigit() for character in name)

    return all(map(is_word, first)) and 4 * sum(map(is_word, others)) < len(others)


def could_be_title(rows: list[Row]) -> bool:
    """Whether the first row is shorter than all the others, or alone above a blank line."""
    if len(rows) < 3:
        return False
    is_apart = rows[1].line > rows[0].line + 1 and rows[2].line == rows[1].line + 1
    return is_apart or all(_filled(row) > _filled(rows[0]) for row in rows[1:])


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
    if [cell.lower() for cell in rows[0].cells[:2]] in _CERTAIN:
        return 0
    for index, row in enumerate(rows[:_TITLE_ROWS]):
        known = _known_names(row)
        below = [later for later in rows[index + 1 :] if later.cells != row.cells]
        if known < 2 or _recurs(row, below) or (index and not _ends_title(row, rows[:index])):
            continue
        if not below:
            return index
        is_title = len(row.cells) != _usual_width(below) and below[0].line > row.line + 1
        is_unique = all(_known_names(later) < known for later in below[:_TITLE_ROWS])
        if (
            not is_title
            and not is_vocabulary(below[0].cells)
            and (is_unique or is_vocabulary(row.cells))
        ):
            return index
    return None


def _known_names(row: Row) -> int:
    return sum(map(is_column_name, row.cells))


def _ends_title(row: Row, above: list[Row]) -> bool:
    """Whether a row below others is a header for sure, since those will be left out."""
    set_apart = row.line > above[-1].line + 1 and len(above) < 10
    narrow = all(_filled(other) != _filled(row) for other in above)
    return narrow or set_apart or (is_vocabulary(row.cells) and not _recurs(row, above))


def _recurs(row: Row, below: list[Row]) -> bool:
    """Whether one of the first two names comes again, or is in a series like Gene1, Gene2."""
    leading = [cell for cell in row.cells if cell][:2]
    stems = {cell.rstrip(string.digits) for cell in leading if cell[-1] in string.digits}
    cells = {cell for later in below for cell in later.cells}
    return any(cell in leading or cell.rstrip(string.digits) in stems for cell in cells)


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


def _names_columns(comment: list[str]) -> bool:
    if len(comment) < 2 or any(cell.endswith(":") for cell in comment):
        return False
    is_pair = _PAIRED.fullmatch("\t".join(comment[:2])) is not None
    return is_pair or all(map(is_column_name, comment[:2]))


def _stands_out(first: Row, body: list[Row]) -> bool:
    """Whether a first row is text above numbers, or a column name above names of another kind."""
    if not body or any(map(is_number, first.cells)) or _recurs(first, body):
        return False
    for index, name in enumerate(first.cells[2:], 2):
        cells = [row.cells[index] for row in body if index < len(row.cells)]
        values = [cell for cell in cells if cell.lower() not in MISSING]
        is_heading = name.lower() not in MISSING and not is_number(name.split()[-1])
        if is_heading and values and all(map(is_number, values)):
            return True
    pair, names = first.cells[:2], [cell for row in body for cell in row.cells[:2]]
    if all(map(str.isdigit, names)):
        return all(cell.lower() not in MISSING and not cell.isupper() for cell in pair)
    return is_known_name(pair[0]) and could_be_header(pair[:1], [row.cells[0] for row in body])
