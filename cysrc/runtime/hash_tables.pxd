from libc.stdint cimport uint32_t

from motifplug._native.runtime.vector cimport vector


cdef extern from "include/hash_tables.hpp" namespace "mp" nogil:
    const uint32_t NO_ID

    cdef cppclass SequenceIds[Word]:
        uint32_t intern(...)  # a vector[Word]
        bint has(...) const
        uint32_t count() const
        const Word* begin(uint32_t id) const
        const Word* end(uint32_t id) const
        size_t bytes() const

    cdef cppclass PairCache:
        PairCache()
        const uint32_t* find(uint32_t first, uint32_t second) const
        void prefetch(uint32_t first, uint32_t second) const
        void put(uint32_t first, uint32_t second, uint32_t value)
        size_t bytes() const
