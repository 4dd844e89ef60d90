"""The loops of the checker for mappings. No engine uses them."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from motifplug._native.runtime.algorithm cimport lower_bound, sort
from motifplug._native.runtime.arrays cimport vector_of
from motifplug._native.runtime.csr cimport Csr, csr_of
from motifplug._native.runtime.vector cimport vector


# The edge from p to q must land on one of these arcs, each as tail << 32 | head, sorted.
cdef struct Choice:
    int32_t p, q
    const int64_t* arcs
    size_t count


cdef class Rules:
    cdef Csr host
    cdef const uint8_t[::1] has_loop
    cdef size_t size
    cdef int64_t arc_count
    cdef vector[int32_t] tails, heads, forbidden, ascending
    cdef vector[Choice] choices
    cdef object arrays  # owns what the pointers reach

    def __cinit__(self, host, has_loop, size, tails, heads, choices, forbidden, arc_count):
        cdef const int64_t[::1] arcs
        cdef Choice choice
        self.arrays = host, choices
        self.host, self.has_loop = csr_of(host), has_loop
        self.size, self.arc_count = size, arc_count
        self.tails, self.heads, self.forbidden = vector_of(tails), vector_of(heads), forbidden
        self.ascending = [0] * size
        for p, q, arcs in choices:
            choice.p, choice.q, choice.count = p, q, arcs.shape[0]
            choice.arcs = &arcs[0] if choice.count else NULL
            self.choices.push_back(choice)

    def first_fault(self, vector[int32_t] mappings):
        cdef size_t row
        for row in range(mappings.size() // self.size):
            fault = self.fault_of(mappings.data() + row * self.size)
            if fault is not None:
                return row, fault
        return None

    cdef object fault_of(self, const int32_t* image):
        cdef int32_t* nodes = self.ascending.data()
        cdef size_t at
        cdef int32_t p, q
        cdef Choice choice
        for at in range(self.size):
            nodes[at] = image[at]
        sort(nodes, nodes + self.size)
        if nodes[0] < 0 or nodes[self.size - 1] >= self.host.nodes:
            return "names a node that the host lacks"
        for at in range(1, self.size):
            if nodes[at - 1] == nodes[at]:
                return "does not give each pattern node a host node of its own"
        for at in range(self.tails.size()):
            p, q = self.tails[at], self.heads[at]
            if not self.has_arc(image[p], image[q]):
                return f"lacks the edge between pattern nodes {p} and {q}"
        for choice in self.choices:
            if not is_chosen(choice, <int64_t>image[choice.p] << 32 | image[choice.q]):
                return f"has the wrong kind of edge between pattern nodes {choice.p} and {choice.q}"
        for at in range(self.forbidden.size() // 2):
            p, q = self.forbidden[2 * at], self.forbidden[2 * at + 1]
            if self.has_arc(image[p], image[q]):
                return f"has the forbidden edge between pattern nodes {p} and {q}"
        if self.arc_count >= 0 and self.count_arcs_among(nodes) != self.arc_count:
            return "is not induced"
        return None

    cdef inline bint has_arc(self, int32_t tail, int32_t head) noexcept:
        if tail == head:
            return self.has_loop[tail]
        return holds(self.host.neighbors + self.host.offsets[tail], self.host.degree(tail), head)

    cdef int64_t count_arcs_among(self, const int32_t* nodes) noexcept:
        cdef int64_t count = 0, arc
        cdef int32_t tail, head
        for tail in nodes[:self.size]:
            if <size_t>self.host.degree(tail) > self.size:
                for head in nodes[:self.size]:
                    count += self.has_arc(tail, head)
                continue
            count += self.has_arc(tail, tail)
            for arc in range(self.host.offsets[tail], self.host.offsets[tail + 1]):
                count += holds(nodes, self.size, self.host.neighbors[arc])
        return count


cdef inline bint holds(const int32_t* ascending, size_t count, int32_t node) noexcept nogil:
    cdef const int32_t* place = lower_bound(ascending, ascending + count, node)
    return place != ascending + count and place[0] == node


cdef inline bint is_chosen(Choice choice, int64_t arc) noexcept nogil:
    cdef const int64_t* place = lower_bound(choice.arcs, choice.arcs + choice.count, arc)
    return place != choice.arcs + choice.count and place[0] == arc
