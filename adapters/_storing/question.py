"""The call that a stored result answers, from either stored format."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from motifplug._base.arguments import OWN_COLORS, OWN_WEIGHTS, graph_kind
from motifplug._base.errors import InputError
from motifplug._model.result import Result
from motifplug.adapters._storing.arguments import NOT_STORED, OMITTED, Pattern, decode_arguments
from motifplug.adapters._storing.calls import CALLS, Call

_OWN = {"color": OWN_COLORS, "weight": OWN_WEIGHTS, "display": None}
_DIRECTED_PATTERNS = ("<DiGraph>", "<MultiDiGraph>")


@dataclass(frozen=True)
class Question:
    call: str
    # OMITTED stands for each that was not stored.
    arguments: dict[str, Any]
    # Whether the witnesses' edges were arcs; None if they were wherever the graph is directed.
    follows_arcs: bool | None
    # False for format 1, which lacks facts that no caller has left out.
    is_whole: bool

    @staticmethod
    def of(query: Mapping[str, Any], asked: Mapping[str, Any] | None, graph: object) -> "Question":
        """From a Result's `query` and `_asked`, to be put to `graph`."""
        call = str(query.get("call"))
        kind = CALLS.get(call, Call())
        if asked is None:
            has_arcs = kind.follows_arcs or query.get("pattern") in _DIRECTED_PATTERNS
            return Question(call, _from_format_1(query, kind), None if has_arcs else False, False)
        try:
            arguments = decode_arguments(asked["arguments"])
            if graph_kind(graph) == "colored":
                arguments |= {name: _OWN[name] for name in asked["carried"]}
            pattern = arguments.get("pattern")
            has_arcs = pattern.directed if isinstance(pattern, Pattern) else kind.follows_arcs
            return Question(call, arguments, has_arcs and bool(asked["directed"]), True)
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"the stored query is damaged ({error})") from None

    @staticmethod
    def answered_by(result: Result, graph: object) -> "Question":
        return Question.of(result.query, result._asked, graph)

    @property
    def kind(self) -> Call:
        return CALLS.get(self.call, Call())

    @property
    def omitted(self) -> list[str]:
        return [name for name, value in self.arguments.items() if value is OMITTED]

    def get(self, name: str) -> Any:
        """None if the argument was not given, or not stored."""
        return None if (value := self.arguments.get(name)) is OMITTED else value


def _from_format_1(query: Mapping[str, Any], kind: Call) -> dict[str, Any]:
    """Its query was written for people. Whatever could be read in two ways counts as omitted."""
    arguments: dict[str, Any] = {"limit": None} if "limit" not in query and len(query) > 1 else {}
    if kind.roles == "color":
        arguments |= {"motif": OMITTED, "color": OMITTED}
    if kind.roles == "pattern":
        arguments["pattern"] = OMITTED
    if query.get("call") == "lightest_motif":
        arguments["weight"] = None
    for name, value in query.items():
        if name not in ("call", *NOT_STORED):
            arguments[name] = _literal(name, value)
    if kind.roles == "slot" and not isinstance(query.get("k"), int):
        arguments.setdefault("color", OWN_COLORS)
    return arguments


def _literal(name: str, value: Any) -> Any:
    if name in ("substitute", "insert", "delete", "max_cost") and value == "inf":
        return math.inf
    if isinstance(value, str):
        is_plain = name in ("source", "target", "color", "weight", "edge_color")
        return value if is_plain and not value.startswith(("<", "Via(", "Confidence(")) else OMITTED
    if isinstance(value, list):  # a set, a tuple and a range all became lists
        is_flat = not any(isinstance(item, list | dict) for item in value)
        has_slots = name == "k" and not all(isinstance(item, int) for item in value)
        is_plain = name in ("motif", "include", "exclude") or has_slots
        return value if is_flat and is_plain else OMITTED
    return OMITTED if isinstance(value, dict) else value
