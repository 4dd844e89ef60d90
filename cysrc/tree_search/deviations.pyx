"""Simple paths of any length, lightest first: Yen's algorithm, made lazy and guided by A*.

The paths listed so far form a trie. Each of its stops stands for the paths that leave the trie
there, and waits in a queue under a lower bound. Only at the front is its lightest path sought.

With nodes to include, A* runs on pairs (node, included nodes held), and its walk may come to a node
twice. A path comes there in at most one of those two states, so each is banned in turn: the
conflict-based search of Sharon, Stern, Felner and Sturtevant.

With none to include, a path costs at most one run of Dijkstra's algorithm for each of its nodes.
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t
from libcpp.utility cimport pair

from motifplug._native.runtime.algorithm cimport pop_heap, push_heap, reverse
from motifplug._native.runtime.control cimport Control, Pacer, guarded, over_limit
from motifplug._native.runtime.csr cimport Csr, csr_of
from motifplug._native.runtime.vector cimport vector

# Where on a path a node may stand.
cdef enum:
    MAY_START = 1
    MAY_PASS = 2
    MAY_END = 4

START, PASS, END = MAY_START, MAY_PASS, MAY_END

# Added to an index in a queue once its cost is exact, and no longer a bound.
cdef int64_t SOLVED = 1LL << 32

# A negated cost and an index, so that of the cheapest the latest comes first.
ctypedef pair[double, int64_t] Entry

cdef struct Stop:
    int32_t node, parent, child, sibling
    uint32_t held
    double cost
    bint is_listed

cdef struct Label:
    int32_t node, previous
    uint32_t held
    double cost

cdef struct Reach:
    uint64_t stamp
    double cost

cdef struct Ban:
    int32_t node, parent
    uint32_t held


cdef cppclass Ranker:
    Csr forward, backward
    uint8_t* rights
    vector[int32_t] required
    vector[uint32_t] bit_of
    uint32_t everything
    double ceiling, memory_left
    vector[vector[double]] distances  # to each included node, and last to an end
    vector[double] tours  # by (held, included node): from there through the rest to an end
    uint64_t measured_at, stamp
    bint is_stale
    vector[Stop] stops
    vector[vector[int32_t]] rests  # by stop, once solved
    vector[Entry] queue, front
    vector[uint64_t] on_prefix, taken  # by node, the stamp at which that was so
    uint64_t prefix_stamp
    vector[vector[Reach]] reached  # by held, then by node
    vector[Label] labels
    vector[int32_t] path
    Pacer pacer


cdef class Deviations:
    cdef Ranker ranker
    cdef object owners

    def __cinit__(
        self, forward, backward, uint8_t[::1] rights, required, double ceiling, double memory,
        Control control,
    ):
        self.owners = forward, backward, rights, control
        self.ranker.forward, self.ranker.backward = csr_of(forward), csr_of(backward)
        self.ranker.rights, self.ranker.required = &rights[0], required
        self.ranker.ceiling, self.ranker.memory_left = ceiling, memory
        self.ranker.pacer = Pacer(control.native)
        with nogil:
            guarded(start, &self.ranker)

    def next(self):
        with nogil:
            guarded(advance, &self.ranker)
        return tuple(self.ranker.path) or None

    def withdraw(self, nodes, uint8_t rights):
        cdef int32_t node
        for node in nodes:
            self.ranker.rights[node] &= ~rights
        self.ranker.is_stale = True


cdef inline void push(vector[Entry]& heap, double cost, int64_t index) noexcept nogil:
    cdef Entry entry
    entry.first, entry.second = -cost, index
    heap.push_back(entry)
    push_heap(heap.begin(), heap.end())


cdef inline Entry pop(vector[Entry]& heap) noexcept nogil:
    pop_heap(heap.begin(), heap.end())
    cdef Entry entry = heap.back()
    heap.pop_back()
    return entry


cdef inline double weight(const Csr& arcs, int64_t arc) noexcept nogil:
    return arcs.weights[arc] if arcs.weights else 1.0


cdef void start(Ranker* r) noexcept nogil:
    cdef int32_t node, n = r.forward.nodes
    cdef size_t i
    r.stamp, r.prefix_stamp = 0, 0
    r.bit_of.assign(n, 0)
    for i in range(r.required.size()):
        r.bit_of[r.required[i]] = 1 << i
    r.everything = (1 << r.required.size()) - 1
    r.reached.resize(r.everything + 1)
    r.on_prefix.assign(n, 0)
    r.taken.assign(n, 0)
    measure(r)
    for node in range(n):
        if r.rights[node] & MAY_START:
            r.prefix_stamp += 1
            enqueue(r, add_stop(r, -1, node, 0))


cdef void measure(Ranker* r) noexcept nogil:
    """Fill the tables of `estimate`."""
    cdef size_t count = r.required.size(), i
    cdef uint32_t held
    r.distances.resize(count + 1)
    for i in range(count + 1):
        measure_to(r, r.required[i] if i < count else -1, r.distances[i])
    r.tours.assign((r.everything + 1) * count, INFINITY)
    for held in range(r.everything, 0, -1):
        for i in range(count):
            r.tours[held * count + i] = estimate(r, r.required[i], held)
        r.pacer.step(count * count)
    r.measured_at, r.is_stale = r.pacer.steps(), False


cdef void measure_to(Ranker* r, int32_t goal, vector[double]& distances) noexcept nogil:
    """Dijkstra's algorithm, backward from one node or, for -1, from all ends."""
    cdef int32_t node, tail
    cdef int64_t arc
    cdef double distance
    cdef Entry entry
    distances.assign(r.backward.nodes, INFINITY)
    r.front.clear()
    for node in range(r.backward.nodes):
        if node == goal or (goal < 0 and r.rights[node] & MAY_END):
            distances[node] = 0
            push(r.front, 0, node)
    while not r.front.empty():
        entry = pop(r.front)
        node = <int32_t>entry.second
        if -entry.first > distances[node]:
            continue
        for arc in range(r.backward.offsets[node], r.backward.offsets[node + 1]):
            tail, distance = r.backward.neighbors[arc], weight(r.backward, arc) - entry.first
            if distance < distances[tail]:
                distances[tail] = distance
                if r.rights[tail] & MAY_PASS:
                    push(r.front, distance, tail)
        r.pacer.step(10 + r.backward.degree(node))


