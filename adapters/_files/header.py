"""Find where a table starts, and whether its first row names the columns."""

import re
import string
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .grid import Row
from .headings import is_column_name, is_known_name, is_vocabulary, paired_headings
from .numbers import MISSING, is_number

_PAIRED = re.compile(r"(.{2,60}?)[ _.-]?[1aA]\t\1[ _.-]?[2bB]")
_DEFAULT_NAME = re.compile(r"(V|X|Var|(?i:col|column|field)[ _]?|_c|\.\.\.)\d+")
_CERTAIN = (["source", "target"], ["from", "to"], ["node", "color"])
_TITLE_ROWS = 30


class Start(NamedTuple):
    """Where the rows of data begin."""

    names: list[str] | None
    line: int
    width: int


def find_start(
    rows: list[Row], comments: list[Row], header: bool | int | None, mentioned: Sequence[object]
) -> Start | None:
    """Lay out a table from its leading rows and comments, and the columns that the user named."""
    if header is not None and not isinstance(header, bool):
        return _start_at(header, rows, comments)
    width = _usual_width(rows)
    first, *body = without_titles(rows)
    if header is not False:
        above = [row for row in comments if row.line < first.line and len(row.cells) == width]
        names = {n.casefold() for n in mentioned if isinstance(n, str) and not n.isdigit()}
        for row in above + rows[:_TITLE_ROWS] if names else ():
            if names.issubset(cell.casefold() for cell in row.cells):
                return _start_at(row.line, rows, comments)
        if _is_default_header(first, body) or _is_paired(first, body):
            return _below(first, body)
        if (named := _named_header(rows)) is not None:
            return _below(rows[named], rows[named + 1 :])
        for comment in above:
            if _names_columns(comment.cells):
                return Start(comment.cells, first.line, width)
        if header or _stands_out(first, body):
            return _below(first, body)
    return Start(None, first.line, width)


def could_be_header(first: list[str], others: list[str]) -> bool:
    """Whether the names in a first row are plain words, unlike nearly all the other names."""

    def is_word(name: str) -> bool:
        return not name.isupper() and not any(character.isdigit() for character in name)

    if all(_DEFAULT_NAME.fullmatch(name.capitalize()) for name in first):
        return bool(others) and not any(re.fullmatch(r"[A-Za-z]\d+", name) for name in others)
    if _PAIRED.fullmatch("\t".join(first)) and first[0][:5].isalpha():  # Longer than a gene's stem.
        return bool(others) and not any(name.startswith(first[0][:4]) for name in others)
    return all(map(is_word, first)) and 4 * sum(map(is_word, others)) < len(others)


def could_be_title(rows: list[Row]) -> bool:
    """Whether the first row is shorter than all the others, or alone above a blank line."""
    if len(rows) < 3:
        return False
    is_apart = rows[1].line > rows[0].line + 1 and rows[2].line == rows[1].line + 1
    return is_apart or all(_filled(row) > _filled(rows[0]) for row in rows[1:])


def _start_at(line: int, rows: list[Row], comments: list[Row]) -> Start | None:
    header = next((row for row in comments + rows if row.line == line), None)
    return header and _below(header, [row for row in rows if row.line > line])


def _below(header: Row, body: list[Row]) -> Start:
    names = header.cells
    is_short = all(len(r.cells) == len(names) + 1 and r.cells[_filled(header)] for r in body)
    if body and is_short and are_numbered([row.cells for row in body]):
        names = ["", *names]  # R's write.table gives its row numbers no heading.
    return Start(names, body[0].line if body else header.line + 1, len(names))


def are_numbered(rows: list[list[str]]) -> bool:
    return len({cells[0] for cells in rows if cells[0].isdigit()}) == len(rows)


def _is_default_header(first: Row, body: list[Row]) -> bool:
    """Whether R or pandas wrote the row: V1 and V2, 0 and 1, or nothing above row numbers."""
    cells, names = first.cells, [cell for row in body for cell in row.cells[:2]]
    if not body or _filled(first) < 2:
        return False
    if are_numbered([row.cells for row in body]) and all(len(row.cells) > 2 for row in body):
        is_short = all(len(row.cells) == len(cells) + 1 for row in body)
        is_named = not any(map(is_number, cells + names[1::2]))
        if not cells[0] or (is_short and is_named and body[0].line == first.line + 1):
            return True
    if (filled := list(filter(None, cells))) == list(map(str, range(len(filled)))):
        return not any(map(is_number, names[::2])) or not any(map(is_number, names[1::2]))
    is_default = all(map(_DEFAULT_NAME.fullmatch, filled[:2])) or cells[0] == "Unnamed: 0"
    return is_default and not _recurs(first, body)


def _is_paired(first: Row, body: list[Row]) -> bool:
    """Whether a row has headings like ENTITYA and ENTITYB, above names of another kind."""
    pairs = [] if _recurs(first, body) else list(paired_headings(first.cells))
    if not body:
        return sum(pair.names_nodes for pair in pairs) > 1
    for pair in pairs:
        heading = first.cells[pair.left]
        is_unlike = not any(cell.startswith(heading[:-1]) for cell in body[0].cells)
        is_heading = pair.names_nodes or re.search(r"\w\w[ _.][1aA]$", heading)
        if is_heading and is_unlike and len(heading) > 3:
            return True
    return False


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
        is_clear = (is_unique or is_vocabulary(row.cells)) and not is_vocabulary(below[0].cells)
        if is_clear and not is_title:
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


def without_titles(rows: list[Row]) -> list[Row]:
    """Leave out leading rows of one cell, and rows of another width above a blank line."""
    width = _usual_width(rows)
    usual = (i for i, row in enumerate(rows) if len(row.cells) == width and _filled(row) > 1)
    for index in range(next(usual, 0), 0, -1):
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
