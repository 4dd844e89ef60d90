"""The two measures that decide how fast the DP is: a host's width and a pattern's fragmentation."""

import itertools
import math
from collections.abc import Hashable, Iterator
from typing import Unpack

from motifplug._base.arguments import whole_number
from motifplug._base.arrays import Nodes
from motifplug._base.limits import memory_limit, require_memory
from motifplug._model.graph_data import GraphData
from motifplug._native.invariants import invariants as subgraph_invariants
from motifplug._native.treewidth.treewidth import bags_of
from motifplug._runtime.engine import UNLIMITED
from motifplug._runtime.run import Options, Run
from motifplug._subgraphs.decomposition import TreeDecomposition, trusted
from motifplug._subgraphs.elimination import Effort, find_order
from motifplug._subgraphs.isomorphism import NOT_FOR_WHOLE_GRAPHS, linear_bytes
from motifplug.adapters._protocol import PullRequest
from motifplug.adapters._sources import GraphLike, pull_data

EFFORTS = {
    "auto": Effort(fill_steps=10**8, retry_steps=2 * 10**6),
    "min-degree": Effort(),
    "min-fill": Effort(min_degree=False, fill_steps=UNLIMITED),
}
BYTES_PER_BAG, BYTES_PER_MEMBER = 350, 64


def tree_decomposition(graph: GraphLike, **options: Unpack[Options]) -> TreeDecomposition:
    """Find a tree decomposition of small, though not always least, width. Direction is ignored.

    Parameters
    ----------
    graph
        The graph.
    **options
        `method` is "min-degree", "min-fill", or "auto" for the better of the two where min-fill
        is affordable. All of them start with reductions that cannot raise the width.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> mp.tree_decomposition(nx.wheel_graph(100)).width
    3
    """
    with Run("tree_decomposition", options, list(EFFORTS), without=NOT_FOR_WHOLE_GRAPHS) as run:
        data = pull_data(graph, PullRequest(control=run.control))
        run.check()
        run.about(data)
        note = "safe reductions run first" + ", and min-fill if affordable" * (run.method == "auto")
        method = "min-degree" if run.method == "auto" else run.method
        run.announce(method, data.undirected, None, linear_bytes(data), note)
        order = find_order(data.undirected, None, EFFORTS[run.method], run.control)
        starts, nodes, tree = bags_of(data.undirected, order.nodes, memory_limit(), run.control)
        size = BYTES_PER_BAG * len(starts) + BYTES_PER_MEMBER * len(nodes)
        require_memory(size, f"a decomposition of width {order.width:,}", "filter the graph first")
        edges = zip(*tree.T.tolist(), strict=True)
        return trusted(_bags(data, starts, nodes, run), edges, data.keys)


def fragmentation(graph: GraphLike, k: int, **options: Unpack[Options]) -> int:
    """The most components that removing at most `k` nodes can leave. Direction is ignored.

    The DP on a host of width w takes time exponential only in ``fragmentation(pattern, w + 1)``.
    The answer is exact, and takes up to n^(k-1) passes over the graph.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> mp.fragmentation(nx.star_graph(5), 1), mp.fragmentation(nx.cycle_graph(100), 3)
    (5, 3)
    """
    with Run("fragmentation", options, ["search"], without=NOT_FOR_WHOLE_GRAPHS) as run:
        k = whole_number("k", k)
        data = pull_data(graph, PullRequest(control=run.control))
        run.check()
        run.about(data)
        passes = math.comb(data.node_count, max(0, min(k - 1, data.node_count // 2, 200)))
        seconds = min(passes * (data.node_count + data.undirected.arc_count), 10**300) * 1e-8
        note = "bounds from the degrees usually cut this short"
        run.announce("search", data.undirected, seconds, linear_bytes(data), note)
        return subgraph_invariants.fragmentation(
            data.undirected, min(k, data.node_count), run.control
        )


def _bags(
    data: GraphData, starts: list[int], nodes: Nodes, run: Run
) -> Iterator[frozenset[Hashable]]:
    members = map(tuple(data.keys).__getitem__, nodes.data)
    checked = 0
    for start, end in itertools.pairwise(starts):
        if start - checked > 2**14:
            checked = start
            run.check()
        yield frozenset(itertools.islice(members, end - start))
