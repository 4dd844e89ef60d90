"""Cypher's values as the arguments of a query. What is not listed here cannot be passed.

The queries check the values themselves. Left out on purpose are `executor`, `device`, `progress`
and `decomposition`, which reach beyond the database.
"""

import inspect
from collections.abc import Callable, Collection, Hashable, Mapping
from typing import Any

from motifplug._base.errors import InputError, suggest
from motifplug._base.limits import usable_cores
from motifplug._model.weights import Confidence
from motifplug._plugin.procedures import camel_case
from motifplug._runtime.run import Options
from motifplug.adapters._color_specs import LABELS, Via
from motifplug.adapters._neo4j.purity import is_pure

# Turns a node into its key, and so each node in a list.
Keyed = Callable[[Any], Any]


def by_python_name(given: object, allowed: Collection[str], what: str) -> dict[str, Any]:
    """A map with names in camel case, each of them allowed."""
    if not isinstance(given, dict | None):
        raise InputError(f"the options of {what} must be a map, not {given!r}")
    names = {camel_case(name): name for name in allowed}
    for name in given or ():
        if name not in names:
            raise InputError(f"{what} has no option {name!r}{suggest(name, names)}")
    return {names[name]: value for name, value in (given or {}).items()}


def options_of(query: Callable[..., object]) -> set[str]:
    return {*inspect.signature(query).parameters, *Options.__annotations__} & OPTIONS.keys()


def condition(name: str, cypher: Any) -> Any:
    if isinstance(cypher, str) and not is_pure(cypher):
        raise InputError(
            f"{name} may use only Cypher's own pure functions: no procedure, file, clock or "
            "chance. Pass such a value in parameters"
        )
    return cypher


def color_spec(value: Any) -> Any:
    """A property's name, {labels: true}, or {via: TYPE, property: NAME, ...}."""
    if value == {"labels": True}:
        return LABELS
    if isinstance(value, dict) and "via" in value:
        allowed = ("via", "property", "label", "direction", "where", "ancestors")
        via = by_python_name(value, allowed, "color")
        condition("the where of color", via.get("where"))
        return Via(via.pop("via"), via.pop("property", None), **via)
    if not isinstance(value, str | None):
        raise InputError(
            "color must be a property's name, {labels: true} or {via: 'TYPE', property: 'name'}, "
            f"not {value!r}"
        )
    return value


def weight_spec(value: Any) -> Any:
    """A property's name, or {confidence: NAME, scale: 1000}."""
    if not isinstance(value, dict):
        return value
    given = by_python_name(value, ("confidence", "scale"), "weight")
    return Confidence(given.get("confidence"), given.get("scale", 1.0))  # type: ignore[arg-type]


def _slots(value: Any) -> Any:
    """Cypher has no sets, so a list inside the list is a choice."""
    if isinstance(value, dict):  # it has no order, which can decide among equal witnesses
        return dict(sorted(value.items()))
    if not isinstance(value, list):
        return value
    return [frozenset(map(_key, each)) if isinstance(each, list) else each for each in value]


def _numbers(value: Any, keyed: Keyed) -> Any:
    """A property's name, a map by key, or a list of [node, number]."""
    if not isinstance(value, list):
        return value
    return {_key(keyed(node)): number for node, number in _rows(value, 2, "[node, number]")}


def _role_cost(value: Any, keyed: Keyed) -> Any:
    rows = _rows(value, 3, "[node, color, cost]")
    return {(_key(keyed(node)), _key(color)): cost for node, color, cost in rows}


def _where(value: Any, keyed: Keyed) -> Any:
    if not isinstance(value, dict):
        raise InputError(f"where must be a map from pattern node to nodes or Cypher, not {value!r}")
    return {
        node: condition("where", test) if isinstance(test, str) else keyed(test)
        for node, test in value.items()
    }


def _edge_where(value: Any, _: Keyed) -> Any:
    rows = _rows(value, 3, "[a, b, condition]")
    return {(_key(a), _key(b)): condition("edge_where", test) for a, b, test in rows}


def _rows(value: Any, length: int, shape: str) -> list[Any]:
    for row in value if isinstance(value, list) else [None]:
        if not isinstance(row, list) or len(row) != length:
            raise InputError(f"expected a list of {shape}, not {value if row is None else row!r}")
    return list(value)


def _key(value: Any) -> Hashable:
    if isinstance(value, list | dict):
        raise InputError(f"expected a single key or color, not {value!r}")
    return value  # type: ignore[no-any-return]


def _threads(value: Any, _: Keyed) -> Any:
    return min(value, usable_cores()) if type(value) is int else value


_PLAIN = """avoid_ends delete distinct edge_color error exact forbid gaps induced insert
    limit max_cost max_overlap method null overlap_ends pattern per_node samples seed size
    substitute timeout unit"""
# By its name in Python, what makes each argument from its value, if that is not null.
OPTIONS: Mapping[str, Callable[[Any, Keyed], Any]] = {
    **dict.fromkeys(_PLAIN.split(), lambda value, _: value),
    **dict.fromkeys(
        ("include", "exclude", "source", "target", "root"), lambda value, keyed: keyed(value)
    ),
    "color": lambda value, _: color_spec(value),
    "weight": lambda value, _: weight_spec(value),
    **dict.fromkeys(("motif", "k", "edge_slots"), lambda value, _: _slots(value)),
    "terminals": lambda value, keyed: _slots(keyed(value)),
    "prizes": _numbers,
    "score": _numbers,
    "role_cost": _role_cost,
    "where": _where,
    "edge_where": _edge_where,
    "threads": _threads,
}
