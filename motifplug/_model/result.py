"""What a query answers, and how that is stored and shown."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from motifplug._base.arguments import flag
from motifplug._base.errors import InputError
from motifplug._model.codec import decode_key, encode_key
from motifplug._model.frames import long_frame, wide_frame
from motifplug._model.graph_data import Origin
from motifplug._model.subgraph import subgraph_of
from motifplug._model.text import Table, aligned, counted, number_text, table_html

if TYPE_CHECKING:
    import pandas as pd

FORMAT = 2
STATUSES = ("found", "absent", "timeout")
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
    "heaviest_subgraph": "minus the score",
}


@dataclass(frozen=True)
class Witness:
    """One checked answer.

    Attributes
    ----------
    nodes
        Keys, as the graph's source names them.
    edges
        Pairs of keys: a spanning tree or forest, or the image of the pattern.
    roles
        For each key, the color that it plays or its pattern node; None for a gap.
    cost
        What the query ranks by; None if it ranks by nothing.
    """

    nodes: tuple[Hashable, ...]
    edges: tuple[tuple[Hashable, Hashable], ...]
    roles: Mapping[Hashable, Hashable] = field(hash=False)
    cost: float | None

    def subgraph(self, graph: Any) -> Any:
        """This witness as a graph of the same type as `graph`, the one that was queried."""
        return subgraph_of(graph, self.nodes)


@dataclass(frozen=True, repr=False)
class Result:
    """The answer to a query. It is true if it holds a witness.

    Attributes
    ----------
    status
        "found", "absent" or "timeout". A timeout may still hold the best witnesses so far.
    witnesses
        Best first.
    complete
        No better witness, and no further one within `limit`, is left unfound.
    error_bound
        A bound on the chance that "absent" or `complete` is wrong; 0.0 when certain.
    method, seed, elapsed
        The engine that decided, the seed that repeats the answer, and the seconds taken.
    query
        The name of the call under "call", and its arguments, for people to read.
    names
        The display names of the witnesses' nodes, where they differ from the keys.
    lower_bound
        For a module, a cost that no answer can beat; None for other queries.
    """

    status: Literal["found", "absent", "timeout"]
    witnesses: tuple[Witness, ...]
    complete: bool
    error_bound: float
    method: str
    seed: int
    elapsed: float = field(compare=False)
    query: Mapping[str, Any] = field(default_factory=dict, compare=False)
    names: Mapping[Hashable, str] = field(default_factory=dict, compare=False)
    lower_bound: float | None = field(default=None, kw_only=True)
    # The exact arguments, as JSON: what `check` and `refresh` go by.
    _asked: Mapping[str, Any] | None = field(default=None, compare=False, kw_only=True)
    _origin: Origin | None = field(default=None, compare=False, kw_only=True)

    @property
    def witness(self) -> Witness | None:
        """The first witness, or None."""
        return self.witnesses[0] if self.witnesses else None

    def __bool__(self) -> bool:
        return bool(self.witnesses)

    def to_dict(self) -> dict[str, Any]:
        """Plain lists and dicts, ready for `json.dumps`. `Result.from_dict` reverses it."""
        return {
            # A result that needs nothing of format 2 stays open to the first release.
            "format": 1 if self._asked is None else FORMAT,
            "status": self.status,
            "complete": self.complete,
            "error_bound": self.error_bound,
            "method": self.method,
            "seed": self.seed,
            "elapsed": self.elapsed,
            "query": dict(self.query),
            "witnesses": [_encode_witness(witness) for witness in self.witnesses],
            "names": _encode_pairs(self.names.items()),
            **({} if self.lower_bound is None else {"lower_bound": self.lower_bound}),
            **({} if self._asked is None else {"asked": dict(self._asked)}),
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> "Result":
        """The result that `to_dict` described."""
        try:
            require_known_format(data["format"], "this result")
            if data["status"] not in STATUSES:
                raise ValueError(f"the status {data['status']!r} is unknown")
            return cls(
                data["status"],
                tuple(map(_decode_witness, data["witnesses"])),
                bool(data["complete"]),
                float(data["error_bound"]),
                str(data["method"]),
                int(data["seed"]),
                float(data["elapsed"]),
                dict(data["query"]),
                {decode_key(key): str(name) for key, name in data["names"]},
                lower_bound=_decode_cost(data.get("lower_bound")),
                _asked=dict(data["asked"]) if "asked" in data else None,
            )
        except InputError:
            raise
        except KeyError as error:
            raise InputError(f"this is not a saved result: it has no {error}") from None
        except (TypeError, ValueError) as error:
            raise InputError(f"this is not a saved result: {error}") from None

    def to_pandas(self, *, wide: bool = False) -> "pd.DataFrame":
        """A table with one row for each node of each witness.

        If `wide`, one row for each witness, with its cost and its keys. The columns are the roles
        if each witness has the same ones once, as for a pattern, and otherwise 0, 1 and so on.
        """
        if flag("wide", wide):
            return wide_frame(*_side_by_side(self), [witness.cost for witness in self.witnesses])
        # Keys and roles stay objects: beside a gap's None, pandas would make the color 3 into 3.0.
        return long_frame(_columns(self), {"witness": "int64", "node": object, "role": object})

    def __repr__(self) -> str:
        return result_text(self)

    def _repr_html_(self) -> str:
        header, rows, remark = _witness_table(self, whole=False)
        return table_html(_headline(self), header, rows, [remark, _provenance(self)])


def require_known_format(version: object, what: str) -> None:
    """Refuse what a later release stored, by the number of its format."""
    if version not in range(1, FORMAT + 1):
        raise InputError(
            f"{what} is in stored format {version!r}, and this release reads up to {FORMAT}; "
            "upgrade motifplug"
        )


def _encode_pairs(pairs: Any) -> list[list[Any]]:
    return [[encode_key(first), encode_key(second)] for first, second in pairs]


def _encode_witness(witness: Witness) -> dict[str, Any]:
    return {
        "nodes": [encode_key(key) for key in witness.nodes],
        "edges": _encode_pairs(witness.edges),
        "roles": _encode_pairs(witness.roles.items()),
        "cost": encode_key(witness.cost),
    }


def _decode_cost(stored: Any) -> float | None:
    cost = decode_key(stored)
    if not isinstance(cost, int | float | None):
        raise ValueError(f"the cost {cost!r} is not a number")
    return cost


def _decode_witness(data: Mapping[str, Any]) -> Witness:
    return Witness(
        tuple(map(decode_key, data["nodes"])),
        tuple((decode_key(u), decode_key(v)) for u, v in data["edges"]),
        {decode_key(key): decode_key(role) for key, role in data["roles"]},
        _decode_cost(data["cost"]),
    )


def name_of(result: Result, key: Hashable) -> str:
    return result.names.get(key, str(key))


def role_of(witness: Witness, key: Hashable) -> str:
    return GAP if (role := witness.roles.get(key)) is None else str(role)


def is_plain_path(result: Result, witness: Witness) -> bool:
    """Whether the roles only number the nodes along a path."""
    places = [witness.roles.get(key) for key in witness.nodes]
    return result.query.get("call") == "find_path" and places == list(range(len(places)))


def cost_name(result: Result) -> str:
    if result.query.get("weight") and result.query.get("call") not in ("max_motif", "prize_tree"):
        return "weight"
    return _COST_NAMES.get(result.query.get("call", ""), "cost")


def result_table(result: Result) -> Table:
    columns = _columns(result)
    return Table(tuple(columns), list(zip(*columns.values(), strict=True)))


def _columns(result: Result) -> dict[str, list[Any]]:
    witnesses, names = result.witnesses, result.names
    keys = [key for witness in witnesses for key in witness.nodes]
    return {
        "witness": [rank for rank, witness in enumerate(witnesses, 1) for _ in witness.nodes],
        "cost": [witness.cost for witness in witnesses for _ in witness.nodes],
        "node": keys,
        "name": list(map(names.get, keys, map(str, keys))),
        "role": [witness.roles.get(key) for witness in witnesses for key in witness.nodes],
    }


def _side_by_side(result: Result) -> tuple[Sequence[Sequence[Hashable]], Sequence[Hashable]]:
    """Each witness's keys, and the heading of each place."""
    rows, pattern = [witness.nodes for witness in result.witnesses], result.query.get("pattern")
    if (first := result.witness) is None:
        return rows, [decode_key(key) for key, _ in pattern["nodes"]] if type(
            pattern
        ) is dict else []
    roles = [first.roles.get(key) for key in first.nodes]
    if pattern is not None:  # each witness follows the pattern's order
        return rows, roles
    keys = [{role: key for key, role in witness.roles.items()} for witness in result.witnesses]
    is_alike = all(len(row) == len(roles) for row in rows) and None not in roles
    if is_alike and all(len(own) == len(roles) and own.keys() == keys[0].keys() for own in keys):
        return [[own[role] for role in roles] for own in keys], roles
    return rows, range(max(map(len, rows)))


