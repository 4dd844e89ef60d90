"""The Python side of forest/branching.hpp."""

from libc.stdint cimport int32_t, uint64_t
from libcpp cimport bool as cbool
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.motif_search.problem cimport Problem, problem_of
from motifplug._native.color_coding.slot_classes cimport SlotClasses, classes_of


cdef extern from "forest/branching.hpp" namespace "mp::forest" nogil:
    cbool branch(
        const Problem&, const SlotClasses&, uint64_t most_steps, vector[int32_t]& found, CControl&
    ) except +raise_native_error


def search(instance, classes, uint64_t steps, Control control):
    cdef Problem problem = problem_of(instance)
    cdef SlotClasses view = classes_of(classes)
    cdef vector[int32_t] found
    cdef cbool settled
    with nogil:
        settled = branch(problem, view, steps, found, control.native)
    return settled, found
