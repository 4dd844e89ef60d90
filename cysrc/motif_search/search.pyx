"""The reductions and the exact searches of the motif queries."""

from cython.operator cimport dereference
from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memcpy
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.motif_search.problem cimport Problem, problem_of

import numpy as np

ctypedef vector[int32_t] Nodes


cdef extern from "motif_search/search.hpp" namespace "mp::motif" nogil:
    cdef cppclass Cap:
        Nodes nodes
        int most

    cdef cppclass Wish:
        int size, extension_gaps
        vector[Cap] caps

    cdef cppclass Description:
        Nodes forest
        vector[int] slots
        double weight

    cdef enum class Outcome:
        FOUND
        FINISHED
        PAUSED

    cdef cppclass CSearch "mp::motif::Search":
        CSearch(const Problem&, const Wish&, uint64_t, CControl&) except +raise_native_error
        void add_cap(const Cap&) except +raise_native_error
        Outcome next(uint64_t budget) except +raise_native_error
        Outcome next_cheaper(double bound, uint64_t budget) except +raise_native_error
        Outcome cover(uint8_t* covered, uint64_t budget) except +raise_native_error
        const Nodes& last "found"()

    Nodes c_trim "mp::motif::trim"(
        const Problem&, const Nodes&, CControl&
    ) except +raise_native_error
    Nodes c_extend "mp::motif::extend"(
        Problem, const Nodes&, const Nodes&, CControl&
    ) except +raise_native_error
    Description c_describe "mp::motif::describe"(
        const Problem&, const Nodes&, CControl&
    ) except +raise_native_error
    int c_count_filled "mp::motif::count_filled"(
        const Problem&, const Nodes&
    ) except +raise_native_error


cdef extern from "motif_search/lightest.hpp" namespace "mp::motif" nogil:
    cdef cppclass CLightestSearch "mp::motif::LightestSearch":
        CLightestSearch(const Problem&, const vector[Cap]&, CControl&) except +raise_native_error
        Outcome next(double bound, uint64_t budget) except +raise_native_error
        const Nodes& last "found"()

    Nodes c_relevant_nodes "mp::motif::relevant_nodes"(
        const Problem&, const Nodes&, CControl&
    ) except +raise_native_error


class OutOfSteps(Exception):
    """A search used up its budget. It can go on from where it stopped."""


cdef vector[Cap] caps_of(object pairs) except *:
    cdef vector[Cap] caps
    cdef Cap cap
    for nodes, most in pairs:
        cap.nodes = nodes
        cap.most = most
        caps.push_back(cap)
    return caps


cdef object answer_of(Outcome outcome, const Nodes& last):
    if outcome == Outcome.PAUSED:
        raise OutOfSteps()
    return tuple(last) if outcome == Outcome.FOUND else None


def relevant_nodes(instance, Nodes excluded, Control control):
    cdef Problem problem = problem_of(instance)
    cdef Nodes kept
    with nogil:
        kept = c_relevant_nodes(problem, excluded, control.native)
    array = np.empty(kept.size(), np.int32)
    cdef int32_t[::1] view = array
    if kept.size():
        memcpy(&view[0], kept.data(), kept.size() * sizeof(int32_t))
    return array


def trim(instance, Nodes nodes, Control control):
    cdef Problem problem = problem_of(instance)
    with nogil:
        nodes = c_trim(problem, nodes, control.native)
    return tuple(nodes)


def extend(instance, Nodes nodes, Nodes excluded, Control control):
    cdef Problem problem = problem_of(instance)
    with nogil:
        nodes = c_extend(problem, nodes, excluded, control.native)
    return tuple(nodes)


def count_filled(instance, Nodes nodes):
    return c_count_filled(problem_of(instance), nodes)


def describe(instance, Nodes nodes, Control control):
    cdef Problem problem = problem_of(instance)
    cdef Description description
    with nogil:
        description = c_describe(problem, nodes, control.native)
    ends = list(description.forest)
    return list(zip(ends[::2], ends[1::2])), description.slots, description.weight


cdef class Search:
    cdef unique_ptr[CSearch] native
    cdef object instance
    cdef Control control

    def __cinit__(
        self, instance, uint64_t seed, Control control, int size=0, int extension_gaps=-1, caps=()
    ):
        cdef Problem problem = problem_of(instance)
        cdef Wish wish
        wish.size, wish.extension_gaps, wish.caps = size, extension_gaps, caps_of(caps)
        self.instance, self.control = instance, control
        with nogil:
            self.native.reset(new CSearch(problem, wish, seed, control.native))

    def add_caps(self, caps):
        cdef Cap cap
        for cap in caps_of(caps):
            dereference(self.native).add_cap(cap)

    def next(self, uint64_t steps):
        cdef Outcome outcome
        with nogil:
            outcome = dereference(self.native).next(steps)
        return answer_of(outcome, dereference(self.native).last())

    def next_cheaper(self, double bound, uint64_t steps):
        cdef Outcome outcome
        with nogil:
            outcome = dereference(self.native).next_cheaper(bound, steps)
        return answer_of(outcome, dereference(self.native).last())

    def cover(self, uint8_t[::1] covered, uint64_t steps):
        cdef Outcome outcome
        with nogil:
            outcome = dereference(self.native).cover(&covered[0], steps)
        if outcome == Outcome.PAUSED:
            raise OutOfSteps()


cdef class LightestSearch:
    cdef unique_ptr[CLightestSearch] native
    cdef object instance
    cdef Control control

    def __cinit__(self, instance, Control control, caps=()):
        cdef Problem problem = problem_of(instance)
        cdef vector[Cap] limits = caps_of(caps)
        self.instance, self.control = instance, control
        with nogil:
            self.native.reset(new CLightestSearch(problem, limits, control.native))

    def next(self, double bound, uint64_t steps):
        cdef Outcome outcome
        with nogil:
            outcome = dereference(self.native).next(bound, steps)
        return answer_of(outcome, dereference(self.native).last())
