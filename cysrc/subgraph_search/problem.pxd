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
        vector[int32_t] kind
        void peel(CControl&) except +raise_native_error
        void add_kind(const int32_t*, int64_t, int, int) except +raise_native_error
        void avoid(const vector[int32_t]&, int) except +raise_native_error
        void narrow(uint64_t, CControl&) except +raise_native_error
        vector[int32_t] usable_nodes() except +raise_native_error


cdef class Problem:
    cdef MatchingProblem native
    cdef object instance  # owns the arrays
