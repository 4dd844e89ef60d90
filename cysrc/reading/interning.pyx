"""Number the names in two text columns without making a Python string for each cell."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.stdint cimport int32_t, uint8_t


cdef extern from "reading/interner.hpp" nogil:
    size_t count_newlines "mp::count_newlines"(const char* data, size_t length)
    cdef cppclass CInterner "mp::Interner":
        CInterner() except +
        size_t size()
        bint is_plain()
        const char* data(size_t code)
        size_t length(size_t code)
        void add_pairs(
            const char* left, const int32_t* left_offsets, int32_t* left_codes,
            const char* right, const int32_t* right_offsets, int32_t* right_codes,
            size_t rows,
        ) except +


def count_lines(bytes data):
    return count_newlines(data, len(data))


cdef class Interner:
    cdef CInterner table

    def add_buffers(
        self,
        const uint8_t[::1] left,
        const int32_t[::1] left_offsets,
        const uint8_t[::1] right,
        const int32_t[::1] right_offsets,
        int32_t[::1] left_codes,
        int32_t[::1] right_codes,
    ):
        cdef Py_ssize_t rows = left_codes.shape[0]
        if not rows == right_codes.shape[0] == len(left_offsets) - 1 == len(right_offsets) - 1:
            raise ValueError("the columns differ in length")
        with nogil:
            self.table.add_pairs(
                <const char*>&left[0], &left_offsets[0], &left_codes[0],
                <const char*>&right[0], &right_offsets[0], &right_codes[0],
                rows,
            )

    def is_plain(self):
        return self.table.is_plain()

    def names(self):
        cdef size_t code
        return [
            PyUnicode_DecodeUTF8(self.table.data(code), self.table.length(code), NULL)
            for code in range(self.table.size())
        ]
