from libc.stdint cimport int32_t, uint64_t
from libcpp.vector cimport vector

from motifplug._native.runtime.csr cimport Csr, csr_of


cdef extern from "motif_search/problem.hpp" namespace "mp::motif" nogil:
    cdef cppclass Problem:
        Csr graph
        const uint64_t* slots
        const double* role_costs
        int words, slot_count, fill, gaps, components
        vector[int32_t] required
        int max_size() const
        bint is_candidate(int32_t node) const
        double role_cost(int32_t node, int slot) const
        bint is_required(int32_t node) const


cdef inline Problem problem_of(object instance) except *:
    """A view of an Instance, valid while that object lives."""
    cdef const uint64_t[:, ::1] slots = instance.slots
    cdef const double[:, ::1] role_costs = instance.role_costs
    cdef Problem problem
    problem.graph = csr_of(instance.graph)
    if slots.shape[0]:
        problem.slots = &slots[0, 0]
        if role_costs is not None:
            problem.role_costs = &role_costs[0, 0]
    problem.words = <int>slots.shape[1]
    problem.slot_count = instance.slot_count
    problem.fill = instance.fill
    problem.gaps = min(instance.gaps, slots.shape[0])
    problem.components = instance.components
    problem.required = instance.required
    return problem
