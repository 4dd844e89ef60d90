"""Find-tree, the asymmetric divide-and-color of Cohen, Fomin, Gutin, Kim, Saurabh and Yeo.

A call returns X_t: the host nodes that play t in a copy of a piece of the pattern. Nodes u in L
have their own disjoint sets X_u; the w others share a region of the host.

    w <= 1    one pass over the piece, from its leaves to t
    else      repeat: color the region white and black, find X_v in the white piece, put the
              splitting vertex v in L, and add X_t of the black piece to the answer

A set is a word for each host node, and bit j of every word is its own repetition of the outermost
loop. The splits do not depend on the host, so motifplug/_trees/splitting.py plans them once.
Time O*(5.704^w), memory O(k n).
"""

from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint8_t, uint64_t

from motifplug._native.color_coding.families cimport Family, FamilyView, fill_member
from motifplug._native.runtime.bits cimport lowest
from motifplug._native.runtime.control cimport Control, Pacer, guarded
from motifplug._native.runtime.csr cimport Csr, union_around
from motifplug._native.runtime.random cimport Random
from motifplug._native.runtime.vector cimport vector
from motifplug._native.tree_search.instance cimport TreeInstance, view_problem

cdef enum:
    LANES = 64
    MOST_BYTES_KEPT = 1 << 20

cdef struct Call:
    int32_t target, weight  # t and w
    int32_t free_node  # if w <= 1: the node outside L, or -1
    int32_t white, black, sixteenths  # otherwise: the two calls, and the chance of white
    uint64_t repetitions


# A call is never active twice at once, so each has its own memory.
cdef cppclass Frame:
    vector[uint64_t] answer
    vector[uint64_t] side  # first the colors, then the white region, then the black
    FamilyView family  # the universal set that replaces chance
    vector[uint8_t] members  # all of it, if that is small


cdef cppclass FindTree:
    TreeInstance instance
    bint exact
    vector[Call] calls  # the outermost is last
    vector[vector[int32_t]] joins  # by call, if w <= 1: (child, parent, way), leaves first
    vector[Frame] frames
    vector[vector[int32_t]] candidates
    vector[int32_t] points  # the host nodes that a universal set colors
    vector[uint8_t] labels
    vector[uint64_t] everything
    vector[uint64_t*] X  # X_u for u in L, before the cut to its candidates
    vector[vector[uint64_t]] passing  # X_u during a pass; zero outside the candidates
    Random random
    Pacer pacer


def find_tree(
    problem,
    calls,
    bint exact,
    uint64_t seed,
    uint64_t first,
    uint64_t count,
    uint8_t[::1] hits,
    Control control,
):
    """Mark X_t in `hits`, from `count` batches of the outermost repetitions."""
    cdef const uint8_t[::1] contested = problem.contested
    cdef FindTree engine
    cdef Family family
    cdef size_t c
    view_problem(engine.instance, problem)
    engine.exact, engine.random, engine.pacer = exact, Random(seed, first), Pacer(control.native)
    engine.calls = [call._asdict() for call in calls]
    engine.joins = [call.joins for call in calls]
    with nogil:
        guarded(prepare, &engine, &contested[0])
    universal_sets = {
        weight: Family(True, engine.points.size(), weight, control)
        for weight in {call.weight for call in calls}
        if exact and weight > 1
    }
    for c, call in enumerate(calls):
        if call.weight in universal_sets:
            family = universal_sets[call.weight]
            engine.frames[c].family = family.view
            engine.calls[c].repetitions = family.view.size
    with nogil:
        guarded(run_batches, &engine, first, count, &hits[0])


cdef void prepare(FindTree* self, const uint8_t* contested) noexcept nogil:
    self.frames.resize(self.calls.size())
    self.candidates = self.instance.candidates_by_node(self.pacer)
    if self.exact:
        self.points = self.instance.candidates(contested, self.pacer)
        self.labels.resize(self.points.size())
    self.everything.assign(self.instance.n, UINT64_MAX)
    self.X.assign(self.instance.k, self.everything.data())
    self.passing.resize(self.instance.k)


cdef void run_batches(FindTree* self, uint64_t first, uint64_t count, uint8_t* hits) noexcept nogil:
    cdef int32_t top = self.calls.size() - 1, v
    cdef uint64_t batch
    cdef Frame* frame = &self.frames[top]
    if self.calls[top].weight < 2:
        find(self, top, self.everything.data())
    else:
        frame.answer.assign(self.instance.n, 0)
        for batch in range(first, first + count):
            if self.exact:
                color_each_lane(self, frame, LANES * batch)
            else:
                color_at_random(self, frame, self.calls[top].sixteenths)
            repeat_once(self, top, self.everything.data())
    cdef const uint64_t* answer = frame.answer.data()
    for v in range(self.instance.n):
        hits[v] |= answer[v] != 0


