"""Disjoint edges, by Edmonds' blossom algorithm ("Paths, trees, and flowers"), in O(n m) time.

A tree of alternating paths grows from each free node. An edge between two of its outer nodes closes
an odd cycle, which then counts as one outer node. A tree that reaches no free node is never of use
again, and stays out.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t

from motifplug._native.runtime.control cimport Control, Pacer, guarded
from motifplug._native.runtime.csr cimport Csr, csr_of
from motifplug._native.runtime.vector cimport vector

import numpy as np

cdef enum:
    NOBODY = -1

cdef enum:
    UNSEEN, OUTER, INNER, SPENT


cdef cppclass Forest:
    Csr graph
    int32_t* mate
    vector[uint8_t] state
    # The way back to the root leaves v by its mate if v is outer, and then goes to a parent.
    vector[int32_t] parent
    vector[int32_t] base  # union-find, towards the base of a blossom
    vector[int32_t] outer, tree
    vector[int64_t] walked
    int64_t walks
    Pacer pacer


def mates(adjacency, int64_t enough, Control control):
    """Each node's mate, or -1, in a largest matching or one of just `enough` edges."""
    found = np.full(adjacency.node_count, NOBODY, np.int32)
    cdef int32_t[::1] view = found
    cdef Forest forest
    forest.graph, forest.pacer = csr_of(adjacency), Pacer(control.native)
    if forest.graph.nodes:
        forest.mate = &view[0]
        with nogil:
            guarded(match, &forest, enough)
    return found


cdef void match(Forest* self, int64_t wanted) noexcept nogil:
    cdef int32_t nodes = self.graph.nodes, u, v
    cdef bint has_grown
    cdef size_t i
    for u in range(nodes):
        if wanted:
            wanted -= take_free_neighbor(self, u)
    if not wanted:
        return
    self.state.assign(nodes, UNSEEN)
    self.parent.resize(nodes)
    self.base.resize(nodes)
    self.walked.assign(nodes, 0)
    self.walks = 0
    for u in range(nodes):
        if wanted and self.mate[u] == NOBODY:
            has_grown = augment_from(self, u)
            wanted -= has_grown
            for i in range(self.tree.size()):
                v = self.tree[i]
                self.state[v] = UNSEEN if has_grown else SPENT


cdef bint take_free_neighbor(Forest* self, int32_t u) noexcept nogil:
    cdef int64_t arc
    cdef int32_t v
    self.pacer.step(1 + self.graph.degree(u))
    for arc in range(self.graph.offsets[u], self.graph.offsets[u + 1]):
        v = self.graph.neighbors[arc]
        if self.mate[u] == NOBODY and self.mate[v] == NOBODY:
            self.mate[u], self.mate[v] = v, u
            return True
    return False


cdef bint augment_from(Forest* self, int32_t root) noexcept nogil:
    cdef size_t done = 0
    cdef int64_t arc
    cdef int32_t u, v, top
    self.outer.clear()
    self.tree.clear()
    enter(self, root, OUTER)
    while done < self.outer.size():
        u = self.outer[done]
        done += 1
        self.pacer.step(1 + self.graph.degree(u))
        for arc in range(self.graph.offsets[u], self.graph.offsets[u + 1]):
            v = self.graph.neighbors[arc]
            if self.state[v] == UNSEEN:
                enter(self, v, INNER)
                self.parent[v] = u
                if self.mate[v] == NOBODY:
                    flip_path(self, v)
                    return True
                enter(self, self.mate[v], OUTER)
            elif self.state[v] == OUTER and base_of(self, u) != base_of(self, v):
                top = common_base(self, u, v)
                shrink(self, u, v, top)
                shrink(self, v, u, top)
    return False


cdef inline void enter(Forest* self, int32_t v, uint8_t state) noexcept nogil:
    self.state[v], self.base[v] = state, v
    self.tree.push_back(v)
    if state == OUTER:
        self.outer.push_back(v)


cdef inline int32_t base_of(Forest* self, int32_t v) noexcept nogil:
    while self.base[v] != v:
        self.base[v] = self.base[self.base[v]]
        v = self.base[v]
    return v


cdef int32_t common_base(Forest* self, int32_t u, int32_t v) noexcept nogil:
    """Both ends climb in turns, so the walk is about as long as the cycle."""
    self.walks += 1
    while True:
        if u != NOBODY:
            self.pacer.step()
            u = base_of(self, u)
            if self.walked[u] == self.walks:
                return u
            self.walked[u] = self.walks
            u = NOBODY if self.mate[u] == NOBODY else self.parent[self.mate[u]]
        u, v = v, u


cdef void shrink(Forest* self, int32_t u, int32_t across, int32_t top) noexcept nogil:
    """Join one side of the cycle to its base. Its inner nodes now have a way back round it."""
    while base_of(self, u) != top:
        self.pacer.step()
        self.parent[u], across = across, self.mate[u]
        if self.state[across] == INNER:
            self.state[across] = OUTER
            self.outer.push_back(across)
        if self.base[u] == u:
            self.base[u] = top
        if self.base[across] == across:
            self.base[across] = top
        u = self.parent[across]


cdef void flip_path(Forest* self, int32_t v) noexcept nogil:
    cdef int32_t u, freed
    while v != NOBODY:
        u = self.parent[v]
        freed = self.mate[u]
        self.mate[u], self.mate[v] = v, u
        v = freed
