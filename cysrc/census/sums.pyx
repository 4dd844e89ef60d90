"""The sums from which motifplug/_census/columns.py builds the count of every small subgraph.

Nodes are numbered by rising degree, so each has few neighbors above it: at most a = sqrt(2m), and
far fewer in real networks. Edge e from u up to v has the arcs 2e (u to v) and 2e + 1 (v to u).

A value on an arc is at most 2m times a degree, and has 64 bits. A value on a node has 128.
A pass takes the nodes `share`, `share + shares` and so on, and the shares' results add up.
"""

import numpy as np

from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from motifplug._native.census.wide cimport Wide, wide_of
from motifplug._native.runtime.algorithm cimport lower_bound
from motifplug._native.runtime.bits cimport add_bit, popcount, words_for
from motifplug._native.runtime.control cimport Control, Pacer, guarded
from motifplug._native.runtime.csr cimport Csr, csr_of
from motifplug._native.runtime.vector cimport vector

WIDE = np.dtype([("low", np.uint64), ("high", np.uint64)])


cdef cppclass Pass:
    int32_t n
    int64_t* start  # by node: where its row of `neighbors` begins
    int32_t* neighbors  # ascending in each row
    int64_t* arcs  # the arc of each entry of `neighbors`
    int64_t* first_edge  # by node: its edges that go up
    int32_t* upper  # by edge
    int64_t share, shares
    Pacer pacer


cdef void* data_of(array) except? NULL:
    """Valid while the array lives."""
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS)
    cdef void* data = view.buf
    PyBuffer_Release(&view)
    return data


cdef Pass pass_over(graph, Control control, int64_t share=0, int64_t shares=1) except *:
    cdef Pass g
    g.n, g.share, g.shares, g.pacer = graph.node_count, share, shares, Pacer(control.native)
    g.start, g.neighbors = <int64_t*>data_of(graph.start), <int32_t*>data_of(graph.neighbors)
    g.first_edge, g.upper = <int64_t*>data_of(graph.first_edge), <int32_t*>data_of(graph.upper)
    g.arcs = <int64_t*>data_of(graph.arcs)
    return g


cdef inline int64_t degree(Pass* g, int64_t u) noexcept nogil:
    return g.start[u + 1] - g.start[u]


cdef inline int64_t first_above(Pass* g, int64_t u) noexcept nogil:
    return g.start[u + 1] - (g.first_edge[u + 1] - g.first_edge[u])


cdef inline int64_t turns(Pass* g) noexcept nogil:
    return (g.n - g.share + g.shares - 1) // g.shares


cdef inline int32_t node_of_turn(Pass* g, int64_t turn) noexcept nogil:
    return g.share + turn * g.shares


include "triangles.pxi"
include "cycles.pxi"
include "pairs.pxi"


def renumber(adjacency, graph, Control control):
    cdef Csr source = csr_of(adjacency)
    cdef Pass g = pass_over(graph, control)
    cdef int32_t* order = <int32_t*>data_of(graph.order)
    cdef int32_t* rank = <int32_t*>data_of(graph.rank)
    with nogil:
        guarded(fill_rows, &g, &source, order, rank)


cdef void fill_rows(Pass* g, Csr* source, int32_t* order, int32_t* rank) noexcept nogil:
    cdef vector[int64_t] free
    cdef int64_t at, e
    cdef int32_t u, v
    free.assign_range(g.start, g.start + g.n)
    g.first_edge[0] = 0
    for u in range(g.n):
        g.pacer.step(degree(g, u) + 1)
        g.first_edge[u + 1] = g.first_edge[u] + g.start[u + 1] - free[u]
        for at in range(source.offsets[order[u]], source.offsets[order[u] + 1]):
            v = rank[source.neighbors[at]]
            g.neighbors[free[v]] = u
            free[v] += 1
    free.assign_range(g.start, g.start + g.n)
    for u in range(g.n):
        g.pacer.step(degree(g, u) + 1)
        at = first_above(g, u)
        for e in range(g.first_edge[u], g.first_edge[u + 1]):
            v = g.upper[e] = g.neighbors[at]
            g.arcs[at], g.arcs[free[v]] = 2 * e, 2 * e + 1
            free[v] += 1
            at += 1


def spread(graph, node_values, arc_values, bint inward, Control control):
    cdef Pass g = pass_over(graph, control)
    sums = np.zeros(g.n, WIDE)
    cdef Wide* out = <Wide*>data_of(sums)
    cdef Wide* x = <Wide*>data_of(node_values)
    cdef uint64_t* f = NULL
    if arc_values is not None:
        f = <uint64_t*>data_of(arc_values)
    with nogil:
        guarded(add_neighbors, &g, x, f, inward, out)
    return sums


cdef void add_neighbors(Pass* g, Wide* x, uint64_t* f, bint inward, Wide* out) noexcept nogil:
    cdef int32_t u, v
    cdef int64_t e
    cdef Wide own, total
    for u in range(g.n):
        g.pacer.step(degree(g, u) + 1)
        own, total = x[u], 0
        for e in range(g.first_edge[u], g.first_edge[u + 1]):
            v = g.upper[e]
            if f:
                total += x[v] * f[2 * e + inward]
                out[v] += own * f[2 * e + 1 - inward]
            else:
                total += x[v]
                out[v] += own
        out[u] += total


def product(left, right):
    products = np.empty_like(left)
    cdef Wide* out = <Wide*>data_of(products)
    cdef Wide* x = <Wide*>data_of(left)
    cdef Wide* y = <Wide*>data_of(right)
    cdef size_t u, n = left.size
    with nogil:
        for u in range(n):
            out[u] = x[u] * y[u]
    return products


def add_multiple(sums, factor, values):
    cdef Wide* out = <Wide*>data_of(sums)
    cdef Wide* x = <Wide*>data_of(values)
    cdef Wide times = wide_of(factor)
    cdef size_t u, n = sums.size
    with nogil:
        for u in range(n):
            out[u] += times * x[u]


def divide(values, uint64_t divisor):
    cdef Wide* x = <Wide*>data_of(values)
    cdef size_t u, n = values.size
    with nogil:
        for u in range(n):
            if x[u] >> 64:
                x[u] //= divisor
            else:
                x[u] = <uint64_t>x[u] // divisor
