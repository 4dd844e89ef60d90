"""What the tree queries would do. Each explainer has the signature of its query."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import replace
from typing import Unpack

from motifplug._base.arguments import whole_number
from motifplug._base.errors import LimitError, OutOfTime
from motifplug._model.adjacency import Adjacency
from motifplug._model.graph_data import GraphData
from motifplug._patterns.patterns import PatternQuery
from motifplug._runtime.explanation import Explanation, describe_seconds
from motifplug._runtime.run import Options, Run
from motifplug._trees import copies, lightest
from motifplug._trees.branching_query import OutTreeQuery, open_run
from motifplug._trees.branchings import seconds_by_trees
from motifplug._trees.deciders import DECIDERS, METHODS
from motifplug._trees.path_query import PathShape, PathWeight, pull_path_query
from motifplug._trees.problem import TreeProblem
from motifplug._trees.tree_query import problem_of, pull_tree_query
from motifplug.adapters._sources import ColorSpec, GraphLike


def explain_find_tree(
    graph: GraphLike,
    pattern: GraphLike,
    color: ColorSpec = None,
    *,
    distinct: bool = False,
    **options: Unpack[Options],
) -> Explanation:
    with Run("find_tree", options, METHODS) as run:
        return explain_tree_in(pull_tree_query(graph, pattern, color, run), run)


def explain_tree_in(query: PatternQuery, run: Run) -> Explanation:
    return _explain_copies(query.host, problem_of(query), run)


def explain_find_path(
    graph: GraphLike,
    k: PathShape,
    source: object = None,
    target: object = None,
    weight: PathWeight = None,
    color: ColorSpec = None,
    *,
    distinct: bool = False,
    **options: Unpack[Options],
) -> Explanation:
    with Run("find_path", options, METHODS) as run:
        query = pull_path_query(graph, k, source, target, weight, color, run)
        if not query.lengths:
            return _refuted(query.host, run)
        explain = _explain_lightest if query.weighted else _explain_copies
        plan = explain(query.host, query.problem(query.lengths[-1]), run)
        if len(query.lengths) == 1:
            return plan
        note = f"This is the plan for {query.lengths[-1]:,} nodes; shorter paths are tried first."
        return replace(plan, notes=(*plan.notes, note))


def explain_out_tree(graph: GraphLike, k: int, **options: Unpack[Options]) -> Explanation:
    with open_run("internal_out_tree", k, options) as run:
        return _explain_out_trees(OutTreeQuery.pulled(graph, whole_number("k", k), False, run), run)


def explain_branching(
    graph: GraphLike, k: int | None = None, **options: Unpack[Options]
) -> Explanation:
    with open_run("internal_out_branching", k, options) as run:
        wanted = None if k is None else whole_number("k", k)
        return _explain_out_trees(OutTreeQuery.pulled(graph, wanted, True, run), run)


EXPLAINERS: dict[str, Callable[..., Explanation]] = {
    "find_tree": explain_find_tree,
    "find_path": explain_find_path,
    "internal_out_tree": explain_out_tree,
    "internal_out_branching": explain_branching,
}


def _searching(host: GraphData, left: Adjacency, directed: bool, run: Run) -> Explanation:
    """The plan of a search on what is `left`; the other plans amend it."""
    edges_left = left.arc_count if directed else left.arc_count // 2
    sizes = (host.node_count, host.distinct_edge_count(), left.node_count, edges_left)
    return Explanation(run.call, "search", *sizes, seconds=None, memory=8 * left.node_count)


def _refuted(host: GraphData, run: Run) -> Explanation:
    sizes = (host.node_count, host.distinct_edge_count(), 0, 0)
    return Explanation(run.call, "reductions", *sizes, 0.0, 0, ("There is no room for a copy.",))


def _explain_copies(host: GraphData, problem: TreeProblem, run: Run) -> Explanation:
    if (left := copies.reduced(problem, run.method, run)) is None:
        return _refuted(host, run)
    plan = _searching(host, left.forward, left.directed, run)
    decider = copies.plan_decider(left, run.method, run.error_share(), run.limit == 1)
    if decider is None:
        return plan
    if run.method == "auto" and copies.Copies(run, only_one=True).settles_at_once(problem):
        worst = f"{decider.name}, in {describe_seconds(decider.seconds)}"
        return replace(plan, notes=(f"A short search decides; the fallback is {worst}.",))
    notes = ("A search gets a share of this time first.",) if run.method == "auto" else ()
    costs = {"seconds": decider.seconds, "memory": int(decider.memory)}
    return replace(plan, method=decider.name, notes=notes, **costs)  # type: ignore[arg-type]


def _explain_lightest(host: GraphData, problem: TreeProblem, run: Run) -> Explanation:
    if (left := copies.reduced(problem, run.method, run)) is None:
        return _refuted(host, run)
    plan = _searching(host, left.forward, left.directed, run)
    count = run.limit or lightest.FIRST_COUNT
    if run.method == "color-coding":
        seconds, memory = lightest.coloring_cost(left, count, run.error)
        return replace(plan, method=run.method, seconds=seconds, memory=int(memory))
    if run.method == "auto" and problem.can_narrow:
        with contextlib.suppress(LimitError):
            worst = describe_seconds(lightest.coloring_cost(left, count, run.error)[0])
            plan = replace(plan, notes=(f"The fallback is color-coding, in {worst}.",))
    return replace(plan, memory=24 * problem.n * lightest.bound_layers(problem))


def _explain_out_trees(query: OutTreeQuery | None, run: Run) -> Explanation:
    if query is None:
        raise OutOfTime()
    size = query.forward.node_count + query.forward.arc_count
    plan = replace(
        _searching(query.host, query.forward, query.host.directed, run), memory=64 * size
    )
    if query.search.settles_at_once() and run.method not in DECIDERS:
        return replace(plan, notes=("Local search and the bound from a matching decide.",))
    k = query.search.next_k
    seconds = seconds_by_trees(k, size)
    if run.method in DECIDERS:
        note = f"It looks for each minimal tree with {k:,} internal nodes."
        known = seconds if run.method == "sieve" and math.isfinite(seconds) else None
        return replace(plan, method=run.method, seconds=known, notes=(note,))
    if run.method == "auto" and math.isfinite(seconds):
        note = "Branch and bound comes first, then the minimal trees one at a time."
        return replace(plan, seconds=seconds, notes=(note,))
    return replace(plan, notes=("Local search and branch and bound run until they meet.",))
