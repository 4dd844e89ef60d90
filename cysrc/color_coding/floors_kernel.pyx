"""For each node, a floor under the weight of every occurrence that holds it.

The DP is that of Dreyfus and Wagner over the sets S of slots, with at most g gaps. It lets a tree
use a node twice, so it needs no labels, and is only a bound. T is a tree with the root v, and H is
what hangs from v:

    T(v, g, S) = min(H(v, g - 1, S), min over s in S of role(v, s) + H(v, g, S - s))
    H(v, g, S) = min(w(u, v) + T(u, g, S), H(v, a, A) + H(v, g - a, S - A)),   H(v, g, {}) = 0

A required node r adds a member to the sets, with H(r, g, {r}) = 0.

Time O(g^2 3^k n + g 2^k m). Costs are rounded down to 14 bits, so that vectors hold many: arcs are
followed for 32 sets at once, and the rest is done for 32 nodes at once.
"""

from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t
from libc.string cimport memcpy

from motifplug._native.motif_search.problem cimport Problem, problem_of
from motifplug._native.runtime.bits cimport lowest, only, popcount
from motifplug._native.runtime.buffer cimport Buffer
from motifplug._native.runtime.control cimport Control, Pacer, guarded
from motifplug._native.runtime.csr cimport Csr
from motifplug._native.runtime.vector cimport vector

import numpy as np

ctypedef int16_t Cost

cdef enum:
    # Stands for the bound and all above it. Two costs add up without overflow.
    CEILING = 16383


cdef extern from "include/cost_lanes.hpp" namespace "mp::costs" nogil:
    enum:
        LANES

    ctypedef struct Lanes:
        Cost of[LANES]

    cdef cppclass Least:
        void start(Cost ceiling)
        void offer(const Lanes& costs, Cost extra)
        void offer_sum(const Lanes& left, const Lanes& right)
        void store(Lanes* costs)


cdef struct Arc:
    int32_t place
    Cost cost


# Nodes have places, the candidates first, and LANES places make a block.
cdef cppclass Floors:
    Problem problem
    double bound
    int members  # of the sets: the slots, and then the required nodes
    vector[int32_t] node_at, place_of
    int32_t candidates
    # The arcs into a place start at starts[2 * place], and those from gaps at the next start.
    Buffer[Arc] arcs
    vector[int64_t] starts
    vector[Lanes] roles  # by block and slot
    Buffer[Lanes] hanging  # H, by gaps, block and set
    Buffer[Lanes] trees  # T by place, for the sets at hand
    Pacer pacer


def weight_floors(instance, double bound, Control control):
    """A floor of `bound` stands for all that are no lower."""
    floors = np.full(instance.node_count, bound)
    cdef double[::1] view = floors
    cdef Floors tables
    tables.problem, tables.bound, tables.pacer = problem_of(instance), bound, Pacer(control.native)
    tables.members = instance.slot_count + len(instance.required)
    with nogil:
        guarded(find_floors, &tables, &view[0])
    return floors


cdef void find_floors(Floors* self, double* floors) noexcept nogil:
    cdef int fill = self.problem.fill, most = self.problem.gaps, size, g
    cdef int largest = fill + self.problem.required.size()
    cdef vector[uint64_t] sets
    cdef uint64_t S
    cdef size_t first
    place_nodes(self)
    round_arcs(self)
    start_tables(self)
    for size in range(1, largest + 1):
        sets.clear()
        for S in range(only(self.members)):
            if popcount(S) == size and popcount(slots_in(self, S)) <= fill:
                sets.push_back(S)
        # A root that takes no slot is a gap itself.
        for g in range(most + (size < largest)):
            first = 0
            while first < sets.size():
                list_trees(self, g, &sets[first], min(<size_t>LANES, sets.size() - first))
                follow_arcs(self, g, &sets[first], min(<size_t>LANES, sets.size() - first))
                first += LANES
            if size == 1:
                mark_required(self, g)
            join_branches(self, g, sets)
    read_floors(self, sets, floors)


cdef inline Cost rounded(Floors* self, double cost) noexcept nogil:
    return <Cost>(min(cost / self.bound, 1.0) * CEILING)


