"""The tree sieve, on a narrowed TreeProblem. Read tree_kernel.pyx first: it has the recurrence."""

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libc.string cimport memcpy

from motifplug._native.runtime.bits cimport lowest
from motifplug._native.runtime.buffer cimport Buffer
from motifplug._native.runtime.control cimport CControl, Control, Pacer, guarded
from motifplug._native.runtime.csr cimport Csr
from motifplug._native.runtime.random cimport Random
from motifplug._native.runtime.vector cimport vector
from motifplug._native.sieve.lanes cimport LANE_LABELS, LANES, Line
from motifplug._native.sieve.loading cimport functions_of
from motifplug._native.sieve.tree_tables cimport Arcs, Single, TreeKernel
from motifplug._native.tree_search.instance cimport (
    Rooting,
    TreeInstance,
    frugal_order,
    view_problem,
)


cdef enum:
    STRETCH = 2048  # host nodes between two looks at the clock
    NO_CHILD = -1


# Multiplies the sums of `child` into the table of `parent`; without a child, starts a leaf's table.
cdef struct Step:
    int32_t parent, child
    bint starts


cdef cppclass TreeSieve:
    TreeInstance instance
    const uint8_t* contested
    TreeKernel kernel
    Pacer pacer
    Rooting tree
    size_t n
    int labels
    vector[uint8_t] z, c  # by pattern node, or label, and host node
    Buffer[Line] low
    vector[uint8_t] high
    vector[Step] steps
    vector[Buffer[Line]] tables
    vector[int32_t] table_of  # by pattern node


def sieve(
    problem,
    int32_t root,
    int kernel,
    uint64_t seed,
    uint64_t run,
    uint64_t first,
    uint64_t count,
    uint8_t[::1] sums,
    Control control,
):
    cdef const uint8_t[::1] contested = problem.contested
    cdef uint8_t* by_node = &sums[0]
    cdef Random random = Random(seed, run)
    cdef TreeSieve t
    view_problem(t.instance, problem)
    t.contested, t.labels, t.n = &contested[0], problem.contested_count, t.instance.n
    t.kernel = (<TreeKernel*>functions_of("tree_kernel", kernel))[0]
    with nogil:
        guarded(run_blocks, &t, root, &random, first, count, control.native, by_node)


cdef void run_blocks(
    TreeSieve* t, int32_t root, Random* random, uint64_t first, uint64_t count, CControl& control,
    uint8_t* sums,
) noexcept nogil:
    """Add P_root to `sums`, over `count` blocks from `first` on."""
    cdef uint64_t block, change, subset = 0
    cdef size_t i
    t.pacer = Pacer(control)
    t.tree = t.instance.rooted_at(root)
    draw(t, random)
    schedule(t)
    for block in range(first, first + count):
        # In Gray code order, one label changes from block to block.
        change = subset ^ block ^ block >> 1
        subset ^= change
        while change:
            toggle(t.high.data(), &t.c[(LANE_LABELS + lowest(change)) * t.n], t.n)
            change &= change - 1
        for i in range(t.steps.size()):
            take_step(t, t.steps[i])
        t.kernel.add_up(sums, table(t, root), 1 << min(t.labels, <int>LANE_LABELS), 0, t.n)


cdef inline Line* table(TreeSieve* t, int32_t p) noexcept nogil:
    return t.tables[t.table_of[p]].data()


cdef void toggle(uint8_t* high, const uint8_t* c, size_t n) noexcept nogil:
    cdef size_t v
    for v in range(n):
        high[v] ^= c[v]


cdef void take_step(TreeSieve* t, Step step) noexcept nogil:
    cdef int32_t p = step.parent
    cdef Single node = Single(&t.z[p * t.n], t.contested[p], t.low.data(), t.high.data())
    cdef size_t first, last
    cdef Csr down
    first = 0
    while first < t.n:
        last = min(t.n, first + STRETCH)
        if step.child == NO_CHILD:
            t.kernel.start(table(t, p), node, first, last)
        else:
            down = t.instance.down(t.tree.way[step.child])
            t.kernel.attach(
                table(t, p), node, step.starts, table(t, step.child),
                Arcs(down.offsets, down.neighbors), first, last,
            )
        t.pacer.step(4 * (last - first))
        first += STRETCH


cdef void schedule(TreeSieve* t) noexcept nogil:
    """List the steps. Each pattern node gets a table, which a finished subtree may have left."""
    cdef vector[int32_t] spare, order = frugal_order(t.tree)
    cdef int32_t p, parent
    t.table_of.assign(t.instance.k, -1)
    for p in order:
        if claim_table(t, p, spare):
            t.steps.push_back(Step(p, NO_CHILD, True))
        parent = t.tree.parent[p]
        t.steps.push_back(Step(parent, p, claim_table(t, parent, spare)))
        spare.push_back(t.table_of[p])
    if claim_table(t, t.tree.order[0], spare):
        t.steps.push_back(Step(t.tree.order[0], NO_CHILD, True))


cdef bint claim_table(TreeSieve* t, int32_t p, vector[int32_t]& spare) noexcept nogil:
    """Whether p had none before."""
    if t.table_of[p] >= 0:
        return False
    if spare.empty():
        spare.push_back(t.tables.size())
        t.tables.emplace_back().allocate(t.n)
    t.table_of[p] = spare.back()
    spare.pop_back()
    return True


cdef void draw(TreeSieve* t, Random* source) noexcept nogil:
    cdef Random random = source[0]
    cdef size_t i, v, n = t.n
    cdef const uint8_t* allowed
    cdef uint8_t* entries
    cdef int32_t p
    t.z.resize(t.instance.k * n)
    for p in range(t.instance.k):
        entries = &t.z[p * n]
        fill_nonzero(&random, entries, n)
        if t.instance.row_of[p] >= 0:
            allowed = t.instance.allowed + t.instance.row_of[p] * n
            for v in range(n):
                entries[v] *= allowed[v]
        t.pacer.step(n)
    t.c.resize(t.labels * n)
    entries = t.c.data()
    for i in range(t.labels * n):
        entries[i] = <uint8_t>random.next()
    t.high.resize(n)
    t.low.allocate(n)
    for v in range(n):
        sum_by_lane(<uint8_t*>&t.low[v], entries, t.labels, n, v)
        t.pacer.step(8)


cdef inline void sum_by_lane(
    uint8_t* lanes, const uint8_t* c, int labels, size_t n, size_t v
) noexcept nogil:
    """Give each lane the sum of c[v] over its labels, eight lanes to a word."""
    cdef uint64_t words[8]
    cdef uint64_t spread[LANE_LABELS]
    cdef int i, j
    for i in range(LANE_LABELS):
        spread[i] = c[i * n + v] * 0x0101010101010101ULL if i < labels else 0
    words[0] = (
        spread[0] & 0xFF00FF00FF00FF00ULL
        ^ spread[1] & 0xFFFF0000FFFF0000ULL
        ^ spread[2] & 0xFFFFFFFF00000000ULL
    )
    for i in range(3):
        for j in range(1 << i):
            words[(1 << i) + j] = words[j] ^ spread[3 + i]
    memcpy(lanes, words, LANES)


cdef inline void fill_nonzero(Random* random, uint8_t* entries, size_t count) noexcept nogil:
    """Uniform over the elements other than 0."""
    cdef uint64_t word, ones = 0x0101010101010101ULL
    cdef size_t i
    for i in range(0, count, 8):
        word = random.next()
        while (word - ones) & ~word & ones << 7:
            word = random.next()
        if i + 8 <= count:
            memcpy(entries + i, &word, 8)
        else:
            memcpy(entries + i, &word, count - i)