cdef inline double estimate(Ranker* r, int32_t node, uint32_t held) noexcept nogil:
    """The lightest walk from a node, through the included nodes not yet held, to an end."""
    cdef size_t count = r.required.size(), i
    cdef double least = INFINITY
    if held == r.everything:
        return r.distances[count][node]
    for i in range(count):
        if not held >> i & 1:
            least = min(least, r.distances[i][node] + r.tours[(held | 1 << i) * count + i])
    return least


cdef inline bint is_worthwhile(Ranker* r, double cost) noexcept nogil:
    return cost < INFINITY and cost <= r.ceiling


cdef inline bint may_end(Ranker* r, int32_t node, uint32_t held) noexcept nogil:
    return held == r.everything and r.rights[node] & MAY_END != 0


cdef inline bint may_leave(Ranker* r, Stop stop) noexcept nogil:
    return r.rights[stop.node] & (MAY_START if stop.parent < 0 else MAY_PASS) != 0


cdef int32_t add_stop(Ranker* r, int32_t parent, int32_t node, double cost) noexcept nogil:
    cdef Stop stop = Stop(node, parent, -1, -1, r.bit_of[node], cost, False)
    cdef int32_t index = <int32_t>r.stops.size()
    if parent >= 0:
        stop.held |= r.stops[parent].held
        stop.sibling = r.stops[parent].child
        r.stops[parent].child = index
    r.stops.push_back(stop)
    r.rests.emplace_back()
    r.on_prefix[node] = r.prefix_stamp
    return index


