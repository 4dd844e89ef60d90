"""Shrinking an instance before any exponential work. The rules are in motif_search/reduce.hpp."""

import bisect
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from motifplug._motifs.instance import Instance, Nodes
from motifplug._native.motif_search import search as native
from motifplug._runtime.run import Run


@dataclass(frozen=True, eq=False)
class Reduced:
    """A smaller instance, whose node i is node `kept[i]` of the original."""

    instance: Instance
    kept: NDArray[np.int32]

    def lift(self, nodes: Nodes) -> Nodes:
        return tuple(self.kept[list(nodes)].tolist())

    def lower(self, nodes: Nodes) -> Nodes:
        """Those of the original's nodes that were kept, as the smaller instance numbers them."""
        wanted = np.array(nodes, np.int32)
        places = np.minimum(self.kept.searchsorted(wanted), len(self.kept) - 1)
        return tuple(places[self.kept[places] == wanted].tolist())


def relevant_nodes(instance: Instance, run: Run, excluded: Iterable[int] = ()) -> NDArray[np.int32]:
    """The ascending nodes that remain. They hold every occurrence that has no needless gap."""
    run.check()
    return native.relevant_nodes(instance, excluded, run.control)


def gaps_worth_trying(instance: Instance, least: int, run: Run, excluded: Nodes) -> range:
    """The numbers of gaps, from `least` up to the instance's, that the reductions leave open."""

    def is_open(gaps: int) -> bool:
        return len(relevant_nodes(instance.asking(gaps=gaps), run, excluded)) > 0

    left = len(relevant_nodes(instance, run, excluded))
    counts = range(least, min(instance.gaps, left - instance.fill) + 1)
    # What rules out some number of gaps rules out all smaller ones, so gallop and then bisect.
    closed, probe = 0, 0
    while probe < len(counts) and not is_open(counts[probe]):
        closed, probe = probe + 1, 2 * probe + 1
    return counts[bisect.bisect_left(counts, True, closed, min(probe, len(counts)), key=is_open) :]


def reduce(instance: Instance, run: Run, excluded: Iterable[int] = ()) -> Reduced | None:
    """The instance on its relevant nodes, or None if that shows it to have no occurrence."""
    kept = relevant_nodes(instance, run, excluded)
    if not len(kept):
        return None
    smaller = instance.induced(kept)
    return Reduced(smaller.asking(gaps=min(smaller.gaps, len(kept) - smaller.fill)), kept)
