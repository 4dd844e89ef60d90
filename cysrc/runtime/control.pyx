"""The Python side of include/control.hpp."""

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY
from libcpp.string cimport string

from motifplug._base.errors import LimitError, OutOfTime


cdef extern from "include/failure.hpp" namespace "mp":
    cdef enum FailureKind:
        STOPPED
        OVER_LIMIT
        OUT_OF_MEMORY

    cdef cppclass Failure:
        FailureKind kind
        void* host
        string message

    Failure current_failure()


cdef cbool poll_python(void* host) noexcept with gil:
    cdef Control control = <Control>host
    try:
        PyErr_CheckSignals()
        if control.on_poll is not None:
            control.on_poll()
    except BaseException as interruption:
        control.interruption = interruption
        return True
    return False


cdef class Control:
    def __cinit__(self, seconds=None, Control parent=None):
        cdef const CControl* above = NULL
        if parent is not None:
            above = &parent.native
        self.parent = parent
        self.native.start(INFINITY if seconds is None else seconds, above, poll_python, <void*>self)

    @property
    def stopped(self):
        return self.native.stopped()

    @property
    def seconds_left(self):
        cdef double seconds = self.native.seconds_left()
        return None if seconds == INFINITY else max(seconds, 0.0)

    @property
    def done(self):
        return self.native.done()

    def advance(self, uint64_t units=1):
        self.native.advance(units)

    def restart_count(self):
        self.native.restart_count()

    def cancel(self):
        self.native.cancel()

    def raise_interruption(self):
        if self.interruption is not None:
            interruption, self.interruption = self.interruption, None
            raise interruption

    def check(self):
        self.raise_interruption()
        if self.native.stopped():
            raise OutOfTime()


cdef int raise_native_error() except -1:
    cdef Failure failure = current_failure()
    if failure.kind == STOPPED:
        if failure.host != NULL:
            (<Control>failure.host).raise_interruption()
        raise OutOfTime()
    if failure.kind == OUT_OF_MEMORY:
        raise MemoryError("the query ran out of memory")
    message = failure.message.decode("utf-8", "replace")
    if failure.kind == OVER_LIMIT:
        raise LimitError(message)
    raise RuntimeError(f"internal error in a native engine: {message}")
