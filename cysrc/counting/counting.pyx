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

    cdef cppclass Tally:
        cbool finished
        BigCount sets
        vector[uint64_t] residues

    Tally count_by_enumeration(
        const Csr&, const int32_t* kinds, const Slots&, const Portion&, CControl&
    ) except +raise_native_error
    vector[BigCount] count_in_samples(
        const Csr&, const int32_t* kinds, const Slots&, cbool rewiring,
        uint64_t seed, uint64_t first, uint64_t last, CControl&
    ) except +raise_native_error


cdef extern from "counting/algebraic.hpp" namespace "mp::counting" nogil:
    uint64_t sum_colorful_trees(
        const Csr&, const int32_t* colors, int color_count,
        uint64_t prime, uint64_t first, uint64_t last, CControl&
    ) except +raise_native_error


MAX_SLOTS = C_MAX_SLOTS


cdef Slots slots_of(object census) except *:
    cdef Slots slots
    cdef vector[uint64_t] classes_of_kind = census.kind_bits
    for place, capacity in enumerate(census.capacities):
        slots.add_class(capacity, 1 << place, classes_of_kind)
    return slots


def enumerate_sets(census, primes, shard, shards, steps, Control control):
    cdef Csr graph = csr_of(census.graph)
    cdef const int32_t[::1] kinds = census.kinds
    cdef Slots slots = slots_of(census)
    cdef Portion portion
    cdef Tally tally
    portion.shard, portion.shards = shard, shards
    portion.primes = primes
    if steps is not None:
        portion.most_steps = steps
    with nogil:
        tally = count_by_enumeration(graph, &kinds[0], slots, portion, control.native)
    if not tally.finished:
        return None
    return list(tally.residues) if primes else [integer_of(tally.sets)]


def sample_counts(census, bint rewiring, uint64_t seed, samples, Control control):
    cdef Csr graph = csr_of(census.graph)
    cdef const int32_t[::1] kinds = census.kinds
    cdef Slots slots = slots_of(census)
    cdef uint64_t first = samples.start, last = samples.stop
    cdef vector[BigCount] counts
    with nogil:
        counts = count_in_samples(
            graph, &kinds[0], slots, rewiring, seed, first, last, control.native
        )
    return [integer_of(counts[i]) for i in range(counts.size())]


def sum_trees(
    adjacency, const int32_t[::1] colors, int color_count, uint64_t prime, subsets, Control control
):
    cdef Csr graph = csr_of(adjacency)
    cdef uint64_t first = subsets.start, last = subsets.stop, total
    with nogil:
        total = sum_colorful_trees(
            graph, &colors[0], color_count, prime, first, last, control.native
        )
    return total
