"""Decides a narrowed TreeProblem: see the header of the same name."""

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libcpp.memory cimport unique_ptr

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.tree_search.instance cimport TreeInstance, view_problem


cdef extern from "sieve/trees.hpp" namespace "mp" nogil:
    cdef cppclass TreeSieve:
        TreeSieve(
            const TreeInstance&, const uint8_t*, int32_t, uint64_t, uint64_t, CControl&
        ) except +raise_native_error
        void run(uint64_t, uint64_t, int, uint8_t*, CControl&) except +raise_native_error


def sieve(
    problem,
    int32_t root,
    int kernel,
    uint64_t seed,
    uint64_t run,
    uint64_t first,
    uint64_t count,
    uint8_t[::1] sums,
    Control control,
):
    cdef const uint8_t[::1] contested = problem.contested
    cdef TreeInstance instance
    cdef unique_ptr[TreeSieve] engine
    view_problem(instance, problem)
    with nogil:
        engine.reset(new TreeSieve(instance, &contested[0], root, seed, run, control.native))
        engine.get().run(first, count, kernel, &sums[0], control.native)
