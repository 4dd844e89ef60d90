"""What a largest matching settles in polynomial time, where a search may take exponential."""

import numpy as np

from motifplug._base.arrays import Mask, Nodes, Offsets
from motifplug._model.adjacency import Adjacency
from motifplug._native.graph.matching import mates
from motifplug._runtime.engine import Turn
from motifplug._runtime.run import Run
from motifplug._subgraphs.engines.question import Goal, Question
from motifplug._subgraphs.instance import Instance

# With fewer edges the search needs less time than a pass over the host.
_FEWEST_EDGES = 4


def lacks_disjoint_edges(pattern: Adjacency, host: Adjacency, run: Run) -> bool:
    """A copy of any pattern holds as many disjoint edges as the pattern does."""
    needed = len(_matched(pattern, pattern.node_count, run)[0])
    return len(_matched(host, needed, run)[0]) < needed


def place_disjoint_edges(question: Question, run: Run) -> Turn[list[int]]:
    """Refute a pattern of alike, disjoint edges, or give a mapping if just one is wanted."""
    instance, host = question.instance, question.instance.host
    if (firsts := _alike_ends(instance)) is None:
        return False
    sources = host.tails()
    fits = _fitting_arcs(instance, sources)
    fitting = Adjacency.from_edges(
        host.node_count, sources[fits], host.neighbors[fits], both_ways=True
    )
    tails, heads = _matched(fitting, len(firsts), run)
    if len(tails) < len(firsts):
        return True
    if question.goal == Goal.SOME_MAPPINGS and question.limit == 1:
        run.announce("matching", host, None, 32 * host.arc_count, "the pattern is disjoint edges")
        is_ahead = fits[np.fromiter(map(host.arc_index, tails, heads), np.int64)]
        mapping = np.empty(question.size, np.int32)
        mapping[firsts] = np.where(is_ahead, tails, heads)
        mapping[instance.pattern.neighbors[firsts]] = np.where(is_ahead, heads, tails)
        yield question.seen.fresh(mapping.tolist())
    return False


def _alike_ends(instance: Instance) -> Offsets | None:
    """Of each edge, an end that is like node 0. None unless the pattern is just such edges."""
    pattern, relations = instance.pattern, instance.relations.pattern
    if instance.induced or instance.forbidden or pattern.node_count < 2 * _FEWEST_EDGES:
        return None
    if any(kind.degree != 1 for kind in instance.kinds):
        return None
    kinds, partners = np.array(instance.kind_of), pattern.neighbors
    is_alike = (kinds == kinds[0]) & (kinds[partners] == kinds[partners[0]])
    if relations is not None:
        is_alike &= relations == relations[0]
    firsts = np.flatnonzero(is_alike & (~is_alike[partners] | (pattern.tails() < partners)))
    return firsts if 2 * len(firsts) == pattern.node_count else None


def _matched(graph: Adjacency, enough: int, run: Run) -> tuple[Nodes, Nodes]:
    mate = mates(graph, enough, run.control)
    lower = np.flatnonzero(mate > np.arange(len(mate))).astype(np.int32)
    return lower, mate[lower]


def _fitting_arcs(instance: Instance, sources: Nodes) -> Mask:
    """The host's arcs that the one from node 0 may land on."""
    host, relations = instance.host, instance.relations
    fits: Mask = np.ones(host.arc_count, np.bool_)
    if relations.host is not None and relations.pattern is not None:
        fits = relations.compatible[relations.pattern[0], relations.host] > 0
    for node, ends in (0, sources), (instance.pattern.neighbors[0], host.neighbors):
        if (candidates := instance.kinds[instance.kind_of[node]].candidates) is not None:
            fits &= np.isin(ends, candidates)
    return fits
