"""Exact counts of a motif's occurrences. The algorithms are in cysrc/counting/."""

import math
from typing import Literal, Unpack

import numpy as np

from motifplug._base.arguments import OWN_COLORS, one_of
from motifplug._motifs.census import SECONDS_PER_STEP, Census, Count
from motifplug._motifs.engines.algebraic_count import AlgebraicCount
from motifplug._motifs.engines.enumeration import Enumeration
from motifplug._motifs.motif import Motif, MotifLike
from motifplug._motifs.problem import MotifProblem
from motifplug._motifs.reductions import reduce
from motifplug._motifs.residues import from_residues, primes_beyond
from motifplug._runtime.planner import Planner
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug.adapters._sources import ColorSpec, GraphLike

# Few occurrences are listed sooner than 2^k terms are summed, and only trying tells.
PLANNER: Planner[Count, list[int]] = Planner(
    {"search": Enumeration, "sieve": AlgebraicCount}, lead_per_second=1 / 8 / SECONDS_PER_STEP
)


def count_motif(
    graph: GraphLike,
    motif: MotifLike,
    unit: Literal["sets", "trees"] = "sets",
    *,
    color: ColorSpec = OWN_COLORS,
    **options: Unpack[Options],
) -> int:
    """Count the occurrences of a motif exactly, without holding them in memory.

    Parameters
    ----------
    graph, motif, color
        As for `find_motif`.
    unit
        ``"sets"`` counts the connected node sets that fill all slots. ``"trees"`` counts each
        once for every one of its spanning trees.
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
    with Run("count_motif", options, PLANNER, without=WITNESS_OPTIONS) as run:
        if not PLANNER.searches(run):
            AlgebraicCount.vet(trees=trees)
        problem = MotifProblem.of(graph, slots, run, color)
        run.about(problem.instance.graph)
        reduced = reduce(problem.instance, run, problem.excluded)
        if reduced is None or (census := Census.of(reduced.instance)) is None:
            return 0
        primes = _primes_for_trees(census) if trees else []
        totals = next(PLANNER.solve(Count(census, primes), run))
        return from_residues(totals, primes) if trees else totals[0]


def _primes_for_trees(census: Census) -> list[int]:
    """Enough to tell the count, even if every set of candidates were a clique."""
    size = census.size
    most_sets = math.comb(census.graph.node_count, size)
    if census.is_colorful:
        most_sets = math.prod(np.bincount(census.kinds)[1:].tolist())
    return primes_beyond(most_sets * size ** max(size - 2, 0))
