"""The two engines that match a pattern: the iso-triple DP and the bitset search."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.vector cimport vector

from motifplug._native.control cimport CControl, Control, raise_native_error
from motifplug._native.csr cimport Csr, csr_of
from motifplug._native.subgraph_arrays cimport array_of, vector_of


cdef extern from "subgraphs/matching_problem.hpp" namespace "mp" nogil:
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


cdef extern from "subgraphs/search.hpp" nogil:
    ctypedef int Goal "mp::Search::Goal"

    cdef cppclass CSearch "mp::Search":
        CSearch(const MatchingProblem&, CControl&, Goal, int, int) except +raise_native_error
        int run(uint64_t, size_t, vector[int32_t]&) except +raise_native_error
        vector[uint64_t] total() except +raise_native_error
        double share_done()


cdef extern from "subgraphs/iso_triple.hpp" nogil:
    cdef cppclass CIsoTriple "mp::IsoTriple":
        CIsoTriple(const MatchingProblem&, CControl&, size_t, int64_t) except +raise_native_error
        void start(vector[int32_t]) except +raise_native_error
        int count(uint64_t) except +raise_native_error
        int find(uint64_t, size_t, bint, vector[int32_t]&) except +raise_native_error
        vector[uint64_t] total() except +raise_native_error
        double share_done()
        int64_t states()


cdef const int32_t* start_of(const int32_t[::1] array) except? NULL:
    return &array[0] if array is not None and array.shape[0] else NULL


cdef object integer_of(const vector[uint64_t]& limbs):
    return sum([int(limbs[i]) << int(64 * i) for i in range(limbs.size())])


cdef class Problem:
    cdef MatchingProblem native
    cdef object instance  # owns the arrays

    def __cinit__(self, instance, Control control):
        cdef const uint8_t[:, ::1] compatibility = instance.relations.compatible
        self.instance = instance
        self.native.host = csr_of(instance.host)
        self.native.pattern = csr_of(instance.pattern)
        self.native.induced = instance.induced
        self.native.host_relations = start_of(instance.relations.host)
        self.native.pattern_relations = start_of(instance.relations.pattern)
        self.native.compatibility = &compatibility[0, 0]
        self.native.host_relation_count = compatibility.shape[1]
        self.native.kind = instance.kind_of
        # Peeling reads the whole host, which a query of a few colors need never do.
        if any([kind.candidates is None for kind in instance.kinds]):
            with nogil:
                self.native.peel(control.native)
        for nodes, degree, color in instance.kinds:
            control.check()
            count = self.native.host.nodes if nodes is None else len(nodes)
            self.native.add_kind(start_of(nodes), count, degree, color)

    def narrow(self, uint64_t budget, Control control):
        with nogil:
            self.native.narrow(budget, control.native)

    def usable_nodes(self):
        return array_of(self.native.usable_nodes())

    def avoid(self, vector[int32_t] nodes, int most_shared):
        self.native.avoid(nodes, most_shared)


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

    @property
    def share_done(self):
        return self.native.share_done()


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
