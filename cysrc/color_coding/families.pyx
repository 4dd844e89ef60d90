"""The Python side of color_coding/family.hpp."""

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libcpp.memory cimport shared_ptr

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error

import numpy as np


cdef extern from "color_coding/family.hpp" namespace "mp" nogil:
    cdef enum class FamilyKind:
        perfect
        universal

    cdef cppclass CFamily "const mp::Family":
        int64_t points()
        uint64_t size()
        void fill(uint64_t index, uint8_t* labels) except +raise_native_error

    double kMaxFamilySize
    double family_bound(FamilyKind kind, int64_t n, int k) except +raise_native_error
    shared_ptr[CFamily] build_family(
        FamilyKind kind, int64_t n, int k, CControl& control
    ) except +raise_native_error
    shared_ptr[CFamily] build_by_cuts(
        FamilyKind kind, int64_t n, int k, CControl& control
    ) except +raise_native_error


MAX_SIZE = int(kMaxFamilySize)


cdef FamilyKind kind_of(bint universal) noexcept nogil:
    return FamilyKind.universal if universal else FamilyKind.perfect


def size_bound(bint universal, int64_t n, int k):
    return family_bound(kind_of(universal), n, k)


cdef class Family:
    cdef shared_ptr[CFamily] native

    def __cinit__(self, bint universal, int64_t n, int k, Control control, bint by_cuts=False):
        with nogil:
            if by_cuts:
                self.native = build_by_cuts(kind_of(universal), n, k, control.native)
            else:
                self.native = build_family(kind_of(universal), n, k, control.native)

    def __len__(self):
        return self.native.get().size()

    def __getitem__(self, uint64_t index):
        if index >= self.native.get().size():
            raise IndexError(index)
        labels = np.empty(self.native.get().points(), dtype=np.uint8)
        cdef uint8_t[::1] view = labels
        if view.shape[0]:
            self.native.get().fill(index, &view[0])
        return labels

    def member(self, index):
        return self[index]
