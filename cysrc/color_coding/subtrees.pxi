# The cheapest subtree that fills enough slots with nodes of distinct labels.
#
#   T_1(u)[key]   = the role cost of u in a slot (key: the slot and u's label), or 0 as a gap
#   B_s(u)[key]   = min over neighbors v of w(u, v) + T_s(v)[key]
#   T_l(u)[a + b] = min over s and compatible a, b of T_{l-s}(u)[a] + B_s(u)[b]
#
# Trees are rooted at their centroid and take their smallest branch last, so s <= (l-1)/2 or
# s = l-1, and only sizes up to K/2 are stored for all nodes. Gaps carry no label: a tree that
# repeats one still covers a connected set that is no larger and no heavier. With several
# components, a branch may also come from anywhere, at a cost of 1. Time O(3^k n + 2^k m) for k
# bits of key. Source: Lemmas 7 and 8 of Dondi, Fertin and Vialette, "Maximum Motif Problem in
# Vertex-Colored Graphs", with min-plus in place of or-and.

from libc.stdint cimport SIZE_MAX, UINT64_MAX, int32_t, int64_t, uint64_t

from motifplug._native.color_coding.slot_classes cimport SlotClasses
from motifplug._native.runtime.bits cimport lowest, words_for
from motifplug._native.runtime.control cimport Pacer
from motifplug._native.runtime.csr cimport Csr
from motifplug._native.runtime.vector cimport vector

include "states.pxi"


cdef cppclass Subtrees:
    # The question. motifplug/_motifs/engines/color_keys.py lays out the keys.
    Csr graph
    SlotClasses classes
    int K, fill, components, spare_slots
    bint stop_at_first  # any solution below the bound will do
    vector[uint64_t] class_bits, class_counts  # what filling a slot of each class adds
    uint64_t gap_count  # what a gap adds to `counts`
    uint64_t bias, guards  # with the bias, a counter that is too high sets its guard bit
    uint64_t filled_mask  # the lowest counter is the number of slots filled
    vector[int32_t] required
    vector[uint64_t] required_bits
    vector[double] floors  # by class: the least that a slot adds to the cost of a tree
    double total_floor
    MemoryShare memory

    # The best solution. At first its cost is the bound to beat.
    double best_cost
    vector[int32_t] fillers, gaps

    # What all labelings share.
    int half
    double fixed_bytes
    uint64_t all_required, all_slots
    vector[uint64_t] own_bits  # by node: its bit, if it is required
    vector[vector[uint64_t]] reach  # [r][u]: the slot bits and required bits within r edges of u
    Pacer pacer

    # One pass.
    size_t width
    bint is_exact, is_done
    vector[State] singles
    vector[int32_t] single_nodes
    vector[States] trees, branches, rooted
    Arena arena
    Cheapest found
    Shortlist shortlist
    DisjointIndex index


cdef inline States* T(Subtrees* self, int32_t u, int size) noexcept nogil:
    return &self.trees[<size_t>u * self.half + size - 1]


cdef inline States* B(Subtrees* self, int32_t u, int size) noexcept nogil:
    return &self.branches[<size_t>u * self.half + size - 1]


cdef bint improve(Subtrees* self, const uint64_t* labels, size_t width) noexcept nogil:
    """Replace the best solution by any cheaper one under these labels, a bit or none for each node.

    Lists are cut to their `width` most promising states. Returns whether none had to be.
    """
    cdef double earlier = 0, states
    cdef int32_t u
    cdef int size
    self.width, self.is_exact, self.is_done = width, True, False
    self.arena.top = Mark(0, 0)
    self.trees.assign(<size_t>self.graph.nodes * self.half, States(NULL, 0))
    self.branches.assign(self.trees.size(), States(NULL, 0))
    plant(self, labels)
    for size in range(1, self.half + 1):
        states = fill_level(self, size)
        if self.is_done:
            break
        if width == SIZE_MAX:
            project_growth(self, size, earlier, states)
        earlier = states
    for u in range(self.graph.nodes):
        if self.is_done:
            break
        finish_at(self, u)
    return self.is_exact


