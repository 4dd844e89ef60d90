# What motifs.pyx sets up and motif_kernel.pyx works on. The latter explains the letters.

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t

from motifplug._native.runtime.buffer cimport Buffer
from motifplug._native.runtime.csr cimport Csr
from motifplug._native.runtime.vector cimport vector
from motifplug._native.sieve.lanes cimport LANE_LABELS, LANES, Form, Line


cdef enum:
    MAX_K = 30
    MAX_RUNS = 8
    # In a support, beside a bit for each column: one coefficient is 1, and the others are 0.
    UNIT = 1 << MAX_K
    # In an operand of a Step, beside its size l: F_l lies in its table, not in the batch.
    IN_TABLE = 32
    # Live arcs come in groups of this many, and a gather looks this many ahead.
    GROUP = 4
    LOOK_AHEAD = 128
    TAILS_AT_ONCE = 8


# F_sum = F_before + F_smaller N_{s,rank}
cdef struct Step:
    uint8_t sum, before, smaller, rank


# The products that one pass needs on the way to F_k.
cdef struct Plan:
    Step steps[MAX_K]
    int step_count
    int ranks
    uint32_t tables  # the sizes l whose tables it reads or writes, as bits


# Is there a tree on k nodes, holding `required`, of which `fill` fill distinct slots? The fields
# are those of the Python class Polynomial.
cdef cppclass Query:
    Csr graph
    const uint64_t* slots  # `slot_words` words a node
    int slot_words, slot_count, fill, labels, k, runs
    bint all_roots, covers
    vector[int32_t] required
    const uint8_t* arc_powers  # by arc, or NULL
    const uint8_t* role_powers  # by node and slot, or NULL

    # The rest follows from those.
    int columns  # the labels, and one more for all gaps that have none
    int lane_labels
    int largest_child
    int passes
    int leaf_ranks  # times the runs
    bint top_rank_is_one
    size_t stride  # from one table by node to the next
    vector[int32_t] chunk_starts  # a chunk of nodes is what a thread takes at a time
    Plan plans[MAX_K]
    int column_of[MAX_K]  # by slot, if each slot has a label of its own
    uint32_t pruning_columns
    uint8_t run_lanes[MAX_RUNS][LANES]  # 0xFF in the lanes of each run


# What a seed and a point z fix for all blocks.
cdef cppclass Draw:
    uint64_t seed
    uint8_t z_powers[256]
    Buffer[uint8_t] c  # by node and column
    Buffer[uint32_t] supports  # by node: the columns where c is not zero, and UNIT
    # The coefficients of N_{1,1}, N_{1,2}, ... and last of x.
    Buffer[Form] forms  # of the labels that vary by lane: by rank and node
    Buffer[uint8_t] constants  # of the other columns: by column, node and rank


# The part of one chunk that matters in a block: the nodes with x_u != 0, and the arcs among those.
# Each node has whole groups of arcs, padded with arcs to a line of zeros. A gather can then run
# through many nodes with no branch at the end of a row, which would be mispredicted every time.
cdef struct LiveArcs:
    uint32_t listed_for  # the columns that were present then, or 0
    int32_t first_node, last_node, node_count
    size_t room  # for arcs
    int32_t* nodes
    uint32_t* ends  # by place in `nodes`: where its arcs end
    uint32_t* heads  # by arc: 8 v, since an address can scale an index by 8 but not by 64
    uint16_t* tails  # by group: 128 (u - first_node) + 8 (the place of u in its batch)
    uint8_t* weights  # by arc: z to its power; or NULL


# Room for one block at a time.
cdef cppclass Tables:
    Buffer[Line] f  # F_2, F_3, ... by node
    Buffer[uint8_t] x_constants
    vector[LiveArcs] live  # by chunk; these point into the buffers below
    Buffer[int32_t] nodes
    Buffer[uint32_t] ends, heads
    Buffer[uint16_t] tails
    Buffer[uint8_t] weights


# Threads may take different chunks, but all chunks must finish a call before any starts the next.
cdef struct MotifKernel:
    void (*sum_leaves)(Query* query, Draw* draw, size_t chunk) noexcept nogil
    void (*run_pass)(
        Query* query, Draw* draw, Tables* tables, uint64_t block, int s, size_t chunk, uint8_t* sums
    ) noexcept nogil


cdef inline uint32_t first_bits(int count) noexcept nogil:
    return (<uint32_t>1 << count) - 1


cdef inline size_t padded(size_t arcs) noexcept nogil:
    """Even a node with no arcs has a group."""
    return (arcs + (arcs == 0) + GROUP - 1) & ~<size_t>(GROUP - 1)


cdef inline Line* table_of(Query* query, Tables* tables, int size) noexcept nogil:
    return tables.f.data() + query.stride * (size - 2)


cdef inline uint32_t constant_columns(Query* query, uint64_t block) noexcept nogil:
    """Those that every lane of the block includes."""
    return <uint32_t>block << LANE_LABELS | <uint32_t>(query.k > query.labels) << query.labels
