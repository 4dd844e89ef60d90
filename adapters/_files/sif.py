"""Cytoscape's SIF: a node alone, or a node, a type of interaction and one or more partners."""

from itertools import pairwise

from .columns import Body, Columns, Places
from .grid import Grid, Row
from .headings import is_vocabulary
from .network import Network, ends_of
from .numbers import is_number

_RELATIONS = frozenset(
    {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp", "interacts", "interacts with"}
    | {"interacts-with", "in-complex-with", "controls-state-change-of", "controls-expression-of"}
    | {"activates", "inhibits", "binds", "activation", "inhibition", "->", "--", "-", "<->"}
)


def is_sif(grid: Grid) -> bool:
    """Rows that all have four cells or more are a table's, and only their third is a partner."""
    rows = [row.cells for row in grid.leading if sum(map(bool, row.cells)) > 1]
    if any(map(is_vocabulary, rows[:30])) or not has_types_between(rows):
        return False
    further = [cell for cells in rows for cell in cells[3:] if cell]
    return not any(map(_is_fraction, further)) and any(not any(cells[3:]) for cells in rows)


def has_types_between(rows: list[list[str]]) -> bool:
    """Whether rows read "node, type of interaction, node", as Cytoscape lays them out."""
    if not rows or any(len(cells) < 3 or not all(cells[:3]) for cells in rows):
        return False
    sources, kinds, targets = ({cells[index] for cells in rows} for index in range(3))
    if kinds <= _RELATIONS:
        return True
    if not kinds.isdisjoint(sources | targets) or any(map(str.isdigit, "".join(kinds))):
        return False
    shared = len(sources & targets)
    few_kinds = 3 * len(kinds) <= len(rows) and not all(map(is_number, targets))
    return (few_kinds and shared > 0) or (shared > 1 and 2 * shared > len(sources | targets))


def read_sif(grid: Grid) -> Network:
    index: dict[str, int] = {}
    ends, kinds, lines = [], [], []
    start = _first_line(grid.leading)
    for row in (row for row in grid.rows() if row.line >= start):
        source, kind, *partners = (*row.cells, "")
        partners = list(filter(None, partners))
        if not source or bool(kind) != bool(partners):
            problem = "a SIF row needs a node, a type and a partner; the file is truncated"
            raise grid.error(f"{problem}, or is not SIF and needs format=", row.line)
        if len(partners) > 1 and _is_fraction(partners[-1]):
            problem = f"{partners[-1]!r} would be a node, since SIF has no weights"
            raise grid.error(f"{problem}; pass columns=(1, 3) to read a table", row.line)
        code = index.setdefault(source, len(index))
        for partner in partners:
            ends += [code, index.setdefault(partner, len(index))]
        kinds += [kind] * len(partners)
        lines += [row.line] * len(partners)
    columns = Columns.of(Places(grid.name, grid.file.unit, [lines]), {"interaction": kinds})
    return Network(Body(ends_of(ends), list(index), columns), lists_nodes=True)


def _is_fraction(cell: str) -> bool:
    return "." in cell and is_number(cell)


def _first_line(rows: list[Row]) -> int:
    """Below a header or a title, if there is one: a phrase alone, above a blank line."""
    for row, below in pairwise(rows[:3]):
        is_phrase = " " in row.cells[0] and not any(row.cells[1:])
        if is_vocabulary(row.cells) and not is_vocabulary(below.cells):
            return below.line
        if not (is_phrase or is_vocabulary(row.cells)):
            break
        if below.line > row.line + 1 and not is_vocabulary(below.cells):
            return below.line
    return rows[0].line
