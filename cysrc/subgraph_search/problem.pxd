from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport CControl, raise_native_error
from motifplug._native.runtime.csr cimport Csr


cdef extern from "subgraph_search/matching_problem.hpp" namespace "mp" nogil:
    cdef cppclass MatchingProblem:
        Csr host, pattern
        bint induced
        const int32_t* host_relations
        const int32_t* pattern_relations
        const uint8_t* compatibility
        size_t host_relation_count
        vector[int32_t] kind, floor
        int avoided_count
        int kinds() const
        int kind_of(int p) const
        int color_of(int kind) const
        int color(int p) const
        int host_relation(int64_t arc) const
        int pattern_relation(int64_t arc) const
        bint compatible(int wanted, int present) const
        bint accepts(int kind, int v) const
        const uint64_t* domain(int p) const
        void bar(int, int, int) except +raise_native_error
        void peel(CControl&) except +raise_native_error
        void add_kind(const int32_t*, int64_t, int, int) except +raise_native_error
        void avoid(const vector[int32_t]&, int) except +raise_native_error
        void narrow(uint64_t, CControl&) except +raise_native_error
        vector[int32_t] usable_nodes() except +raise_native_error

    cdef cppclass Overlap:
        void reset(const MatchingProblem&)
        void add(int v)
        void remove(int v)
        bint too_large() const

    cdef enum Outcome:
        PAUSED, FINISHED, BATCH_FULL, TOO_LARGE


cdef class Problem:
    cdef MatchingProblem native
    cdef object instance  # owns the arrays
