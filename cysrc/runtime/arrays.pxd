from libc.stdint cimport int32_t
from libc.string cimport memcpy
from libcpp.vector cimport vector


cdef inline vector[int32_t] vector_of(const int32_t[::1] array):
    cdef vector[int32_t] copy = vector[int32_t](<size_t>array.shape[0])
    if array.shape[0]:
        memcpy(copy.data(), &array[0], 4 * array.shape[0])
    return copy


cdef inline object array_of(const vector[int32_t]& values):
    import numpy

    array = numpy.empty(values.size(), numpy.int32)
    cdef int32_t[::1] view = array
    if values.size():
        memcpy(&view[0], values.data(), 4 * values.size())
    return array
