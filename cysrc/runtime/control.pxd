from libc.stdint cimport uint64_t
from libcpp cimport bool as cbool

ctypedef cbool (*HostPoll)(void*) noexcept nogil


cdef extern from "include/control.hpp" nogil:
    cdef cppclass CControl "mp::Control":
        void start(double seconds, const CControl* parent, HostPoll host_poll, void* host)
        cbool stopped()
        double seconds_left()
        void cancel()
        void advance(uint64_t units)
        uint64_t done()
        void restart_count()


cdef class Control:
    cdef CControl native
    cdef readonly Control parent
    cdef public object on_poll
    cdef object interruption


cdef int raise_native_error() except -1
