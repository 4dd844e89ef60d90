"""The checker for paths."""

import functools
import itertools
import math
from collections.abc import Hashable, Sequence

from motifplug._base.errors import InternalError
from motifplug._model.result import Witness
from motifplug._patterns.mapping_check import MappingChecker
from motifplug._trees.path_problem import PathQuery, Paths


class PathChecker:
    """The mapping checker, and beyond it the length, the ends and the cost. Paths come in order."""

    def __init__(self, query: PathQuery) -> None:
        self._query = query
        self._checker = functools.cache(lambda k: MappingChecker(query.pattern_query(k)))
        self._last_cost = 0.0

    def witnesses(self, paths: Paths) -> list[Witness]:
        query, (nodes, length) = self._query, paths
        each = [nodes[first : first + length] for first in range(0, len(nodes), length)]
        for path in each:
            if (fault := self._fault(path)) is not None:
                raise InternalError(f"an engine reported the path {path}, which {fault}")
        if query.weighted or query.slots is not None or length - 1 > query.max_cost:
            return list(map(self._witness, each))
        return self._checker(length).witnesses(nodes, length - 1)

    def _witness(self, path: Sequence[int]) -> Witness:
        query, checker = self._query, self._checker(len(path))
        checker.check(path)
        cost = self._weight(path) if query.weighted else len(path) - 1
        if cost > query.max_cost * (1 + 1e-9):
            raise InternalError(f"an engine reported the path {path}, which costs too much")
        roles = None if query.slots is None else tuple(map(self._role, itertools.count(), path))
        return checker.named(path, cost, roles)

    def _fault(self, path: Sequence[int]) -> str | None:
        query = self._query
        if len(path) not in query.lengths:
            return "has the wrong length"
        for allowed, end in ((query.sources, path[0]), (query.targets, path[-1])):
            if allowed is not None and not allowed[end]:
                return "has the wrong ends"
        if query.middles is not None and not all(query.middles[node] for node in path[1:-1]):
            return "passes through a source or a target"
        if query.include and not set(query.include).issubset(path):
            return "lacks a node of include"
        return None

    def _weight(self, path: Sequence[int]) -> float:
        """Sums of equal worth differ in their last bits, and costs must not fall as ranks rise."""
        cost = self._query.weight_of(path)
        if cost > self._last_cost or not math.isclose(cost, self._last_cost, rel_tol=1e-11):
            self._last_cost = cost
        return self._last_cost

    def _role(self, place: int, node: int) -> Hashable:
        slots, colors = self._query.slots, self._query.host.colors
        if not slots or colors is None:
            return place
        return next((color for color in colors.colors_of(node) if color in slots[place]), place)
