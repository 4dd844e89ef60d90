# What keeps the tables of subtrees.pxi small: it drops the states that cannot lead to a better
# solution, and refuses a query whose tables outgrow the memory all the same.

from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint64_t

from motifplug._native.runtime.bits cimport popcount
from motifplug._native.runtime.csr cimport union_around
from motifplug._native.runtime.vector cimport vector


cdef void prepare(Subtrees* self) noexcept nogil:
    cdef size_t i
    cdef uint64_t bits
    self.half = max(self.K // 2, 1)
    self.arena.size = 0
    # Two lists a level, and at most two levels of reach.
    self.fixed_bytes = (2.0 * sizeof(States) + 16) * self.graph.nodes * (self.half + 1)
    require_memory(self.memory, self.fixed_bytes, "color coding")
    self.all_required = self.all_slots = 0
    self.own_bits.resize(self.graph.nodes)
    for i in range(self.required.size()):
        self.own_bits[self.required[i]] = self.required_bits[i]
        self.all_required |= self.required_bits[i]
    for bits in self.class_bits:
        self.all_slots |= bits
    measure_reach(self)


cdef void measure_reach(Subtrees* self) noexcept nogil:
    cdef vector[uint64_t] reach = self.own_bits
    cdef int32_t u
    cdef int64_t i
    for u in range(self.graph.nodes):
        for i in range(self.classes.offsets[u], self.classes.offsets[u + 1]):
            reach[u] |= self.class_bits[self.classes.options[i]]
        if self.components > 1:
            reach[u] = UINT64_MAX
    while True:
        self.reach.push_back(reach)
        for u in range(self.graph.nodes):
            self.pacer.step(self.graph.degree(u) + 1)
            reach[u] |= union_around(self.graph, u, self.reach.back().data())
        if <int>self.reach.size() >= self.K or reach == self.reach.back():
            return


cdef inline uint64_t reach_beyond(Subtrees* self, int32_t u, int size) noexcept nogil:
    """The bits that a tree of this size at u can still gain: the rest of it hangs from u."""
    return self.reach[min(<size_t>(self.K - size), self.reach.size() - 1)][u]


cdef inline bint is_promising(Subtrees* self, State* state, uint64_t nearby) noexcept nogil:
    """What is missing must be nearby, and cheap enough."""
    cdef uint64_t lost = ~(state.bits | nearby)
    return (
        state.cost + (self.total_floor - state.credit) < self.best_cost
        and not lost & self.all_required
        and popcount(lost & self.all_slots) <= self.spare_slots
    )


cdef inline void make_room(Subtrees* self, size_t states) noexcept nogil:
    """A vector holds three times its capacity while it doubles."""
    cdef size_t growing = (self.found.items.capacity() + states) * sizeof(State)
    growing += self.found.places.capacity() * sizeof(self.found.places[0])
    self.pacer.step(states + 1)
    require_memory(self.memory, self.fixed_bytes + self.arena.size + 3.0 * growing, "color coding")


cdef void project_growth(Subtrees* self, int size, double earlier, double states) noexcept nogil:
    """Refuse early: carry the last growth forward at the pace of the binomial coefficients."""
    if size < 3 or states < 1e6 or earlier == 0:
        return
    cdef double scale = min(1.0, states / earlier / binomial_pace(self.K, size))
    cdef double total = self.fixed_bytes + self.arena.size
    cdef int level
    for level in range(size + 1, self.half + 1):
        states *= scale * binomial_pace(self.K, level)
        total += states * sizeof(State)
    require_memory(self.memory, total, "color coding")


cdef double binomial_pace(int K, int level) noexcept nogil:
    return (K - level + 1.0) / (level - 1)
