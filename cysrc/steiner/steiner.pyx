"""The lightest tree under edge costs, node tolls and prizes, with a bound on the optimum.

    network.pxi     the one form of every problem
    reductions.pxi  tests by degree and by bottleneck
    thinning.pxi    tests by short searches, in sparse networks
    ascent.pxi      dual ascent: the bound, and the slacks that guide all else
    trees.pxi       shortest-path growth, spanning and pruning
    moves.pxi       local search
    branching.pxi   branch and bound, which drives all of the above
    incumbent.pxi   its best tree
    subsets.pxi     the DP over sets of terminals, on what the first bounds leave
    pairs.pxi       its merges
    separators.pxi  its pruning

A step is about one visit of an arc.
"""

from libc.stdint cimport UINT64_MAX, int32_t, int64_t, uint8_t, uint32_t, uint64_t

from motifplug._native.runtime.algorithm cimport sort
from motifplug._native.runtime.arrays cimport array_of
from motifplug._native.runtime.bits cimport lowest, words_for
from motifplug._native.runtime.buffer cimport Buffer
from motifplug._native.runtime.control cimport Control, Pacer, guarded, over_limit
from motifplug._native.runtime.csr cimport Csr, csr_of
from motifplug._native.runtime.hash_tables cimport SequenceIds
from motifplug._native.runtime.random cimport Random, mix
from motifplug._native.runtime.vector cimport vector


cdef extern from "<deque>" namespace "std" nogil:
    cdef cppclass deque[T]:
        T& operator[](size_t)
        size_t size() const
        T& emplace_back()


include "network.pxi"
include "reductions.pxi"
include "thinning.pxi"
include "ascent.pxi"
include "trees.pxi"
include "moves.pxi"
include "branching.pxi"
include "incumbent.pxi"
include "subsets.pxi"
include "pairs.pxi"
include "separators.pxi"

REQUIRED = INFINITE
MOST_TERMINALS = MOST_DP_TERMINALS


cdef class Solver:
    """Holds the best tree and bound, which both engines improve in turns."""

    cdef Search search
    cdef vector[Subsets] dp  # one while the DP is under way
    cdef Control control

    def __init__(self, scaled, uint64_t seed, uint64_t budget, size_t memory, Control control):
        cdef const int64_t[::1] costs = scaled.costs, tolls = scaled.tolls, prizes = scaled.prizes
        cdef Csr csr = csr_of(scaled.graph)
        cdef Cost grain = scaled.grain
        cdef const Cost* by_arc = &costs[0] if costs.shape[0] else NULL
        self.control = control
        self.search.grain, self.search.memory, self.search.last_step = grain, memory, budget
        self.search.best.cost, self.search.current = INFINITE, NONE
        self.search.s.random, self.search.s.pacer = Random(seed), Pacer(control.native)
        with nogil:
            guarded(load, &self.search.whole, &csr, by_arc, &tolls[0], &prizes[0])

    def search_for(self, uint64_t steps):
        cdef uint64_t pause = min(self.search.last_step, self.search.s.pacer.steps() + steps)
        with nogil:
            guarded(advance, &self.search, pause, False)

    def tabulate_for(self, uint64_t steps):
        cdef uint64_t pause = min(self.search.last_step, self.search.s.pacer.steps() + steps)
        try:
            with nogil:
                guarded(tabulate, &self.search, &self.dp, pause)
        except BaseException:
            self.dp.clear()
            raise

    @property
    def steps(self):
        return self.search.s.pacer.steps()

    @property
    def cost(self):
        return self.search.best.cost

    @property
    def bound(self):
        return least_cost(&self.search) if self.search.parts.size() else 0

    def tree(self):
        return self.search.best.nodes, self.search.best.parents

    def remains(self):
        """The rows of the network that is left before any split, and its required nodes."""
        cdef Network* g = &self.search.whole
        if self.search.has_kernel:
            g = &self.search.kernel
        elif self.search.current != NONE:
            g = &self.search.parts[self.search.current].g
        return array_of(g.first), array_of(g.head), g.required


cdef void load(
    Network* g, Csr* graph, const Cost* costs, const Cost* tolls, const Cost* prizes
) noexcept nogil:
    """The rows are sorted, so a node's arcs to lower nodes are met in their order."""
    cdef vector[int32_t] unmatched
    cdef int32_t v, a, arcs = graph.arcs()
    clear(g, 0)
    for v in range(graph.nodes):
        add_node(g, tolls[v], prizes[v], prepend(g.cells, v, NONE))
        g.first.push_back(graph.offsets[v])
    g.first.push_back(arcs)
    g.head.assign_range(graph.neighbors, graph.neighbors + arcs)
    g.cost.assign_range(costs, costs + arcs)
    g.via.assign(arcs, NONE)
    g.twin.resize(arcs)
    unmatched = g.first
    for a in range(arcs):
        g.twin[a] = unmatched[g.head[a]]
        unmatched[g.head[a]] += 1


cdef void advance(Search* search, uint64_t pause, bint to_kernel) noexcept nogil:
    if not search.parts.size():
        begin(search)
    search_on(search, pause, to_kernel)


cdef void tabulate(Search* search, vector[Subsets]* dp, uint64_t pause) noexcept nogil:
    advance(search, pause, True)
    if search.has_kernel and least_cost(search) < search.best.cost:
        if dp.empty():
            dp.resize(1)
            prepare_subsets(search, dp.data())
        if dp.data().k < 3:  # the reductions left a path, which the search finds at once
            search_on(search, pause, False)
        else:
            fill_subsets(search, dp.data(), pause)
