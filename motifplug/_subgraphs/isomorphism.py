"""Whether two graphs are the same but for the names of their nodes."""

import contextlib
import functools
from collections.abc import Hashable
from dataclasses import replace
from typing import Unpack

import numpy as np

from motifplug._base.errors import InputError, LimitError, warn
from motifplug._base.limits import require_memory
from motifplug._model.graph_data import GraphData
from motifplug._native.invariants.invariants import isomorphism
from motifplug._patterns.mapping_check import check_isomorphism
from motifplug._patterns.patterns import pull_beside
from motifplug._runtime.engine import UNLIMITED
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug._subgraphs.bliss import race_with_bliss
from motifplug._subgraphs.decomposition import DecompositionLike
from motifplug._subgraphs.engines import PLANNER
from motifplug._subgraphs.engines.question import Goal, Question
from motifplug._subgraphs.instance import Instance, Kind
from motifplug._subgraphs.labels import Labelled, labelled
from motifplug._subgraphs.relations import Relations
from motifplug._subgraphs.solver import mappings
from motifplug._subgraphs.validity import order_of
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import ColorSpec, GraphLike, pull_data

NOT_FOR_WHOLE_GRAPHS = (*WITNESS_OPTIONS, "exclude")
# The steps that the search gets alone, and more for each node and adjacency entry.
LEAST_PATIENCE, PATIENCE = 2**17, 64


def is_isomorphic(
    g: GraphLike,
    h: GraphLike,
    color: ColorSpec = None,
    *,
    edge_color: str | None = None,
    decomposition: DecompositionLike = None,
    **options: Unpack[Options],
) -> bool:
    """Whether some renaming of nodes turns one graph into the other.

    Direction, loops and the number of parallel edges must all agree.

    Parameters
    ----------
    g, h
        Both directed, or both undirected.
    color, edge_color
        The node and edge attributes that must agree. Sets of colors must be equal: here an
        uncolored node matches only an uncolored one.
    decomposition
        A tree decomposition of `g`, for ``method="iso-triple"``.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> mp.is_isomorphic(nx.hypercube_graph(2), nx.cycle_graph(4))
    True
    >>> g, h = nx.MultiGraph(["ab", "ab", "bc", "cd"]), nx.MultiGraph(["ab", "bc", "bc", "cd"])
    >>> mp.is_isomorphic(g, h)
    False
    """
    with Run("is_isomorphic", options, PLANNER, without=NOT_FOR_WHOLE_GRAPHS) as run:
        first, second = pull_pair(g, h, color, edge_color, run)
        run.about(first)
        order = order_of(decomposition, first, run.control)
        if (first.node_count, len(first.sources)) != (second.node_count, len(second.sources)):
            return False
        if not first.node_count:
            return True
        host, pattern = labelled_pair(first, second, run)
        run.check()
        if PLANNER.searches(run):
            if order is not None:
                warn("decomposition has no effect here; it is for method='iso-triple'")
            note = "color refinement, then backtracking"
            note += "; igraph's BLISS races it if that is slow" * (run.method == "auto")
            run.announce("search", host.adjacency, None, linear_bytes(first), note)
            mapping = _search(pattern, host, run)
        else:
            question = Question(spanning_instance(host, pattern), Goal.SOME_MAPPINGS, run, order)
            mapping = next(mappings(question, run), [])
        if mapping:
            check_isomorphism(second, first, mapping, run.control)
        return bool(mapping)


def _search(pattern: Labelled, host: Labelled, run: Run) -> list[int]:
    search = functools.partial(isomorphism, pattern, host)
    if run.method != "auto":
        return search(UNLIMITED, run.control)
    patience = LEAST_PATIENCE + PATIENCE * (len(host.node_labels) + len(host.entry_labels))
    with contextlib.suppress(LimitError):
        return search(patience, run.control)
    return race_with_bliss(functools.partial(search, UNLIMITED), pattern, host, run)


def linear_bytes(data: GraphData) -> int:
    return 64 * data.node_count + 32 * len(data.sources)


def pull_pair(
    g: GraphLike, h: GraphLike, color: ColorSpec, edge_color: str | None, run: Run
) -> tuple[GraphData, GraphData]:
    """Both graphs, with just the colors that were asked for."""
    request = PullRequest(color, edge_color=edge_color, control=run.control)
    asked = {"colors": color, "edge_colors": edge_color}
    unasked = dict.fromkeys(name for name, value in asked.items() if value is None)
    second = pull_data(h, replace(request, color_is_shared=True))
    first = pull_beside(g, request, h, second, run)
    if first.directed != second.directed:
        raise InputError(
            "one graph is directed and the other is not; convert one, as with to_undirected()"
        )
    return first.replaced(**unasked), second.replaced(**unasked)


def labelled_pair(first: GraphData, second: GraphData, run: Run) -> tuple[Labelled, Labelled]:
    palette: dict[Hashable, int] = {}
    return labelled(first, palette, run.control), labelled(second, palette, run.control)


def spanning_instance(host: Labelled, pattern: Labelled) -> Instance:
    """An isomorphism is an induced copy that uses every node and keeps every label."""
    labels, examples, kind_of = np.unique(pattern.node_labels, True, True)
    by_label = np.argsort(host.node_labels, kind="stable").astype(np.int32)
    starts, ends = (
        host.node_labels[by_label].searchsorted(labels, side) for side in ("left", "right")
    )
    degrees = pattern.adjacency.degrees()[examples].tolist()
    kinds = [Kind(by_label[starts[i] : ends[i]], degree, i) for i, degree in enumerate(degrees)]
    wanted, pattern_relations = np.unique(pattern.entry_labels, return_inverse=True)
    present, host_relations = np.unique(host.entry_labels, return_inverse=True)
    require_memory(2 * len(wanted) * len(present), "the edge colors", "use method='search'")
    compatible = np.zeros((len(wanted) + 1, len(present) + 1), np.uint8)
    compatible[:-1, :-1] = wanted[:, None] == present
    relations = Relations(
        host_relations.astype(np.int32), pattern_relations.astype(np.int32), compatible
    )
    return Instance(host.adjacency, pattern.adjacency, True, relations, kind_of.tolist(), kinds)
