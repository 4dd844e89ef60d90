"""The mappings of any pattern of up to 5 nodes, as a combination of the columns.

A connected pattern maps into each graphlet in a fixed number of ways. One that falls into A and B
has the mappings of A times those of B, less the pairs that overlap, which are mappings of smaller
patterns. Induced mappings are a signed sum over the ways to add edges.
"""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

from numpy.typing import NDArray

from motifplug._census import graphlets
from motifplug._census.columns import ONES, Columns
from motifplug._census.graphlets import DIVISOR, Form, code_of, edges_of, rooted_renumberings


class PatternCounts:
    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._forms: dict[tuple[int, int], Form] = {}

    def total(self, size: int, code: int, *, induced: bool) -> int:
        return self._columns.total(self._at_root(size, code, induced), DIVISOR)

    def per_node(self, size: int, code: int, *, induced: bool) -> NDArray[Any]:
        roots = (graphlets.with_root(code, root) for root in range(size))
        form = _sum((1, self._at_root(size, rooted, induced)) for rooted in roots)
        return self._columns.combined(form, DIVISOR)

    def _at_root(self, size: int, code: int, induced: bool) -> Form:
        """The mappings that send node 0 to each node."""
        if len(_component(code)) == size:
            return _connected(size, code, induced)
        if not induced:
            return self._disconnected(size, code)
        signs: Counter[int] = Counter()
        for denser in range(1 << math.comb(size, 2)):
            if denser & code == code:
                sign = (-1) ** (denser ^ code).bit_count()
                signs[int(rooted_renumberings(size, denser).min())] += sign
        return _sum((sign, self._at_root(size, each, False)) for each, sign in signs.items())

    def _disconnected(self, size: int, code: int) -> Form:
        key = size, int(rooted_renumberings(size, code).min())
        if key not in self._forms:
            own = _component(code)
            rest = tuple(node for node in range(size) if node not in own)
            others = self.total(len(rest), graphlets.part_of(code, rest), induced=False)
            terms = [(others, _connected(len(own), graphlets.part_of(code, own), False))]
            terms += [(-1, self._at_root(*each, False)) for each in _overlaps(code, own, rest)]
            self._forms[key] = _sum(terms)
        return self._forms[key]


@functools.cache
def _connected(size: int, code: int, induced: bool) -> Form:
    if size == 1:
        return {ONES: DIVISOR}
    terms = []
    for orbit in graphlets.orbits_up_to(size):
        if orbit.size == size:
            hosts = rooted_renumberings(size, orbit.code)
            terms.append((int(((hosts if induced else hosts & code) == code).sum()), orbit.form))
    return _sum(terms)


def _component(code: int) -> tuple[int, ...]:
    """That of node 0."""
    nodes = {0}
    for edge in edges_of(code) * graphlets.MAX_SIZE:
        if not nodes.isdisjoint(edge):
            nodes.update(edge)
    return tuple(sorted(nodes))


def _overlaps(code: int, own: tuple[int, ...], rest: tuple[int, ...]) -> Iterator[tuple[int, int]]:
    """The size and code of each pattern in which some of `rest` fall on distinct ones of `own`."""
    for count in range(1, len(rest) + 1):
        for moved in itertools.combinations(rest, count):
            left = own + tuple(node for node in rest if node not in moved)
            for places in itertools.permutations(range(len(own)), count):
                place = dict(zip(left + moved, (*range(len(left)), *places), strict=True))
                yield len(left), code_of([(place[i], place[j]) for i, j in edges_of(code)])


def _sum(terms: Iterable[tuple[int, Form]]) -> Form:
    """Columns that cancel are left out, and so never worked out."""
    total: Counter[int] = Counter()
    for times, form in terms:
        for column, factor in form.items():
            total[column] += times * factor
    return {column: factor for column, factor in total.items() if factor}
