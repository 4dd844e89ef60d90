"""Exact counts of a motif's occurrences. The algorithms are in cysrc/counting/."""

import math
from contextlib import closing
from dataclasses import dataclass
from typing import Literal, Unpack

import numpy as np
from numpy.typing import NDArray

from motifplug._core.adjacency import Adjacency
from motifplug._core.arguments import one_of
from motifplug._core.errors import InputError, LimitError
from motifplug._core.limits import memory_limit, require_memory
from motifplug._core.run import WITNESS_OPTIONS, Options, Run
from motifplug._motifs.census import Census
from motifplug._motifs.motif import Motif, MotifLike
from motifplug._motifs.problem import MotifProblem
from motifplug._motifs.reductions import reduce
from motifplug._motifs.residues import from_residues, primes_beyond
from motifplug._native import counting as native
from motifplug._native.control import Control
from motifplug._sources import ColorSpec, GraphLike

METHODS = ("search", "sieve")
MAX_ALGEBRAIC_SLOTS = 40

# A step takes a nanosecond or two. Less work than this is not worth sharing out.
_STEPS_PER_TASK = 5_000_000
_SHARDS = 128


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
    slots, trees = Motif.parse(motif), one_of("unit", unit, ("sets", "trees")) == "trees"
    with Run("count_motif", options, METHODS, without=WITNESS_OPTIONS) as run:
        if run.method == "sieve" and not trees:
            raise InputError("method='sieve' counts only unit='trees'; choose 'auto' or 'search'")
        problem = MotifProblem.of(graph, slots, run, color)
        reduced = reduce(problem.instance, run, problem.excluded)
        census = None if reduced is None else Census.of(reduced.instance)
        if census is None:
            return 0
        return count_trees(census, run) if trees else count_sets(census, run)


def count_sets(census: Census, run: Run) -> int:
    return _enumerate(census, [], run)[0]


def count_trees(census: Census, run: Run) -> int:
    size = census.size
    most_sets = math.comb(census.graph.node_count, size)
    if census.is_colorful:
        most_sets = math.prod(np.bincount(census.kinds)[1:].tolist())
    primes = primes_beyond(most_sets * size ** max(size - 2, 0))
    if run.method == "sieve":
        residues = _sum_algebraically(census, primes, run)
    elif run.method == "search" or not _suits_algebra(census):
        residues = _enumerate(census, primes, run)
    else:
        # Few occurrences are listed sooner than 2^k terms are summed, and only trying tells.
        steps = min(len(primes) * 2 ** (size - 1) * _steps_per_term(census) // 8, 2**63)
        residues = native.enumerate_sets(census, primes, 0, 1, steps, run.control) or (
            _sum_algebraically(census, primes, run)
        )
    return from_residues(residues, primes)


def _enumerate(census: Census, primes: list[int], run: Run) -> list[int]:
    """The trees modulo each prime, or with no primes the sets."""
    if totals := native.enumerate_sets(census, primes, 0, 1, _STEPS_PER_TASK, run.control):
        return totals
    shards = max(8, min(_SHARDS, 10**9 // (census.graph.arc_count + 1)))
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


@dataclass(frozen=True, eq=False)
class _ColorfulGraph:
    graph: Adjacency
    colors: NDArray[np.int32]
    color_count: int


def _sum_algebraically(census: Census, primes: list[int], run: Run) -> list[int]:
    _require_algebra(census)
    # Color 0 holds the roots and is in every term, so it is best to be the rarest.
    colored = np.flatnonzero(census.kinds)
    colors = census.kinds[colored] - 1
    ranks = np.argsort(np.argsort(np.bincount(colors), kind="stable")).astype(np.int32)
    shared = _ColorfulGraph(census.graph.induced(colored), ranks[colors], census.size)

    terms = 2 ** (census.size - 1)
    step = max(1, _STEPS_PER_TASK // _steps_per_term(census), terms // 1024)
    blocks = [range(first, min(first + step, terms)) for first in range(0, terms, step)]
    tasks = [(prime, block) for prime in primes for block in blocks]
    totals = dict.fromkeys(primes, 0)
    run.stage("counting", len(tasks))
    with closing(run.map(_sum_block, shared, tasks)) as sums:
        for (prime, _), part in zip(tasks, sums, strict=True):
            totals[prime] += part
            run.advance()
    return list(totals.values())


def _sum_block(shared: _ColorfulGraph, task: tuple[int, range], control: Control) -> int:
    return native.sum_trees(shared.graph, shared.colors, shared.color_count, *task, control)


def _suits_algebra(census: Census) -> bool:
    is_small = census.size <= MAX_ALGEBRAIC_SLOTS and _algebra_bytes(census) <= memory_limit()
    return census.is_colorful and is_small


def _require_algebra(census: Census) -> None:
    advice = "use method='search'"
    if not census.is_colorful:
        raise InputError(f"method='sieve' counts only if no two slots share a candidate; {advice}")
    if census.size > MAX_ALGEBRAIC_SLOTS:
        raise LimitError(
            f"method='sieve' counts motifs of at most {MAX_ALGEBRAIC_SLOTS} slots, and this one "
            f"has {census.size}; {advice}"
        )
    require_memory(_algebra_bytes(census), "the algebraic count", advice)


def _algebra_bytes(census: Census) -> int:
    return (16 * census.size + 20) * census.graph.node_count + 4 * census.graph.arc_count


def _steps_per_term(census: Census) -> int:
    graph, size = census.graph, census.size
    return (size + 8) * graph.arc_count // 4 + size * (size + 16) * graph.node_count // 4 + 1