cdef void plant(Subtrees* self, const uint64_t* labels) noexcept nogil:
    """T_1."""
    cdef SlotClasses classes = self.classes
    cdef int32_t u, c
    cdef int64_t i
    cdef size_t start
    cdef uint64_t bits
    cdef double cost
    self.singles.clear()
    self.single_nodes.clear()
    self.singles.reserve(classes.offsets[self.graph.nodes] + self.graph.nodes)  # it must not move
    for u in range(self.graph.nodes):
        self.pacer.step()
        start = self.singles.size()
        for i in range(classes.offsets[u], classes.offsets[u + 1]):
            c = classes.options[i]
            bits, cost = self.class_bits[c] | labels[u] | self.own_bits[u], classes.costs[i]
            add_single(self, u, State(bits, self.class_counts[c], cost, self.floors[c], NULL, NULL))
        if self.gap_count:
            add_single(self, u, State(self.own_bits[u], self.gap_count, 0, 0, NULL, NULL))
        T(self, u, 1)[0] = States(self.singles.data() + start, self.singles.size() - start)
        record_solutions(self, T(self, u, 1)[0])


cdef inline void add_single(Subtrees* self, int32_t u, State state) noexcept nogil:
    if is_promising(self, &state, reach_beyond(self, u, 1)):
        self.singles.push_back(state)
        self.single_nodes.push_back(u)


cdef double fill_level(Subtrees* self, int size) noexcept nogil:
    """T and B of one size for all nodes. Returns how many states they hold."""
    cdef double states = 0
    cdef int32_t u
    for u in range(self.graph.nodes):
        if self.is_done:
            return states
        if size > 1:
            T(self, u, size)[0] = grow(self, u, size, T(self, u, 1))
        states += T(self, u, size).size
    cdef States jumps = States(NULL, 0)
    if self.components > 1:
        clear(&self.found)
        for u in range(self.graph.nodes):
            offer_branches(self, T(self, u, size)[0], 1, 0)
        jumps = keep_found(self)
    for u in range(self.graph.nodes):
        if T(self, u, 1).size:
            B(self, u, size)[0] = gather_branches(self, u, size, jumps)
            states += B(self, u, size).size
    return states


cdef void finish_at(Subtrees* self, int32_t u) noexcept nogil:
    """The trees of more than K/2 nodes serve only their own root, and are dropped after it."""
    cdef Mark mark = self.arena.top
    cdef int size
    self.rooted.assign_range(T(self, u, 1), T(self, u, 1) + self.half)
    for size in range(self.half + 1, self.K + 1):
        if self.is_done:
            break
        self.rooted.push_back(grow(self, u, size, self.rooted.data()))
    self.arena.top = mark


cdef States gather_branches(Subtrees* self, int32_t u, int s, States jumps) noexcept nogil:
    """B_s(u)."""
    cdef Csr graph = self.graph
    cdef States singles = T(self, u, 1)[0]
    cdef uint64_t clashing = UINT64_MAX  # the bits that u holds whichever part it plays
    cdef int64_t arc
    cdef size_t i
    cdef double w
    for i in range(singles.size):
        clashing &= singles.data[i].bits
    clear(&self.found)
    for arc in range(graph.offsets[u], graph.offsets[u + 1]):
        w = graph.weights[arc] if graph.weights else 0
        offer_branches(self, T(self, graph.neighbors[arc], s)[0], w, clashing)
    offer_branches(self, jumps, 0, clashing)
    return keep_found(self)


