"""The plan of any query, without its answer."""

import contextlib
from collections.abc import Callable
from typing import Any

import motifplug
from motifplug._base.errors import InputError, suggest
from motifplug._runtime.explanation import REHEARSAL, Explanation, Rehearsal, Rehearsed
from motifplug.adapters._sources import GraphLike

# These do their long work only through a planner, or after Run.announce.
QUERIES = (
    *("find_motif", "max_motif", "closest_motif", "lightest_motif", "min_components"),
    *("motif_nodes", "count_motif", "motif_significance"),
    *("find_tree", "find_path", "internal_out_tree", "internal_out_branching"),
    *("steiner_tree", "prize_tree", "heaviest_subgraph"),
    *("find_subgraph", "count_subgraphs", "is_isomorphic", "tree_decomposition", "fragmentation"),
    *("census", "orbit_counts"),
)


def explain(
    query: Callable[..., object] | str, graph: GraphLike, /, *args: Any, **kwargs: Any
) -> Explanation:
    """Say what the reductions leave of a query, which engine would run, and what it would cost.

    Parameters
    ----------
    query
        A query, such as `find_motif`, or its name.
    graph, *args, **kwargs
        What would be passed to it.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> colors = {0: "a", 1: "b", 3: "b"}
    >>> plan = mp.explain(mp.find_motif, nx.path_graph(5), ["a", "b"], color=colors)
    >>> plan.method, plan.nodes, plan.nodes_left
    ('search', 5, 2)
    """
    name = query if isinstance(query, str) else getattr(query, "__name__", None)
    if name is None:
        raise InputError(
            f"explain takes a query first, such as find_motif, not a {type(query).__name__}"
        )
    if name not in QUERIES:
        raise InputError(f"{name!r} is not a query that explain knows{suggest(name, QUERIES)}")
    rehearsal = Rehearsal()
    token = REHEARSAL.set(rehearsal)
    try:
        with contextlib.suppress(Rehearsed):
            getattr(motifplug, name)(graph, *args, **kwargs)
    finally:
        REHEARSAL.reset(token)
    step = rehearsal.step
    return Explanation(name, step.method, rehearsal.nodes, rehearsal.edges, *step[1:-1])
