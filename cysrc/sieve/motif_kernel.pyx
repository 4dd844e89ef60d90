"""The motif sieve on one block of 64 subsets of the labels.

F_l(u) sums the branching walks of l nodes rooted at u. Pass s attaches the children of s nodes:

    F_1(u)      = x_u = sum over the labels i of the subset of c[u][i]
    N_{s,j}(u)  = sum over neighbors v of y[s][j][u->v] F_s(v)
    F_l(u)     += F_{l-s}(u) N_{s,j}(u)      j = floor((l - 1) / s), for l ascending

Children of one size get different ranks j, so the orderings of a tree do not cancel. With children
of at most k/2 nodes, F_k(u) has the trees whose centroid is u. A block costs about k ln k products
by a scalar for each arc, and twice as many full products for each node. After Björklund, Kaski and
Kowalik, "Constrained multilinear detection and generalized graph motifs".
"""

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport int32_t, int64_t, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from motifplug._native.runtime.bits cimport lowest, prefetch
from motifplug._native.sieve.lanes cimport *
from motifplug._native.sieve.motif_tables cimport *


cdef enum:
    # One node's products depend on each other, so each is done for this many nodes in turn.
    BATCH = 16
    MAX_RANKS = 16


cdef struct Batch:
    Py_ssize_t count
    const int32_t* nodes
    uint32_t in_table[BATCH]  # where each node's line lies in a table, as a head does
    uint32_t in_batch[BATCH]  # and in `f`
    Line f[MAX_K + 1][BATCH]
    Line running[MAX_RANKS][BATCH]  # by rank - 1: N_{s,rank} of this node and of all before it
    Factor n[MAX_RANKS][BATCH]  # N_{s,rank}


cdef inline Line* line_at(Line* lines, uint32_t head) noexcept nogil:
    return <Line*>(<uint64_t*>lines + head)


include "motif_leaves.pxi"
include "motif_arcs.pxi"


cdef void run_pass(
    Query* query, Draw* draw, Tables* tables, uint64_t block, int s, size_t chunk, uint8_t* sums
) noexcept nogil:
    """Add to sums[u] what this pass adds to F_k(u), over all lanes."""
    cdef LiveArcs* live = &tables.live[chunk]
    cdef Leaves leaves
    cdef Batch batch
    cdef Py_ssize_t first, i
    view_leaves(&leaves, query, draw, block)
    if s == 1:
        list_live_arcs(query, draw, live, block)
        if query.largest_child >= 2:
            make_pairs(query, &leaves, live, table_of(query, tables, 2), tables.x_constants.data())
        return

    for i in range(BATCH):
        batch.in_batch[i] = 8 * i
    first = 0
    while first < live.node_count:
        batch.nodes = live.nodes + first
        batch.count = min(<Py_ssize_t>BATCH, live.node_count - first)
        prefetch_operands(&batch, query, tables, &leaves, s)
        if s <= query.largest_child:
            gather(&batch, query, draw.seed, live, first, s, table_of(query, tables, s))
        if s == 2:
            make_stars(&batch, query, &leaves)
        else:
            make_roots(&batch, query.k, &leaves, tables.x_constants.data())
        attach(&batch, query, tables, &query.plans[s])
        add_up_lanes(&batch, query, sums)
        first += BATCH


cdef void make_pairs(
    Query* query, Leaves* leaves, LiveArcs* live, Line* pairs, uint8_t* x_constants
) noexcept nogil:
    """F_2. The larger stars wait for pass 2, which saves storing them."""
    cdef const int32_t* nodes = live.nodes
    cdef const Form* x_forms = leaves.x_forms
    cdef const Form* forms = leaves.forms
    cdef Py_ssize_t i, u, x_place = query.leaf_ranks
    cdef bint is_merged = query.runs > 1
    cdef uint8_t x_constant
    cdef Line leaf
    for i in range(live.node_count):
        u = nodes[i]
        x_constant = constant_of(leaves, u, x_place)
        x_constants[u] = x_constant
        if is_merged:
            leaf = merged_leaves(query, leaves, u, 1)
        else:
            leaf = expand(forms + u, constant_of(leaves, u, 0))
        pairs[u] = multiply(factor(expand(x_forms + u, x_constant)), factor(leaf))


