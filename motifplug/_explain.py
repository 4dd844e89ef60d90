"""The plan of any query, without its answer."""

import importlib
from collections.abc import Callable
from typing import Any

from motifplug._base.errors import InputError, suggest
from motifplug._runtime.explanation import Explanation
from motifplug.adapters._sources import GraphLike

_MODULES_WITH_EXPLAINERS = (
    "_motifs.explaining",
    "_motifs.explaining_counts",
    "_trees",
    "_subgraphs",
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
    known: list[str] = []
    for module in _MODULES_WITH_EXPLAINERS:
        explainers = importlib.import_module(f"motifplug.{module}").EXPLAINERS
        if name in explainers:
            explanation: Explanation = explainers[name](graph, *args, **kwargs)
            return explanation
        known += explainers
    raise InputError(f"{name!r} is not a query that explain knows{suggest(name, known)}")
