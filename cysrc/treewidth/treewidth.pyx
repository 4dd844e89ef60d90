"""Elimination orders, and the tree decompositions that they define."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.runtime.csr cimport Csr, csr_of
from motifplug._native.runtime.arrays cimport array_of, vector_of


cdef extern from "treewidth/ordering.hpp" namespace "mp" nogil:
    cdef cppclass OrderingPlan:
        bint min_degree
        uint64_t fill_steps, retry_steps, useless_steps
        int useful_width
        size_t most_bytes

    cdef cppclass Ordering:
        vector[int32_t] order
        int width

    Ordering order_for_elimination(Csr, OrderingPlan, CControl&) except +raise_native_error


cdef extern from "treewidth/elimination_tree.hpp" namespace "mp" nogil:
    cdef cppclass MaximalBags:
        vector[int64_t] starts
        vector[int32_t] nodes, edges

    MaximalBags maximal_bags(Csr, vector[int32_t], size_t, CControl&) except +raise_native_error


def elimination_order(adjacency, effort, size_t most_bytes, Control control):
    cdef Csr graph = csr_of(adjacency)
    cdef OrderingPlan plan
    cdef Ordering best
    plan.min_degree = effort.min_degree
    plan.fill_steps = effort.fill_steps
    plan.retry_steps = effort.retry_steps
    plan.useful_width = effort.useful_width
    plan.useless_steps = effort.useless_steps
    plan.most_bytes = most_bytes
    with nogil:
        best = order_for_elimination(graph, plan, control.native)
    return array_of(best.order), best.width


def bags_of(adjacency, order, size_t most_bytes, Control control):
    cdef Csr graph = csr_of(adjacency)
    cdef vector[int32_t] nodes = vector_of(order)
    cdef MaximalBags bags
    with nogil:
        bags = maximal_bags(graph, nodes, most_bytes, control.native)
    return bags.starts, array_of(bags.nodes), array_of(bags.edges).reshape(-1, 2)
