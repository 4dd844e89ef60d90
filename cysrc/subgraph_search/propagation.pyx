"""The search for hard patterns in hosts that fit a bit matrix. Exponential at worst.

It maps a pattern node p to a value v, and once that has failed, strikes v from p and from all that
is symmetric to the pair. Each mapping narrows the other nodes' values: along edges, along pairs
with common neighbors, and by Hall's condition. Until the first witness it restarts on Luby's
schedule, with values drawn at random, and keeps what it has refuted as nogoods. These ideas are
those of the Glasgow Subgraph Solver (McCreesh, Prosser and Trimble), the symmetries apart.

Some runs pack instead: they take the values with the fewest free neighbors, and start each
component of the pattern at the tightest spot of the host.
"""

from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint32_t, uint64_t

from motifplug._native.runtime.algorithm cimport sort
from motifplug._native.runtime.arrays cimport vector_of
from motifplug._native.runtime.bits cimport (
    add_bit, count_bits, has_bit, lowest, only, popcount, remove_bit, words_for
)
from motifplug._native.runtime.control cimport Control, Pacer, guarded
from motifplug._native.runtime.csr cimport Csr
from motifplug._native.runtime.hash_tables cimport SequenceIds
from motifplug._native.runtime.random cimport Random, mix
from motifplug._native.runtime.vector cimport vector
from motifplug._native.subgraph_search.problem cimport (
    BATCH_FULL, FINISHED, PAUSED, MatchingProblem, Outcome, Overlap, Problem
)

include "graphs.pxi"
include "symmetry.pxi"
include "domains.pxi"

cdef enum:
    WATCH_LISTS = 1 << 14
    MOST_NOGOOD_PAIRS = 1 << 23
    SYMMETRY_STEPS = 300000
    SHORTEST_RUN = 50  # dead ends
    # For a connected pattern that need not be induced. Otherwise every second run packs.
    RUNS_PER_PACKING = 8


cdef struct Pair:
    int32_t p, v


cdef struct Decision:
    int32_t p, v, mapped
    size_t trail, refuted


# If all of `pairs[begin:middle]` are mapped, none of `pairs[middle:end]` can be. The first is
# watched: while the nogood has not fired, it is one that does not hold.
cdef struct Nogood:
    size_t begin, middle, end


cdef cppclass Search:
    Domains d
    Symmetry pattern_symmetry, host_symmetry
    bint lists_all, is_started, is_alive, has_witness, packs
    Outcome outcome
    vector[Decision] decisions
    vector[Pair] refuted  # since the first decision
    int next_p  # the node whose last value failed, or -1
    vector[Pair] pairs
    vector[vector[Nogood]] watching
    uint64_t dead_ends, restart_at, restarts
    Random random
    vector[int32_t] below_degree  # by degree: the first value with a smaller one
    vector[uint64_t] wanted
    vector[uint64_t] touched  # the components of the pattern that have a mapped node
    vector[int32_t] alike_nodes, alike_values
    vector[float] scarcity


cdef void start(Search* s) noexcept nogil:
    cdef Domains* d = &s.d
    cdef int p, v
    build_domains(d)
    d.overlap.reset(d.problem[0])
    s.is_started = True
    for p in range(d.pattern.n):
        if not is_mapped(d, p) and not settle(d, p):
            return
    s.watching.resize(WATCH_LISTS)
    s.is_alive = propagate(s, 0)
    if not s.is_alive:
        return
    find_symmetry(&d.pattern, &s.pattern_symmetry, SYMMETRY_STEPS + 512 * d.pattern.n, &d.pacer)
    find_symmetry(&d.host, &s.host_symmetry, SYMMETRY_STEPS, &d.pacer)
    s.below_degree.resize(d.problem.host.degree(d.names[0]) + 1)
    for v in range(d.host.n):
        s.below_degree[d.problem.host.degree(d.names[v])] = v + 1
    for v in reversed(range(<int>s.below_degree.size() - 1)):
        s.below_degree[v] = max(s.below_degree[v], s.below_degree[v + 1])
    s.random = Random(0)
    begin_run(s)


