"""Pieces of Cypher in which users' names stay text.

Cypher decodes Unicode escapes even between backticks, so a name that holds a backslash cannot be
quoted. Such a name is compared as a string, which is slower and means the same.
"""

from collections.abc import Sequence

# The entries of one list in one row. The driver's cost is mostly per row, and its memory per entry.
_ROW_LENGTH = 8192
_NODES_IN_A_ROW = 256


def literal(text: str) -> str:
    """An expression for this string. It breaks after each backslash, so no "u" follows one."""
    pieces = ["".join(map(_escaped, piece)) for piece in text.split("\\")]
    joined = "'" + r"\\' + '".join(pieces) + "'"
    return f"({joined})" if len(pieces) > 1 else joined


def _escaped(character: str) -> str:
    if character == "'":
        return r"\'"
    return f"\\u{ord(character):04x}" if character < " " else character


def token(name: str) -> str:
    """A label or type to create. The dynamic form needs Neo4j 5.26."""
    return f"$({literal(name)})" if "\\" in name else "`" + name.replace("`", "``") + "`"


def property_of(variable: str, name: str) -> str:
    return f"{variable}[{literal(name)}]" if "\\" in name else f"{variable}.{token(name)}"


def has_label(variable: str, labels: Sequence[str]) -> str:
    """The node has one of these labels. With none, it is any node that motifplug did not make."""
    if not labels:
        return f"NOT {variable}:MotifRun AND NOT {variable}:MotifMatch"
    tests = [
        f"{literal(label)} IN labels({variable})" if "\\" in label else f"{variable}:{token(label)}"
        for label in labels
    ]
    return f"({' OR '.join(tests)})"


def match_relationship(start: str, types: Sequence[str], end: str, direction: str = "out") -> str:
    """``MATCH (start)-[r]->(end) WHERE ...``, to which more conditions can be added with AND."""
    names, condition = "", "true"
    if any("\\" in name for name in types):
        condition = f"type(r) IN [{', '.join(map(literal, types))}]"
    elif types:
        names = ":" + "|".join(map(token, types))
    left, right = {"out": ("-", "->"), "in": ("<-", "-"), "both": ("-", "-")}[direction]
    return f"MATCH ({start}){left}[r{names}]{right}({end}) WHERE {condition}"


def and_filter(condition: str | None) -> str:
    """The user's own condition, which may end in a comment."""
    return "" if condition is None else f" AND ({condition}\n)"


def in_slices(*lists: str) -> str:
    """Cut the named lists, all of one length, into rows. The slices keep the lists' names."""
    slices = ", ".join(f"{name}[_at.._at + {_ROW_LENGTH}] AS {name}" for name in lists)
    return f"UNWIND range(0, size({lists[0]}) - 1, {_ROW_LENGTH}) AS _at WITH {slices}"


def collect_around(match: str, *columns: str) -> str:
    """The matches at the nodes ``n`` whose element ids are ``$_ids``.

    A row is one list, for a few hundred nodes. Each that has a match adds an entry: its place in
    ``$_ids``, and then a list for each column.
    """
    row, lists = columns[0], "_rows"
    if len(columns) > 1:
        row = f"[{', '.join(columns)}]"
        lists = ", ".join(f"[_row IN _rows | _row[{place}]]" for place in range(len(columns)))
    return f"""
        UNWIND range(0, size($_ids) - 1, {_NODES_IN_A_ROW}) AS _first
        RETURN COLLECT {{
            UNWIND range(_first, _first + {_NODES_IN_A_ROW - 1}) AS _at
            MATCH (n) WHERE elementId(n) = $_ids[_at]
            WITH _at, COLLECT {{ {match} RETURN {row} }} AS _rows
            WHERE _rows <> []
            RETURN [_at, {lists}]
        }}"""


def match_ids(parameter: str) -> str:
    """Binds ``n`` to each node whose element id is in this list."""
    return f"UNWIND {parameter} AS _id MATCH (n) WHERE elementId(n) = _id"
