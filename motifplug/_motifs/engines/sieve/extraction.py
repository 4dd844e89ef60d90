"""From a node that is known to lie in an occurrence to the whole occurrence.

Each round gives the exact search a short try. If that fails, one run with all roots marks the nodes
that share an occurrence with those fixed so far, and one of them is fixed too. Hits are certain,
so a miss only costs another run, and extraction takes nothing from the error budget.
"""

import itertools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InternalError
from motifplug._motifs.engines.question import Goal, Question
from motifplug._motifs.engines.search import SearchEngine
from motifplug._motifs.engines.sieve.polynomial import Polynomial, polynomials_of
from motifplug._motifs.engines.sieve.pricing import seconds_per_run
from motifplug._motifs.engines.sieve.runs import Hit, single_run
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.reductions import Reduced
from motifplug._runtime.engine import UNLIMITED
from motifplug._runtime.planner import STEPS_PER_SECOND
from motifplug._runtime.run import Run

_SMALLEST_NEIGHBORHOOD = 256
_GROWTH = 16
_LEAST_SEARCH_STEPS = 100_000
# Far more runs than it takes to make a miss impossible in practice.
_MOST_ATTEMPTS = 200


def neighborhoods(instance: Instance) -> Iterator[Reduced]:
    """Ever larger parts around the required nodes, together a small share of the graph."""
    size = _SMALLEST_NEIGHBORHOOD
    while size * _GROWTH <= instance.node_count:
        centers = instance.required or (int(instance.graph.degrees().argmax()),)
        yield _part(instance, np.sort(instance.graph.nearest(centers, size)))
        size *= _GROWTH


def extract(polynomial: Polynomial, hit: Hit, run: Run) -> Nodes:
    """An occurrence that holds one of the hit's roots, and weighs no more than the hit."""
    most_weight = None if polynomial.most_weight is None else hit.power
    instance = _requiring(polynomial.instance, hit.best_root)
    likely = _whole(instance)
    while True:
        if most_weight is None and (nodes := _search(likely.instance, run)):
            return likely.lift(nodes)
        size, marked = _mark(instance, likely, most_weight, run)
        if size == len(instance.required):
            return instance.required
        others = np.setdiff1d(marked, instance.required)
        if len(others):
            instance = _requiring(instance, int(others[0]))
            likely = _part(instance, marked)


def _search(instance: Instance, run: Run) -> Nodes | None:
    """Tries ever larger neighborhoods, each for about as long as one run on it would take."""
    for part in itertools.chain(neighborhoods(instance), [_whole(instance)]):
        steps = seconds_per_run(Polynomial(part.instance), run.device) * STEPS_PER_SECOND
        search = SearchEngine(Question(Goal.FIND, part.instance), run)
        for nodes in search.advance(int(min(max(_LEAST_SEARCH_STEPS, steps), UNLIMITED))):
            return part.lift(nodes)
    return None


def _mark(
    instance: Instance, likely: Reduced, most_weight: int | None, run: Run
) -> tuple[int, NDArray[np.int32]]:
    """The size and the nodes of some occurrences, from the smallest region that has one."""
    near = (
        Reduced(part.instance, likely.kept[part.kept]) for part in neighborhoods(likely.instance)
    )
    whole = _whole(instance)
    for region in itertools.chain(near, [likely], itertools.repeat(whole, _MOST_ATTEMPTS)):
        for polynomial in reversed(polynomials_of(region.instance, most_weight, all_roots=True)):
            if hit := single_run(polynomial, run):
                marked = np.union1d(region.kept[hit.roots], instance.required).astype(np.int32)
                return polynomial.instance.max_size, marked
    raise InternalError("the sieve found an occurrence and could not find it again")


def _whole(instance: Instance) -> Reduced:
    return Reduced(instance, np.arange(instance.node_count, dtype=np.int32))


def _part(instance: Instance, kept: NDArray[np.int32]) -> Reduced:
    return Reduced(instance.induced(kept), kept)


def _requiring(instance: Instance, node: int) -> Instance:
    return replace(instance, required=tuple(sorted({*instance.required, node})))
