# How a loop in Cython stops. A timeout, Ctrl-C, a limit and a failed allocation are all C++
# exceptions. They cost nothing until thrown, need no GIL, cross helper threads, and free every
# container on the way out. Cython lets them pass if it does not know of them, so:
#
# - Engine functions are `noexcept nogil`, which means only that they raise no Python exception.
#   They take pointers and references, not memory views, and keep memory in vectors and Buffers.
# - They call nothing declared `except +`, which would catch the exception, print it and go on.
#   That is why `vector` comes from runtime/vector.pxd, and not from libcpp.
# - Python enters an engine by `with nogil: guarded(function, arguments...)`, which raises
#   OutOfTime, KeyboardInterrupt, LimitError or MemoryError. Whatever allocates belongs inside.

from libc.stdint cimport uint64_t
from libcpp cimport bool as cbool

ctypedef cbool (*HostPoll)(void*) noexcept nogil


cdef int raise_native_error() except -1


cdef extern from "include/control.hpp" namespace "mp" nogil:
    cdef cppclass CControl "mp::Control":
        void start(double seconds, const CControl* parent, HostPoll host_poll, void* host)
        void poll()
        cbool stopped()
        double seconds_left()
        void cancel()
        void advance(uint64_t units)
        uint64_t done()
        void restart_count()

    cdef cppclass Pacer:
        Pacer()
        Pacer(CControl& control)
        void step()
        void step(uint64_t work)
        uint64_t steps() const

    void over_limit(const char* message)
    void guarded(...) except +raise_native_error


cdef class Control:
    cdef CControl native
    cdef readonly Control parent
    cdef public object on_poll
    cdef object interruption
