from libc.stdint cimport int32_t, int64_t, uint64_t

from motifplug._native.runtime.control cimport CControl
from motifplug._native.runtime.csr cimport Csr
from motifplug._native.runtime.vector cimport vector


cdef extern from "treewidth/elimination_tree.hpp" namespace "mp" nogil:
    cdef cppclass EliminationTree:
        vector[int32_t] order, place
        vector[int64_t] starts
        EliminationTree()
        EliminationTree(const Csr&, vector[int32_t] order, size_t most_bytes, CControl&)
        int size() const
        const int32_t* separator(int node) const
        int separator_size(int node) const
        int32_t node_at(int node, int slot) const
        uint64_t slots_in_parent(int node) const

    cdef enum StepType "mp::NiceStep::Type":
        LEAF "mp::NiceStep::LEAF"
        INTRODUCE "mp::NiceStep::INTRODUCE"
        FORGET "mp::NiceStep::FORGET"
        JOIN "mp::NiceStep::JOIN"

    cdef cppclass NiceStep:
        StepType type
        int32_t argument

    vector[NiceStep] nice_form "mp::NiceForm::of"(const EliminationTree&, CControl&)
