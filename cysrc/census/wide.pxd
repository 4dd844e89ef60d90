from libc.stdint cimport uint64_t


cdef extern from * nogil:
    """
    // NumPy promises its arrays no more alignment than this.
    typedef unsigned __int128 Wide __attribute__((aligned(8)));
    """
    ctypedef unsigned long long Wide


cdef inline object integer_of(Wide value):
    return <object><uint64_t>(value >> 64) << 64 | <object><uint64_t>value


cdef inline Wide wide_of(object value) except? 0:
    """Modulo 2^128."""
    cdef uint64_t low = value & 0xFFFFFFFFFFFFFFFF, high = value >> 64 & 0xFFFFFFFFFFFFFFFF
    return <Wide>high << 64 | low
