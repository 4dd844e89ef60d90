"""The motif sieve. Read motif_kernel.pyx first: it has the recurrence."""

from motifplug._native.runtime.control cimport Control, guarded
from motifplug._native.runtime.csr cimport csr_of
from motifplug._native.sieve.loading cimport functions_of

import numpy as np

include "motif_runs.pxi"

MAX_SIZE = <int>MAX_K
MAX_NODES = 1 << 29


cdef const uint8_t* bytes_of(const uint8_t[::1] array) noexcept:
    if array is None or not array.shape[0]:
        return NULL
    return &array[0]


cdef class Sieve:
    cdef MotifSieve native
    cdef object polynomial  # owns the arrays that `native` points into

    def __cinit__(self, polynomial, int kernel):
        instance = polynomial.instance
        cdef const uint64_t[:, ::1] slots = instance.slots
        cdef Query* query = &self.native.query
        query.graph = csr_of(instance.graph)
        query.slots = &slots[0, 0]
        query.slot_words = slots.shape[1]
        query.slot_count = instance.slot_count
        query.fill = instance.fill
        query.labels = polynomial.labels
        query.k = instance.max_size
        query.runs = polynomial.side_by_side
        query.all_roots = polynomial.all_roots
        query.covers = polynomial.covers
        query.required = instance.required
        query.arc_powers = bytes_of(polynomial.arc_powers)
        query.role_powers = bytes_of(polynomial.role_powers)
        self.polynomial = polynomial
        self.native.kernel = (<MotifKernel*>functions_of("motif_kernel", kernel))[0]
        with nogil:
            guarded(prepare, &self.native)

    def evaluate(
        self, uint64_t seed, uint8_t z, uint64_t first, uint64_t last, int threads, Control control
    ):
        sums = np.zeros((self.native.query.passes - 1, self.native.query.graph.nodes), np.uint8)
        cdef uint8_t[:, ::1] view = sums
        cdef uint8_t* start = &view[0, 0]
        with nogil:
            guarded(evaluate, &self.native, seed, z, first, last, threads, control.native, start)
        return sums
