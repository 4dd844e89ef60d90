"""find_tree."""

from dataclasses import replace
from typing import Literal, Unpack

import numpy as np

from motifplug._base.errors import InputError, OutOfTime
from motifplug._model.adjacency import Adjacency
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result
from motifplug._patterns.conditions import EdgeWhere, Forbid, Where
from motifplug._patterns.distinct import Distinct
from motifplug._patterns.mapping_check import MappingChecker
from motifplug._patterns.patterns import pull_pattern_query
from motifplug._patterns.query import Chosen, PatternQuery
from motifplug._runtime.run import Options, Run
from motifplug._trees.answers import checked
from motifplug._trees.copies import copies_of
from motifplug._trees.engines import PLANNER
from motifplug._trees.engines.question import Copies
from motifplug._trees.problem import Arcs, TreeProblem, masks_of
from motifplug.adapters._sources import ColorSpec, GraphLike
from motifplug.adapters._storing.recording import recorded


@recorded
def find_tree(
    graph: GraphLike,
    pattern: GraphLike,
    color: ColorSpec = None,
    *,
    distinct: bool | Literal["copies"] = False,
    where: Where = None,
    edge_where: EdgeWhere = None,
    forbid: Forbid = None,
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
        By default each mapping is a witness. "copies" gives one for each set of nodes and edges,
        whatever the tree's symmetries, and True one for each set of nodes.
    where, edge_where, forbid
        Conditions on some nodes and edges, and pairs that must have no edge, as in `find_subgraph`.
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
    unit = Distinct.of(distinct)
    asked = {"color": color, "where": where, "edge_where": edge_where, "forbid": forbid}
    with Run("find_tree", options, PLANNER, {**asked, "distinct": unit.value or None}) as run:
        try:
            query = pull_pattern_query(graph, pattern, run, **asked)
            if not is_tree(query.pattern):
                raise InputError(
                    f"the pattern {_why_no_tree(query.pattern)}; find_tree needs a tree, so use "
                    "find_subgraph"
                )
            return find_tree_in(query, run, unit)
        except OutOfTime:
            return run.result(None, (), timed_out=True)


def find_tree_in(query: PatternQuery, run: Run, unit: Distinct) -> Result:
    """Answer a non-induced query without edge colors, whose pattern is a tree."""
    run.about(query.host)
    copies = Copies(run, lambda _: unit.seen(query.pattern), by_sets=bool(unit.value))
    batches = copies_of(_problem_of(query), copies, run)
    witnesses, timed_out = checked(batches, MappingChecker(query).witnesses, run)
    if copies.in_doubt and not copies.full:
        run.note_doubt()
    return run.result(query.host, witnesses, timed_out=timed_out)


def _problem_of(query: PatternQuery) -> TreeProblem:
    pattern, host = query.pattern, query.host
    edges, firsts = (
        np.column_stack([pattern.sources, pattern.targets]),
        np.arange(len(pattern.sources)),
    )
    if len(edges) >= pattern.node_count:  # parallel edges count once
        edges, firsts = np.unique(edges if pattern.directed else np.sort(edges), True, axis=0)
    candidates = masks_of(query.candidates, host.node_count)
    for p in (p for p, q in query.forbidden if p == q):
        candidates[p] = query.may_play(p) & ~host.has_loop
    arcs = {chosen: _arcs(query, chosen) for chosen in query.chosen_edges.values()}
    of_edge = {edge: arcs[chosen] for edge, chosen in query.chosen_edges.items()}
    ways = list(map(of_edge.get, firsts.tolist())) if arcs else []
    problem = TreeProblem.of(query.outgoing, query.incoming, edges, candidates, ways)
    forbidden = tuple((p, q) for p, q in query.forbidden if p != q)
    return replace(problem, forbidden=forbidden) if forbidden else problem


def _arcs(query: PatternQuery, chosen: Chosen) -> Arcs:
    host, both_ways = query.host, not query.directed
    tails, heads = host.sources[chosen.mask], host.targets[chosen.mask]
    ahead = Adjacency.from_edges(host.node_count, tails, heads, both_ways=both_ways)
    if both_ways:
        return ahead, ahead
    return ahead, Adjacency.from_edges(host.node_count, heads, tails, both_ways=False)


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
