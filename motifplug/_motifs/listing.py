"""Lists the occurrences of one size, with any engine.

The search lists them itself. Other engines only decide, so the node sets are split up as in Lawler,
"A procedure for computing the K best solutions to discrete optimization problems": once it is known
that the nodes v1 ... vk will not be wanted together again, part i requires v1 ... v(i-1) and
excludes vi. Those nodes are an occurrence without needless gaps, whose supersets are all padded,
or as few of them as break `max_overlap`.
"""

import contextlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from motifplug._motifs.engines import PLANNER
from motifplug._motifs.engines.question import Cap, Goal, Question
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.ranking import Ranking
from motifplug._native.motif_search import search as native
from motifplug._runtime.planner import HandOver


@dataclass(frozen=True)
class Region:
    """The node sets that hold all of `required` and none of `excluded`."""

    required: Nodes
    excluded: Nodes

    def without(self, unwanted: Nodes) -> Iterator["Region"]:
        """Split into parts that leave out the supersets of `unwanted`."""
        free = [node for node in unwanted if node not in self.required]
        for index, node in enumerate(free):
            yield Region(tuple(sorted((*self.required, *free[:index]))), (*self.excluded, node))

    def left_by(self, ranking: Ranking, size: int) -> "Region | None":
        """Without what `max_overlap` rules out for sets of at most `size`; None if that is all."""
        if ranking.conflict(self.required, size):
            return None
        return Region(self.required, self.excluded + ranking.spent(size))

    def restrict(self, instance: Instance) -> Instance:
        return replace(instance, required=self.required)


def list_by_deciding(
    ranking: Ranking,
    size: int,
    find: Callable[[Region], Nodes | None],
    is_wanted: Callable[[Nodes], bool] = bool,
) -> None:
    """Offer the sets of `size` that `find` can return. No superset of one of them is wanted."""
    regions = [Region(ranking.instance.required, ranking.excluded)]
    while regions and not ranking.full:
        region = regions.pop()
        if (left := region.left_by(ranking, size)) is None or (nodes := find(left)) is None:
            continue
        if len(nodes) == size and is_wanted(nodes):
            ranking.offer(nodes)
        unwanted = ranking.conflict(nodes, size, region.required) or nodes
        regions += reversed(list(region.without(unwanted)))


def list_occurrences(
    ranking: Ranking, instance: Instance, extension_gaps: int | None = None
) -> None:
    """Offer the occurrences that have exactly `instance.gaps` gaps, none of them needless.

    With `extension_gaps`, only those that cannot grow to fill more slots with so many gaps in all.
    """

    def find(region: Region) -> Nodes | None:
        is_whole = region.excluded == ranking.excluded
        nodes = ranking.solver.find(region.restrict(instance), region.excluded, searched=is_whole)
        return nodes and native.trim(instance, nodes, ranking.run.control)

    def is_wanted(nodes: Nodes) -> bool:
        return extension_gaps is None or cannot_grow(ranking, nodes, extension_gaps)

    if PLANNER.searches(ranking.run):
        with contextlib.suppress(HandOver):
            for nodes in occurrences_by_search(ranking, instance, extension_gaps):
                if ranking.offer(nodes) and ranking.full:
                    break
            return None
    return list_by_deciding(ranking, instance.max_size, find, is_wanted)


def cannot_grow(ranking: Ranking, nodes: Nodes, gaps: int) -> bool:
    """Whether no superset fills more slots with at most so many gaps."""
    roomy = ranking.instance.asking(gaps=gaps)
    if native.count_filled(roomy, nodes) == roomy.slot_count:
        return True
    return len(native.extend(roomy, nodes, ranking.excluded, ranking.run.control)) == len(nodes)


def occurrences_by_search(
    ranking: Ranking, instance: Instance, extension_gaps: int | None
) -> Iterator[Nodes]:
    """Those of `list_occurrences`, clear of what the ranking takes meanwhile. May HandOver."""
    # The search prunes sets that can be extended, so it should see what they extend through.
    widest, size = instance.asking(gaps=max(instance.gaps, extension_gaps or 0)), instance.max_size
    reduced = ranking.solver.reduce(widest, ranking.excluded)
    if reduced is None or len(reduced.kept) < size:
        return
    caps: list[Cap] = []
    extension = -1 if extension_gaps is None else extension_gaps
    smaller = reduced.instance.asking(gaps=instance.gaps)
    question = Question(Goal.FIND, smaller, caps, size, extension)

    def catch_up(first: int) -> int:
        caps.extend((reduced.lower(nodes), most) for nodes, most in ranking.caps(size, first))
        # One decision finds the first witness; each later one takes a decision per part.
        question.decisions = size * (1 + len(caps)) ** 2 if ranking.chosen else 1
        return len(ranking.chosen)

    known = catch_up(0)
    for found in PLANNER.lead(question, ranking.run):
        ranking.run.check()
        nodes = reduced.lift(found)
        if extension_gaps is None or cannot_grow(ranking, nodes, extension_gaps):
            yield nodes
        known = catch_up(known)
