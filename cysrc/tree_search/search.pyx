"""Reductions and searches for trees, lightest paths and out-branchings: see the headers."""

from libc.stdint cimport int32_t, uint8_t, uint32_t, uint64_t
from libcpp cimport bool as cbool
from libcpp.memory cimport unique_ptr
from libcpp.set cimport set as cset
from libcpp.utility cimport pair

from motifplug._native.runtime.control cimport CControl, Control, guarded, raise_native_error
from motifplug._native.runtime.csr cimport Csr, csr_of
from motifplug._native.runtime.hash_tables cimport SequenceIds
from motifplug._native.runtime.vector cimport vector
from motifplug._native.tree_search.instance cimport TreeInstance, view_problem

ctypedef pair[double, vector[int32_t]] WeightedPath


cdef extern from "tree_search/reduce.hpp" namespace "mp" nogil:
    cbool narrow_domains(const TreeInstance&, uint8_t*, CControl&) except +raise_native_error
    cbool c_refuted_by_hubs "mp::refuted_by_hubs" (
        const TreeInstance&, CControl&
    ) except +raise_native_error


cdef extern from "tree_search/search.hpp" namespace "mp" nogil:
    cdef cppclass CTreeSearch "mp::TreeSearch":
        vector[int32_t] found
        cbool exhausted
        CTreeSearch(
            const TreeInstance&, int, uint32_t, uint64_t, CControl&
        ) except +raise_native_error
        void avoid(const vector[int32_t]&, int32_t) except +raise_native_error
        void advance(size_t, uint64_t, CControl&) except +raise_native_error


cdef extern from "tree_search/lightest.hpp" namespace "mp" nogil:
    cdef cppclass CLightestPaths "mp::LightestPaths":
        cset[WeightedPath] kept
        CLightestPaths(
            const TreeInstance&, const int32_t*, const SequenceIds[int32_t]&, size_t, double
        ) except +raise_native_error
        void avoid(const vector[int32_t]&, int32_t) except +raise_native_error
        cbool search(int32_t, uint64_t, CControl&) except +raise_native_error
        void color(const uint8_t*, size_t, CControl&) except +raise_native_error

    void c_places_within "mp::places_within" (
        const TreeInstance&, double, uint8_t*, CControl&
    ) except +raise_native_error


cdef extern from "tree_search/out_trees.hpp" namespace "mp" nogil:
    cdef cppclass BestOutTree:
        int32_t wanted, enough, internal
        vector[int32_t] nodes, parents

    cdef cppclass COutTreeSearch "mp::OutTreeSearch":
        BestOutTree best
        vector[uint8_t] may_be_root
        COutTreeSearch(
            const Csr&, const Csr&, int32_t, cbool, cbool, uint64_t, CControl&
        ) except +raise_native_error
        cbool run(uint64_t, CControl&) except +raise_native_error

    void c_extend_out_tree "mp::extend_out_tree" (
        const Csr&, int32_t, int32_t*, CControl&
    ) except +raise_native_error
    vector[int32_t] c_preorder "mp::preorder" (const int32_t*, int32_t) except +raise_native_error


def narrow(problem, uint8_t[:, ::1] domains, Control control):
    cdef TreeInstance instance
    cdef cbool possible
    view_problem(instance, problem)
    with nogil:
        possible = narrow_domains(instance, &domains[0, 0], control.native)
    return possible


def refuted_by_hubs(problem, Control control):
    cdef TreeInstance instance
    cdef cbool refuted
    view_problem(instance, problem)
    with nogil:
        refuted = c_refuted_by_hubs(instance, control.native)
    return refuted


def places_within(problem, double ceiling, uint8_t[:, ::1] domains, Control control):
    cdef TreeInstance instance
    view_problem(instance, problem)
    with nogil:
        c_places_within(instance, ceiling, &domains[0, 0], control.native)


