"""find_tree."""

import functools
from typing import Unpack

import numpy as np

from motifplug._base.arguments import flag
from motifplug._base.errors import InputError, OutOfTime
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result
from motifplug._patterns.mapping_check import MappingChecker
from motifplug._patterns.patterns import PatternQuery, pull_pattern_query
from motifplug._runtime.run import Options, Run
from motifplug._trees.answers import checked
from motifplug._trees.copies import copies_of
from motifplug._trees.engines import PLANNER
from motifplug._trees.engines.question import Copies
from motifplug._trees.problem import TreeProblem, masks_of
from motifplug.adapters._sources import ColorSpec, GraphLike
from motifplug.adapters._storing.recording import recorded


@recorded
def find_tree(
    graph: GraphLike,
    pattern: GraphLike,
    color: ColorSpec = None,
    *,
    distinct: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Find a copy of a tree. The graph may have more edges among its nodes than the tree has.

    Parameters
    ----------
    graph
        A NetworkX graph, an `igraph.Graph`, a `Neo4jGraph` or a `ColoredGraph`.
    pattern
        A tree, given as a graph. Its arcs may point any way; an undirected tree ignores the
        direction of `graph`.
    color
        The node attribute that holds colors in both graphs. None ignores colors, and a pattern
        node without a color matches any node.
    distinct
        One witness for each set of nodes, in place of one for each mapping.
    **options
        `method` is "auto", "search", "sieve", "color-coding" or "find-tree". The manual lists the
        options that all queries share.

    Returns
    -------
    Result
        `witness.nodes` follows the order of the pattern's nodes, and `witness.roles` maps each key
        to its pattern node.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.DiGraph([("EGFR", "GRB2"), ("GRB2", "SOS1"), ("GRB2", "GAB1")])
    >>> fork = nx.DiGraph([("in", "hub"), ("hub", "a"), ("hub", "b")])
    >>> mp.find_tree(g, fork).witness.roles["GRB2"]
    'hub'
    >>> mp.find_tree(g, fork.reverse()).status
    'absent'
    """
    distinct = flag("distinct", distinct)
    with Run("find_tree", options, PLANNER, {"color": color, "distinct": distinct or None}) as run:
        try:
            return find_tree_in(pull_tree_query(graph, pattern, color, run), run, distinct)
        except OutOfTime:
            return run.result(None, (), timed_out=True)


def pull_tree_query(
    graph: GraphLike, pattern: GraphLike, color: ColorSpec, run: Run
) -> PatternQuery:
    query = pull_pattern_query(graph, pattern, run, color=color)
    if not is_tree(query.pattern):
        fault = _why_no_tree(query.pattern)
        raise InputError(f"the pattern {fault}; find_tree needs a tree, so use find_subgraph")
    return query


def find_tree_in(query: PatternQuery, run: Run, distinct: bool) -> Result:
    """Answer a non-induced query without edge colors, whose pattern is a tree."""
    run.about(query.host)
    copies = Copies(run, frozenset if distinct else tuple)
    checker = functools.cache(lambda: MappingChecker(query))  # a refutation needs none
    mappings = copies_of(_problem_of(query), copies, run)
    witnesses, timed_out = checked(mappings, lambda nodes: checker().witness(nodes), run)
    if copies.in_doubt and not copies.full:
        run.note_doubt()
    return run.result(query.host, witnesses, timed_out=timed_out)


def _problem_of(query: PatternQuery) -> TreeProblem:
    pattern = query.pattern
    edges = np.column_stack([pattern.sources, pattern.targets])
    if len(edges) >= pattern.node_count:  # parallel edges count once
        edges = np.unique(edges if pattern.directed else np.sort(edges), axis=0)
    candidates = masks_of(query.candidates, query.host.node_count)
    return TreeProblem.of(query.outgoing, query.incoming, edges, candidates)


def is_tree(pattern: GraphData) -> bool:
    """Loops and pairs of opposite arcs are cycles."""
    has_tree_size = pattern.distinct_edge_count() == pattern.node_count - 1
    return has_tree_size and pattern.undirected.components()[0] == 1


def _why_no_tree(pattern: GraphData) -> str:
    if pattern.node_count == 0:
        return "is empty"
    leaders = list(range(pattern.node_count))

    def leader(node: int) -> int:
        while leaders[node] != node:
            leaders[node] = leaders[leaders[node]]
            node = leaders[node]
        return node

    seen = set()
    for edge, (p, q) in enumerate(
        zip(pattern.sources.tolist(), pattern.targets.tolist(), strict=True)
    ):
        ends = (p, q) if pattern.directed or p < q else (q, p)
        if ends not in seen and leader(p) == leader(q):
            ignoring = " if direction is ignored" if pattern.directed and p != q else ""
            return f"has a cycle{ignoring}, through the edge {pattern.name_edge(edge)}"
        leaders[leader(q)] = leader(p)
        seen.add(ends)
    apart = next(node for node in range(pattern.node_count) if leader(node) != leader(0))
    return f"is disconnected: nothing joins {pattern.keys[0]!r} to {pattern.keys[apart]!r}"
