from libc.stdint cimport uint64_t


cdef extern from "include/random.hpp" namespace "mp" nogil:
    uint64_t mix(uint64_t x)
    uint64_t random_at "mp::Random::at"(uint64_t seed, uint64_t place)

    cdef cppclass Random:
        Random()
        Random(uint64_t seed)
        Random(uint64_t seed, uint64_t stream)
        uint64_t next()
        uint64_t below(uint64_t bound)
        double fraction()
        void shuffle[T](T* items, size_t count)
