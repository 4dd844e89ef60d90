"""Number the names in two text columns without making a Python string for each cell."""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize, PyUnicode_DecodeUTF8
from libc.stdint cimport int32_t, uint8_t

import numpy as np


cdef extern from "reading/interner.hpp" nogil:
    size_t count_newlines "mp::count_newlines"(const char* data, size_t length)
    cdef cppclass CInterner "mp::Interner":
        CInterner() except +
        size_t size()
        bint is_plain()
        const char* data(size_t code)
        size_t length(size_t code)
        int32_t add(const char* data, size_t length) except +
        void add_pairs(
            const char* left, const int32_t* left_offsets, int32_t* left_codes,
            const char* right, const int32_t* right_offsets, int32_t* right_codes,
            size_t rows,
        ) except +


def count_lines(bytes data):
    return count_newlines(data, len(data))


cdef class Interner:
    cdef CInterner table

    cdef int32_t add(self, str name) except -1:
        cdef Py_ssize_t length
        cdef const char* data = PyUnicode_AsUTF8AndSize(name, &length)
        return self.table.add(data, length)

    def add_lists(self, list left, list right):
        cdef Py_ssize_t row, rows = len(left)
        if len(right) != rows:
            raise ValueError("the columns differ in length")
        codes = np.empty((2, rows), dtype=np.int32)
        cdef int32_t[:, ::1] out = codes
        for row in range(rows):
            out[0, row] = self.add(left[row])
            out[1, row] = self.add(right[row])
        return codes

    def add_buffers(
        self,
        const uint8_t[::1] left,
        const int32_t[::1] left_offsets,
        const uint8_t[::1] right,
        const int32_t[::1] right_offsets,
    ):
        cdef Py_ssize_t rows = left_offsets.shape[0] - 1
        if right_offsets.shape[0] != rows + 1:
            raise ValueError("the columns differ in length")
        codes = np.empty((2, rows), dtype=np.int32)
        cdef int32_t[:, ::1] out = codes
        with nogil:
            self.table.add_pairs(
                <const char*>&left[0], &left_offsets[0], &out[0, 0],
                <const char*>&right[0], &right_offsets[0], &out[1, 0],
                rows,
            )
        return codes

    def is_plain(self):
        return self.table.is_plain()

    def names(self):
        cdef size_t code
        return [
            PyUnicode_DecodeUTF8(self.table.data(code), self.table.length(code), NULL)
            for code in range(self.table.size())
        ]