cdef bint propagate(Search* s, int first) noexcept nogil:
    """Draws the consequences of the mappings from place `first` on, the cheap ones first."""
    cdef Domains* d = &s.d
    cdef int along_edges = first, in_full = first, p
    while True:
        if along_edges < d.mapped:
            p = d.order[along_edges]
            along_edges += 1
            if not (has_support(d, p, d.image[p]) and follow(d, &d.edges[p], d.image[p])):
                return False
        elif in_full < d.mapped:
            p = d.order[in_full]
            in_full += 1
            if not (follow(d, &d.paths[p], d.image[p]) and keep_others_away(d, p)):
                return False
            if not recall(s, p):
                return False
        elif not count_values(d):
            return False
        elif in_full == d.mapped:
            return True


cdef bint refute(Search* s, int p, int v) noexcept nogil:
    """Strikes a pair that leads to no new witness, and its images under the symmetries that keep
    the mapping so far. Those of the pattern keep a witness's node set, and those of the host not
    even that; so some hold only until the first witness."""
    cdef Domains* d = &s.d
    cdef int q, w
    if is_mapped(d, p) or not has_bit(d.free.data(), v) or (s.has_witness and s.lists_all):
        return strike(d, p, v)
    list_alike_nodes(s, p)
    list_alike_values(s, v)
    d.pacer.step(2 * s.alike_nodes.size() * s.alike_values.size())
    for q in s.alike_nodes:
        for w in s.alike_values:
            if not strike(d, q, w):
                return False
    return True


cdef inline void list_alike_nodes(Search* s, int p) noexcept nogil:
    cdef Symmetry* symmetry = &s.pattern_symmetry
    cdef bint is_root = s.decisions.empty()
    cdef bint is_fresh = not is_root and starts_component(s, p)
    cdef int32_t* ring = symmetry.orbits.data() if is_root or is_fresh else symmetry.twins.data()
    cdef int q = ring[p]
    s.alike_nodes.assign(1, p)
    while q != p:
        if not (is_touched(s, q) if is_fresh else is_mapped(&s.d, q)):
            s.alike_nodes.push_back(q)
        q = ring[q]


cdef inline void list_alike_values(Search* s, int v) noexcept nogil:
    cdef Symmetry* symmetry = &s.host_symmetry
    cdef int32_t* ring = symmetry.orbits.data() if s.decisions.empty() else symmetry.twins.data()
    cdef int w = ring[v]
    s.alike_values.assign(1, v)
    while w != v and not s.has_witness:
        if has_bit(s.d.free.data(), w):
            s.alike_values.push_back(w)
        w = ring[w]


