"""find_path."""

import functools
import itertools
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, Unpack

import numpy as np

from motifplug._base.arguments import OWN_COLORS, flag, key_collection, whole_number
from motifplug._base.arrays import Mask
from motifplug._base.errors import InputError, InternalError, LimitError, OutOfTime, warn
from motifplug._model.coloring import colors_in, is_missing
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result, Witness
from motifplug._model.weights import WeightSpec
from motifplug._patterns.mapping_check import MappingChecker
from motifplug._patterns.patterns import Colors, PatternQuery, warn_of_unknown_colors
from motifplug._runtime.run import Options, Run
from motifplug._trees import lightest
from motifplug._trees.answers import checked
from motifplug._trees.copies import copies_of
from motifplug._trees.engines import BY_WEIGHT, PLANNER
from motifplug._trees.engines.question import Copies
from motifplug._trees.problem import TreeProblem, masks_of
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import ColorSpec, GraphLike, pull_data
from motifplug.adapters._storing.recording import recorded

# A number of nodes, a range of such numbers, or slots in order.
PathShape: TypeAlias = int | range | Sequence[Any]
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
    **options: Unpack[Options],
) -> Result:
    """Find a simple path on `k` nodes, or the lightest few.

    Parameters
    ----------
    graph
        A NetworkX graph, an `igraph.Graph`, a `Neo4jGraph` or a `ColoredGraph`. Paths follow the
        arcs of a directed graph.
    k
        A number of nodes, a `range` of them, or a list of slots in order. A slot is a color, a set
        of colors, or None for any node.
    source, target
        Where the path starts and ends: a key, or a set of keys.
    weight
        An edge attribute that holds costs, or a `Confidence`; paths then come lightest first. The
        weights that a `ColoredGraph` carries count unless this is False.
    color
        Where the colors of a list of slots come from; by default the attribute "color".
    distinct
        One witness for each set of nodes.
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
    distinct = flag("distinct", distinct)
    arguments = {"k": k, "source": source, "target": target, "weight": weight, "color": color}
    with Run("find_path", options, PLANNER, arguments | {"distinct": distinct or None}) as run:
        try:
            query = pull_path_query(graph, k, source, target, weight, color, run)
        except OutOfTime:
            return run.result(None, (), timed_out=True)
        run.about(query.host)
        identity = frozenset if distinct else tuple if query.host.directed else _either_way
        answer = _lightest if query.weighted else _shortest
        return answer(query, identity, run)


@dataclass(frozen=True)
class PathQuery:
    host: GraphData
    # Ascending, and cut to the size of the host.
    lengths: range
    slots: tuple[Colors, ...] | None
    sources: Mask | None
    targets: Mask | None
    weighted: bool
    excluded: frozenset[int]

    @property
    def is_nested(self) -> bool:
        """Whether each path holds an acceptable path of every shorter length."""
        return self.sources is None or self.targets is None

    def pattern_query(self, k: int) -> PatternQuery:
        places = np.arange(k, dtype=np.int32)
        pattern = GraphData(range(k), places[:-1], places[1:], self.host.directed)
        anything = (Colors(),) * k
        return PatternQuery(self.host, pattern, self.slots or anything, anything[1:], self.excluded)

    def problem(self, k: int) -> TreeProblem:
        query = self.pattern_query(k)
        masks = masks_of(query.candidates, self.host.node_count)
        for place, ends in ((0, self.sources), (-1, self.targets)):
            if ends is not None:
                masks[place] = ends if (mask := masks[place]) is None else mask & ends
        edges = np.column_stack([query.pattern.sources, query.pattern.targets])
        return TreeProblem.of(query.outgoing, query.incoming, edges, masks)

    def problems(self) -> Iterator[TreeProblem]:
        return map(self.problem, self.lengths)


class PathChecker:
    """The mapping checker, and beyond it the length, the ends and the cost."""

    def __init__(self, query: PathQuery) -> None:
        self._query = query
        self._checker = functools.cache(lambda k: MappingChecker(query.pattern_query(k)))

    def witness(self, path: Sequence[int]) -> Witness:
        query = self._query
        ends = ((query.sources, path[0]), (query.targets, path[-1]))
        if len(path) not in query.lengths or not all(ok is None or ok[end] for ok, end in ends):
            raise InternalError(f"an engine reported the path {path}, of the wrong length or ends")
        found = self._checker(len(path)).witness(path)
        roles = found.roles
        if query.slots is not None:
            roles = dict(zip(found.nodes, map(self._role, itertools.count(), path), strict=True))
        cost = lightest.weight_of(path, query.host.outgoing) if query.weighted else len(path) - 1
        return Witness(found.nodes, found.edges, roles, cost)

    def _role(self, place: int, node: int) -> Hashable:
        slots, colors = self._query.slots, self._query.host.colors
        if not slots or colors is None:
            return place
        return next((color for color in colors.colors_of(node) if color in slots[place]), place)


def pull_path_query(
    graph: GraphLike,
    k: PathShape,
    source: object,
    target: object,
    weight: PathWeight,
    color: ColorSpec,
    run: Run,
) -> PathQuery:
    lengths, slots = _shape(k)
    attribute = OWN_COLORS if color is None and slots and any(slots) else color
    wanted = None if weight is False else weight
    host = pull_data(
        graph, PullRequest(attribute, wanted, display=run.display, control=run.control)
    )
    weighted = weight is not False and host.weights is not None
    if weighted and run.method not in ("auto", *BY_WEIGHT):
        raise InputError(
            f"method={run.method!r} cannot rank paths by weight; choose from 'auto', 'search', "
            "'color-coding', or pass weight=False"
        )
    if weighted and host.weights is not None and host.weights.max(initial=0) > MAX_WEIGHT:
        raise LimitError(f"weights above {MAX_WEIGHT:g} are too large to add up; scale them down")
    if slots:
        _warn_of_slots(k, slots, host)
    elif color is not None:
        warn("color has no effect, since k is a length; to ask for colors, make k a list of slots")
    sources, targets = _ends("source", source, host), _ends("target", target, host)
    lengths = range(lengths.start, min(lengths.stop, host.node_count + 1), lengths.step)
    excluded = frozenset(run.excluded_nodes(host))
    return PathQuery(host, lengths, slots, sources, targets, weighted, excluded)


def _shape(k: object) -> tuple[range, tuple[Colors, ...] | None]:
    if isinstance(k, range):
        lengths = k if k.step > 0 else k[::-1]
        if not lengths or lengths[0] < 1:
            raise InputError(f"k counts nodes, so {k!r} must not be empty, nor hold less than 1")
        return lengths, None
    if isinstance(k, list | tuple):
        slots = tuple(Colors(colors_in(slot)) for slot in k)
        if not slots:
            raise InputError("the list of slots is empty; a path has at least one node")
        if any(not colors and not is_missing(slot) for colors, slot in zip(slots, k, strict=True)):
            raise InputError(
                "a slot is an empty set, which nothing fills; None stands for any node"
            )
        return range(len(slots), len(slots) + 1), slots
    if isinstance(k, str | set | frozenset | dict):
        raise InputError(f"k must be a number, a range or a list of slots in order, not {k!r}")
    length = whole_number("k", k, 1)
    return range(length, length + 1), None


def _warn_of_slots(k: Any, slots: tuple[Colors, ...], host: GraphData) -> None:
    known = host.colors.id_of if host.colors else {}
    tuples = (slot for slot in k if isinstance(slot, tuple) and colors_in(slot) != (slot,))
    for slot in filter(known.__contains__, tuples):
        warn(f"in a path a tuple means any of its members; for that color write {{{slot!r}}}")
    warn_of_unknown_colors("node", slots, host.colors)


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


def _either_way(path: Sequence[int]) -> Hashable:
    return tuple(path if path[0] < path[-1] else path[::-1])


def _shortest(query: PathQuery, identity: Callable[[Sequence[int]], Hashable], run: Run) -> Result:
    copies = Copies(run, identity)

    def paths() -> Iterator[list[int]]:
        for length in query.lengths:
            run.check()
            path = None
            for path in copies_of(query.problem(length), copies, run):
                yield path
            if copies.full:
                return
            if copies.in_doubt:
                run.note_doubt()
            if path is None and query.is_nested and run.max_overlap is None:
                return

    witnesses, timed_out = checked(paths(), PathChecker(query).witness, run)
    return run.result(query.host, witnesses, timed_out=timed_out)


def _lightest(query: PathQuery, identity: Callable[[Sequence[int]], Hashable], run: Run) -> Result:
    ranking = lightest.LightestPaths(run, query.problems, identity, nested=query.is_nested)
    witnesses, timed_out = checked(ranking, PathChecker(query).witness, run)
    return run.result(query.host, witnesses, timed_out=timed_out)
