"""Finding and counting the copies of a pattern graph."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal, Unpack

from motifplug._base.arguments import flag
from motifplug._base.errors import InputError, OutOfTime, warn
from motifplug._base.limits import MAX_LISTED_NODES, require_memory
from motifplug._model.result import Result, Witness
from motifplug._native.subgraph_search.search import Search
from motifplug._patterns.conditions import EdgeWhere, Forbid, Where
from motifplug._patterns.distinct import Distinct, seen_copies
from motifplug._patterns.mapping_check import MappingChecker
from motifplug._patterns.patterns import pull_pattern_query
from motifplug._patterns.query import PatternQuery
from motifplug._runtime.planner import LONGEST_TURN
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug._runtime.selection import too_many_witnesses
from motifplug._subgraphs import solver
from motifplug._subgraphs.counting import count_copies, count_mappings
from motifplug._subgraphs.decomposition import DecompositionLike
from motifplug._subgraphs.elimination import Order
from motifplug._subgraphs.engines import PLANNER
from motifplug._subgraphs.engines.question import Goal, Question
from motifplug._subgraphs.instance import Instance
from motifplug._subgraphs.symmetry import symmetry_of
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
    distinct: bool | Literal["copies"] = False,
    decomposition: DecompositionLike = None,
    where: Where = None,
    edge_where: EdgeWhere = None,
    forbid: Forbid = None,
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
        By default each mapping is a witness. "copies" gives one for each set of nodes and edges,
        whatever the pattern's symmetries, and True one for each set of nodes.
    decomposition
        A tree decomposition of `graph` for the DP to use.
    where
        For some pattern nodes, a set of keys, a callable on a node's attributes or, on Neo4j, a
        Cypher condition on ``n``.
    edge_where
        For some pattern edges ``(a, b)``, a callable on an edge's attributes or, on Neo4j, a Cypher
        condition on ``r``. One and the same edge must meet it and have the color.
    forbid
        Pairs ``(a, b)`` of pattern nodes that must have no edge from a to b.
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
    >>> chain = nx.DiGraph(["xy", "yz"])
    >>> mp.find_subgraph(g, chain, where={"x": {"a"}}, forbid=[("x", "z")]).witness.nodes
    ('a', 'c', 'd')
    """
    unit = Distinct.of(distinct)
    asked = {"induced": flag("induced", induced), "color": color, "edge_color": edge_color}
    asked |= {"where": where, "edge_where": edge_where, "forbid": forbid}
    arguments = {"pattern": pattern, **asked, "distinct": unit.value}
    with Run("find_subgraph", options, PLANNER, arguments) as run:
        try:
            return _find(*pull_query(graph, pattern, decomposition, run, **asked), run, unit)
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
    distinct: Literal[False, "copies"] = False,
    where: Where = None,
    edge_where: EdgeWhere = None,
    forbid: Forbid = None,
    **options: Unpack[Options],
) -> Any:
    """Count the mappings of a pattern graph into a host, exactly, as VF2 and LAD count them.

    With ``distinct="copies"`` it counts each copy once. With `per_node` it returns a dict of how
    many hold each key. The other parameters are those of `find_subgraph`.

    Raises
    ------
    TimeoutError
        If `timeout` passes first.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> mp.count_subgraphs(nx.complete_graph(4), nx.cycle_graph(3))
    24
    >>> mp.count_subgraphs(nx.complete_graph(4), nx.cycle_graph(3), distinct="copies")
    4
    >>> mp.count_subgraphs(nx.star_graph(40), nx.star_graph(20))
    335367096786357081410764800000
    """
    if (unit := Distinct.of(distinct)) is Distinct.NODE_SETS:
        raise InputError(
            "count_subgraphs counts mappings or, with distinct='copies', copies; it cannot count "
            "node sets, but an induced copy is one"
        )
    asked = {"induced": flag("induced", induced), "color": color, "edge_color": edge_color}
    asked |= {"where": where, "edge_where": edge_where, "forbid": forbid}
    with Run("count_subgraphs", options, PLANNER, without=WITNESS_OPTIONS) as run:
        per_node = flag("per_node", per_node)
        query, order = pull_query(graph, pattern, decomposition, run, whole=per_node, **asked)
        if not query.pattern.node_count or query.is_too_large:
            return dict.fromkeys(query.host.keys, 0) if per_node else int(not query.is_too_large)
        count = count_copies if unit is Distinct.COPIES else count_mappings
        counts = count(query, order, run, per_node=per_node).tolist()
        return dict(zip(query.host.keys, counts, strict=True)) if per_node else counts[0]