cdef bint starts_component(Search* s, int p) noexcept nogil:
    """Whether the pattern has several components, and that of p has no mapped node."""
    cdef int q
    if s.pattern_symmetry.components == 1:
        return False
    s.touched.assign(s.d.pattern.words, 0)
    for q in s.d.order.data()[:s.d.mapped]:
        add_bit(s.touched.data(), s.pattern_symmetry.component[q])
    s.d.pacer.step(s.d.mapped // 2)
    return not is_touched(s, p)


cdef inline bint is_touched(Search* s, int p) noexcept nogil:
    """As of the last call of `starts_component`."""
    return has_bit(s.touched.data(), s.pattern_symmetry.component[p])


cdef inline vector[Nogood]* watchers_of(Search* s, Pair pair) noexcept nogil:
    return &s.watching[(<size_t>pair.p * s.d.host.n + pair.v) % WATCH_LISTS]


cdef inline bint holds(Search* s, Pair pair) noexcept nogil:
    return is_mapped(&s.d, pair.p) and s.d.image[pair.p] == pair.v


cdef bint recall(Search* s, int p) noexcept nogil:
    """Fires the nogoods that the image of p completes."""
    cdef vector[Nogood]* watchers = watchers_of(s, Pair(p, s.d.image[p]))
    cdef Nogood nogood
    cdef size_t index, other
    for index in reversed(range(watchers.size())):
        nogood = watchers[0][index]
        other = nogood.begin
        while other < nogood.middle and holds(s, s.pairs[other]):
            other += 1
        s.d.pacer.step(2 + other - nogood.begin)
        if other == nogood.middle:
            for other in range(nogood.middle, nogood.end):
                if not refute(s, s.pairs[other].p, s.pairs[other].v):
                    return False
        elif other > nogood.begin:
            s.pairs[nogood.begin], s.pairs[other] = s.pairs[other], s.pairs[nogood.begin]
            watchers[0][index] = watchers.back()
            watchers.pop_back()
            watchers_of(s, s.pairs[nogood.begin]).push_back(nogood)
    return True


cdef void restart(Search* s) noexcept nogil:
    cdef size_t depth, index, begin, end
    for depth in range(s.decisions.size()):
        begin = s.pairs.size()
        end = s.decisions[depth + 1].refuted if depth + 1 < s.decisions.size() else s.refuted.size()
        if end == s.decisions[depth].refuted or begin > MOST_NOGOOD_PAIRS:
            continue
        for index in reversed(range(depth + 1)):
            s.pairs.push_back(Pair(s.decisions[index].p, s.decisions[index].v))
        for index in range(s.decisions[depth].refuted, end):
            s.pairs.push_back(s.refuted[index])
        watchers_of(s, s.pairs[begin]).push_back(Nogood(begin, begin + depth + 1, s.pairs.size()))
        s.d.pacer.step(s.pairs.size() - begin)
    if s.decisions.size():
        undo(&s.d, s.decisions[0].trail, s.decisions[0].mapped)
    s.decisions.clear()
    s.refuted.clear()
    s.restarts += 1
    begin_run(s)


cdef void begin_run(Search* s) noexcept nogil:
    cdef bint is_crowded = s.pattern_symmetry.components > 1 or s.d.problem.induced
    s.packs = s.restarts % 2 == 0 if is_crowded else s.restarts % RUNS_PER_PACKING == 1
    s.restart_at = s.dead_ends + SHORTEST_RUN * luby(s.restarts // 2 + 1)
    s.next_p = -1


cdef uint64_t luby(uint64_t index) noexcept nogil:
    """1, 1, 2, 1, 1, 2, 4, ..., from index 1."""
    cdef uint64_t length = 1
    while length < index:
        length = 2 * length + 1
    return (length + 1) // 2 if index == length else luby(index - length // 2)


cdef int choose_node(Search* s) noexcept nogil:
    """Few values are good, and so are neighbors with few values, which soon show a dead end."""
    cdef Domains* d = &s.d
    cdef int best = -1, fewest = d.host.n, p, q
    cdef float score, least = 0, pull
    s.scarcity.assign(d.pattern.n, 0)
    for p in d.order.data()[d.mapped:d.pattern.n]:
        fewest = min(fewest, size_of(d, p))
        s.scarcity[p] = <float>1 / size_of(d, p)
    d.pacer.step(d.pattern.n - d.mapped)
    for p in d.order.data()[d.mapped:d.pattern.n]:
        if size_of(d, p) > 4 * fewest:
            continue
        pull = 1e-6
        for q in around(&d.pattern, p)[:degree_of(&d.pattern, p)]:
            pull += s.scarcity[q]
        d.pacer.step(degree_of(&d.pattern, p) // 2)
        score = size_of(d, p) / pull * size_of(d, p)
        if best < 0 or score < least:
            best, least = p, score
    return best


cdef int roomy_value(Search* s, int p) noexcept nogil:
    """Values are numbered by falling degree. Each degree less has about half the chance."""
    cdef Domains* d = &s.d
    cdef int first = next_bit(values_of(d, p), d.words, 0)
    cdef int degree = d.problem.host.degree(d.names[first]) - lowest(s.random.next() | only(63))
    cdef int end = s.below_degree[max(degree, 0)]
    cdef int v = next_bit(values_of(d, p), d.words, first + s.random.below(end - first))
    return v if 0 <= v < end else first


cdef int tightest(Search* s, const uint64_t* values) noexcept nogil:
    """The value with the fewest free neighbors. After the first run, ties are drawn by lot."""
    cdef Domains* d = &s.d
    cdef int v = next_bit(values, d.words, 0), best = v, least = d.host.n, ties = 0, room, w
    while v >= 0:
        room = 0
        for w in around(&d.host, v)[:degree_of(&d.host, v)]:
            room += has_bit(d.free.data(), w)
        d.pacer.step(2 + degree_of(&d.host, v))
        if room < least:
            best, least, ties = v, room, 1
        elif room == least and s.restarts:
            ties += 1
            best = best if s.random.below(ties) else v
        v = next_bit(values, d.words, v + 1)
    return best


cdef Pair choose(Search* s) noexcept nogil:
    cdef Domains* d = &s.d
    cdef int p = s.next_p if s.next_p >= 0 else choose_node(s), largest = -1, q, v
    cdef size_t index
    if not s.packs:
        return Pair(p, roomy_value(s, p))
    if not starts_component(s, p):
        return Pair(p, tightest(s, values_of(d, p)))
    s.wanted.assign(d.words, 0)
    for q in d.order.data()[d.mapped:d.pattern.n]:
        for index in range(d.words):
            s.wanted[index] |= values_of(d, q)[index]
    d.pacer.step((d.pattern.n - d.mapped) * (1 + d.words // 4))
    v = tightest(s, s.wanted.data())
    for q in d.order.data()[d.mapped:d.pattern.n]:
        if has_bit(values_of(d, q), v) and degree_of(&d.pattern, q) > largest:
            p, largest = q, degree_of(&d.pattern, q)
    return Pair(p, v)


cdef bint decide(Search* s) noexcept nogil:
    cdef Domains* d = &s.d
    cdef Pair pair = choose(s)
    cdef int mapped = d.mapped
    s.decisions.push_back(Decision(pair.p, pair.v, mapped, d.trail.size(), s.refuted.size()))
    s.next_p = -1
    return assign(d, pair.p, pair.v) and propagate(s, mapped)


cdef bint take_back(Search* s) noexcept nogil:
    cdef Domains* d = &s.d
    cdef Decision last = s.decisions.back()
    s.decisions.pop_back()
    s.dead_ends += 1
    undo(d, last.trail, last.mapped)
    s.refuted.resize(last.refuted)
    s.refuted.push_back(Pair(last.p, last.v))
    s.next_p = -1
    if d.overlap.too_large() or not refute(s, last.p, last.v):
        return False
    if d.mapped > last.mapped or s.packs:
        return propagate(s, last.mapped)
    s.next_p = last.p
    return True


cdef void run(Search* s, uint64_t budget, size_t batch, vector[int32_t]* mappings) noexcept nogil:
    cdef Domains* d = &s.d
    cdef uint64_t until = d.pacer.steps() + budget
    cdef int p
    if not s.is_started:
        start(s)
    d.overlap.reset(d.problem[0])
    for p in d.order.data()[:d.mapped]:
        d.overlap.add(d.names[d.image[p]])
    # Witnesses to keep away from, even another engine's, spoil the symmetries as ours do.
    s.has_witness |= d.problem.avoided_count > 0
    s.outcome = PAUSED
    while s.outcome == PAUSED and d.pacer.steps() < until:
        d.pacer.step(16)
        if not s.is_alive and s.decisions.empty():
            s.outcome = FINISHED
        elif not s.is_alive:
            s.is_alive = take_back(s)
        elif d.mapped == d.pattern.n:
            for p in range(d.pattern.n):
                mappings.push_back(d.names[d.image[p]])
            s.has_witness, s.is_alive = True, False
            if mappings.size() >= batch * d.pattern.n:
                s.outcome = BATCH_FULL
        elif s.dead_ends >= s.restart_at and not s.has_witness:
            restart(s)
        else:
            s.is_alive = decide(s)


cdef class Propagation:
    cdef Search search
    cdef Problem problem
    cdef Control control

    def __cinit__(self, Problem problem, nodes, Control control, bint lists_all):
        self.problem, self.control = problem, control
        self.search.d.problem, self.search.d.pacer = &problem.native, Pacer(control.native)
        self.search.d.names = vector_of(nodes)
        self.search.lists_all = lists_all

    def advance(self, uint64_t budget, size_t batch):
        cdef vector[int32_t] mappings
        with nogil:
            guarded(run, &self.search, budget, batch, &mappings)
        return self.search.outcome, mappings
