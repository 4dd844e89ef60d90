"""The plans of the subgraph queries, for `explain`."""

from collections.abc import Callable
from typing import Unpack

from motifplug._base.arguments import whole_number
from motifplug._model.adjacency import Adjacency
from motifplug._model.graph_data import GraphData
from motifplug._patterns.patterns import PatternQuery
from motifplug._runtime.explanation import Explanation
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug._subgraphs import isomorphism
from motifplug._subgraphs.decomposition import DecompositionLike
from motifplug._subgraphs.elimination import Order
from motifplug._subgraphs.engines import MAX_WIDTH, Goal, estimate_table_bytes
from motifplug._subgraphs.instance import Instance
from motifplug._subgraphs.isomorphism import NOT_FOR_WHOLE_GRAPHS
from motifplug._subgraphs.queries import flag, goes_to_tree_engines, pull_query
from motifplug._subgraphs.solver import AUTO_WIDTH, METHODS, Solver
from motifplug._subgraphs.structure import EFFORTS
from motifplug._subgraphs.validity import order_of
from motifplug._trees import explain_tree_in
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import ColorSpec, GraphLike, pull_data

SECONDS_PER_STEP = 1e-8


def explain_find_subgraph(
    graph: GraphLike,
    pattern: GraphLike,
    induced: bool = False,
    color: ColorSpec = None,
    *,
    edge_color: str | None = None,
    distinct: bool = False,
    decomposition: DecompositionLike = None,
    **options: Unpack[Options],
) -> Explanation:
    flag("distinct", distinct)
    with Run("find_subgraph", options, METHODS) as run:
        query, order = pull_query(graph, pattern, induced, color, edge_color, decomposition, run)
        if decomposition is None and not query.is_too_large and goes_to_tree_engines(query, run):
            return explain_tree_in(query, run)
        return _explain_query(query, order, run)


def explain_count_subgraphs(
    graph: GraphLike,
    pattern: GraphLike,
    induced: bool = False,
    color: ColorSpec = None,
    *,
    edge_color: str | None = None,
    decomposition: DecompositionLike = None,
    **options: Unpack[Options],
) -> Explanation:
    with Run("count_subgraphs", options, METHODS, without=WITNESS_OPTIONS) as run:
        query, order = pull_query(graph, pattern, induced, color, edge_color, decomposition, run)
        return _explain_query(query, order, run)


def explain_is_isomorphic(
    g: GraphLike,
    h: GraphLike,
    color: ColorSpec = None,
    *,
    edge_color: str | None = None,
    decomposition: DecompositionLike = None,
    **options: Unpack[Options],
) -> Explanation:
    with Run("is_isomorphic", options, METHODS, without=NOT_FOR_WHOLE_GRAPHS) as run:
        first, second = isomorphism.pull_pair(g, h, color, edge_color, run)
        order = order_of(decomposition, first, run.control)
        if first.node_count != second.node_count or not first.node_count:
            return _settled(run, first, "the numbers of nodes settle it")
        if run.method in ("auto", "search"):
            return _on_whole(run, first, "search", None, "color refinement, then backtracking")
        instance = isomorphism.spanning_instance(*isomorphism.labelled_pair(first, second, run))
        return _explain_instance(instance, first, order, run)


def explain_tree_decomposition(graph: GraphLike, **options: Unpack[Options]) -> Explanation:
    with Run("tree_decomposition", options, list(EFFORTS), without=NOT_FOR_WHOLE_GRAPHS) as run:
        data = pull_data(graph, PullRequest(control=run.control))
        method = "min-degree" if run.method == "auto" else run.method
        also = ", and min-fill too if it is affordable" * (run.method == "auto")
        return _on_whole(run, data, method, None, f"safe reductions run first{also}")


def explain_fragmentation(graph: GraphLike, k: int, **options: Unpack[Options]) -> Explanation:
    with Run("fragmentation", options, ["search"], without=NOT_FOR_WHOLE_GRAPHS) as run:
        data = pull_data(graph, PullRequest(control=run.control))
        steps = float(data.node_count + data.undirected.arc_count)
        for chosen in range(min(whole_number("k", k) - 1, data.node_count // 2)):
            steps *= (data.node_count - chosen) / (chosen + 1)
        note = "bounds from the degrees usually cut this short"
        return _on_whole(run, data, "search", steps * SECONDS_PER_STEP, note)


def _explain_query(query: PatternQuery, order: Order | None, run: Run) -> Explanation:
    if not query.pattern.node_count or query.is_too_large:
        return _settled(run, query.host, "the size of the pattern settles it")
    return _explain_instance(Instance.of(query, run.control), query.host, order, run)


def _explain_instance(
    instance: Instance, host: GraphData, order: Order | None, run: Run
) -> Explanation:
    solver = Solver(instance, run, Goal.SOME_MAPPINGS, order)
    if not len(solver.usable):
        return _settled(run, host, "filtering leaves some pattern node without a candidate")
    left = instance.host.induced(solver.usable)
    memory = instance.pattern.node_count * host.node_count // 8 + 16 * left.arc_count
    if run.method == "search":
        return _plan(run, host, left, "search", None, memory)
    tables = solver.promising_tables() if run.method == "auto" else solver.named_tables()
    if tables is None:
        note = f"the width found is over {AUTO_WIDTH}, too much for the DP"
        return _plan(run, host, left, "search", None, memory, note)
    if tables.width > MAX_WIDTH:
        raise solver.refusal(tables)
    notes = [f"the decomposition has width {tables.width}; the memory is for all possible states"]
    if run.method == "auto":
        notes.append("the search runs too, and decides if it finishes first")
    memory += int(min(estimate_table_bytes(instance.pattern, tables.width), 2**62))
    return _plan(run, host, left, tables.name, None, memory, *notes)


def _settled(run: Run, data: GraphData, note: str) -> Explanation:
    return _plan(run, data, data.undirected.induced([]), "reductions", 0.0, 0, note)


def _on_whole(
    run: Run, data: GraphData, method: str, seconds: float | None, note: str
) -> Explanation:
    memory = 64 * data.node_count + 16 * data.undirected.arc_count
    return _plan(run, data, data.undirected, method, seconds, memory, note)


def _plan(
    run: Run,
    data: GraphData,
    left: Adjacency,
    method: str,
    seconds: float | None,
    memory: int,
    *notes: str,
) -> Explanation:
    sizes = data.node_count, data.distinct_edge_count(), left.node_count, left.arc_count // 2
    return Explanation(run.call, method, *sizes, seconds, memory, notes)


EXPLAINERS: dict[str, Callable[..., Explanation]] = {
    "find_subgraph": explain_find_subgraph,
    "count_subgraphs": explain_count_subgraphs,
    "is_isomorphic": explain_is_isomorphic,
    "tree_decomposition": explain_tree_decomposition,
    "fragmentation": explain_fragmentation,
}
