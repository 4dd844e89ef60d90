"""internal_out_tree and internal_out_branching."""

from typing import Unpack

import numpy as np

from motifplug._base.arguments import whole_number
from motifplug._base.arrays import Nodes
from motifplug._base.errors import InternalError, OutOfTime
from motifplug._model.graph_data import GraphData
from motifplug._model.result import Result, Witness
from motifplug._patterns.mapping_check import MappingChecker
from motifplug._patterns.query import Colors, PatternQuery
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug._trees.branchings import OutTrees, ordered_nodes
from motifplug._trees.engines import PLANNER
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, pull_data
from motifplug.adapters._storing.recording import recorded


@recorded
def internal_out_tree(graph: GraphLike, k: int, **options: Unpack[Options]) -> Result:
    """Find an out-tree with at least `k` internal nodes, that is, nodes with a child.

    Parameters
    ----------
    graph
        A NetworkX graph, an `igraph.Graph`, a `Neo4jGraph` or a `ColoredGraph`. An undirected edge
        may be used either way.
    k
        The number of internal nodes.
    **options
        `method` is "auto", "search", "sieve", "color-coding" or "find-tree". The manual lists the
        options that all queries share. There is one witness.

    Returns
    -------
    Result
        The witness is a minimal tree: it has exactly `k` internal nodes, and no leaf to spare. Its
        first node is the root, and its roles are "internal" and "leaf".

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> g = nx.DiGraph(["ab", "ac", "cd", "ed"])
    >>> mp.internal_out_tree(g, 2).witness.edges
    (('a', 'c'), ('c', 'd'))
    >>> mp.internal_out_tree(g, 3).status
    'absent'
    """
    with open_run("internal_out_tree", k, options) as run:
        return _answer(OutTreeQuery.pulled(graph, whole_number("k", k), False, run), run)


@recorded
def internal_out_branching(
    graph: GraphLike, k: int | None = None, **options: Unpack[Options]
) -> Result:
    """Find a spanning out-tree with at least `k` internal nodes, or with the fewest leaves.

    Parameters
    ----------
    graph
        A NetworkX graph, an `igraph.Graph`, a `Neo4jGraph` or a `ColoredGraph`. An undirected edge
        may be used either way. If no node reaches all the others, the answer is "absent".
    k
        The number of internal nodes; None asks for as many as there can be.
    **options
        `method` is "auto", "search", "sieve", "color-coding" or "find-tree". The manual lists the
        options that all queries share. There is one witness, which spans all but `exclude`.

    Returns
    -------
    Result
        `witness.cost` counts the internal nodes. The first node is the root, and the roles are
        "internal" and "leaf". After a timeout the witness is the best so far.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> best = mp.internal_out_branching(nx.DiGraph(["ab", "ac", "ad", "cb"])).witness
    >>> best.cost, sorted(best.edges)
    (2, [('a', 'c'), ('a', 'd'), ('c', 'b')])
    """
    with open_run("internal_out_branching", k, options) as run:
        wanted = None if k is None else whole_number("k", k)
        return _answer(OutTreeQuery.pulled(graph, wanted, True, run), run)


def open_run(call: str, k: object, options: Options) -> Run:
    """A caller that passes on the defaults of the options that do not apply is let off."""
    defaults = {"limit": 1, "max_overlap": None}
    without = [name for name in WITNESS_OPTIONS if options.get(name) != defaults[name]]
    return Run(call, options, PLANNER, {"k": k}, without)


class OutTreeQuery:
    def __init__(self, host: GraphData, k: int | None, spanning: bool, run: Run) -> None:
        run.about(host)
        self.host, self.k, self.spanning = host, k, spanning
        self.excluded = frozenset(run.excluded_nodes(host))
        self.kept = np.delete(np.arange(host.node_count, dtype=np.int32), list(self.excluded))
        self.forward = host.outgoing.induced(self.kept)
        backward = host.incoming.induced(self.kept) if host.directed else self.forward
        self.search = OutTrees(self.forward, backward, k, spanning, run)

    @staticmethod
    def pulled(graph: GraphLike, k: int | None, spanning: bool, run: Run) -> "OutTreeQuery | None":
        """None if time ran out."""
        try:
            host = pull_data(graph, PullRequest(display=run.display, control=run.control))
        except OutOfTime:
            return None
        return OutTreeQuery(host, k, spanning, run)

    def witness(self, parents: Nodes) -> Witness:
        order = np.array(ordered_nodes(parents, None if self.spanning else self.k), np.int32)
        place_of = np.full(len(parents), len(order), np.int32)
        place_of[order] = np.arange(len(order))
        return self.checked(self.kept[order].tolist(), place_of[parents[order[1:]]])

    def checked(self, nodes: list[int], parent_places: Nodes) -> Witness:
        """The witness in which nodes[i + 1] is a child of nodes[parent_places[i]]."""
        size, children = len(nodes), np.arange(1, len(nodes), dtype=np.int32)
        is_internal = np.bincount(parent_places, minlength=size) > 0
        internal = int(is_internal.sum())
        spans = size == self.host.node_count - len(self.excluded)
        if (parent_places >= children).any() or internal < (self.k or 0) or spans < self.spanning:
            raise InternalError(f"an engine's tree on {size} nodes is not the out-tree asked for")
        tree = GraphData(range(size), parent_places, children, directed=True)
        anything = (Colors(),) * size
        query = PatternQuery(self.host, tree, anything, anything[1:], self.excluded)
        roles = ["internal" if flag else "leaf" for flag in is_internal.tolist()]
        return MappingChecker(query).witness(nodes, internal, roles)


def _answer(query: OutTreeQuery | None, run: Run) -> Result:
    if query is None:
        return run.result(None, (), timed_out=True)
    search, timed_out = query.search, False
    try:
        search.solve()
    except OutOfTime:
        timed_out = True
    witnesses = [] if search.parents is None else [query.witness(search.parents)]
    return run.result(query.host, witnesses, timed_out=timed_out)
