"""Notes in a Result what was asked, and of which graph, so that it can be checked and refreshed."""

import functools
import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, ParamSpec

from motifplug._base.arguments import OWN_COLORS, Default, graph_kind
from motifplug._model.codec import describe
from motifplug._model.coloring import colors_in
from motifplug._model.graph_data import GraphData, Origin
from motifplug._model.result import Result
from motifplug.adapters._sources import GraphLike, origin_of
from motifplug.adapters._storing.arguments import (
    CONDITIONS,
    NOT_STORED,
    OMITTED,
    Pattern,
    by_pattern_keys,
    encode_arguments,
)
from motifplug.adapters._storing.calls import CALLS

Arguments = ParamSpec("Arguments")

_LONG = 100


@dataclass(frozen=True)
class Record:
    """`asked` is stored. `readable` joins Result.query, and `origin` lasts only in this process."""

    asked: dict[str, Any]
    readable: dict[str, Any]
    origin: Origin

    def on(self, result: Result) -> Result:
        query = {**result.query, **self.readable}
        return replace(result, query=query, _asked=self.asked, _origin=self.origin)

    def of_row(self, motif: object, argument: str) -> "Record":
        """For one motif of a batch. Long arguments are stored once, with the batch."""
        arguments = {
            name: OMITTED if isinstance(value, dict) and _is_long(value) else value
            for name, value in self.asked["arguments"].items()
        }
        return replace(self, asked=self.asked | {"arguments": arguments | {argument: motif}})


def recorded(query: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """For a query in CALLS, whose first argument is the graph."""
    parameters = inspect.signature(query).parameters
    defaults = {name: p.default for name, p in parameters.items() if isinstance(p.default, str)}

    @functools.wraps(query)
    def ask(*args: Any, **kwargs: Any) -> Result:
        args, kwargs = tuple(map(_listed, args)), {k: _listed(v) for k, v in kwargs.items()}
        result = query(*args, **kwargs)
        given = defaults | dict(zip(parameters, args, strict=False)) | kwargs
        graph = given.pop(next(iter(parameters)))
        return record(query.__name__, graph, given, result._asked or {}).on(result)

    return ask


def record(
    call: str, graph: GraphLike, given: Mapping[str, Any], pulled: Mapping[str, GraphData]
) -> Record:
    """`given` are the call's other arguments, by name, and `pulled` its `Run.pulled`."""
    arguments = {name: value for name, value in given.items() if name not in NOT_STORED}
    if CALLS[call].roles == "pattern":
        colors = given.get("color"), given.get("edge_color")
        arguments["pattern"] = Pattern.of(pulled["pattern"], *colors)
    slots = arguments.get("k") if CALLS[call].roles == "slot" else None
    if (
        isinstance(slots, list | tuple)
        and given.get("color") is None
        and any(map(colors_in, slots))
    ):
        arguments["color"] = OWN_COLORS

    carried: dict[str, Any] = {}
    if graph_kind(graph) == "colored":
        carried, directed = _carried(call, graph._data, arguments), graph.directed
    else:
        directed = graph.directed if graph_kind(graph) == "neo4j" else graph.is_directed()
    own = {*carried, *(name for name, value in arguments.items() if isinstance(value, Default))}
    arguments |= carried
    origin, stored = origin_of(graph), encode_arguments(arguments)
    asked: dict[str, Any] = {"arguments": stored, "carried": sorted(own), "directed": directed}
    has_conditions = any(given.get(name) is not None for name in (*CONDITIONS, "forbid"))
    if has_conditions and graph_kind(pattern := given["pattern"]) == "igraph":
        names = pattern.vs["name"] if "name" in pattern.vs.attribute_names() else ()
        asked["aliases"] = {name: at for at, name in enumerate(names) if isinstance(name, str)}
    edge_where = by_pattern_keys(given, asked).get("edge_where", given.get("edge_where"))
    color = arguments.get("color")
    readable = {
        "color": None if color is OMITTED else _readable(color),
        "pattern": stored.get("pattern", {}).get("pattern"),
        "scope": origin.scope,
    }
    readable = {name: value for name, value in readable.items() if value is not None}
    is_named = not hasattr(color, "items")
    return Record(
        asked, readable, replace(origin, color=color if is_named else None, edge_where=edge_where)
    )


def _carried(call: str, data: GraphData, arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments that meant a ColoredGraph's own values, as its source would need them."""

    def is_own(name: str, spec: object) -> bool:
        value = arguments.get(name)
        is_usual = isinstance(value, Default) or (
            isinstance(value, str) and value == name and not spec
        )
        return is_usual or (value is not None and type(value) is type(spec) and value == spec)

    carried: dict[str, Any] = {}
    if data.colors is not None and is_own("color", data.color_spec):
        carried["color"] = data.color_spec or OMITTED
    is_implied = CALLS[call].takes_carried_weights and arguments.get("weight") is None
    if data.weights is not None and (is_implied or is_own("weight", data.weight_spec)):
        carried["weight"] = data.weight_spec or OMITTED
    if data.display_spec is not None and arguments.get("display") is None:
        carried["display"] = data.display_spec
    return carried


def _is_long(stored: dict[str, Any]) -> bool:
    return any(isinstance(part, list) and len(part) > _LONG for part in stored.values())


def _readable(color: object) -> Any:
    return f"<{type(color).__name__}>" if hasattr(color, "items") else describe(color)


def _listed(value: Any) -> Any:
    """An iterator would be spent by the time that it is recorded."""
    return list(value) if isinstance(value, Iterator) else value
