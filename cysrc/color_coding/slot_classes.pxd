from libc.stdint cimport int32_t, int64_t


cdef extern from "include/slot_classes.hpp" namespace "mp" nogil:
    cdef cppclass SlotClasses:
        int32_t count
        const int32_t* capacities
        const int64_t* offsets
        const int32_t* options
        const double* costs


cdef inline SlotClasses classes_of(object classes) except *:
    """A view of a SlotClasses, valid while that object lives."""
    cdef const int32_t[::1] capacities = classes.capacities
    cdef const int64_t[::1] offsets = classes.offsets
    cdef const int32_t[::1] options = classes.options
    cdef const double[::1] costs = classes.costs
    cdef SlotClasses view
    view.count = <int32_t>capacities.shape[0]
    view.offsets = &offsets[0]
    view.capacities = &capacities[0] if capacities.shape[0] else NULL
    view.options = &options[0] if options.shape[0] else NULL
    view.costs = &costs[0] if costs.shape[0] else NULL
    return view
