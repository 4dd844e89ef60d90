"""What each procedure does, from its arguments to its rows."""

import functools
from collections.abc import Callable
from typing import Any

import motifplug as mp
from motifplug._base.arguments import OWN_COLORS
from motifplug._base.errors import InputError
from motifplug._native.runtime.control import Control
from motifplug._plugin import patterns
from motifplug._plugin.arguments import OPTIONS, by_python_name, options_of
from motifplug._plugin.catalog import Catalog
from motifplug._plugin.conversation import CURRENT
from motifplug._plugin.procedures import PROCEDURES, Procedure, camel_case
from motifplug._plugin.projection import ATTRIBUTES, SETTINGS, Projection, database
from motifplug._plugin.rows import ROWS, Rows
from motifplug.adapters._names import checked_name
from motifplug.adapters._sources import checked_tag

_CATALOG = Catalog()
_WRITING = ("tag", "mark", "matches")


def rows_for(name: str, values: list[Any], _: Control) -> Rows:
    procedure = PROCEDURES[name]
    if upkeep := _UPKEEP.get(procedure.function):
        return upkeep(*values)
    given = dict(zip(procedure.arguments, values, strict=True))
    graph, options = given.pop("graph"), given.pop("options")
    if isinstance(options, dict) and "tag" in options and f"{name}.write" in PROCEDURES:
        raise InputError(f"motifplug.{name} only reads; motifplug.{name}.write takes a tag")
    given |= by_python_name(options, _options(procedure), f"motifplug.{name}")
    writing = {option: given.pop(option) for option in _WRITING if option in given}
    if procedure.writes:
        if "tag" not in writing:
            raise InputError(f"motifplug.{name} needs the option tag, as in {{tag: 'wnt'}}")
        checked_tag(writing["tag"])

    projection = _projection(graph, given)
    answer = _ask(procedure, projection, given, is_named=not isinstance(graph, dict))
    rows = ROWS[procedure.rows](answer, projection)
    if procedure.writes:
        mp.annotate(projection.source, answer, **writing)
    return rows


@functools.cache
def _options(procedure: Procedure) -> set[str]:
    own = options_of(getattr(mp, procedure.function)) - set(procedure.arguments)
    colors = ["colors"] * ("pattern" in procedure.arguments)
    return {*own, *colors, *_WRITING * procedure.writes}


def _projection(graph: Any, given: dict[str, Any]) -> Projection:
    """A map is read for this call, with the properties that the call's own arguments name."""
    owner = CURRENT.get().owner
    if not isinstance(graph, dict):
        return _CATALOG.get(owner, graph)
    settings = by_python_name(graph, SETTINGS, "a graph")
    settings |= {name: given[name] for name in ATTRIBUTES if given.get(name)}
    if named := [given[name] for name in ("prizes", "score") if isinstance(given.get(name), str)]:
        settings["node_properties"] = named
    return Projection.read(settings, _CATALOG.room(owner))


def _ask(
    procedure: Procedure, projection: Projection, given: dict[str, Any], is_named: bool
) -> Any:
    colors = given.pop("colors", None)
    arguments = {
        name: None if value is None else OPTIONS[name](value, projection.keyed)
        for name, value in given.items()
    }
    data, graph = projection.data, projection.graph
    for name in ("prizes", "score"):
        if isinstance(column := arguments.get(name), str) and column not in data.node_columns:
            raise InputError(
                f"the projection does not hold {column!r}; give nodeProperties to motifplug.project"
            )
    if arguments.get("edge_slots") is not None:
        arguments.setdefault("edge_color", data.edge_color_spec)
    if "pattern" in arguments:
        _add_pattern(arguments, colors, projection)
        tests = [*(arguments.get("where") or {}).values(), *(arguments.get("edge_where") or ())]
        if any(isinstance(test, str | tuple) for test in tests):
            if is_named:
                raise InputError(
                    "a condition in Cypher needs the live graph: give a map in place of the "
                    "projection's name, or let where list the nodes"
                )
            graph = projection.source  # type: ignore[assignment]
    return getattr(mp, procedure.function)(graph, **arguments)


def _add_pattern(arguments: dict[str, Any], colors: Any, projection: Projection) -> None:
    """A pattern's colors and types are matched with those that were projected."""
    data = projection.data
    edges, colors = patterns.edges_and_colors(arguments["pattern"], colors)
    if colors:
        arguments["color"] = arguments.get("color") or data.color_spec or OWN_COLORS
    if any(len(edge) == 3 for edge in edges):
        arguments["edge_color"] = arguments.get("edge_color") or data.edge_color_spec
        if arguments["edge_color"] is None:
            raise InputError("the pattern has edge types, so the graph needs edgeColor")
    color = arguments.get("color")
    names = color if isinstance(color, str) else "color", arguments.get("edge_color") or ""
    pattern = arguments["pattern"] = patterns.pattern_graph(edges, colors, data.directed, names)
    if arguments.get("where"):
        arguments["where"] = patterns.by_node(pattern, arguments["where"], "where")


def _project(name: Any, options: Any) -> Rows:
    owner, name = CURRENT.get().owner, checked_name("a projection's name", name)
    settings = by_python_name(options, SETTINGS, "motifplug.project")
    projection = Projection.read(settings, _CATALOG.room(owner, name))
    _CATALOG.put(owner, name, projection)
    return [_described(name, projection)]


def _list() -> Rows:
    return [_described(*entry) for entry in sorted(_CATALOG.of(CURRENT.get().owner).items())]


def _drop(name: Any) -> Rows:
    return [_described(name, _CATALOG.drop(CURRENT.get().owner, name))]


def _described(name: str, projection: Projection) -> dict[str, Any]:
    return {
        "name": name,
        "nodeCount": projection.data.node_count,
        "relationshipCount": len(projection.data.sources),
        "bytes": projection.size,
        "configuration": {camel_case(key): value for key, value in projection.settings.items()},
    }


def _tags() -> Rows:
    return [{"tag": tag} for tag in mp.tags(database())]


def _clear(tag: Any) -> Rows:
    """A row if there was such a tag."""
    rows = [row for row in _tags() if row["tag"] == tag]
    mp.clear(database(), tag)
    return rows


_UPKEEP: dict[str, Callable[..., Rows]] = {
    "project": _project,
    "list": _list,
    "drop": _drop,
    "tags": _tags,
    "clear": _clear,
}
