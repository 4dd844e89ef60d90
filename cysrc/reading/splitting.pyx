"""Split delimited text into rows of cells, without making a Python string for each cell.

No library does this for files as people type them: rows differ in length, runs of spaces
separate, comments stand anywhere, and each row must know its line.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memchr, memcpy, strncmp
from libcpp.string cimport string
from libcpp.vector cimport vector

import numpy as np


cdef extern from * nogil:
    int trailing_zeros "__builtin_ctzll"(uint64_t word)

cdef enum:
    SLACK = 32  # Bytes past the end of a buffer, so that cells are read and copied in whole words.

cdef struct Delimiter:
    const char* text
    int32_t length
    uint8_t first, other

cdef struct Span:
    int32_t start, end

cdef struct Record:
    int32_t line, first_cell, cells, reach


cdef inline uint64_t bytes_equal(uint64_t word, uint8_t byte) noexcept nogil:
    """The lowest bit that is set lies in the first byte of the word that equals `byte`."""
    word ^= 0x0101010101010101ULL * byte
    return (word - 0x0101010101010101ULL) & ~word & 0x8080808080808080ULL


cdef inline bint is_space(char c) noexcept nogil:
    return <uint8_t>c <= c" " and (c == c" " or c"\t" <= c <= c"\r")


cdef inline int32_t cell_end(const char* text, int32_t at, Delimiter delimiter) noexcept nogil:
    cdef uint64_t word, found
    while True:
        memcpy(&word, text + at, 8)
        found = bytes_equal(word, c"\n") | bytes_equal(word, delimiter.first)
        found |= bytes_equal(word, delimiter.other)
        if not found:
            at += 8
            continue
        at += trailing_zeros(found) >> 3
        if delimiter.length == 1 or text[at] == c"\n":
            return at
        if strncmp(text + at, delimiter.text, delimiter.length) == 0:
            return at
        at += 1


cdef inline bint starts_with_any(const char* text, const vector[string]& marks) noexcept nogil:
    cdef size_t i
    for i in range(marks.size()):
        if text[0] == marks[i][0] and strncmp(text, marks[i].c_str(), marks[i].size()) == 0:
            return True
    return False


@cython.final
cdef class Cells:
    cdef string buffer
    cdef char* text
    cdef Delimiter delimiter
    cdef bint is_spaced, is_exact
    cdef int32_t size, line
    cdef readonly int64_t first_line
    cdef vector[Span] spans
    cdef vector[Record] records
    cdef readonly vector[int32_t] comment_starts, comment_lines
    cdef readonly int32_t end
    cdef readonly list columns
    cdef readonly bint is_regular

    def __init__(
        self,
        bytes data,
        int64_t first_line,
        string delimiter,
        vector[string] comments,
        vector[string] not_comments,
        int32_t width=0,
    ):
        if not data.endswith(b"\n") or len(data) >= 2**31 - 2 * SLACK or delimiter.empty():
            raise ValueError("expected whole lines, under 2 GiB, and a delimiter")
        cdef const char* start = data
        self.size, self.first_line = len(data), first_line
        self.is_spaced = delimiter == b" "
        self.delimiter = Delimiter(delimiter.c_str(), delimiter.size(), delimiter[0], delimiter[0])
        if self.is_spaced:
            self.delimiter.other = c"\t"
        with nogil:
            self.buffer.reserve(self.size + SLACK)
            self.buffer.append(start, self.size).append(<size_t>SLACK, c"\n")
            self.text = &self.buffer[0]
            self.spans.reserve(self.size // 6)
            self.records.reserve(self.size // 12)
            self.split(comments, not_comments)
            self.is_regular = self.has_row_on_each_line(width)
        self.columns = [self.column(index) for index in range(width)]

    cdef int split(self, vector[string]& comments, vector[string]& exceptions) except -1 nogil:
        cdef int32_t at
        cdef char* text = self.text
        while self.end < self.size:
            at = self.end
            while text[at] == c" ":
                at += 1
            if starts_with_any(text + at, comments) and not starts_with_any(text + at, exceptions):
                self.comment_starts.push_back(at)
                self.comment_lines.push_back(self.line)
                at = <char*>memchr(text + at, c"\n", self.size - at) - text
            else:
                at = self.add_record(at)
                if at == self.size:
                    break
            self.end = at + 1
            self.line += 1
        return 0

    cdef inline int32_t add_record(self, int32_t at) except -1 nogil:
        """Return the place of the row's line end, or `size` if a quote is unclosed or stray."""
        # Structs are filled where they will stay: copying one that was just written stalls the CPU.
        cdef Record* record
        cdef Span* span
        cdef int32_t start, end, line = self.line, cells = 0, reach = 0
        cdef char* text = self.text
        cdef Delimiter delimiter = self.delimiter
        cdef bint is_spaced = self.is_spaced
        self.is_exact = True
        while True:
            while text[at] == c" " or (is_spaced and text[at] == c"\t"):
                at += 1
            if is_spaced and text[at] == c"\n":
                break
            span, start = &self.spans.emplace_back(), at
            if text[at] == c'"':
                at = self.unquote(at, span)
                end = span.end
                # Two stray quotes would swallow the rows between them, so a long row must be exact.
                if at == self.size or (self.line > line and not self.is_exact):
                    self.line = line
                    return self.size
            else:
                at = end = cell_end(text, at, delimiter)
            while start < end and is_space(text[end - 1]):
                end -= 1
            while start < end and is_space(text[start]):
                start += 1
            span.start, span.end = start, end
            cells += 1
            if start < end:
                reach = cells
            if text[at] == c"\n":
                break
            at += delimiter.length
        if reach:
            record = &self.records.emplace_back()
            record.line, record.first_cell = line, self.spans.size() - cells
            record.cells, record.reach = cells, reach
        return at

    cdef int32_t unquote(self, int32_t at, Span* span) noexcept nogil:
        """Rewrite the cell in place, with whatever follows its closing quote."""
        cdef char* text = self.text
        cdef int32_t out = at, end
        at += 1
        while at < self.size and (text[at] != c'"' or text[at + 1] == c'"'):
            self.line += text[at] == c"\n"
            text[out] = text[at]
            at += 1 + (text[at] == c'"')
            out += 1
        if at >= self.size:
            return self.size
        end = cell_end(text, at + 1, self.delimiter)
        self.is_exact &= end == at + 1
        for at in range(at + 1, end):
            text[out] = text[at]
            out += 1
        span.end = out
        return end

    cdef bint has_row_on_each_line(self, int32_t width) noexcept nogil:
        cdef size_t row
        for row in range(self.records.size()):
            if self.records[row].cells != width:
                return False
        return 0 < self.line == <int32_t>self.records.size()

    @property
    def next_line(self):
        return self.first_line + self.line

    def shape(self):
        if self.records.empty():
            return np.empty(0, np.int64), np.empty(0, np.int32), np.empty(0, np.int32)
        fields = np.asarray(<int32_t[:self.records.size(), :4]><int32_t*>self.records.data())
        return fields[:, 0] + np.int64(self.first_line), fields[:, 2].copy(), fields[:, 3].copy()

    def row(self, size_t index):
        cdef Record record = self.records.at(index)
        cdef Span* spans = &self.spans[record.first_cell]
        return [
            self.text[spans[i].start:spans[i].end].decode("utf-8").strip()
            for i in range(record.cells)
        ]

    cdef tuple column(self, int32_t index):
        cdef size_t row, rows = self.records.size()
        cdef const Record* records = self.records.data()
        cdef const Span* spans = self.spans.data()
        cdef Span span
        cdef int32_t at, size = 0
        offsets = np.empty(rows + 1, np.int32)
        cdef int32_t[::1] starts = offsets
        with nogil:
            for row in range(rows):
                starts[row] = size
                if index < records[row].cells:
                    span = spans[records[row].first_cell + index]
                    size += span.end - span.start
            starts[rows] = size
        data = np.empty(size + SLACK, np.uint8)
        cdef uint8_t[::1] view = data
        cdef uint8_t* out = &view[0]
        cdef const char* text = self.text
        with nogil:
            for row in range(rows):
                if index < records[row].cells:
                    span, at = spans[records[row].first_cell + index], starts[row]
                    while span.start < span.end:
                        memcpy(out + at, text + span.start, SLACK)
                        at += SLACK
                        span.start += SLACK
        return data, offsets


def texts_of(const uint8_t[::1] data, const int32_t[::1] offsets):
    cdef const char* text = <const char*>&data[0]
    cdef dict shared = {}
    cdef list texts = []
    cdef Py_ssize_t row
    for row in range(offsets.shape[0] - 1):
        cell = text[offsets[row]:offsets[row + 1]].decode("utf-8").strip()
        texts.append(shared.setdefault(cell, cell))
    return texts
