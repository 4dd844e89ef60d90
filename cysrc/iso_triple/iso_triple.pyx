"""The iso-triple DP."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.runtime.arrays cimport vector_of
from motifplug._native.runtime.big_count cimport BigCount, integer_of
from motifplug._native.subgraph_search.problem cimport MatchingProblem, Problem


cdef extern from "iso_triple/iso_triple.hpp" nogil:
    cdef cppclass CIsoTriple "mp::IsoTriple":
        CIsoTriple(const MatchingProblem&, CControl&, size_t, int64_t) except +raise_native_error
        void start(vector[int32_t]) except +raise_native_error
        int count(uint64_t) except +raise_native_error
        int find(uint64_t, size_t, bint, vector[int32_t]&) except +raise_native_error
        BigCount total() except +raise_native_error
        double share_done()
        int64_t states()


cdef class IsoTriple:
    cdef CIsoTriple* native
    cdef Problem problem
    cdef Control control

    def __cinit__(self, Problem problem, Control control, size_t most_bytes, int64_t most_work):
        self.problem = problem
        self.control = control
        self.native = new CIsoTriple(problem.native, control.native, most_bytes, most_work)

    def __dealloc__(self):
        del self.native

    def start(self, order):
        self.native.start(vector_of(order))

    def count(self, uint64_t budget):
        cdef int outcome
        with nogil:
            outcome = self.native.count(budget)
        return outcome

    def find(self, uint64_t budget, size_t batch, bint one_per_copy):
        cdef vector[int32_t] mappings
        cdef int outcome
        with nogil:
            outcome = self.native.find(budget, batch, one_per_copy, mappings)
        return outcome, mappings

    @property
    def total(self):
        return integer_of(self.native.total())

    @property
    def share_done(self):
        return self.native.share_done()

    @property
    def states(self):
        return self.native.states()
