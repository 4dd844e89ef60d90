"""The Python side of the headers in counting/."""

from libc.stdint cimport int32_t, uint64_t
from libcpp cimport bool as cbool
from libcpp.vector cimport vector

from motifplug._native.runtime.big_count cimport BigCount, integer_of
from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.runtime.csr cimport Csr, csr_of


cdef extern from "counting/null_models.hpp" namespace "mp::counting" nogil:
    int C_MAX_SLOTS "mp::counting::MAX_SLOTS"

    cdef cppclass Slots:
        void add_class(int, uint64_t, const vector[uint64_t]&) except +raise_native_error

    cdef cppclass Portion:
        uint64_t shard, shards, most_steps
        vector[uint64_t] primes
        vector[int32_t] nodes

    cdef cppclass Tally:
        cbool finished
        BigCount sets
        vector[uint64_t] residues

    vector[Tally] count_by_enumeration(
        const Csr&, const int32_t* kinds, const Slots&, const Portion&, CControl&
    ) except +raise_native_error

    cdef cppclass CSamples "mp::counting::Samples":
        void draw(
            const Csr&, cbool rewiring, uint64_t seed, uint64_t first, uint64_t last, CControl&
        ) except +raise_native_error
        vector[BigCount] count(
            const int32_t* kinds, const Slots&, CControl&
        ) except +raise_native_error


cdef extern from "counting/algebraic.hpp" namespace "mp::counting" nogil:
    vector[uint64_t] sum_colorful_trees(
        const Csr&, const int32_t* colors, int color_count,
        uint64_t prime, uint64_t first, uint64_t last, CControl&
    ) except +raise_native_error


MAX_SLOTS = C_MAX_SLOTS


cdef Slots slots_of(object kinded) except *:
    cdef Slots slots
    cdef vector[uint64_t] classes_of_kind = kinded.kind_bits
    for place, capacity in enumerate(kinded.capacities):
        slots.add_class(capacity, 1 << place, classes_of_kind)
    return slots


def enumerate_sets(count, shard, shards, steps, Control control):
    cdef Csr graph = csr_of(count.graph)
    cdef const int32_t[::1] kinds = count.kinded.kinds
    cdef Slots slots = slots_of(count.kinded)
    cdef Portion portion
    cdef vector[Tally] tallies
    cdef size_t i
    if count.nodes is None:
        portion.shard, portion.shards = shard, shards
    elif shard < len(count.nodes):
        portion.nodes = count.nodes[shard::shards]
    else:
        return []
    portion.primes = count.primes
    if steps is not None:
        portion.most_steps = steps
    with nogil:
        tallies = count_by_enumeration(graph, &kinds[0], slots, portion, control.native)
    if not tallies.back().finished:
        return None
    if count.primes:
        return [list(tallies[i].residues) for i in range(tallies.size())]
    return [[integer_of(tallies[i].sets)] for i in range(tallies.size())]


cdef class Samples:
    cdef CSamples native
    cdef object adjacency

    def __init__(self, adjacency, bint rewiring, uint64_t seed, samples, Control control):
        cdef Csr graph = csr_of(adjacency)
        cdef uint64_t first = samples.start, last = samples.stop
        self.adjacency = adjacency
        with nogil:
            self.native.draw(graph, rewiring, seed, first, last, control.native)

    def count(self, kinded, Control control):
        cdef const int32_t[::1] kinds = kinded.kinds
        cdef Slots slots = slots_of(kinded)
        cdef vector[BigCount] counts
        with nogil:
            counts = self.native.count(&kinds[0], slots, control.native)
        return [integer_of(counts[i]) for i in range(counts.size())]


def sum_trees(
    adjacency, const int32_t[::1] colors, int color_count, uint64_t prime, subsets, Control control
):
    cdef Csr graph = csr_of(adjacency)
    cdef uint64_t first = subsets.start, last = subsets.stop
    cdef vector[uint64_t] totals
    with nogil:
        totals = sum_colorful_trees(
            graph, &colors[0], color_count, prime, first, last, control.native
        )
    return totals
