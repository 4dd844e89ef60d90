"""A host and a pattern, pulled, with the rules that tree and subgraph queries share."""

import contextlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from motifplug._base.arguments import OWN_COLORS, Default, graph_kind
from motifplug._base.errors import InputError, suggest, warn
from motifplug._model.coloring import Coloring
from motifplug._model.graph_data import GraphData
from motifplug._patterns.choosing import with_conditions
from motifplug._patterns.conditions import Conditions, EdgeWhere, Forbid, Where
from motifplug._patterns.query import Colors, PatternQuery
from motifplug._runtime.run import Run
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import ColorSpec, GraphLike, adapter_for, pull_data, pull_pattern


def pull_pattern_query(
    graph: GraphLike,
    pattern: GraphLike,
    run: Run,
    *,
    color: ColorSpec = None,
    edge_color: str | None = None,
    induced: bool = False,
    whole: bool = False,
    where: Where = None,
    edge_where: EdgeWhere = None,
    forbid: Forbid = None,
) -> PatternQuery:
    """Pull both graphs, refuse what cannot be meant, and warn of what may not be.

    Unless `whole`, a database may keep back the nodes whose colors the pattern cannot use.
    """
    shape = run.pulled["pattern"] = pull_pattern(pattern, color, edge_color)
    conditions = Conditions.of(shape, where, edge_where, forbid)
    node_colors = color_sets(None if color is None else shape.colors, shape.node_count)
    edge_colors = color_sets(None if edge_color is None else shape.edge_colors, len(shape.sources))
    is_selective = not whole and node_colors and all(node_colors)
    needed = frozenset().union(*node_colors) if is_selective else None
    request = PullRequest(color, None, edge_color, run.display, True, needed, run.control)
    host = pull_beside(graph, request, pattern, shape, run)
    if shape.directed and not host.directed:
        raise InputError(
            "the pattern is directed and the graph is not; use pattern.to_undirected(), or give "
            "the graph its direction (directed=True for Neo4j and for tables)"
        )
    if shape.node_count > host.node_count and not host.is_partial:
        warn(
            f"the pattern has {shape.node_count:,} nodes and the graph only {host.node_count:,}; "
            f"the order of the arguments is {run.call}(graph, pattern)"
        )
    if color is not None:
        # A node that has a condition was not forgotten.
        meant = [bool(own) or p in conditions.nodes for p, own in enumerate(node_colors)]
        _warn_of_uncolored_nodes(pattern, shape, meant, _attribute_of(color))
    is_in_memory = graph_kind(pattern) in ("networkx", "igraph")
    by_mapping = any(node_colors) and shape.color_spec is None and is_in_memory
    if by_mapping and shape.aliases is None and [*shape.keys] == [*range(shape.node_count)]:
        warn(
            "the pattern has no attribute 'color', so its nodes 0, 1, ... take the colors that the "
            "mapping gives to those keys"
        )
    if edge_color is not None and edge_colors and not any(edge_colors):
        warn(f"no edge of the pattern has a value for {edge_color!r}, so each matches any edge")
    warn_of_unknown_colors("node", node_colors, host.colors)
    warn_of_unknown_colors("edge", edge_colors, host.edge_colors)
    excluded = frozenset(run.excluded_nodes(host))
    forbidden = () if induced else conditions.forbidden  # an induced copy has no such edge
    query = PatternQuery(
        host, shape, node_colors, edge_colors, excluded, induced, forbidden=forbidden
    )
    if not (conditions.nodes or conditions.edges):
        return query
    sifter = adapter_for(graph).sifter(graph, host, edge_color, run.control)
    return with_conditions(query, conditions, sifter)


def pull_beside(
    graph: GraphLike, request: PullRequest, other: GraphLike, pulled: GraphData, run: Run
) -> GraphData:
    """Pull a graph to compare with `other`, and warn if both have colors that go unused."""
    is_shared = isinstance(request.color, str) and pulled.colors is not None
    if is_shared and graph_kind(other) == "colored":
        is_shared = pulled.color_spec == request.color
    data = pull_data(graph, replace(request, color_is_shared=True) if is_shared else request)
    for argument, what in (("color", "node"), ("edge_color", "edge")):
        if getattr(request, argument) is None and (
            name := _name_in_both(argument, data, other) or _name_in_both(argument, pulled, graph)
        ):
            call = " in find_subgraph" if (run.call, what) == ("find_tree", "edge") else ""
            warn(f"the {what} colors are ignored; they count only with {argument}={name!r}{call}")
    return data


def _name_in_both(argument: str, data: GraphData, other: GraphLike) -> str | None:
    """The attribute under which `other` has colors of the kind that `data` carries."""
    if getattr(data, f"{argument}s") is None:
        return None
    own = getattr(data, f"{argument}_spec")
    for name in [own, argument] if isinstance(own, str) else [argument]:
        if graph_kind(other) == "neo4j":  # not worth a query
            return name
        asked: dict[str, Any] = {argument: Default(name), "color_required": False}
        with contextlib.suppress(InputError):  # its values cannot be colors
            if getattr(pull_data(other, PullRequest(**asked)), f"{argument}s") is not None:
                return name
    return None


def _attribute_of(color: ColorSpec) -> str:
    """A mapping, LABELS or a Via describes the host; the pattern then uses its "color"."""
    return color if isinstance(color, str) else OWN_COLORS


def color_sets(coloring: Coloring | None, count: int) -> tuple[Colors, ...]:
    if coloring is None:
        return (frozenset(),) * count
    colors = [coloring.palette[color] for color in coloring.ids.tolist()]
    starts = coloring.offsets.tolist()
    return tuple(frozenset(colors[starts[item] : starts[item + 1]]) for item in range(count))


def _warn_of_uncolored_nodes(
    pattern: GraphLike, shape: GraphData, meant: list[bool], attribute: str
) -> None:
    bare = [key for key, is_meant in zip(shape.keys, meant, strict=True) if not is_meant]
    if bare and isinstance(records := getattr(pattern, "nodes", None), Mapping):
        # NetworkX can tell a node that was set to None on purpose from one that was missed.
        bare = [key for key in bare if attribute not in records[key]]
    if bare:
        names = ", ".join(map(repr, bare[:8])) + (", ..." if len(bare) > 8 else "")
        subject = f"node {names} has" if len(bare) == 1 else f"nodes {names} have"
        warn(f"the pattern's {subject} no {attribute!r}, and will match any node")


def warn_of_unknown_colors(
    kind: str, accepted: tuple[Colors, ...], present: Coloring | None
) -> None:
    known = present.id_of if present is not None else {}
    unknown = {color for colors in set(accepted) for color in colors if color not in known}
    for color in sorted(unknown, key=repr)[:8]:
        warn(f"no {kind} has the color {color!r}{suggest(color, known)}")