cdef inline uint64_t slots_in(Floors* self, uint64_t S) noexcept nogil:
    return S & (only(self.problem.slot_count) - 1)


cdef inline int32_t blocks_of(int32_t places) noexcept nogil:
    return (places + LANES - 1) // LANES


cdef inline int32_t places_with(Floors* self, bint gaps) noexcept nogil:
    return self.problem.graph.nodes if gaps else self.candidates


cdef inline Lanes* hanging_from(Floors* self, int g, int32_t block) noexcept nogil:
    cdef size_t table = <size_t>g * blocks_of(self.problem.graph.nodes) + block
    return &self.hanging[table << self.members]


cdef inline Lanes all_of(Cost cost) noexcept nogil:
    cdef Lanes lanes
    cdef int lane
    for lane in range(LANES):
        lanes.of[lane] = cost
    return lanes


cdef void place_nodes(Floors* self) noexcept nogil:
    cdef int32_t v, place
    for v in range(self.problem.graph.nodes):
        if self.problem.is_candidate(v):
            self.node_at.push_back(v)
    self.candidates = self.node_at.size()
    for v in range(self.problem.graph.nodes):
        if not self.problem.is_candidate(v):
            self.node_at.push_back(v)
    self.place_of.resize(self.node_at.size())
    for place in range(self.problem.graph.nodes):
        self.place_of[self.node_at[place]] = place


cdef void round_arcs(Floors* self) noexcept nogil:
    cdef Csr graph = self.problem.graph
    cdef vector[Arc] from_gaps = vector[Arc](graph.nodes)
    cdef int32_t candidates = self.candidates, place, v, held
    cdef int64_t arc, end = 0
    cdef Arc entry
    self.arcs.allocate(graph.arcs() + 1)
    self.starts.push_back(0)
    for place in range(graph.nodes):
        v, held = self.node_at[place], 0
        self.pacer.step(1 + graph.degree(v))
        for arc in range(graph.offsets[v], graph.offsets[v + 1]):
            entry = Arc(self.place_of[graph.neighbors[arc]], rounded(self, graph.weights[arc]))
            self.arcs[end] = from_gaps[held] = entry
            end += (entry.cost < CEILING) & (entry.place < candidates)
            held += (entry.cost < CEILING) & (entry.place >= candidates)
        self.starts.push_back(end)
        if self.problem.gaps > (place >= candidates):
            memcpy(&self.arcs[end], from_gaps.data(), held * sizeof(Arc))
            end += held
        self.starts.push_back(end)


cdef void start_tables(Floors* self) noexcept nogil:
    cdef int slots = self.problem.slot_count, most = self.problem.gaps, slot, g
    cdef size_t blocks = blocks_of(self.problem.graph.nodes)
    cdef int32_t place, block
    self.roles.assign(blocks_of(self.candidates) * slots, all_of(CEILING))
    for place in range(self.candidates):
        self.pacer.step(slots)
        for slot in range(slots):
            self.roles[place // LANES * slots + slot].of[place % LANES] = rounded(
                self, self.problem.role_cost(self.node_at[place], slot)
            )
    self.trees.allocate(blocks * LANES)
    self.hanging.allocate((most * blocks + blocks_of(self.candidates)) << self.members)
    for g in range(most + 1):
        for block in range(blocks_of(places_with(self, g < most))):
            self.pacer.step(only(self.members))
            hanging_from(self, g, block)[0] = all_of(0)


