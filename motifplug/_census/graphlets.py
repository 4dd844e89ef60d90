"""Derives how the columns combine into orbit counts, by working them out on the graphlets.

A small graph is a code: one bit for each pair of nodes i < j, in the order of j and then i.
"""

import functools
import itertools
import math
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from motifplug._base.errors import InternalError
from motifplug._census.columns import COLUMNS_UP_TO, Columns
from motifplug._census.sharing import Sharing
from motifplug._model.adjacency import Adjacency
from motifplug._native.runtime.control import Control

MAX_SIZE = 5
DIVISOR = math.factorial(MAX_SIZE - 1)
"""The symmetries of a graphlet that fix one node divide this."""
Form: TypeAlias = dict[int, int]
"""A count at each node, times DIVISOR, as a factor for each column."""

PAIRS = [(i, j) for j in range(MAX_SIZE) for i in range(j)]


@dataclass(frozen=True)
class Orbit:
    """That of node 0 in the graph `code`."""

    size: int
    code: int
    form: Form


def edges_of(code: int) -> list[tuple[int, int]]:
    return [pair for bit, pair in enumerate(PAIRS) if code >> bit & 1]


def code_of(edges: list[tuple[int, int]]) -> int:
    return sum({1 << PAIRS.index((min(edge), max(edge))) for edge in edges})


def with_root(code: int, root: int) -> int:
    swap = {0: root, root: 0}
    return code_of([(swap.get(i, i), swap.get(j, j)) for i, j in edges_of(code)])


def part_of(code: int, nodes: tuple[int, ...]) -> int:
    """The graph among these nodes, in their order."""
    inside = [edge for edge in edges_of(code) if edge[0] in nodes and edge[1] in nodes]
    return code_of([(nodes.index(i), nodes.index(j)) for i, j in inside])


@functools.cache
def renumberings(size: int, code: int) -> NDArray[np.int64]:
    """Its code in every order of the nodes. The first (size - 1)! keep node 0 in its place."""
    bits = [PAIRS.index(edge) for edge in edges_of(code)]
    return np.asarray(_moved_bits(size)[:, bits].sum(axis=1))


def rooted_renumberings(size: int, code: int) -> NDArray[np.int64]:
    return renumberings(size, code)[: math.factorial(size - 1)]


@functools.cache
def _moved_bits(size: int) -> NDArray[np.int64]:
    orders = np.array(list(itertools.permutations(range(size))))
    ends = np.sort(orders[:, np.array(PAIRS[: math.comb(size, 2)], np.intp).reshape(-1, 2)])
    return np.asarray(1 << (ends[..., 1] * (ends[..., 1] - 1) // 2 + ends[..., 0]))


@functools.cache
def _graphlets(size: int) -> list[int]:
    if size == 1:
        return [0]
    links = range(1, 1 << size - 1)
    grown = (
        code | link << math.comb(size - 1, 2) for code in _graphlets(size - 1) for link in links
    )
    return sorted({int(renumberings(size, code).min()) for code in grown})


@functools.cache
def orbits_up_to(most: int) -> list[Orbit]:
    """By their numbers."""
    roots, maps = _maps_onto_graphlets(most)
    # A column's own orbit is the sparsest of the largest that it counts.
    merit = np.array([len(PAIRS) * size - code.bit_count() for size, code, _ in roots])
    leaders = np.where(maps, merit[:, None], 0).argmax(axis=0)
    matrix = maps[leaders]
    inverse = np.rint(DIVISOR * np.linalg.inv(matrix)).astype(np.int64)
    if not np.array_equal(matrix @ inverse, DIVISOR * np.identity(len(matrix))):
        raise InternalError("the columns do not determine the orbits")
    return [
        Orbit(size, with_root(code, root), {j: f for j, f in enumerate(factors) if f})
        for (size, code, root), factors in zip(
            (roots[leader] for leader in leaders), inverse.T.tolist(), strict=True
        )
    ]


def _maps_onto_graphlets(most: int) -> tuple[list[tuple[int, int, int]], NDArray[np.int64]]:
    """Each node of each graphlet, and how much of each column there uses the whole graphlet.

    That is the column's signed sum over all parts of the graphlet that hold the node.
    """
    roots: list[tuple[int, int, int]] = []
    owners: list[int] = []
    signs: list[int] = []
    edges: list[tuple[int, int]] = []
    for size in range(2, most + 1):
        for code in _graphlets(size):
            own_edges = edges_of(code)
            for count in range(2, size + 1):
                for nodes in itertools.combinations(range(size), count):
                    copy = dict(zip(nodes, itertools.count(len(owners))))
                    edges += [(copy[i], copy[j]) for i, j in own_edges if i in copy and j in copy]
                    owners += [len(roots) + node for node in nodes]
                    signs += [(-1) ** (size - count)] * count
            roots += [(size, code, node) for node in range(size)]
    tails, heads = np.array(edges, np.int32).T.copy()
    parts = Adjacency.from_edges(len(owners), tails, heads, both_ways=True)
    columns = Columns(parts, Sharing(Control()))
    values = np.array([columns.combined({j: 1}, 1) for j in range(COLUMNS_UP_TO[most])])
    maps = np.zeros((len(roots), len(values)), np.int64)
    np.add.at(maps, owners, (values * signs).T)
    return roots, maps
