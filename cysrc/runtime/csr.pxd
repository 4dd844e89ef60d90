from libc.stdint cimport int32_t, int64_t, uint64_t


cdef extern from "include/csr.hpp" namespace "mp" nogil:
    cdef cppclass Csr:
        int32_t nodes
        const int64_t* offsets
        const int32_t* neighbors
        const double* weights
        int64_t arcs() const
        int32_t degree(int32_t u) const
        bint has_arc(int32_t u, int32_t v) const


cdef inline Csr csr_of(object adjacency) except *:
    """A view of an Adjacency, valid while that object lives."""
    cdef const int64_t[::1] offsets = adjacency.offsets
    cdef const int32_t[::1] neighbors = adjacency.neighbors
    cdef const double[::1] weights = adjacency.weights
    cdef Csr view
    view.nodes = <int32_t>(offsets.shape[0] - 1)
    view.offsets = &offsets[0]
    view.neighbors = NULL
    view.weights = NULL
    if neighbors.shape[0]:
        view.neighbors = &neighbors[0]
        if weights is not None:
            view.weights = &weights[0]
    return view


cdef inline uint64_t union_around(Csr& graph, int32_t u, const uint64_t* words) noexcept nogil:
    """The bits that any neighbor of u has in `words`."""
    cdef uint64_t bits = 0
    cdef int64_t arc
    for arc in range(graph.offsets[u], graph.offsets[u + 1]):
        bits |= words[graph.neighbors[arc]]
    return bits
