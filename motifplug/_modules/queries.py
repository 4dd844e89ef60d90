"""steiner_tree, prize_tree and heaviest_subgraph."""

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Unpack

from motifplug._base.arguments import flag
from motifplug._base.errors import OutOfTime
from motifplug._model.result import Result
from motifplug._modules.check import checked_witness
from motifplug._modules.engines import PLANNER
from motifplug._modules.problem import ModuleProblem, NodeNumbers, Weight
from motifplug._modules.solver import solve
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug.adapters._sources import GraphLike
from motifplug.adapters._storing.recording import recorded


@recorded
def steiner_tree(
    graph: GraphLike,
    terminals: Iterable[object],
    weight: Weight = None,
    exact: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Find the lightest tree that holds all terminals, with a bound on how far off it can be.

    Parameters
    ----------
    graph
        A NetworkX graph, an `igraph.Graph`, a `Neo4jGraph` or a `ColoredGraph`. The direction of
        edges is ignored.
    terminals
        Keys. Of a set among them, the tree needs any one member. Keys that the graph lacks are
        left out, with a warning.
    weight
        An edge attribute that holds costs, or a `Confidence`. The weights that a `ColoredGraph`
        carries count unless this is False. Without weights each edge costs 1.
    exact
        Go on until the tree is proven to be the best, or until `timeout`. Otherwise the work is
        bounded by a number of steps that is linear in the size of the graph.
    **options
        `method` is "auto", "search" or "subsets". The manual lists the options that all queries
        share; `limit` and `max_overlap` do not apply.

    Returns
    -------
    Result
        No tree costs less than `lower_bound`, and `complete` says that the witness meets it. A
        role is "terminal", or None for a linker. Terminals in different components give "absent",
        and a warning that names those that are cut off.

    Notes
    -----
    The problem is NP-hard. The search is branch and bound on Wong's dual ascent, and "subsets" is
    the DP of Erickson, Monma and Veinott, in time O(3^k n) for k terminals before its pruning.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> result = mp.steiner_tree(nx.star_graph(5), [1, 2, {3, 4}])
    >>> result.witness.cost, result.lower_bound, result.complete
    (3, 3, True)
    """
    with _run("steiner_tree", options, exact, terminals=terminals, weight=weight) as run:
        return _answer(
            run, exact, lambda: ModuleProblem.of_terminals(graph, terminals, weight, run)
        )


@recorded
def prize_tree(
    graph: GraphLike,
    prizes: NodeNumbers,
    weight: Weight = None,
    root: Hashable = None,
    exact: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Find the tree that best trades the costs of its edges against the prizes of its nodes.

    Parameters
    ----------
    graph, weight, exact, **options
        As for `steiner_tree`, without the method "subsets".
    prizes
        A mapping from key to number, a Series, or the name of a node attribute. No prize is
        negative, and a node that is given none has 0.
    root
        A node that the tree must hold.

    Returns
    -------
    Result
        The witness has at least one node. Its cost is its weight plus the prizes that it leaves
        out. The root and the nodes with a prize have the role "terminal".

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> best = mp.prize_tree(nx.path_graph("abcdef"), {"a": 4, "c": 3, "f": 2}).witness
    >>> sorted(best.nodes), best.cost
    (['a', 'b', 'c'], 4.0)
    """
    with _run("prize_tree", options, exact, prizes=prizes, weight=weight, root=root) as run:
        return _answer(
            run, exact, lambda: ModuleProblem.of_prizes(graph, prizes, weight, root, run)
        )


@recorded
def heaviest_subgraph(
    graph: GraphLike, score: NodeNumbers, exact: bool = False, **options: Unpack[Options]
) -> Result:
    """Find the connected nodes with the highest total score: an active module.

    Parameters
    ----------
    graph, exact, **options
        As for `prize_tree`. The weights of edges play no part.
    score
        As `prizes`, and may be negative. A node that is given no score has 0, and so joins others
        for free.

    Returns
    -------
    Result
        The witness has at least one node, and its edges are a spanning tree. Its cost is minus its
        total score. The nodes that score above 0 have the role "terminal".

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> score = {"a": 4, "b": -1, "c": 3, "d": -5, "e": 2}
    >>> best = mp.heaviest_subgraph(nx.path_graph("abcde"), score).witness
    >>> sorted(best.nodes), best.cost
    (['a', 'b', 'c'], -6.0)
    """
    with _run("heaviest_subgraph", options, exact, score=score) as run:
        return _answer(run, exact, lambda: ModuleProblem.of_scores(graph, score, run))


def _run(call: str, options: Options, exact: bool, **arguments: object) -> Run:
    arguments["exact"] = flag("exact", exact) or None
    methods = PLANNER if call == "steiner_tree" else ["search"]
    return Run(call, options, methods, arguments, WITNESS_OPTIONS)


def _answer(run: Run, exact: bool, pull: Callable[[], ModuleProblem]) -> Result:
    try:
        problem = pull()
        run.check()
    except OutOfTime:
        return run.result(None, (), timed_out=True)
    baseline = -math.fsum(problem.instance.prizes) if problem.is_scored else 0
    tree, gap, timed_out = solve(problem.instance, problem.excluded, run, bool(exact), baseline)
    if tree is None:
        if not timed_out:
            problem.warn_of_cut_off_terminals()
        return run.result(problem.data, (), timed_out=timed_out)
    witness = checked_witness(problem, tree)
    assert witness.cost is not None
    bound = witness.cost - (round(gap) if isinstance(witness.cost, int) else gap)
    result = run.result(problem.data, [witness], timed_out=timed_out and gap > 0)
    return replace(result, complete=not gap, lower_bound=bound)
