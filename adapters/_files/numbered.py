"""Formats that count their nodes and number them: LAD, DIMACS, PACE and SteinLib."""

import re
from array import array
from typing import Any

from .columns import Body, Columns, Places
from .network import Network, ends_of, require_room
from .numbers import NotANumber, parse_numbers
from .text import TextFile

_PROBLEM = re.compile(r"p\s+[a-z]{2,}\s+\d+\s+\d+")
_LONGEST_NUMBER = 18
# The words after each keyword of SteinLib.
_STEINER_LINES = dict.fromkeys(("nodes", "edges", "arcs", "terminals", "t", "root"), 1)
_STEINER_LINES |= {"e": 3, "a": 3, "tp": 2}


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


def read_steinlib(file: TextFile, directed: bool | None) -> Network:
    """PACE's Steiner files are these without the first line. Terminals become a color."""
    rows: dict[str, list[tuple[int, list[str]]]] = {key: [] for key in _STEINER_LINES}
    section, line, ends = "", 1, array("i")
    for line, text in file.lines():
        key, *words = text.lower().split() or ["#"]
        if key in ("section", "end", "eof"):
            section = "".join(words) if key == "section" else key
        elif section in ("graph", "terminals") and key[0] != "#":
            if len(words) != _STEINER_LINES.get(key):
                raise file.error(f"{text.strip()[:40]!r} is cut short, or is not read", line)
            rows[key].append((line, words))
    if section != "eof" or len(rows["nodes"]) != 1:
        raise file.error("the file needs one 'Nodes' and a last 'EOF'; it may be truncated", line)
    count, links = _whole(file, rows["nodes"][0][0], *rows["nodes"][0][1]), rows["e"] + rows["a"]
    require_room(file.name, count)
    for key, held in ("edges", "e"), ("arcs", "a"), ("terminals", "tp" if rows["tp"] else "t"):
        for line, (word,) in rows[key]:
            if (declared := _whole(file, line, word)) != len(rows[held]) and held != "tp":
                raise file.error(f"it declares {declared} {key} and holds {len(rows[held])}", line)
    ends.extend(_node(file, line, word, 1, count) for line, words in links for word in words[:2])
    try:
        costs = parse_numbers([words[-1] for _, words in links + rows["tp"]], ".")
    except NotANumber as error:
        raise file.error(error.problem, (links + rows["tp"])[error.row][0]) from None
    marked = [_node(file, n, w[0], 1, count) for n, w in rows["tp"] + rows["t"] + rows["root"]]
    prizes = dict(zip(marked, costs[len(links) :].tolist(), strict=False))
    columns: dict[str, Any] = {"color": dict.fromkeys(marked, "terminal"), "prize": prizes}
    values = {name: list(map(own.get, range(count))) for name, own in columns.items() if own}
    nodes = Columns.of(Places(file.name, "node", [range(1, count + 1)]), values)
    places = Places(file.name, "line", [[line for line, _ in links]])
    edges = Columns.of(places, {"weight": costs[: len(links)]})
    return Network(Body(ends_of(ends), _names(1, count), edges), bool(rows["a"]), True, nodes)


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