def result_text(result: Result, *, whole: bool = False) -> str:
    lines = [f"{_headline(result)} ({_provenance(result)})"]
    if result:
        header, rows, remark = _witness_table(result, whole=whole)
        lines += [f"  {line}" for line in [*aligned([header, *rows]), remark] if line]
    return "\n".join(lines)


def _headline(result: Result) -> str:
    count = counted(len(result.witnesses), "witness", "witnesses")
    if result.status == "timeout":
        return f"timeout: the best so far, {count}" if result else "timeout: no answer yet"
    return f"found: {count}" if result else "absent"


def _provenance(result: Result) -> str:
    parts = [f"method {result.method}", f"{result.elapsed:.3f} s", f"seed {result.seed}"]
    if result.status == "timeout":
        parts.append("incomplete")
    elif not result.complete:
        parts.append("not proven the best")
    else:
        parts.append(f"error bound {result.error_bound:.2g}" if result.error_bound else "certain")
    return ", ".join(parts)


def _witness_table(result: Result, *, whole: bool) -> tuple[list[str], list[list[str]], str]:
    """The header, the rows and a closing remark: by node for one witness, else by witness."""
    most_nodes = None if whole else SHOWN_NODES
    if len(result.witnesses) == 1:
        [witness] = result.witnesses
        header, rows = _by_node(result, witness, most_nodes)
        remark = f"{cost_name(result)}: {number_text(witness.cost)}" * (witness.cost is not None)
        remark += _bound_text(witness.cost, result.lower_bound)
        hidden = len(witness.nodes) - len(rows)
        more = f"and {counted(hidden, 'more node')}"
    else:
        header = ["witness", cost_name(result), "nodes"]
        rows = [
            [str(rank), number_text(witness.cost), _members_text(result, witness, most_nodes)]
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


def _bound_text(cost: float | None, bound: float | None) -> str:
    if cost is None or bound is None:
        return ""
    gap = f" (gap {(cost - bound) / abs(cost):.2%})" if cost and cost != bound else ""
    return f"; lower bound: {number_text(bound)}{gap}"


def _members_text(result: Result, witness: Witness, most: int | None = None) -> str:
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
