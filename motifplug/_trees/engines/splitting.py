"""The splits that find-tree makes (Cohen et al., Algorithms 1 to 3). They ignore the host."""

import math
from collections.abc import Callable
from typing import NamedTuple

from motifplug._trees.problem import TreeProblem

# Below this share for the lighter side, the splitting vertex is handed down to the heavier.
ALPHA_STAR = (3 - math.sqrt(5)) / 2


class Call(NamedTuple):
    """One call of find-tree; cysrc/find_tree/find_tree.pyx explains the first eight fields."""

    target: int
    weight: int
    free_node: int = -1
    joins: tuple[int, ...] = ()
    white: int = -1
    black: int = -1
    sixteenths: int = 8
    repetitions: int = 1
    # The chance that one repetition finds a given copy, and its passes over the host.
    chance: float = 1.0
    passes: float = 1.0

    @property
    def success(self) -> float:
        return 1 - (1 - self.chance) ** self.repetitions


def bipartition(weights: dict[int, int]) -> tuple[set[int], set[int]]:
    """Two sides whose difference no move of one item reduces."""
    first: set[int] = set()
    difference = sum(weights.values())
    for item in sorted(weights, key=weights.__getitem__, reverse=True):
        if 0 < weights[item] < difference:
            first.add(item)
            difference -= 2 * weights[item]
    return first, weights.keys() - first


class Splitter:
    """`calls` lists every call after the two that it makes, so the outermost comes last.

    `family_size` gives the repetitions of a deterministic call from its weight.
    """

    def __init__(
        self, problem: TreeProblem, target: int, family_size: Callable[[int], float] | None = None
    ) -> None:
        self.calls: list[Call] = []
        self._family_size = family_size
        self._links: list[dict[int, int]] = [{} for _ in range(problem.k)]
        ways = problem.way_of_edge.tolist()
        for (tail, head), way in zip(problem.edges.tolist(), ways, strict=True):
            self._links[tail][head] = way
            self._links[head][tail] = way + problem.directed
        free = {node for node, flag in enumerate(problem.contested.tolist()) if flag}
        self._plan(set(range(problem.k)), free, target, None)

    def _plan(self, piece: set[int], free: set[int], target: int, handed: int | None) -> int:
        """`free` is the piece without L. The depth is at most its size."""
        if len(free) < 2:
            self.calls.append(self._base_call(piece, free, target))
            return len(self.calls) - 1
        # The paper always takes the vertex handed down. That can split badly, or not at all.
        choices = ([] if handed is None else [handed]) + self._centroids(piece, free)
        sides = {node: self._white_side(piece, free, target, node) for node in choices}
        splitting = min(sides, key=lambda node: abs(2 * len(free & sides[node]) - len(free)))
        white = sides[splitting]
        share = len(free & white) / len(free)
        for_white = splitting if 1 - share < ALPHA_STAR else None
        for_black = splitting if share < ALPHA_STAR else None
        first = self._plan(white, free & white, splitting, for_white)
        second = self._plan(piece - white | {splitting}, free - white, target, for_black)
        self.calls.append(self._split_call(target, first, second))
        return len(self.calls) - 1

    def _base_call(self, piece: set[int], free: set[int], target: int) -> Call:
        joins: list[int] = []
        for node, parent in reversed(self._parents(piece, target).items()):
            if parent >= 0:
                joins += (node, parent, self._links[parent][node])
        return Call(target, len(free), min(free, default=-1), tuple(joins), passes=len(piece) - 0.7)

    def _split_call(self, target: int, first: int, second: int) -> Call:
        white, black = self.calls[first], self.calls[second]
        weight = white.weight + black.weight
        sixteenths = min(15, max(1, round(16 * white.weight / weight)))
        chance = (sixteenths / 16) ** white.weight * (1 - sixteenths / 16) ** black.weight
        chance *= white.success * black.success
        # Enough for a success of 1 - 1/e, as in the paper, but from the chances as they are.
        repetitions = math.ceil(-1 / math.log1p(-chance))
        if self._family_size is not None:
            repetitions = int(min(self._family_size(weight), 2**62))
        passes = sum(call.repetitions * call.passes for call in (white, black))
        return Call(target, weight, -1, (), first, second, sixteenths, repetitions, chance, passes)

    def _parents(self, piece: set[int], root: int) -> dict[int, int]:
        """In breadth-first order."""
        parents, order = {root: -1}, [root]
        for node in order:
            for other in self._links[node]:
                if other in piece and other not in parents:
                    parents[other] = node
                    order.append(other)
        return parents

    def _centroids(self, piece: set[int], free: set[int]) -> list[int]:
        """The lowest nodes with at least half, and with more than half, of the weight below."""
        below = {node: int(node in free) for node in piece}
        centroids: list[int] = []
        for node, parent in reversed(self._parents(piece, min(piece)).items()):
            if 2 * below[node] > len(free):
                break
            if 2 * below[node] == len(free) and not centroids:
                centroids.append(node)
            below[parent] += below[node]
        return [*centroids, node]

    def _white_side(self, piece: set[int], free: set[int], target: int, splitting: int) -> set[int]:
        """Tree-Bipartition: the splitting vertex and some of its branches, never the target's."""
        branch_of: dict[int, int] = {}
        weights: dict[int, int] = {}
        for node, parent in self._parents(piece, splitting).items():
            if parent >= 0:
                branch = branch_of[node] = branch_of.get(parent, node)
                weights[branch] = weights.get(branch, 0) + (node in free)
        if target == splitting:
            white = min(bipartition(weights), key=lambda side: sum(map(weights.__getitem__, side)))
        else:
            # The target's branch is black and the splitting vertex white: one item stands for both.
            last = branch_of[target]
            excess = weights[last] - (splitting in free)
            first, second = bipartition(weights | {last: abs(excess)})
            white = (first if (last in first) == (excess < 0) else second) - {last}
        return {splitting, *(node for node, branch in branch_of.items() if branch in white)}
