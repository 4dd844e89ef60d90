"""Random graphs for a census. Edges trade heads only with edges of the same relation, and never
join nodes that are already adjacent, so each node keeps its number of edges of every relation.

A trade that is refused still counts as a try: only then does the walk favor no graph.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from motifplug._native.runtime.control cimport Control, Pacer, guarded
from motifplug._native.runtime.random cimport Random


cdef extern from "include/edge_set.hpp" namespace "mp" nogil:
    const size_t TRIES_PER_EDGE, LEAST_TRIES

    cdef cppclass EdgeSet:
        void allocate(size_t edges)
        bint has(int32_t u, int32_t v)
        void insert(int32_t u, int32_t v)
        void erase(int32_t u, int32_t v)


cdef enum:
    # Two edges at a time can never turn a directed triangle round, so some trades take three.
    TRIES_PER_ROTATION = 8


cdef cppclass Walk:
    int32_t* ends  # edge e leads from ends[2e] to ends[2e + 1]
    size_t edges
    const int32_t* groups  # by edge
    const int64_t* first_of_group
    const uint8_t* is_symmetric  # by group
    EdgeSet present
    Random random
    Pacer pacer


def rewire(
    int32_t[:, ::1] ends,
    const int32_t[::1] groups,
    const int64_t[::1] first_of_group,
    const uint8_t[::1] is_symmetric,
    uint64_t seed,
    uint64_t sample,
    Control control,
):
    cdef Walk walk
    if ends.shape[0]:
        walk.ends, walk.edges, walk.groups = &ends[0, 0], ends.shape[0], &groups[0]
        walk.first_of_group, walk.is_symmetric = &first_of_group[0], &is_symmetric[0]
        walk.random, walk.pacer = Random(seed, sample), Pacer(control.native)
        with nogil:
            guarded(wander, &walk)


def shuffle(int32_t[::1] items, uint64_t seed, uint64_t stream):
    cdef Random random = Random(seed, stream)
    if items.shape[0]:
        with nogil:
            random.shuffle(&items[0], items.shape[0])


cdef void wander(Walk* self) noexcept nogil:
    cdef size_t e, attempt
    self.present.allocate(self.edges)
    for e in range(self.edges):
        self.pacer.step()
        self.present.insert(self.ends[2 * e], self.ends[2 * e + 1])
    for attempt in range(max(TRIES_PER_EDGE * self.edges, LEAST_TRIES)):
        self.pacer.step()
        if attempt % TRIES_PER_ROTATION:
            trade(self, 2)
        else:
            trade(self, 3)


cdef inline void trade(Walk* self, int count) noexcept nogil:
    """Each of `count` random edges takes the head of the next."""
    cdef int64_t[3] heads
    cdef int32_t[3] tail, old, new
    cdef int64_t e = self.random.below(self.edges)
    cdef int32_t group = self.groups[e]
    cdef int64_t first = self.first_of_group[group], last = self.first_of_group[group + 1]
    cdef int i, j
    for i in range(count):
        if i:
            e = first + self.random.below(last - first)
        heads[i] = 2 * e + (self.random.next() & 1 if self.is_symmetric[group] else 1)
        tail[i], old[i] = self.ends[heads[i] ^ 1], self.ends[heads[i]]
        for j in range(i):
            if heads[j] >> 1 == e:
                return
    for i in range(count):
        new[i] = old[(i + 1) % count]
        if new[i] == tail[i]:
            return
        if self.present.has(tail[i], new[i]) and not is_among(tail[i], new[i], tail, old, count):
            return
        if is_among(tail[i], new[i], tail, new, i):
            return
    for i in range(count):
        self.present.erase(tail[i], old[i])
    for i in range(count):
        self.present.insert(tail[i], new[i])
        self.ends[heads[i]] = new[i]


cdef inline bint is_among(
    int32_t u, int32_t v, int32_t* tails, int32_t* heads, int count
) noexcept nogil:
    cdef int i
    for i in range(count):
        if (tails[i] == u and heads[i] == v) or (tails[i] == v and heads[i] == u):
            return True
    return False
