"""The tree's own polynomial, sieved for multilinear terms, on one block of 64 subsets of labels.

    P_p(v) = z[p][v] x_v  times, for each child c of p, the sum of P_c(u) over the neighbors u of v
    x_v    = sum over the labels i of the subset of c[v][i]

Summed over all subsets of the w labels, a map f of the pattern gives det(c[f(p)][i]) times the
product of z[p][f(p)]. The first factor is zero if f repeats a node, and the second tells the maps
apart, so arcs need no multipliers. A pattern node that shares its candidates with no other has no x
and no label. One run costs O(2^w k m), holds O(log k) lines a node, and finds a given root with a
chance of at least (254/255)^k. After Koutis and Williams, with the labels of Björklund, Kaski and
Kowalik.
"""

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport int32_t, uint8_t

from motifplug._native.sieve.lanes cimport *
from motifplug._native.sieve.tree_tables cimport Arcs, Single, TreeKernel


cdef inline Line alone(Single node, size_t v) noexcept nogil:
    """z[p][v] x_v"""
    if not node.has_label:
        return enter(splat(node.z[v]))
    return scale(split(enter(add(node.low[v], splat(node.high[v])))), node.z[v])


cdef void start(Line* table, Single node, size_t first, size_t last) noexcept nogil:
    """P_p for a leaf p."""
    cdef size_t v
    for v in range(first, last):
        table[v] = alone(node, v)


cdef void attach(
    Line* above, Single parent, bint starts, const Line* below, Arcs arcs, size_t first, size_t last
) noexcept nogil:
    """Multiply one child's sums into P_p. Its first child `starts` the table."""
    cdef const int32_t* u
    cdef const int32_t* end
    cdef Line total, other, so_far
    cdef size_t v
    for v in range(first, last):
        if parent.z[v] == 0:
            if starts:
                above[v] = splat(0)
            continue
        total, other = splat(0), splat(0)
        u, end = arcs.neighbors + arcs.offsets[v], arcs.neighbors + arcs.offsets[v + 1]
        while end - u >= 2:
            total = add(total, below[u[0]])
            other = add(other, below[u[1]])
            u += 2
        if u != end:
            total = add(total, below[u[0]])
        if starts:
            so_far = alone(parent, v)
        else:
            so_far = above[v]
        above[v] = multiply(factor(so_far), factor(add(total, other)))


cdef void add_up(
    uint8_t* sums, const Line* table, int lanes, size_t first, size_t last
) noexcept nogil:
    cdef size_t v
    for v in range(first, last):
        sums[v] ^= lane_sum(table + v, 0, lanes)


cdef TreeKernel functions = TreeKernel(start, attach, add_up)
FUNCTIONS = PyCapsule_New(&functions, NULL, NULL)
