from libc.stdint cimport int32_t, uint8_t
from libcpp cimport bool as cbool

from motifplug._native.runtime.control cimport Pacer, raise_native_error
from motifplug._native.runtime.csr cimport Csr, csr_of
from motifplug._native.runtime.vector cimport vector


cdef extern from "tree_search/instance.hpp" namespace "mp" nogil:
    cdef cppclass Rooting:
        vector[int32_t] order, parent, way

    cdef cppclass TreeInstance:
        Csr forward, backward
        cbool directed, counts_ends
        vector[Csr] ways
        vector[int32_t] way_of_edge
        int32_t n, k
        const int32_t* row_of
        const uint8_t* allowed
        void set_pattern(int32_t size, const int32_t* edges) except +raise_native_error
        void bar(int32_t tail, int32_t head) except +raise_native_error
        bint allows(int32_t p, int32_t v) const
        Csr down(int32_t way) const
        vector[int32_t] candidates(int32_t p) const
        vector[int32_t] candidates(const uint8_t* flagged, Pacer& pacer) const
        vector[vector[int32_t]] candidates_by_node(Pacer& pacer) const
        Rooting rooted_at(int32_t root) const

    vector[int32_t] frugal_order(const Rooting& tree)


cdef inline int view_problem(TreeInstance& instance, object problem) except -1:
    """Make `instance` a view of a TreeProblem, valid while that object lives."""
    cdef const int32_t[:, ::1] edges = problem.edges
    cdef const int32_t[::1] row_of = problem.row_of
    cdef const uint8_t[:, ::1] allowed = problem.allowed
    instance.forward = csr_of(problem.forward)
    instance.backward = csr_of(problem.backward)
    instance.directed, instance.counts_ends = problem.directed, problem.counts_ends
    for arcs in problem.ways:
        instance.ways.push_back(csr_of(arcs))
    instance.way_of_edge = problem.way_of_edge.tolist()
    instance.n = instance.forward.nodes
    instance.row_of = &row_of[0]
    instance.allowed = NULL
    if allowed.shape[0] and allowed.shape[1]:
        instance.allowed = &allowed[0, 0]
    if edges.shape[0]:
        instance.set_pattern(row_of.shape[0], &edges[0, 0])
    else:
        instance.set_pattern(1, NULL)
    for tail, head in problem.forbidden:
        instance.bar(tail, head)
    return 0
