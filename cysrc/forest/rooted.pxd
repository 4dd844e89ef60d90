from libc.stdint cimport int32_t

from motifplug._native.motif_search.problem cimport Problem
from motifplug._native.runtime.control cimport Pacer
from motifplug._native.runtime.vector cimport vector


cdef extern from "forest/rooted.hpp" namespace "mp::forest" nogil:
    cdef struct Position:
        int32_t node
        int parent, end
        double weight
        bint forced

    cdef cppclass Rooter:
        Rooter()
        Rooter(const Problem& problem, Pacer& pacer)
        bint next_root(vector[Position]& tree)
        bint next_tree(vector[Position]& tree)