cdef void mark_required(Floors* self, int g) noexcept nogil:
    cdef int32_t place
    cdef int member
    for member in range(self.problem.slot_count, self.members):
        place = self.place_of[self.problem.required[member - self.problem.slot_count]]
        if place < places_with(self, g < self.problem.gaps):
            hanging_from(self, g, place // LANES)[only(member)].of[place % LANES] = 0


cdef inline void offer_trees(
    Floors* self, Least* best, int g, int32_t block, uint64_t S
) noexcept nogil:
    cdef uint64_t rest = slots_in(self, S) if block < blocks_of(self.candidates) else 0
    if g:
        best.offer(hanging_from(self, g - 1, block)[S], 0)
    while rest:
        best.offer_sum(
            self.roles[block * self.problem.slot_count + lowest(rest)],
            hanging_from(self, g, block)[S ^ only(lowest(rest))],
        )
        rest &= rest - 1


cdef void list_trees(Floors* self, int g, const uint64_t* sets, int count) noexcept nogil:
    cdef Lanes[LANES] by_set
    cdef Least best
    cdef int32_t block
    cdef int i
    for block in range(blocks_of(places_with(self, g > 0))):
        self.pacer.step(LANES * LANES)
        for i in range(LANES):
            best.start(CEILING)
            if i < count:
                offer_trees(self, &best, g, block, sets[i])
            best.store(&by_set[i])
        transpose(by_set, &self.trees[block * LANES])


cdef void follow_arcs(Floors* self, int g, const uint64_t* sets, int count) noexcept nogil:
    cdef int32_t places = places_with(self, g < self.problem.gaps), block, place
    cdef Lanes[LANES] by_place, by_set
    cdef Least best
    cdef int64_t arc, first, end
    cdef int i, lane
    for block in range(blocks_of(places)):
        for lane in range(LANES):
            place = block * LANES + lane
            best.start(CEILING)
            if place < places:
                first, end = self.starts[2 * place], self.starts[2 * place + 1 + (g > 0)]
                self.pacer.step(LANES + end - first)
                for arc in range(first, end):
                    best.offer(self.trees[self.arcs[arc].place], self.arcs[arc].cost)
            best.store(&by_place[lane])
        transpose(by_place, by_set)
        for i in range(count):
            hanging_from(self, g, block)[sets[i]] = by_set[i]


cdef inline void transpose(Lanes* rows, Lanes* columns) noexcept nogil:
    """Five perfect shuffles, which compilers turn into vector code. It spoils the rows."""
    cdef Lanes[LANES] between
    shuffle(rows, between)
    shuffle(between, rows)
    shuffle(rows, between)
    shuffle(between, rows)
    shuffle(rows, columns)


cdef inline void shuffle(const Lanes* deck, Lanes* shuffled) noexcept nogil:
    cdef const Cost* old = <const Cost*>deck
    cdef Cost* mixed = <Cost*>shuffled
    cdef size_t i, half = LANES * LANES // 2
    for i in range(half):
        mixed[2 * i], mixed[2 * i + 1] = old[i], old[half + i]


cdef void join_branches(Floors* self, int g, vector[uint64_t]& sets) noexcept nogil:
    cdef const Lanes* left
    cdef const Lanes* right
    cdef Least best
    cdef uint64_t S, A, others
    cdef int32_t block
    cdef size_t i
    cdef int a
    for block in range(blocks_of(places_with(self, g < self.problem.gaps))):
        for i in range(sets.size()):
            S = sets[i]
            others = S & (S - 1)
            best.start(CEILING)
            best.offer(hanging_from(self, g, block)[S], 0)
            self.pacer.step((g + 1) * only(popcount(S)))
            for a in range(g + 1):
                left, right = hanging_from(self, a, block), hanging_from(self, g - a, block)
                A = others  # the first slot stays in S - A, which halves the work
                while A:
                    best.offer_sum(left[A], right[S ^ A])
                    A = (A - 1) & others
            best.store(&hanging_from(self, g, block)[S])


cdef void read_floors(Floors* self, vector[uint64_t]& sets, double* floors) noexcept nogil:
    cdef int32_t places = places_with(self, self.problem.gaps > 0), block, place
    cdef Least best
    cdef Lanes lanes
    cdef size_t i
    for block in range(blocks_of(places)):
        best.start(CEILING)
        self.pacer.step(LANES * sets.size())
        for i in range(sets.size()):
            offer_trees(self, &best, self.problem.gaps, block, sets[i])
        best.store(&lanes)
        for place in range(block * LANES, min((block + 1) * LANES, places)):
            floors[self.node_at[place]] = self.bound * (lanes.of[place % LANES] / <double>CEILING)
