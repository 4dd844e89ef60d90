from libc.stdint cimport uint64_t


cdef extern from "include/bits.hpp" namespace "mp::bits" nogil:
    size_t words_for(size_t count)
    uint64_t only(int index)
    int lowest(uint64_t word)
    int popcount "mp::bits::count"(uint64_t word)
    uint64_t spread(uint64_t word, uint64_t places)


cdef extern from "include/prefetch.hpp" namespace "mp" nogil:
    void prefetch(const void* address)
