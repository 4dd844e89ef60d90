from libc.stdint cimport int64_t, uint64_t


cdef extern from "include/bits.hpp" namespace "mp::bits" nogil:
    size_t words_for(size_t count)
    uint64_t only(int index)
    int lowest(uint64_t word)
    int popcount "mp::bits::count"(uint64_t word)
    uint64_t spread(uint64_t word, uint64_t places)
    bint has_bit "mp::bits::has"(const uint64_t* words, int index)
    void add_bit "mp::bits::add"(uint64_t* words, int index)
    void remove_bit "mp::bits::remove"(uint64_t* words, int index)
    int64_t count_bits "mp::bits::count"(const uint64_t* words, size_t count)


cdef extern from "include/prefetch.hpp" namespace "mp" nogil:
    void prefetch(const void* address)
