"""Shares out the 2^(k-1) terms of the count in cysrc/counting/algebraic.hpp."""

from contextlib import closing
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InputError, LimitError
from motifplug._base.limits import require_memory
from motifplug._model.adjacency import Adjacency
from motifplug._motifs.census import STEPS_PER_TASK, Census
from motifplug._native.counting import counting as native
from motifplug._native.runtime.control import Control
from motifplug._runtime.run import Run

MAX_SLOTS = 40

_MOST_BLOCKS = 1024
_ADVICE = "use method='search'"


@dataclass(frozen=True, eq=False)
class _ColorfulGraph:
    graph: Adjacency
    colors: NDArray[np.int32]
    color_count: int


def refusal(census: Census) -> InputError | None:
    """Why the algebraic count does not apply, if it does not."""
    if not census.is_colorful:
        return InputError(
            f"method='sieve' counts only if no two slots share a candidate; {_ADVICE}"
        )
    if census.size > MAX_SLOTS:
        return LimitError(
            f"method='sieve' counts motifs of at most {MAX_SLOTS} slots, and this one has "
            f"{census.size}; {_ADVICE}"
        )
    try:
        require_memory(memory(census), "the algebraic count", _ADVICE)
    except LimitError as too_large:
        return too_large
    return None


def memory(census: Census) -> int:
    """The bytes that each thread needs."""
    return (16 * census.size + 20) * census.graph.node_count + 4 * census.graph.arc_count


def steps_per_prime(census: Census) -> int:
    graph, size = census.graph, census.size
    per_term = (size + 8) * graph.arc_count // 4 + size * (size + 16) * graph.node_count // 4
    return per_term << (size - 1)


def sum_trees(census: Census, primes: list[int], run: Run) -> list[int]:
    """The number of subtrees, modulo each prime."""
    if reason := refusal(census):
        raise reason
    terms = 1 << (census.size - 1)
    count = max(1, min(steps_per_prime(census) // STEPS_PER_TASK, terms, _MOST_BLOCKS))
    blocks = [range(terms * i // count, terms * (i + 1) // count) for i in range(count)]
    tasks = [(prime, block) for prime in primes for block in blocks]
    totals = dict.fromkeys(primes, 0)
    run.stage("counting", len(tasks))
    with closing(run.map(_sum_block, _colorful_graph(census), tasks)) as sums:
        for (prime, _), part in zip(tasks, sums, strict=True):
            totals[prime] += part
            run.advance()
    return list(totals.values())


def _colorful_graph(census: Census) -> _ColorfulGraph:
    """Color 0 holds the roots and is in every term, so it is best to be the rarest."""
    colored = np.flatnonzero(census.kinds)
    colors = census.kinds[colored] - 1
    ranks = np.argsort(np.argsort(np.bincount(colors), kind="stable")).astype(np.int32)
    return _ColorfulGraph(census.graph.induced(colored), ranks[colors], census.size)


def _sum_block(shared: _ColorfulGraph, task: tuple[int, range], control: Control) -> int:
    return native.sum_trees(shared.graph, shared.colors, shared.color_count, *task, control)
