"""The motif sieve; sieve/block.hpp has the recurrence."""

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libcpp.memory cimport unique_ptr
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.runtime.csr cimport Csr, csr_of

import numpy as np


cdef extern from "sieve/sieve.hpp" namespace "mp" nogil:
    int kMaxSieveSize
    int kMaxSieveNodes

    cdef cppclass SieveQuery:
        Csr graph
        const uint64_t* slots
        int slot_words
        int slot_count
        int fill
        int labelled_gaps
        int unlabelled_gaps
        vector[int32_t] required
        const uint8_t* arc_powers
        const uint8_t* role_powers
        bint all_roots
        int runs

    cdef cppclass CSieve "mp::Sieve":
        CSieve(SieveQuery query, int kernel) except +raise_native_error
        int parts()
        void evaluate(
            uint64_t seed,
            uint8_t z,
            uint64_t first,
            uint64_t last,
            int threads,
            CControl& control,
            uint8_t* sums,
        ) except +raise_native_error


MAX_SIZE = kMaxSieveSize
MAX_NODES = kMaxSieveNodes


cdef const uint8_t* bytes_of(const uint8_t[::1] array) noexcept:
    if array is None or not array.shape[0]:
        return NULL
    return &array[0]


cdef class Sieve:
    cdef unique_ptr[CSieve] native
    cdef object polynomial

    def __cinit__(self, polynomial, int kernel):
        instance = polynomial.instance
        cdef const uint64_t[:, ::1] slots = instance.slots
        cdef SieveQuery query
        query.graph = csr_of(instance.graph)
        query.slots = &slots[0, 0]
        query.slot_words = slots.shape[1]
        query.slot_count = instance.slot_count
        query.fill = instance.fill
        query.labelled_gaps = polynomial.labels - instance.fill
        query.unlabelled_gaps = instance.max_size - polynomial.labels
        query.required = instance.required
        query.arc_powers = bytes_of(polynomial.arc_powers)
        query.role_powers = bytes_of(polynomial.role_powers)
        query.all_roots = polynomial.all_roots
        query.runs = polynomial.side_by_side
        self.polynomial = polynomial
        self.native.reset(new CSieve(query, kernel))

    def evaluate(
        self, uint64_t seed, uint8_t z, uint64_t first, uint64_t last, int threads, Control control
    ):
        sums = np.zeros((self.native.get().parts(), self.polynomial.instance.node_count), np.uint8)
        cdef uint8_t[:, ::1] view = sums
        with nogil:
            self.native.get().evaluate(seed, z, first, last, threads, control.native, &view[0, 0])
        return sums
