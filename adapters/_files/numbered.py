"""Formats that count their nodes and number them: LAD, DIMACS and PACE."""

import re
from array import array

from .columns import Body, Columns, Places
from .network import Network, ends_of, require_room
from .numbers import NotANumber, parse_numbers
from .text import TextFile

_PROBLEM = re.compile(r"p\s+[a-z]{2,}\s+\d+\s+\d+")
_LONGEST_NUMBER = 18


def is_dimacs(file: TextFile) -> bool:
    """PACE is DIMACS without the letter before each edge."""
    content = (line.strip() for _, line in file.head if line.strip()[:1] not in ("", "c", "#", "%"))
    return _PROBLEM.fullmatch(next(content, "")) is not None


def is_lad(file: TextFile) -> bool:
    """Whether a count stands alone above lines that each begin with their own length."""
    rows = [line.split() for _, line in file.head if line.strip()]
    if len(rows[0]) != 1 or not all(_is_count(word) for row in rows for word in row):
        return False
    return len(rows) < 3 or all(int(row[0]) == len(row) - 1 for row in rows[1:-1])


def read_lad(file: TextFile, directed: bool | None) -> Network:
    words = ((number, word) for number, line in file.lines() for word in line.split())
    count = _whole(file, *next(words, (1, "")))
    require_room(file.name, count)
    ends, lines = array("i"), array("q")
    try:
        for node in range(count):
            for _ in range(_whole(file, *next(words))):
                line, neighbor = next(words)
                ends.extend((node, _node(file, line, neighbor, 0, count)))
                lines.append(line)
    except StopIteration:
        problem = f"the file is truncated: it ends after {node:,} of its {count:,} nodes"
        raise file.error(problem, sum(1 for _ in file.lines())) from None
    if extra := next(words, None):
        raise file.error(f"there is more after the last of the {count} nodes", extra[0])
    body = Body(ends_of(ends), _names(0, count), Columns(Places(file.name, "line", [lines])))
    network = Network(body, lists_nodes=True)
    return network if directed else network.unmirrored()


def read_dimacs(file: TextFile, directed: bool | None) -> Network:
    rows = ((n, w) for n, line in file.lines() if (w := line.split()) and w[0][0] not in "c#%")
    line, problem = next(rows, (1, []))
    if not _PROBLEM.fullmatch(" ".join(problem)):
        raise file.error("the first line after the comments must be like 'p edge 5 7'", line)
    count, declared = (_whole(file, line, word) for word in problem[2:])
    require_room(file.name, count)
    ends, lines, weights, has_arcs = array("i"), array("q"), [], False
    colors: dict[int, str] = {}
    for line, words in rows:
        letter = words.pop(0) if words[0] in ("e", "a", "n") else ""
        if not 2 <= len(words) <= 3:
            raise file.error("the line needs two numbers; the file may be truncated", line)
        if letter == "n":
            colors[_node(file, line, words[0], 1, count)] = words[1]
            continue
        ends.extend([_node(file, line, word, 1, count) for word in words[:2]])
        lines.append(line)
        weights.append("".join(words[2:]))
        has_arcs |= letter == "a"
    if len(lines) != declared:
        cause = "truncated" if len(lines) < declared else "inconsistent"
        counts = f"it declares {declared:,} edges and holds {len(lines):,}"
        raise file.error(f"the file is {cause}: {counts}", line)
    try:
        costs = {"weight": parse_numbers(weights, ".")} if any(weights) else {}
    except NotANumber as error:
        raise file.error(error.problem, lines[error.row]) from None
    edges = Columns.of(Places(file.name, "line", [lines]), costs)
    values = {"color": [colors.get(node) for node in range(count)]} if colors else {}
    nodes = Columns.of(Places(file.name, "node", [range(1, count + 1)]), values)
    body = Body(ends_of(ends), _names(1, count), edges)
    network = Network(body, directed=has_arcs, lists_nodes=True, nodes=nodes)
    return network if directed or has_arcs or edges else network.unmirrored()


def _names(first: int, count: int) -> list[str]:
    return list(map(str, range(first, first + count)))


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) <= _LONGEST_NUMBER


def _whole(file: TextFile, line: int, word: str) -> int:
    if not _is_count(word):
        raise file.error(f"a whole number belongs here, not {word[:40]!r}", line)
    return int(word)


def _node(file: TextFile, line: int, word: str, first: int, count: int) -> int:
    node = _whole(file, line, word) - first
    if not 0 <= node < count:
        raise file.error(f"there is no node {word}: the file has {count:,}, from {first} up", line)
    return node
