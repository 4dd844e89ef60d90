"""Keeps `max_overlap` from stalling a search.

A search refuses a node that would share too much only when it gets there. If every way to finish
leads through such nodes, it tries all that comes before them in vain. So the nodes that are sure to
be shared are charged at the outset, and the problem is split on one that is in doubt: either no
copy holds it, or it is charged too. As that may not help, the search of the whole takes turns with
its parts.
"""

from abc import ABC, abstractmethod
from collections.abc import Generator, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Generic

from motifplug._runtime.engine import Answer, Turn
from motifplug._runtime.run import Run
from motifplug._trees.problem import TreeProblem, reduced


class Apart(ABC, Generic[Answer]):
    """A question about the copies that share little with the `earlier` ones, which may grow."""

    def __init__(self, earlier: Sequence[Sequence[int]], run: Run) -> None:
        self.earlier, self.run = earlier, run

    @property
    def is_full(self) -> bool:
        return False

    @abstractmethod
    def search(self, problem: TreeProblem, effort: int) -> Turn[Answer]: ...

    @abstractmethod
    def solve(self, problem: TreeProblem) -> Iterator[Answer]: ...

    @abstractmethod
    def samples(self, problem: TreeProblem) -> Iterable[Sequence[int]]:
        """What a short search would answer if there were no earlier copies."""

    def answers(self, whole: TreeProblem) -> Iterator[Answer]:
        effort, parts, first = 1, [whole], self._cleared(whole)
        while first is not None and not (yield from self.search(first, effort)):
            for _ in range(effort):
                if (part := self._tightened(parts.pop())) is not None:
                    parts += yield from self._work_on(part)
                if not parts or self.is_full:
                    return
            effort *= 2

    def _work_on(self, part: TreeProblem) -> Generator[Answer, None, list[TreeProblem]]:
        """Returns what is left to do of it."""
        count = len(self.earlier)
        if (yield from self.search(part, 1)):
            return []
        if len(self.earlier) > count:
            return [part]
        if (node := self._node_in_doubt(part)) is not None:
            charged = replace(part, assumed=part.assumed | {node})
            return [charged, part.barring(part.from_graph([node]))]
        for answer in self.solve(part):
            yield answer
            return [part]
        return []

    def _most_shared(self, problem: TreeProblem) -> int:
        return self.run.selection().most_shared(len(problem.counted))

    def _cleared(self, problem: TreeProblem) -> TreeProblem | None:
        """Without the nodes of those earlier copies with which nothing more may be shared."""
        most = self._most_shared(problem)
        caps = [problem.cap(nodes, most) for nodes in self.earlier]
        if any(room < 0 for _, room in caps):
            return None
        barred = [node for nodes, room in caps if not room for node in nodes]
        return problem.barring(barred) if barred else problem

    def _tightened(self, problem: TreeProblem) -> TreeProblem | None:
        while (cleared := self._cleared(problem)) and (left := reduced(cleared, self.run)):
            if not self.earlier or left.sure_nodes == problem.sure_nodes:
                return left
            problem = left
        return None

    def _node_in_doubt(self, part: TreeProblem) -> int | None:
        """Of the nodes by which a sample shares too much, the one with the fewest stand-ins."""
        most, sure = self._most_shared(part), part.sure_nodes
        for sample in self.samples(part) if self.earlier and part.can_narrow else ():
            places = {sample[p]: p for p in part.counted if sample[p] not in sure}
            for nodes in self.earlier:
                shared = [node for node in nodes if node in places]
                if shared and len(shared) + len(sure.intersection(nodes)) > most:
                    return min(shared, key=lambda node: part.candidate_counts[places[node]])
            self.run.check()
        return None
