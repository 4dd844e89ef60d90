"""The bitset search for a pattern."""

from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.runtime.big_count cimport BigCount, integer_of
from motifplug._native.subgraph_search.problem cimport MatchingProblem, Problem


cdef extern from "subgraph_search/search.hpp" nogil:
    ctypedef int Goal "mp::Search::Goal"

    cdef cppclass CSearch "mp::Search":
        CSearch(const MatchingProblem&, CControl&, Goal, int, int) except +raise_native_error
        int run(uint64_t, size_t, vector[int32_t]&) except +raise_native_error
        BigCount total() except +raise_native_error
        double share_done()
        void pack(int components, bint tight)
        int largest_clique_of_twins()


cdef class Search:
    cdef CSearch* native
    cdef Problem problem
    cdef Control control

    def __cinit__(self, Problem problem, Control control, int goal, int share=0, int shares=1):
        self.problem = problem
        self.control = control
        self.native = new CSearch(problem.native, control.native, <Goal>goal, share, shares)

    def __dealloc__(self):
        del self.native

    def advance(self, uint64_t budget, size_t batch):
        cdef vector[int32_t] mappings
        cdef int outcome
        with nogil:
            outcome = self.native.run(budget, batch, mappings)
        return outcome, mappings

    @property
    def total(self):
        return integer_of(self.native.total())

    def pack(self, int components, bint tight):
        self.native.pack(components, tight)

    @property
    def share_done(self):
        return self.native.share_done()

    @property
    def largest_clique_of_twins(self):
        return self.native.largest_clique_of_twins()
