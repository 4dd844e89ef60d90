"""find_path."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, Literal, TypeAlias, Unpack

import numpy as np

from motifplug._base.arguments import OWN_COLORS, flag, key_collection, real_number, whole_number
from motifplug._base.arrays import Mask
from motifplug._base.errors import InputError, LimitError, OutOfTime, warn
from motifplug._model.coloring import colors_in, is_missing
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result
from motifplug._model.weights import WeightSpec
from motifplug._patterns.patterns import warn_of_unknown_colors
from motifplug._patterns.query import Colors
from motifplug._runtime.run import Options, Run
from motifplug._trees.answers import checked
from motifplug._trees.copies import copies_of
from motifplug._trees.engines import BY_WEIGHT, PLANNER
from motifplug._trees.engines.lightest import Path
from motifplug._trees.engines.question import Copies
from motifplug._trees.lightest import LightestPaths
from motifplug._trees.path_check import PathChecker
from motifplug._trees.path_problem import PathQuery, Paths
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import ColorSpec, GraphLike, pull_data
from motifplug.adapters._storing.recording import recorded

# A number of nodes, a range of such numbers, slots in order, or None for any length.
PathShape: TypeAlias = int | range | Sequence[Any] | None
PathWeight: TypeAlias = WeightSpec | Literal[False] | None

MAX_WEIGHT = 1e290


@recorded
def find_path(
    graph: GraphLike,
    k: PathShape,
    source: object = None,
    target: object = None,
    weight: PathWeight = None,
    color: ColorSpec = None,
    *,
    distinct: bool = False,
    include: Iterable[Hashable] = (),
    max_cost: float | None = None,
    edge_color: str | None = None,
    edge_slots: Sequence[Any] | None = None,
    avoid_ends: bool = False,
    overlap_ends: bool = True,
    **options: Unpack[Options],
) -> Result:
    """Find a simple path on `k` nodes, or the lightest few.

    Parameters
    ----------
    graph
        A NetworkX graph, an `igraph.Graph`, a `Neo4jGraph` or a `ColoredGraph`. Paths follow the
        arcs of a directed graph.
    k
        A number of nodes, a `range` of them, None for any number, or a list of slots in order. A
        slot is a color, a set of colors, or None for any node.
    source, target
        Where the path starts and ends: a key, or a set of keys.
    weight
        An edge attribute that holds costs, or a `Confidence`; paths then come lightest first. The
        weights that a `ColoredGraph` carries count unless this is False.
    color
        Where the colors of a list of slots come from; by default the attribute "color".
    distinct
        One witness for each set of nodes.
    include
        Nodes that every path must hold, in any order.
    max_cost
        Paths that cost more are not wanted.
    edge_color, edge_slots
        The edge attribute that holds types, and a slot for each step: a type, a set of types, or
        None for any edge.
    avoid_ends
        Keep the middle of a path off all sources and targets.
    overlap_ends
        If False, `max_overlap` compares only the middles of paths.
    **options
        `method` is "auto", "search" or "color-coding", and without weights also "sieve" or
        "find-tree". The manual lists the options that all queries share.

    Returns
    -------
    Result
        `witness.nodes` is the path in order. `witness.cost` is its weight, or without weights its
        number of edges. `witness.roles` holds the color played, or else the position from 0. An
        undirected path and its reverse are one witness.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.DiGraph()
    >>> g.add_weighted_edges_from([("r", "a", 1), ("a", "b", 1), ("b", "t", 1), ("a", "t", 5)])
    >>> result = mp.find_path(g, range(2, 9), "r", "t", weight="weight", limit=None)
    >>> [(witness.nodes, witness.cost) for witness in result.witnesses]
    [(('r', 'a', 'b', 't'), 3.0), (('r', 'a', 't'), 6.0)]
    """
    distinct, avoid_ends = flag("distinct", distinct), flag("avoid_ends", avoid_ends)
    overlap_ends, include = flag("overlap_ends", overlap_ends), key_collection("include", include)
    most = math.inf if max_cost is None else real_number("max_cost", max_cost)
    steps = None if edge_slots is None else _slots("edge_slots", edge_slots, "edge")
    lengths, slots = _shape(k, steps)
    arguments = {"k": k, "source": source, "target": target, "weight": weight, "color": color}
    arguments |= {"distinct": distinct or None, "include": include or None, "max_cost": max_cost}
    arguments |= {"edge_color": edge_color, "edge_slots": edge_slots}
    arguments |= {"avoid_ends": avoid_ends or None, "overlap_ends": None if overlap_ends else False}
    with Run("find_path", options, PLANNER, arguments) as run:
        attribute = OWN_COLORS if color is None and slots and any(slots) else color
        wanted = None if weight is False else weight
        request = PullRequest(attribute, wanted, edge_color, run.display, control=run.control)
        try:
            host = pull_data(graph, request)
        except OutOfTime:
            return run.result(None, (), timed_out=True)
        weighted = weight is not False and host.weights is not None
        if weighted:
            _vet_weights(host, run)
        _vet_slots(k, slots, color, host)
        _vet_edge_slots(steps, edge_color, host)
        if not overlap_ends and run.max_overlap is None:
            warn("overlap_ends has no effect without max_overlap")
        sources, targets = _ends("source", source, host), _ends("target", target, host)
        excluded = frozenset(run.excluded_nodes(host))
        required = _required(include, excluded, host)
        longest = host.node_count if weighted else int(min(host.node_count, most + 1))
        query = PathQuery(
            host,
            _cut(lengths, len(required), longest),
            any_length=k is None and steps is None,
            slots=slots,
            edge_slots=steps,
            sources=sources,
            middles=_middles(sources, targets) if avoid_ends else None,
            targets=targets,
            include=required,
            excluded=excluded,
            weighted=weighted,
            max_cost=most,
            distinct=distinct,
            counts_ends=overlap_ends,
        )
        run.about(host)
        is_ranked = query.lengths and (weighted or (query.any_length and PLANNER.searches(run)))
        paths = LightestPaths(query, run) if is_ranked else _shortest(query, run)
        witnesses, timed_out = checked(paths, PathChecker(query).witnesses, run, ranked=weighted)
        return run.result(host, witnesses, timed_out=timed_out)


def _shape(k: object, steps: tuple[Colors, ...] | None) -> tuple[range, tuple[Colors, ...] | None]:
    slots = None
    if k is None:
        lengths = range(1, 2**62)
    elif isinstance(k, range):
        lengths = k if k.step > 0 else k[::-1]
        if not lengths or lengths[0] < 1:
            raise InputError(f"k counts nodes, so {k!r} must not be empty, nor hold less than 1")
    elif isinstance(k, list | tuple):
        if not (slots := _slots("k", k, "node")):
            raise InputError("the list of slots is empty; a path has at least one node")
        lengths = range(len(slots), len(slots) + 1)
    elif isinstance(k, str | set | frozenset | dict):
        raise InputError(f"k must be a number, a range or a list of slots in order, not {k!r}")
    else:
        lengths = range(length := whole_number("k", k, 1), length + 1)
    if steps is None:
        return lengths, slots
    fitting = range(len(steps) + 1, len(steps) + 2)
    if k is not None and lengths != fitting:
        raise InputError(
            f"edge_slots has a slot for each of {len(steps)} steps, so the path has "
            f"{len(steps) + 1} nodes; make k agree, or None"
        )
    return fitting, slots


def _slots(name: str, given: object, kind: str) -> tuple[Colors, ...]:
    if not isinstance(given, list | tuple):
        raise InputError(f"{name} must be a list of slots in order, not {given!r}")
    slots = tuple(Colors(colors_in(slot)) for slot in given)
    if any(not colors and not is_missing(slot) for colors, slot in zip(slots, given, strict=True)):
        raise InputError(f"a slot is an empty set, which nothing fills; None stands for any {kind}")
    return slots


def _cut(lengths: range, shortest: int, longest: int) -> range:
    lengths = range(lengths.start, min(lengths.stop, longest + 1), lengths.step)
    return lengths[len(range(lengths.start, shortest, lengths.step)) :]


def _vet_weights(host: GraphData, run: Run) -> None:
    if run.method not in ("auto", *BY_WEIGHT):
        raise InputError(
            f"method={run.method!r} cannot rank paths by weight; choose from 'auto', 'search', "
            "'color-coding', or pass weight=False"
        )
    if host.weights is not None and host.weights.max(initial=0) > MAX_WEIGHT:
        raise LimitError(f"weights above {MAX_WEIGHT:g} are too large to add up; scale them down")


def _vet_slots(k: Any, slots: tuple[Colors, ...] | None, color: ColorSpec, host: GraphData) -> None:
    if slots:
        known = host.colors.id_of if host.colors else {}
        tuples = (slot for slot in k if isinstance(slot, tuple) and colors_in(slot) != (slot,))
        for slot in filter(known.__contains__, tuples):
            warn(f"in a path a tuple means any of its members; for that color write {{{slot!r}}}")
        warn_of_unknown_colors("node", slots, host.colors)
    elif color is not None:
        warn("color has no effect, since k is a length; to ask for colors, make k a list of slots")


def _vet_edge_slots(steps: tuple[Colors, ...] | None, name: str | None, host: GraphData) -> None:
    if steps is None:
        if name is not None:
            warn("edge_color has no effect without edge_slots")
    elif any(steps) and host.edge_colors is None and len(host.sources):
        raise InputError("edge_slots needs edge_color, the edge attribute that holds the types")
    else:
        warn_of_unknown_colors("edge", steps, host.edge_colors)


def _required(include: Iterable[Hashable], excluded: frozenset[int], host: GraphData) -> Path:
    nodes = set(host.nodes_of(include, "include"))
    if both := nodes & excluded:
        raise InputError(f"{host.keys[min(both)]!r} is in both include and exclude")
    return tuple(sorted(nodes))


def _middles(sources: Mask | None, targets: Mask | None) -> Mask | None:
    if not (ends := [mask for mask in (sources, targets) if mask is not None]):
        warn("avoid_ends has no effect without a source or a target")
        return None
    return ~(ends[0] | ends[-1])


def _ends(name: str, given: Any, host: GraphData) -> Mask | None:
    """A list of receptors may name some that this graph lacks, so that is only a warning."""
    if given is None:
        return None
    mask = np.zeros(host.node_count, np.bool_)
    is_one_key = isinstance(given, str | bytes | tuple) or host.find(given) is not None
    is_many = hasattr(given, "__iter__") or hasattr(given, "indices")  # igraph's VertexSeq
    keys = key_collection(name, given) if is_many and not is_one_key else (given,)
    nodes = [node for node in map(host.find, keys) if node is not None]
    if not keys:
        warn(f"{name} is empty, so there is no path")
    elif len(nodes) < len(keys) and host.node_count:
        unknown = sorted((key for key in keys if host.find(key) is None), key=repr)
        if not nodes:
            host.nodes_of(unknown, name)
        warn(f"{len(unknown):,} of the keys in {name}, such as {unknown[0]!r}, are not nodes")
    mask[nodes] = True
    return mask


def _shortest(query: PathQuery, run: Run) -> Iterator[Paths]:
    copies = Copies(run, query.seen, by_sets=query.distinct, counts_ends=query.counts_ends)
    for length in query.lengths:
        run.check()
        count = copies.selection.count
        for problem in query.problems(length, run.control):
            yield from (Paths(nodes, length) for nodes in copies_of(problem, copies, run))
            if copies.full:
                return
            if copies.in_doubt:
                run.note_doubt()
        if copies.selection.count == count and query.is_nested and run.max_overlap is None:
            return