cdef bint mark_prefix(Ranker* r, int32_t index) noexcept nogil:
    """Returns whether its nodes still have the rights that lead to this stop."""
    cdef bint is_allowed = r.stops[index].parent >= 0 or may_leave(r, r.stops[index])
    r.prefix_stamp += 1
    while True:
        r.on_prefix[r.stops[index].node] = r.prefix_stamp
        index = r.stops[index].parent
        if index < 0:
            return is_allowed
        is_allowed = is_allowed and may_leave(r, r.stops[index])
        r.pacer.step()


cdef void mark_children(Ranker* r, Stop stop) noexcept nogil:
    cdef int32_t child = stop.child
    r.stamp += 1
    while child >= 0:
        r.taken[r.stops[child].node] = r.stamp
        child = r.stops[child].sibling


cdef void enqueue(Ranker* r, int32_t index) noexcept nogil:
    """Under the bound that one step ahead gives. Its prefix is marked."""
    cdef Stop stop = r.stops[index]
    cdef double least = INFINITY
    cdef int32_t head
    cdef int64_t arc
    if not stop.is_listed and may_end(r, stop.node, stop.held):
        least = 0
    elif may_leave(r, stop):
        mark_children(r, stop)
        for arc in range(r.forward.offsets[stop.node], r.forward.offsets[stop.node + 1]):
            head = r.forward.neighbors[arc]
            if r.taken[head] != r.stamp and r.on_prefix[head] != r.prefix_stamp:
                least = min(
                    least, weight(r.forward, arc) + estimate(r, head, stop.held | r.bit_of[head])
                )
    r.pacer.step(10 + r.forward.degree(stop.node))
    if is_worthwhile(r, stop.cost + least):
        push(r.queue, stop.cost + least, index)


cdef void advance(Ranker* r) noexcept nogil:
    """Put the next path into `path`, or leave that empty."""
    cdef uint64_t table_steps = (r.required.size() + 1) * (10 * r.forward.nodes + r.forward.arcs())
    cdef Entry entry
    cdef int32_t index
    cdef double cost
    r.path.clear()
    while not r.queue.empty():
        entry = pop(r.queue)
        index = <int32_t>(entry.second % SOLVED)
        if not mark_prefix(r, index):
            continue
        if entry.second >= SOLVED and is_still_allowed(r, index):
            list_path(r, index)
            return
        if r.is_stale and r.pacer.steps() - r.measured_at > table_steps:
            measure(r)
        cost = solve(r, index)
        if cost < INFINITY:
            push(r.queue, cost, SOLVED + index)


cdef bint is_still_allowed(Ranker* r, int32_t index) noexcept nogil:
    cdef Stop stop = r.stops[index]
    cdef int32_t node
    for node in r.rests[index]:
        if not may_leave(r, stop):
            return False
        stop.node, stop.parent = node, index
    return r.rights[stop.node] & MAY_END != 0


cdef void list_path(Ranker* r, int32_t index) noexcept nogil:
    """Add a stop's solution to the trie, and queue the ways to leave it."""
    cdef vector[int32_t] rest
    cdef int32_t node, tail, child
    cdef int64_t arc
    rest.swap(r.rests[index])
    for node in rest:
        tail = r.stops[index].node
        arc = r.forward.offsets[tail]
        while r.forward.neighbors[arc] != node:
            arc += 1
        child = add_stop(r, index, node, r.stops[index].cost + weight(r.forward, arc))
        enqueue(r, index)
        index = child
    r.stops[index].is_listed = True
    enqueue(r, index)
    while index >= 0:
        r.path.push_back(r.stops[index].node)
        index = r.stops[index].parent
    reverse(r.path.begin(), r.path.end())


