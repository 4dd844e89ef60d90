"""Pieces of Cypher in which users' names stay text.

Cypher decodes Unicode escapes even between backticks, so a name that holds a backslash cannot be
quoted. Such a name is compared as a string, which is slower and means the same.
"""

from collections.abc import Sequence

from motifplug._base.errors import InputError

# The entries of one list in one row. The driver's cost is mostly per row, and its memory per entry.
_ROW_LENGTH = 8192


def checked_name(argument: str, value: object) -> str:
    if not isinstance(value, str) or not value:
        raise InputError(f"{argument} must be a name, not {value!r}")
    return str(value)


def checked_names(argument: str, value: object) -> tuple[str, ...]:
    """One name or several. None, which stands for any, becomes no names."""
    if value is None:
        return ()
    if isinstance(value, list | tuple | set | frozenset) and value:
        return tuple(sorted({checked_name(argument, name) for name in value}))
    return (checked_name(argument, value),)


def checked_cypher(argument: str, value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{argument} must be Cypher text, not {value!r}")
    return value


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
    """For the nodes ``n`` with the ids ``$_ids``, the columns of ``match`` as rows of lists.

    The server holds the matches of a few hundred nodes at a time. No column may be null, since
    ``collect`` would drop it and misalign the lists.
    """
    names = [f"_column{place}" for place in range(len(columns))]
    lists = ", ".join(f"collect({c}) AS {name}" for c, name in zip(columns, names, strict=True))
    return f"""
        UNWIND range(0, size($_ids) - 1, 512) AS _first
        CALL {{
            WITH _first
            UNWIND $_ids[_first.._first + 512] AS _id
            MATCH (n) WHERE id(n) = _id
            WITH DISTINCT n
            {match}
            RETURN {lists}
        }}
        {in_slices(*names)}
        RETURN {", ".join(names)}"""


def id_among(variable: str, parameter: str) -> str:
    """Adding 0 keeps the planner from starting at all these nodes, once for every batch."""
    return f"id({variable}) + 0 IN {parameter}"
