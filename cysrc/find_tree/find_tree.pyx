"""Decides a narrowed TreeProblem: see the header of the same name."""

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libcpp cimport bool as cbool
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.tree_search.instance cimport TreeInstance, view_problem


cdef extern from "find_tree/find_tree.hpp" namespace "mp" nogil:
    cdef cppclass FindTreeCall:
        int32_t target, weight, free_node, white, black, sixteenths
        vector[int32_t] joins
        uint64_t repetitions

    cdef cppclass FindTree:
        FindTree(
            const TreeInstance&, const uint8_t*, vector[FindTreeCall], cbool, CControl&
        ) except +raise_native_error
        void run(uint64_t, uint64_t, uint64_t, uint8_t*, CControl&) except +raise_native_error


def find_tree(
    problem,
    calls,
    cbool exact,
    uint64_t seed,
    uint64_t first,
    uint64_t count,
    uint8_t[::1] hits,
    Control control,
):
    cdef const uint8_t[::1] contested = problem.contested
    cdef TreeInstance instance
    cdef vector[FindTreeCall] plan
    cdef FindTreeCall step
    cdef unique_ptr[FindTree] engine
    view_problem(instance, problem)
    for call in calls:
        step.target, step.weight, step.free_node = call.target, call.weight, call.free_node
        step.white, step.black, step.sixteenths = call.white, call.black, call.sixteenths
        step.joins, step.repetitions = call.joins, call.repetitions
        plan.push_back(step)
    with nogil:
        engine.reset(new FindTree(instance, &contested[0], plan, exact, control.native))
        engine.get().run(first, count, seed, &hits[0], control.native)