cdef class TreeSearch:
    cdef object problem
    cdef TreeInstance instance
    cdef unique_ptr[CTreeSearch] native

    def __cinit__(self, problem, int ordered, uint32_t attempt, uint64_t seed, Control control):
        self.problem = problem
        view_problem(self.instance, problem)
        with nogil:
            self.native.reset(
                new CTreeSearch(self.instance, ordered, attempt, seed, control.native)
            )

    @property
    def exhausted(self):
        return self.native.get().exhausted

    def avoid(self, vector[int32_t] nodes, int32_t most_shared):
        self.native.get().avoid(nodes, most_shared)

    def advance(self, size_t count, uint64_t patience, Control control):
        with nogil:
            self.native.get().advance(count, patience, control.native)

    def take(self):
        cdef list images = self.native.get().found
        self.native.get().found.clear()
        return images


cdef void add_path(SequenceIds[int32_t]& paths, const vector[int32_t]& path) noexcept nogil:
    paths.intern(path)


cdef class PathSet:
    cdef SequenceIds[int32_t] paths

    def __cinit__(self, paths=()):
        for path in paths:
            self.add(path)

    def __reduce__(self):
        cdef const int32_t* node
        cdef uint32_t index
        paths = []
        for index in range(self.paths.count()):
            node = self.paths.begin(index)
            paths.append([node[place] for place in range(self.paths.end(index) - node)])
        return PathSet, (paths,)

    def __len__(self):
        return self.paths.count()

    def __contains__(self, vector[int32_t] path):
        return self.paths.has(path)

    def add(self, vector[int32_t] path):
        guarded(add_path, self.paths, path)


cdef class LightestPaths:
    cdef object problem
    cdef PathSet listed
    cdef TreeInstance instance
    cdef unique_ptr[CLightestPaths] native

    def __cinit__(self, problem, PathSet listed, size_t count, double ceiling):
        cdef const int32_t[::1] original = problem.original
        cdef const int32_t* names = NULL
        if original is not None and original.shape[0]:
            names = &original[0]
        self.problem, self.listed = problem, listed
        view_problem(self.instance, problem)
        self.native.reset(new CLightestPaths(self.instance, names, listed.paths, count, ceiling))

    def avoid(self, vector[int32_t] nodes, int32_t most_shared):
        self.native.get().avoid(nodes, most_shared)

    def search(self, int32_t layers, uint64_t budget, Control control):
        cdef cbool finished
        with nogil:
            finished = self.native.get().search(layers, budget, control.native)
        return finished

    def color(self, const uint8_t[:, ::1] colorings, Control control):
        with nogil:
            self.native.get().color(&colorings[0, 0], colorings.shape[0], control.native)

    def kept(self):
        return {tuple(path.second): path.first for path in self.native.get().kept}


cdef class OutTreeSearch:
    cdef object forward
    cdef unique_ptr[COutTreeSearch] native

    def __cinit__(
        self,
        forward,
        backward,
        cbool directed,
        cbool spanning,
        int32_t wanted,
        int32_t enough,
        uint64_t seed,
        Control control,
    ):
        cdef Csr heads = csr_of(forward), tails = csr_of(backward)
        self.forward = forward
        with nogil:
            self.native.reset(
                new COutTreeSearch(
                    heads, tails, heads.nodes, directed, spanning, seed, control.native
                )
            )
        self.native.get().best.wanted = wanted
        self.native.get().best.enough = enough

    @property
    def internal(self):
        return self.native.get().best.internal

    def run(self, uint64_t budget, Control control):
        cdef cbool settled
        with nogil:
            settled = self.native.get().run(budget, control.native)
        return settled

    def mark_roots(self, uint8_t[::1] roots):
        cdef Py_ssize_t node
        for node in range(roots.shape[0]):
            roots[node] = self.native.get().may_be_root[node]

    def write_parents(self, int32_t[::1] parents):
        cdef BestOutTree* best = &self.native.get().best
        cdef size_t i
        for i in range(best.nodes.size()):
            parents[best.nodes[i]] = best.parents[i]


def extend_out_tree(forward, int32_t[::1] parents, Control control):
    cdef Csr arcs = csr_of(forward)
    with nogil:
        c_extend_out_tree(arcs, arcs.nodes, &parents[0], control.native)


def preorder(const int32_t[::1] parents):
    return c_preorder(&parents[0], parents.shape[0])
