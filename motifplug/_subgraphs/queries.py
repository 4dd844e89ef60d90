"""Finding and counting the copies of a pattern graph."""

from collections.abc import Iterator
from typing import Any, Unpack

from motifplug._base.arguments import flag
from motifplug._base.errors import OutOfTime, warn
from motifplug._base.limits import MAX_LISTED_NODES, require_memory
from motifplug._model.result import Result, Witness
from motifplug._native.subgraph_search.search import Search
from motifplug._patterns.mapping_check import MappingChecker
from motifplug._patterns.patterns import PatternQuery, pull_pattern_query
from motifplug._runtime.planner import LONGEST_TURN
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug._runtime.selection import too_many_witnesses
from motifplug._subgraphs import solver
from motifplug._subgraphs.decomposition import DecompositionLike
from motifplug._subgraphs.elimination import Order
from motifplug._subgraphs.engines import PLANNER
from motifplug._subgraphs.engines.question import Goal, Question
from motifplug._subgraphs.instance import Instance
from motifplug._subgraphs.per_node import counts_per_node
from motifplug._subgraphs.validity import order_of
from motifplug._trees.tree_query import find_tree_in, is_tree
from motifplug.adapters._sources import ColorSpec, GraphLike
from motifplug.adapters._storing.recording import recorded

# A long listing looks ahead, and at its memory, after every so many witnesses.
CHECKPOINT = 4096
BYTES_PER_WITNESS, BYTES_PER_WITNESS_NODE = 500, 200


@recorded
def find_subgraph(
    graph: GraphLike,
    pattern: GraphLike,
    induced: bool = False,
    color: ColorSpec = None,
    *,
    edge_color: str | None = None,
    distinct: bool = False,
    decomposition: DecompositionLike = None,
    **options: Unpack[Options],
) -> Result:
    """Find copies of a pattern graph.

    Parameters
    ----------
    graph, pattern
        The host, and what to look for in it. An undirected pattern ignores the host's direction.
    induced
        Whether a copy may have no edges, loops included, besides those of the pattern.
    color
        The node attribute that must agree; None ignores colors. An uncolored pattern node matches
        any node, and one with several colors matches any of them.
    edge_color
        The edge attribute that must agree, by the same rules.
    distinct
        One witness for each node set, in place of one for each mapping.
    decomposition
        A tree decomposition of `graph` for the DP to use.
    **options
        `method` is "auto", "search", "iso-triple" or "layering". The manual lists the others.

    Returns
    -------
    Result
        A witness's `nodes` follow the order of the pattern's nodes, and its `roles` name them.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.DiGraph(["ab", "bc", "ac", "cd"])
    >>> mp.find_subgraph(g, nx.DiGraph(["xy", "yz", "xz"])).witness.roles
    {'a': 'x', 'b': 'y', 'c': 'z'}
    """
    induced, distinct = flag("induced", induced), flag("distinct", distinct)
    arguments = {"pattern": pattern, "induced": induced, "color": color}
    arguments |= {"edge_color": edge_color, "distinct": distinct}
    with Run("find_subgraph", options, PLANNER, arguments) as run:
        try:
            query, order = pull_query(
                graph, pattern, induced, color, edge_color, decomposition, run
            )
            return _find(query, order, run, distinct)
        except OutOfTime:
            return run.result(None, (), timed_out=True)


def count_subgraphs(
    graph: GraphLike,
    pattern: GraphLike,
    induced: bool = False,
    color: ColorSpec = None,
    *,
    edge_color: str | None = None,
    decomposition: DecompositionLike = None,
    per_node: bool = False,
    **options: Unpack[Options],
) -> Any:
    """Count the mappings of a pattern graph into a host, exactly, as VF2 and LAD count them.

    To count each copy once, divide by ``count_subgraphs(pattern, pattern)``. The parameters are
    those of `find_subgraph`.

    Raises
    ------
    TimeoutError
        If `timeout` passes first.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> mp.count_subgraphs(nx.complete_graph(4), nx.cycle_graph(3))
    24
    >>> mp.count_subgraphs(nx.star_graph(40), nx.star_graph(20))
    335367096786357081410764800000
    """
    with Run("count_subgraphs", options, PLANNER, without=WITNESS_OPTIONS) as run:
        query, order = pull_query(graph, pattern, induced, color, edge_color, decomposition, run)
        if flag("per_node", per_node):
            counts = [0] * query.host.node_count
            if query.pattern.node_count and not query.is_too_large:
                counts = counts_per_node(Instance.of(query, run.control), order, run)
            return dict(zip(query.host.keys, counts, strict=True))
        if not query.pattern.node_count or query.is_too_large:
            return int(not query.is_too_large)
        return solver.count(Question(Instance.of(query, run.control), Goal.COUNT, run, order), run)


def pull_query(
    graph: GraphLike,
    pattern: GraphLike,
    induced: bool,
    color: ColorSpec,
    edge_color: str | None,
    decomposition: DecompositionLike,
    run: Run,
) -> tuple[PatternQuery, Order | None]:
    """A decomposition is one of the whole graph, and a .td file numbers all of its nodes."""
    induced, whole = flag("induced", induced), decomposition is not None
    query = pull_pattern_query(
        graph, pattern, run, color=color, edge_color=edge_color, induced=induced, whole=whole
    )
    run.about(query.host)
    if whole and run.method == "search":
        warn("decomposition has no effect on method='search'")
    return query, order_of(decomposition, query.host, run.control)


def goes_to_tree_engines(query: PatternQuery, run: Run) -> bool:
    is_plain = not query.induced and not any(query.edge_colors)
    return run.method == "auto" and is_plain and is_tree(query.pattern)


def _find(query: PatternQuery, order: Order | None, run: Run, distinct: bool) -> Result:
    if not query.pattern.node_count:
        return run.result(query.host, [MappingChecker(query).witness([])])
    if query.is_too_large:
        return run.result(query.host, [])
    if order is None and goes_to_tree_engines(query, run):
        return find_tree_in(query, run, distinct)
    question = Question(Instance.of(query, run.control), _goal(run, distinct), run, order)
    witnesses, timed_out = run.collect(_witnesses(query, question, run))
    return run.result(query.host, witnesses, timed_out=timed_out)


def _goal(run: Run, distinct: bool) -> Goal:
    sets_differ = distinct or (run.max_overlap is not None and run.max_overlap < 1)
    return Goal.SOME_MAPPINGS if sets_differ or run.limit == 1 else Goal.ALL_MAPPINGS


def _witnesses(query: PatternQuery, question: Question, run: Run) -> Iterator[Witness]:
    checker, size = MappingChecker(query), query.pattern.node_count
    most_shared = run.selection().most_shared(size)
    for count, mapping in enumerate(solver.mappings(question, run), 1):
        yield checker.witness(mapping)
        if most_shared < size:
            question.problem.avoid(mapping, most_shared)
        if count % CHECKPOINT == 0:
            needed = 2 * count * (BYTES_PER_WITNESS + BYTES_PER_WITNESS_NODE * size)
            require_memory(needed, "the witnesses", "lower the limit, or use count_subgraphs")
        if count == CHECKPOINT and run.limit is None and question.goal == Goal.ALL_MAPPINGS:
            _refuse_if_too_many(question, run)


def _refuse_if_too_many(question: Question, run: Run) -> None:
    """A short count often shows at once what listing would take seconds to reach."""
    counter = Search(question.problem, run.control, Goal.COUNT)
    counter.advance(LONGEST_TURN, 0)
    if counter.total * question.size > MAX_LISTED_NODES:
        raise too_many_witnesses(min(counter.total, 10**18))
