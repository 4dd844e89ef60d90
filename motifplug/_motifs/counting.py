"""Exact counts of a motif's occurrences. The algorithms are in cysrc/counting/."""

import math
from contextlib import closing
from typing import Literal, Unpack

import numpy as np

from motifplug._base.arguments import one_of
from motifplug._base.errors import InputError
from motifplug._motifs import algebraic_count as algebra
from motifplug._motifs.census import STEPS_PER_TASK, Census
from motifplug._motifs.motif import Motif, MotifLike
from motifplug._motifs.problem import MotifProblem
from motifplug._motifs.reductions import reduce
from motifplug._motifs.residues import from_residues, primes_beyond
from motifplug._native.counting import counting as native
from motifplug._native.runtime.control import Control
from motifplug._runtime.run import WITNESS_OPTIONS, Options, Run
from motifplug.adapters._sources import ColorSpec, GraphLike

METHODS = ("search", "sieve")

# Every shard reads the whole graph once, so a large graph gets fewer.
_LEAST_SHARDS, _MOST_SHARDS, _MOST_ITEMS_READ = 8, 128, 4 * 10**7
# For the same reason, a count that takes only so many passes over the graph is not shared out.
_PASSES_ALONE = 24


def count_motif(
    graph: GraphLike,
    motif: MotifLike,
    unit: Literal["sets", "trees"] = "sets",
    *,
    color: ColorSpec = "color",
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
    with Run("count_motif", options, METHODS, without=WITNESS_OPTIONS) as run:
        trees = counts_trees(unit, run)
        census = reduced_census(MotifProblem.of(graph, slots, run, color), run)
        if census is None:
            return 0
        return count_trees(census, run) if trees else count_sets(census, run)


def counts_trees(unit: object, run: Run) -> bool:
    trees = one_of("unit", unit, ("sets", "trees")) == "trees"
    if run.method == "sieve" and not trees:
        raise InputError("method='sieve' counts only unit='trees'; choose 'auto' or 'search'")
    return trees


def reduced_census(problem: MotifProblem, run: Run) -> Census | None:
    reduced = reduce(problem.instance, run, problem.excluded)
    return None if reduced is None else Census.of(reduced.instance)


def count_sets(census: Census, run: Run) -> int:
    return _enumerate(census, [], run)[0]


def count_trees(census: Census, run: Run) -> int:
    primes = primes_for_trees(census)
    if run.method == "sieve":
        residues = algebra.sum_trees(census, primes, run)
    elif run.method == "search" or algebra.refusal(census):
        residues = _enumerate(census, primes, run)
    else:
        # Few occurrences are listed sooner than 2^k terms are summed, and only trying tells.
        steps = min(len(primes) * algebra.steps_per_prime(census) // 8, 2**63)
        listed = native.enumerate_sets(census, primes, 0, 1, steps, run.control)
        residues = listed or algebra.sum_trees(census, primes, run)
    return from_residues(residues, primes)


def primes_for_trees(census: Census) -> list[int]:
    """Enough to tell the count, even if every set of candidates were a clique."""
    size = census.size
    most_sets = math.comb(census.graph.node_count, size)
    if census.is_colorful:
        most_sets = math.prod(np.bincount(census.kinds)[1:].tolist())
    return primes_beyond(most_sets * size ** max(size - 2, 0))


def _enumerate(census: Census, primes: list[int], run: Run) -> list[int]:
    """The trees modulo each prime, or with no primes the sets."""
    items = census.graph.node_count + census.graph.arc_count
    steps = max(STEPS_PER_TASK, _PASSES_ALONE * items)
    if totals := native.enumerate_sets(census, primes, 0, 1, steps, run.control):
        return totals
    shards = max(_LEAST_SHARDS, min(_MOST_SHARDS, _MOST_ITEMS_READ // items))
    run.stage("counting", shards)
    parts = []
    with closing(run.map(_enumerate_shard, (census, primes, shards), range(shards))) as answers:
        for part in answers:
            parts.append(part)
            run.advance()
    return [sum(column) for column in zip(*parts, strict=True)]


def _enumerate_shard(
    shared: tuple[Census, list[int], int], shard: int, control: Control
) -> list[int]:
    census, primes, shards = shared
    totals = native.enumerate_sets(census, primes, shard, shards, None, control)
    assert totals is not None
    return totals