cdef bint find(FindTree* self, int32_t c, uint64_t* region) noexcept nogil:
    """Make call c, and return whether its answer has any node in any lane."""
    if self.calls[c].weight < 2:
        return pass_over_piece(self, c, region)
    cdef Frame* frame = &self.frames[c]
    cdef bint found = False
    cdef uint64_t i
    frame.answer.assign(self.instance.n, 0)
    for i in range(self.calls[c].repetitions):
        if self.exact:
            color_all_lanes_alike(self, frame, i)
        else:
            color_at_random(self, frame, self.calls[c].sixteenths)
        found |= repeat_once(self, c, region)
    return found


cdef bint repeat_once(FindTree* self, int32_t c, const uint64_t* region) noexcept nogil:
    cdef Call* call = &self.calls[c]
    cdef size_t n = self.instance.n, v
    cdef uint64_t* side = self.frames[c].side.data()
    self.pacer.step(4 * n)
    for v in range(n):
        side[v] &= region[v]
    if not find(self, call.white, side):
        return False
    for v in range(n):
        side[v] ^= region[v]
    cdef int32_t splitting = self.calls[call.white].target
    cdef uint64_t* before = self.X[splitting]
    self.X[splitting] = self.frames[call.white].answer.data()
    cdef bint found = find(self, call.black, side)
    self.X[splitting] = before
    cdef uint64_t* answer = self.frames[c].answer.data()
    cdef const uint64_t* more = self.frames[call.black].answer.data()
    if found:
        for v in range(n):
            answer[v] |= more[v]
    return found


cdef bint pass_over_piece(FindTree* self, int32_t c, uint64_t* region) noexcept nogil:
    cdef Call* call = &self.calls[c]
    cdef const int32_t* joins = self.joins[c].data()
    cdef int64_t length = self.joins[c].size(), j
    load(self, call.target, call.free_node, region)
    for j in range(0, length, 3):
        load(self, joins[j], call.free_node, region)
    for j in range(0, length, 3):
        if not join(self, joins[j], joins[j + 1], joins[j + 2]):
            return False
    self.frames[c].answer = self.passing[call.target]
    return True


cdef void load(FindTree* self, int32_t u, int32_t free_node, uint64_t* region) noexcept nogil:
    cdef const uint64_t* source = region if u == free_node else self.X[u]
    cdef int32_t v
    self.passing[u].resize(self.instance.n)
    cdef uint64_t* X_u = self.passing[u].data()
    for v in self.candidates[u]:
        X_u[v] = source[v]


cdef bint join(FindTree* self, int32_t child, int32_t parent, int32_t way) noexcept nogil:
    """Cut X_parent to the nodes with a neighbor in X_child, and return whether any is left."""
    cdef Csr arcs = self.instance.down(way)
    cdef const uint64_t* below = self.passing[child].data()
    cdef uint64_t* above = self.passing[parent].data()
    cdef uint64_t left = 0
    cdef int32_t v
    for v in self.candidates[parent]:
        above[v] &= union_around(arcs, v, below)
        left |= above[v]
    self.pacer.step(arcs.nodes + arcs.arcs())
    return left != 0


cdef void color_at_random(FindTree* self, Frame* frame, int32_t sixteenths) noexcept nogil:
    """Each bit of the chance costs one random word."""
    cdef size_t n = self.instance.n, v
    cdef Random random = self.random  # a local copy stays in registers
    cdef int bit
    frame.side.assign(n, 0)
    cdef uint64_t* white = frame.side.data()
    for bit in range(lowest(sixteenths), 4):
        if sixteenths >> bit & 1:
            for v in range(n):
                white[v] |= random.next()
        else:
            for v in range(n):
                white[v] &= random.next()
    self.random = random


cdef void color_each_lane(FindTree* self, Frame* frame, uint64_t first) noexcept nogil:
    """Give each lane its own member of the universal set, from `first` on."""
    cdef uint64_t member
    cdef size_t i
    frame.side.assign(self.instance.n, 0)
    for member in range(first, min(first + LANES, frame.family.size)):
        fill_member(frame.family, member, self.labels.data())
        for i in range(self.points.size()):
            frame.side[self.points[i]] |= <uint64_t>self.labels[i] << (member - first)
        self.pacer.step(self.instance.n)


cdef void color_all_lanes_alike(FindTree* self, Frame* frame, uint64_t member) noexcept nogil:
    cdef size_t count = self.points.size(), i
    cdef const uint8_t* labels = self.labels.data()
    if frame.members.size() > member * count:
        labels = &frame.members[member * count]
    else:
        fill_member(frame.family, member, self.labels.data())
        if frame.family.size * count <= MOST_BYTES_KEPT:
            frame.members.insert(frame.members.end(), labels, labels + count)
    frame.side.assign(self.instance.n, 0)
    for i in range(count):
        frame.side[self.points[i]] = -<uint64_t>labels[i]
