"""Exact counts of a motif's occurrences. The algorithms are in cysrc/counting/."""

import math
from collections.abc import Hashable
from typing import Literal, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from motifplug._base.arguments import OWN_COLORS, flag, one_of
from motifplug._motifs.engines.algebraic_count import AlgebraicCount
from motifplug._motifs.engines.enumeration import Enumeration
from motifplug._motifs.kinded_graph import SECONDS_PER_STEP, Count, KindedGraph, Totals
from motifplug._motifs.motif import Motif, MotifLike
from motifplug._motifs.problem import MotifProblem
from motifplug._motifs.reductions import reduce
from motifplug._motifs.residues import from_residues, primes_beyond
from motifplug._runtime.planner import Planner
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug.adapters._sources import ColorSpec, GraphLike

# Few occurrences are listed sooner than 2^k terms are summed, and only trying tells.
PLANNER: Planner[Count, Totals] = Planner(
    {"search": Enumeration, "sieve": AlgebraicCount}, lead_per_second=1 / 8 / SECONDS_PER_STEP
)


@overload
def count_motif(
    graph: GraphLike,
    motif: MotifLike,
    unit: Literal["sets", "trees"] = "sets",
    *,
    color: ColorSpec = OWN_COLORS,
    per_node: Literal[False] = False,
    **options: Unpack[Options],
) -> int: ...
@overload
def count_motif(
    graph: GraphLike,
    motif: MotifLike,
    unit: Literal["sets", "trees"] = "sets",
    *,
    color: ColorSpec = OWN_COLORS,
    per_node: Literal[True],
    **options: Unpack[Options],
) -> dict[Hashable, int]: ...
def count_motif(
    graph: GraphLike,
    motif: MotifLike,
    unit: Literal["sets", "trees"] = "sets",
    *,
    color: ColorSpec = OWN_COLORS,
    per_node: bool = False,
    **options: Unpack[Options],
) -> int | dict[Hashable, int]:
    """Count the occurrences of a motif exactly, without holding them in memory.

    Parameters
    ----------
    graph, motif, color
        As for `find_motif`.
    unit
        ``"sets"`` counts the connected node sets that fill all slots. ``"trees"`` counts each
        once for every one of its spanning trees.
    per_node
        Return a dict from every key to the number of occurrences that hold that node.
    **options
        `method`, `exclude`, `timeout`, `threads`, `executor` and `progress`. The methods are
        ``"search"``, which enumerates, and ``"sieve"``, the algebraic count of trees for slots
        that share no candidates. Neither uses chance.

    Raises
    ------
    TimeoutError
        If `timeout` passes first.

    Examples
    --------
    >>> import networkx as nx, motifplug as mp
    >>> triangle, colors = nx.cycle_graph(3), {0: "a", 1: "b", 2: "c"}
    >>> mp.count_motif(triangle, ["a", "b", "c"], color=colors)
    1
    >>> mp.count_motif(triangle, ["a", "b", "c"], unit="trees", color=colors)
    3
    """
    slots = Motif.parse(motif)
    trees = one_of("unit", unit, ("sets", "trees")) == "trees"
    per_node = flag("per_node", per_node)
    with Run("count_motif", options, PLANNER, without=WITNESS_OPTIONS) as run:
        if not PLANNER.searches(run):
            AlgebraicCount.vet(trees=trees)
        problem = MotifProblem.of(graph, slots, run, color, whole=per_node)
        run.about(problem.instance.graph)
        reduced = reduce(problem.instance, run, problem.excluded)
        kinded = None if reduced is None else KindedGraph.of(reduced.instance)
        if not per_node:
            return 0 if kinded is None else _counts(kinded, trees, None, run)[0]
        counts = dict.fromkeys(problem.data.keys, 0)
        if reduced is not None and kinded is not None:
            nodes = np.flatnonzero(kinded.kinds)
            asked, which = _unlike(kinded, nodes)
            found = _counts(kinded, trees, asked.tolist(), run)
            for node, place in zip(reduced.kept[nodes].tolist(), which.tolist(), strict=True):
                counts[problem.data.keys[node]] = found[place]
        return counts


def _counts(kinded: KindedGraph, trees: bool, nodes: list[int] | None, run: Run) -> list[int]:
    primes = _primes_for_trees(kinded) if trees else []
    rows = next(PLANNER.solve(Count(kinded, primes, nodes), run))
    return [from_residues(row, primes) if trees else row[0] for row in rows]


def _unlike(
    kinded: KindedGraph, nodes: NDArray[np.intp]
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Some of the nodes, and which stands for each: a hub's leaves of one kind have one count."""
    graph, marks = kinded.graph, -1 - nodes
    is_leaf = graph.degrees()[nodes] == 1
    hubs = graph.neighbors[graph.offsets[nodes[is_leaf]]].astype(np.int64)
    marks[is_leaf] = hubs << 32 | kinded.kinds[nodes[is_leaf]]
    _, first, which = np.unique(marks, return_index=True, return_inverse=True)
    return nodes[first], which


def _primes_for_trees(kinded: KindedGraph) -> list[int]:
    """Enough to tell the count, even if every set of candidates were a clique."""
    size = kinded.size
    most_sets = math.comb(kinded.graph.node_count, size)
    if kinded.is_colorful:
        most_sets = math.prod(np.bincount(kinded.kinds)[1:].tolist())
    return primes_beyond(most_sets * size ** max(size - 2, 0))