cdef void offer_branches(Subtrees* self, States trees, double w, uint64_t clashing) noexcept nogil:
    cdef State* tree
    cdef double cost
    cdef size_t i
    make_room(self, trees.size)
    for i in range(trees.size):
        tree = &trees.data[i]
        cost = tree.cost + w
        if tree.bits & clashing or cost >= self.best_cost:
            continue
        if tree.bits or tree.counts & self.filled_mask:  # gaps alone are of no use
            offer(&self.found, State(tree.bits, tree.counts, cost, tree.credit, tree, NULL))


cdef States grow(Subtrees* self, int32_t u, int size, States* smaller) noexcept nogil:
    """T_size(u), from the list of T_1(u) and those after it."""
    cdef uint64_t nearby = reach_beyond(self, u, size)
    cdef size_t kept = 0, i
    cdef int s
    clear(&self.found)
    for s in range(1, min(self.half + 1, size)):
        if 2 * s < size or s == size - 1:
            join(self, smaller[size - s - 1], B(self, u, s)[0])
    cdef State* states = self.found.items.data()
    for i in range(self.found.items.size()):
        if is_promising(self, &states[i], nearby):
            states[kept] = states[i]
            kept += 1
    self.found.items.resize(kept)
    record_solutions(self, States(states, kept))
    return keep_found(self)


cdef void join(Subtrees* self, States trees, States branches) noexcept nogil:
    self.pacer.step()
    if not trees.size or not branches.size:
        return
    cdef bint is_indexed = trees.size >= 8 and branches.size >= 24
    cdef const uint64_t* disjoint
    cdef uint64_t rest
    cdef size_t i, j, word
    cdef State* a
    cdef double allowance
    if is_indexed:
        build_index(&self.index, branches)
    for i in range(trees.size):
        make_room(self, branches.size)
        a = &trees.data[i]
        allowance = self.best_cost - self.total_floor - (a.cost - a.credit)
        if is_indexed:
            disjoint = disjoint_from(&self.index, a.bits)
            for word in range(words_for(branches.size)):
                rest = disjoint[word]
                while rest:
                    attach(self, a, &branches.data[64 * word + lowest(rest)], allowance)
                    rest &= rest - 1
        else:
            for j in range(branches.size):
                if not a.bits & branches.data[j].bits:
                    attach(self, a, &branches.data[j], allowance)


cdef inline void attach(Subtrees* self, State* a, State* b, double allowance) noexcept nogil:
    cdef uint64_t counts = a.counts + b.counts
    if (counts + self.bias) & self.guards:
        return
    if self.total_floor > 0 and b.cost - b.credit >= allowance:
        return
    offer(&self.found, State(a.bits | b.bits, counts, a.cost + b.cost, a.credit + b.credit, a, b))


cdef States keep_found(Subtrees* self) noexcept nogil:
    cdef States states = States(self.found.items.data(), self.found.items.size())
    if states.size > self.width:
        states, self.is_exact = most_promising(&self.shortlist, states, self.width), False
    return store(&self.arena, states)


cdef void record_solutions(Subtrees* self, States states) noexcept nogil:
    cdef State* state
    cdef size_t i
    for i in range(states.size):
        state = &states.data[i]
        if state.counts & self.filled_mask != <uint64_t>self.fill or self.is_done:
            continue
        if state.cost < self.best_cost and not self.all_required & ~state.bits:
            self.best_cost, self.is_done = state.cost, self.stop_at_first
            trace(self, state)


cdef void trace(Subtrees* self, State* root) noexcept nogil:
    cdef vector[State*] pending
    cdef State* state
    self.fillers.clear()
    self.gaps.clear()
    pending.push_back(root)
    while not pending.empty():
        state = pending.back()
        pending.pop_back()
        if state.second:
            pending.push_back(state.second)
        if state.first:
            pending.push_back(state.first)
        elif state.counts & self.filled_mask:
            self.fillers.push_back(self.single_nodes[state - self.singles.data()])
        else:
            self.gaps.push_back(self.single_nodes[state - self.singles.data()])