def pull_query(
    graph: GraphLike, pattern: GraphLike, decomposition: DecompositionLike, run: Run, **asked: Any
) -> tuple[PatternQuery, Order | None]:
    """A decomposition is one of the whole graph, and a .td file numbers all of its nodes."""
    if decomposition is not None:
        asked["whole"] = True
    query = pull_pattern_query(graph, pattern, run, **asked)
    run.about(query.host)
    if decomposition is not None and run.method == "search":
        warn("decomposition has no effect on method='search'")
    return query, order_of(decomposition, query.host, run.control)


def goes_to_tree_engines(query: PatternQuery, run: Run) -> bool:
    is_plain = not query.induced and not any(query.edge_colors)
    return run.method == "auto" and is_plain and is_tree(query.pattern)


def _find(query: PatternQuery, order: Order | None, run: Run, unit: Distinct) -> Result:
    if not query.pattern.node_count:
        return run.result(query.host, [MappingChecker(query).witness([])])
    if query.is_too_large:
        return run.result(query.host, [])
    if order is None and goes_to_tree_engines(query, run):
        return find_tree_in(query, run, unit)
    witnesses, selection = list[Witness](), run.selection()
    try:
        for batch in _batches(query, _question(query, order, run, unit), run):
            witnesses += selection.take(batch)
            if selection.full:
                break
    except OutOfTime:
        return run.result(query.host, witnesses, timed_out=True)
    return run.result(query.host, witnesses)


def _question(query: PatternQuery, order: Order | None, run: Run, unit: Distinct) -> Question:
    instance = Instance.of(query, run.control)
    sets_differ = run.max_overlap is not None and run.max_overlap < 1
    if unit is Distinct.NODE_SETS or sets_differ or run.limit == 1:
        return Question(instance, Goal.SOME_MAPPINGS, run, order)
    if unit is Distinct.MAPPINGS:
        return Question(instance, Goal.ALL_MAPPINGS, run, order)
    instance = replace(instance, floors=symmetry_of(query, run.control).floors)
    return Question(instance, Goal.SOME_MAPPINGS, run, order, seen_copies(query.pattern))


def _batches(query: PatternQuery, question: Question, run: Run) -> Iterator[list[Witness]]:
    checker, size = MappingChecker(query), query.pattern.node_count
    most_shared, checkpoints = run.selection().most_shared(size), 0
    for batch in solver.mappings(question, run):
        yield checker.witnesses(batch)
        if most_shared < size:  # then a batch is one mapping
            question.problem.avoid(batch, most_shared)
        if (count := len(question.seen)) // CHECKPOINT > checkpoints:
            needed = 2 * count * (BYTES_PER_WITNESS + BYTES_PER_WITNESS_NODE * size)
            require_memory(needed, "the witnesses", "lower the limit, or use count_subgraphs")
            if not checkpoints and run.limit is None and question.goal == Goal.ALL_MAPPINGS:
                _refuse_if_too_many(question, run)
            checkpoints = count // CHECKPOINT


def _refuse_if_too_many(question: Question, run: Run) -> None:
    """A short count often shows at once what listing would take seconds to reach."""
    counter = Search(question.problem, run.control, Goal.COUNT)
    counter.advance(LONGEST_TURN, 0)
    if counter.total * question.size > MAX_LISTED_NODES:
        raise too_many_witnesses(min(counter.total, 10**18))
