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
from motifplug._motifs.engines.question import Goal, Question
from motifplug._motifs.instance import Instance, Nodes
from motifplug._motifs.ranking import Ranking
from motifplug._motifs.reductions import Reduced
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
        if ranking.conflict(region.required, size) or (nodes := find(region)) is None:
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
    control = ranking.run.control

    def is_wanted(nodes: Nodes) -> bool:
        if extension_gaps is None:
            return True
        roomy = instance.asking(gaps=extension_gaps)
        return len(native.extend(roomy, nodes, ranking.excluded, control)) == len(nodes)

    def find(region: Region) -> Nodes | None:
        is_whole = region.excluded == ranking.excluded
        nodes = ranking.solver.find(region.restrict(instance), region.excluded, searched=is_whole)
        return nodes and native.trim(instance, nodes, control)

    if PLANNER.searches(ranking.run):
        with contextlib.suppress(HandOver):
            return _list_by_search(ranking, instance, extension_gaps, is_wanted)
    return list_by_deciding(ranking, instance.max_size, find, is_wanted)


def _list_by_search(
    ranking: Ranking,
    instance: Instance,
    extension_gaps: int | None,
    is_wanted: Callable[[Nodes], bool],
) -> None:
    # The search prunes sets that can be extended, so it should see what they extend through.
    widest = instance.asking(gaps=max(instance.gaps, extension_gaps or 0))
    reduced = ranking.solver.reduce(widest, ranking.excluded)
    if reduced is None or len(reduced.kept) < instance.max_size:
        return
    reduced = replace(reduced, instance=reduced.instance.asking(gaps=instance.gaps))
    found = _search(ranking, reduced, extension_gaps)
    while not ranking.full and (nodes := next(found, None)) is not None:
        if is_wanted(nodes) and ranking.offer(nodes) and ranking.limits_overlap:
            found = _search(ranking, reduced, extension_gaps)


def _search(ranking: Ranking, reduced: Reduced, extension_gaps: int | None) -> Iterator[Nodes]:
    run, instance, size = ranking.run, reduced.instance, reduced.instance.max_size
    caps = [(reduced.lower(nodes), most) for nodes, most in ranking.caps(size)]
    extension = -1 if extension_gaps is None else extension_gaps
    question = Question(Goal.FIND, instance, caps, size, extension)
    # One decision finds the first witness; each later one takes a decision per part.
    later = size * (1 + len(caps)) ** 2
    question.decisions = later if ranking.chosen else 1
    for nodes in PLANNER.lead(question, run):
        run.check()
        yield reduced.lift(nodes)
        question.decisions = later if ranking.chosen else 1
