"""Results as plain text, for a repr and for the terminal."""

from collections.abc import Hashable, Iterable, Sequence

from motifplug._core.result import Result, Witness

GAP = "(gap)"
SHOWN_WITNESSES = 10
SHOWN_NODES = 40

_COST_NAMES = {
    "find_motif": "gaps",
    "max_motif": "empty slots",
    "closest_motif": "edit cost",
    "lightest_motif": "weight",
    "min_components": "components",
    "find_path": "weight",
    "internal_out_tree": "internal nodes",
    "internal_out_branching": "internal nodes",
}
# In these calls' witnesses, a node without a role is not a gap: no node has one.
_WITHOUT_ROLES = ("internal_out_tree", "internal_out_branching")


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


def role_of(result: Result, witness: Witness, key: Hashable) -> str:
    if (role := witness.roles.get(key)) is not None:
        return str(role)
    return "" if result.query.get("call") in _WITHOUT_ROLES else GAP


def cost_name(result: Result) -> str:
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
    is_path = result.query.get("call") == "find_path"
    is_plain_path = is_path and _roles_are_places(witness)
    members = []
    for key in witness.nodes[:most]:
        role = "" if is_plain_path else role_of(result, witness, key)
        suffix = "" if not role else f" {GAP}" if witness.roles.get(key) is None else f" ({role})"
        members.append(name_of(result, key) + suffix)
    if len(members) < len(witness.nodes):
        members.append("...")
    return (" > " if is_path else "; ").join(members)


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


def _roles_are_places(witness: Witness) -> bool:
    return all(witness.roles.get(key) in (place, None) for place, key in enumerate(witness.nodes))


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
            role_of(result, witness, key),
            ", ".join(heads.get(key, ())),
        ]
        for key in witness.nodes[:most]
    ]
    return ["node", "key", "role", "edges to"], rows
