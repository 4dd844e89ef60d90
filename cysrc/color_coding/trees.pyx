"""Decides a narrowed TreeProblem: see the header of the same name."""

from libc.stdint cimport int32_t, uint8_t
from libcpp.memory cimport unique_ptr

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.tree_search.instance cimport TreeInstance, view_problem


cdef extern from "color_coding/trees.hpp" namespace "mp" nogil:
    cdef cppclass TreeColorCoding:
        TreeColorCoding(
            const TreeInstance&, const uint8_t*, int32_t, CControl&
        ) except +raise_native_error
        void run(const uint8_t*, size_t, uint8_t*, CControl&) except +raise_native_error


def color_coding(
    problem, int32_t root, const uint8_t[:, ::1] colorings, uint8_t[::1] hits, Control control
):
    cdef const uint8_t[::1] contested = problem.contested
    cdef TreeInstance instance
    cdef unique_ptr[TreeColorCoding] engine
    cdef const uint8_t* colors = NULL
    if colorings.shape[1]:
        colors = &colorings[0, 0]
    view_problem(instance, problem)
    with nogil:
        engine.reset(new TreeColorCoding(instance, &contested[0], root, control.native))
        engine.get().run(colors, colorings.shape[0], &hits[0], control.native)
