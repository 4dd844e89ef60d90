from libc.stdint cimport uint64_t


cdef extern from "include/big_count.hpp" namespace "mp" nogil:
    cdef cppclass BigCount:
        BigCount()
        BigCount(uint64_t)
        void add(const BigCount&)
        void add_product(const BigCount&, const BigCount&)
        void multiply(uint64_t)
        size_t size() const
        uint64_t operator[](size_t) const


cdef inline object integer_of(const BigCount& count):
    cdef size_t place
    cdef object value = 0
    for place in reversed(range(count.size())):
        value = value << 64 | count[place]
    return value
