from motifplug._native.runtime.control cimport CControl


cdef extern from "include/parallel.hpp" namespace "mp" nogil:
    # `body` is `void body(Shared* shared, size_t task, int worker) noexcept nogil`, for any Shared.
    void parallel_for(int threads, size_t count, CControl& control, ...)