cdef double solve(Ranker* r, int32_t index) noexcept nogil:
    """The cost of the lightest path that leaves the trie at this stop. It fills `rests`."""
    cdef vector[Ban] bans
    cdef vector[Entry] choices
    cdef Entry entry
    cdef int32_t ban, first, second
    cdef double cost
    push(choices, 0, 0)
    bans.push_back(Ban(r.stops[index].node, -1, 0))
    # A choice is looked at twice: for its cost, and when that is the least for its walk.
    while not choices.empty():
        entry = pop(choices)
        ban = <int32_t>(entry.second % SOLVED)
        second = lightest_walk(r, r.stops[index], bans, ban)
        if second < 0:
            continue
        cost = r.labels[second].cost
        if entry.second < SOLVED and not choices.empty() and cost > -choices.front().first:
            push(choices, cost, SOLVED + ban)
            continue
        first = trace(r, &second, r.rests[index])
        if first < 0:
            return cost
        push(choices, cost, bans.size())
        bans.push_back(Ban(r.labels[first].node, ban, r.labels[first].held))
        push(choices, cost, bans.size())
        bans.push_back(Ban(r.labels[second].node, ban, r.labels[second].held))
    return INFINITY


cdef int32_t trace(Ranker* r, int32_t* last, vector[int32_t]& rest) noexcept nogil:
    """Write the walk into `rest`, and return -1. Or name two of its labels that share a node."""
    cdef int32_t label = last[0]
    r.stamp += 1
    rest.clear()
    while label > 0:
        if r.taken[r.labels[label].node] == r.stamp:
            while r.labels[last[0]].node != r.labels[label].node:
                last[0] = r.labels[last[0]].previous
            return label
        r.taken[r.labels[label].node] = r.stamp
        rest.push_back(r.labels[label].node)
        label = r.labels[label].previous
    reverse(rest.begin(), rest.end())
    return -1


cdef inline Reach* reach_of(Ranker* r, int32_t node, uint32_t held) noexcept nogil:
    if r.reached[held].empty():
        r.memory_left -= (sizeof(Reach) + sizeof(Label) + sizeof(Entry)) * r.forward.nodes
        if r.memory_left < 0:
            over_limit("the search for paths outgrew the memory; include fewer nodes, or give k")
        r.reached[held].assign(r.forward.nodes, Reach(0, 0))
        r.pacer.step(r.forward.nodes)
    return &r.reached[held][node]


cdef int32_t lightest_walk(Ranker* r, Stop stop, vector[Ban]& bans, int32_t ban) noexcept nogil:
    """A* from a stop whose prefix is marked. Returns the last label, or -1."""
    cdef Label label = Label(stop.node, -1, stop.held, stop.cost)
    cdef int32_t index
    mark_children(r, stop)
    while ban > 0:
        reach_of(r, bans[ban].node, bans[ban].held)[0] = Reach(r.stamp, -INFINITY)
        ban = bans[ban].parent
    r.labels.assign(1, label)
    r.front.clear()
    if not stop.is_listed and may_end(r, stop.node, stop.held):
        return 0
    if may_leave(r, stop):
        expand(r, 0)
    while not r.front.empty():
        index = <int32_t>pop(r.front).second
        label = r.labels[index]
        if label.cost > reach_of(r, label.node, label.held).cost:
            continue
        if may_end(r, label.node, label.held):
            return index
        if r.rights[label.node] & MAY_PASS:
            expand(r, index)
    return -1


cdef void expand(Ranker* r, int32_t index) noexcept nogil:
    cdef Label label = r.labels[index]
    cdef int32_t head
    cdef int64_t arc
    cdef uint32_t held
    cdef double cost, bound
    cdef Reach* reach
    for arc in range(r.forward.offsets[label.node], r.forward.offsets[label.node + 1]):
        head = r.forward.neighbors[arc]
        if r.on_prefix[head] == r.prefix_stamp or label.held & r.bit_of[head]:
            continue
        if index == 0 and r.taken[head] == r.stamp:
            continue
        held, cost = label.held | r.bit_of[head], label.cost + weight(r.forward, arc)
        reach = reach_of(r, head, held)
        if reach.stamp == r.stamp and reach.cost <= cost:
            continue
        reach[0] = Reach(r.stamp, cost)
        bound = cost + estimate(r, head, held)
        if is_worthwhile(r, bound):
            push(r.front, bound, r.labels.size())
            r.labels.push_back(Label(head, index, held, cost))
    r.pacer.step(10 + 2 * r.forward.degree(label.node))