cdef void make_stars(Batch* batch, Query* query, Leaves* leaves) noexcept nogil:
    """F_l = x N_{1,1} ... N_{1,l-1}"""
    cdef const int32_t* nodes = batch.nodes
    cdef const Form* forms = leaves.x_forms
    cdef Py_ssize_t i, j, count = batch.count, x_place = query.leaf_ranks
    cdef Strip strips[BATCH][2]
    cdef Line leaf
    for i in range(count):
        add_up_constants(leaves, nodes[i], strips[i])
    for i in range(count):
        batch.f[1][i] = expand(forms + nodes[i], (<uint8_t*>strips[i])[x_place])
    for j in range(1, query.k):
        if query.runs > 1:
            for i in range(count):
                leaf = merged_leaves(query, leaves, nodes[i], j)
                batch.f[j + 1][i] = multiply(factor(batch.f[j][i]), factor(leaf))
            continue
        forms = leaves.forms + leaves.stride * (j - 1)
        for i in range(count):
            leaf = expand(forms + nodes[i], (<uint8_t*>strips[i])[j - 1])
            batch.f[j + 1][i] = multiply(factor(batch.f[j][i]), factor(leaf))


cdef void make_roots(
    Batch* batch, int k, Leaves* leaves, const uint8_t* x_constants
) noexcept nogil:
    """F_1, and F_k as zero: earlier passes have added their part of it to the sums already."""
    cdef const int32_t* nodes = batch.nodes
    cdef const Form* x_forms = leaves.x_forms
    cdef Py_ssize_t i
    for i in range(batch.count):
        batch.f[1][i] = expand(x_forms + nodes[i], x_constants[nodes[i]])
        batch.f[k][i] = splat(0)


# F_l for the nodes of a batch.
cdef struct Operand:
    Line* lines
    const uint32_t* places


cdef inline Operand operand(Batch* batch, Query* query, Tables* tables, int size) noexcept nogil:
    if size & IN_TABLE:
        return Operand(table_of(query, tables, size - IN_TABLE), &batch.in_table[0])
    return Operand(&batch.f[size][0], &batch.in_batch[0])


cdef inline Line* at(Operand f, Py_ssize_t i) noexcept nogil:
    return line_at(f.lines, f.places[i])


cdef void attach(Batch* batch, Query* query, Tables* tables, Plan* plan) noexcept nogil:
    """F_l += F_{l-s} N_{s,j}"""
    cdef Py_ssize_t step, i, count = batch.count
    cdef Operand total, before, smaller
    cdef const Factor* n
    for step in range(plan.step_count):
        total = operand(batch, query, tables, plan.steps[step].sum)
        before = operand(batch, query, tables, plan.steps[step].before)
        smaller = operand(batch, query, tables, plan.steps[step].smaller)
        n = batch.n[plan.steps[step].rank]
        for i in range(count):
            at(total, i)[0] = add(at(before, i)[0], multiply(factor(at(smaller, i)[0]), n[i]))


cdef void add_up_lanes(Batch* batch, Query* query, uint8_t* sums) noexcept nogil:
    """Of runs side by side, the last whose sum is not zero counts."""
    cdef const int32_t* nodes = batch.nodes
    cdef const Line* totals = batch.f[query.k]
    cdef int run, runs = query.runs, lanes = 1 << query.lane_labels
    cdef uint8_t found, total
    cdef Py_ssize_t i
    if lanes == LANES:
        for i in range(batch.count):
            sums[nodes[i]] ^= lane_sum(totals + i, 0, LANES)
        return
    for i in range(batch.count):
        found = 0
        for run in range(runs):
            total = lane_sum(totals + i, run * lanes, lanes)
            found = total if total else found
        sums[nodes[i]] ^= found


cdef void prefetch_operands(
    Batch* batch, Query* query, Tables* tables, Leaves* leaves, int s
) noexcept nogil:
    """The products of a batch read more streams than the CPU can foresee."""
    cdef uint32_t sizes = query.plans[s].tables
    cdef Py_ssize_t i, count = batch.count
    cdef Line* lines
    for i in range(count):
        batch.in_table[i] = 8 * <uint32_t>batch.nodes[i]
    while sizes:
        lines = table_of(query, tables, lowest(sizes))
        for i in range(count):
            prefetch(line_at(lines, batch.in_table[i]))
        sizes &= sizes - 1
    count = min(batch.nodes[count - 1] + 1 - batch.nodes[0], 2 * BATCH)
    prefetch_leaves(leaves, batch.nodes[0], count, s == 2)


cdef MotifKernel functions = MotifKernel(sum_leaves, run_pass)
FUNCTIONS = PyCapsule_New(&functions, NULL, NULL)
