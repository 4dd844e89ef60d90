"""Results as plain text, for a repr and for the terminal."""

from collections.abc import Hashable, Iterable, Sequence

from motifplug._model.result import Result, Witness

GAP = "(gap)"
SHOWN_WITNESSES = 10
SHOWN_NODES = 40

_COST_NAMES = {
    "find_motif": "gaps",
    "max_motif": "empty slots",
    "closest_motif": "edit cost",
    "lightest_motif": "weight",
    "min_components": "components",
    "internal_out_tree": "internal nodes",
    "internal_out_branching": "internal nodes",
}


def printable(value: object) -> str:
    """Text with its control characters spelled out, so that a name cannot steer a terminal."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def number_text(number: object) -> str:
    if number is None:
        return ""
    return f"{number:.6g}" if isinstance(number, float) else str(number)


def name_of(result: Result, key: Hashable) -> str:
    return result.names.get(key, str(key))


def role_of(witness: Witness, key: Hashable) -> str:
    return GAP if (role := witness.roles.get(key)) is None else str(role)


def is_plain_path(result: Result, witness: Witness) -> bool:
    """Whether the roles only number the nodes along a path."""
    places = [witness.roles.get(key) for key in witness.nodes]
    return result.query.get("call") == "find_path" and places == list(range(len(places)))


def cost_name(result: Result) -> str:
    if result.query.get("weight"):
        return "weight"
    return _COST_NAMES.get(result.query.get("call", ""), "cost")


def headline(result: Result) -> str:
    count = counted(len(result.witnesses), "witness", "witnesses")
    if result.status == "timeout":
        return f"timeout: the best so far, {count}" if result else "timeout: no answer yet"
    return f"found: {count}" if result else "absent"


def provenance(result: Result) -> str:
    parts = [f"method {result.method}", f"{result.elapsed:.3f} s", f"seed {result.seed}"]
    if result.status == "timeout":
        parts.append("incomplete")
    else:
        parts.append(f"error bound {result.error_bound:.2g}" if result.error_bound else "certain")
    return ", ".join(parts)


def witness_table(result: Result, *, whole: bool) -> tuple[list[str], list[list[str]], str]:
    """The header, the rows and a closing remark: by node for one witness, else by witness."""
    most_nodes = None if whole else SHOWN_NODES
    if len(result.witnesses) == 1:
        [witness] = result.witnesses
        header, rows = _by_node(result, witness, most_nodes)
        remark = f"{cost_name(result)}: {number_text(witness.cost)}" * (witness.cost is not None)
        hidden = len(witness.nodes) - len(rows)
        more = f"and {counted(hidden, 'more node')}"
    else:
        header = ["witness", cost_name(result), "nodes"]
        rows = [
            [str(rank), number_text(witness.cost), members_text(result, witness, most_nodes)]
            for rank, witness in enumerate(
                result.witnesses[: None if whole else SHOWN_WITNESSES], 1
            )
        ]
        remark, hidden = "", len(result.witnesses) - len(rows)
        more = f"and {hidden:,} more"
    filled = [column for column in range(len(header)) if any(row[column] for row in rows)]
    return (
        [header[column] for column in filled],
        [[row[column] for column in filled] for row in rows],
        "; ".join(filter(None, [more if hidden else "", remark])),
    )


def members_text(result: Result, witness: Witness, most: int | None = None) -> str:
    """A witness on one line: each node, with its role."""
    members = [name_of(result, key) for key in witness.nodes[:most]]
    if not is_plain_path(result, witness):
        roles = (witness.roles.get(key) for key in witness.nodes)
        members = [
            f"{name} {GAP if role is None else f'({role})'}"
            for name, role in zip(members, roles, strict=False)
        ]
    if len(members) < len(witness.nodes):
        members.append("...")
    return (" > " if result.query.get("call") == "find_path" else "; ").join(members)


def aligned(rows: Iterable[Sequence[object]]) -> list[str]:
    """Rows of equal length as lines whose columns line up, also with wide scripts."""
    from rich.cells import cell_len

    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    return [
        "  ".join(
            cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True)
        ).rstrip()
        for row in cells
    ]


def result_text(result: Result, *, whole: bool = False) -> str:
    lines = [f"{headline(result)} ({provenance(result)})"]
    if result:
        header, rows, remark = witness_table(result, whole=whole)
        lines += [f"  {line}" for line in [*aligned([header, *rows]), remark] if line]
    return "\n".join(lines)


def _by_node(
    result: Result, witness: Witness, most: int | None
) -> tuple[list[str], list[list[str]]]:
    heads: dict[Hashable, list[str]] = {}
    for tail, head in witness.edges:
        heads.setdefault(tail, []).append(name_of(result, head))
    rows = [
        [
            name_of(result, key),
            str(key) if result.names else "",
            role_of(witness, key),
            ", ".join(heads.get(key, ())),
        ]
        for key in witness.nodes[:most]
    ]
    return ["node", "key", "role", "edges to"], rows
