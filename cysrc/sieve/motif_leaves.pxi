# The sums over leaves, for motif_kernel.pyx:
#
#     N_{1,j}(u) = sum over neighbors v of y[1][j][u->v] x_v
#
# That is linear in the subset, so its coefficient for each column is summed over the arcs once a
# run, and a block only expands those coefficients to its lanes. x_u is kept as one more rank.

cdef enum:
    SUPPORTS_AHEAD = 32


cdef void sum_leaves(Query* query, Draw* draw, size_t chunk) noexcept nogil:
    cdef int first_rank
    first_rank = 0
    while first_rank <= query.leaf_ranks:
        sum_strip_of_leaves(
            query, draw, query.chunk_starts[chunk], query.chunk_starts[chunk + 1], first_rank
        )
        first_rank += STRIP_BYTES


cdef void sum_strip_of_leaves(
    Query* query, Draw* draw, Py_ssize_t first, Py_ssize_t last, int first_rank
) noexcept nogil:
    """For the 16 ranks after `first_rank`, each in a byte of the strips."""
    cdef const int64_t* offsets = query.graph.offsets
    cdef const int32_t* neighbors = query.graph.neighbors
    cdef const uint8_t* powers = query.arc_powers
    cdef const uint32_t* supports = draw.supports.data()
    cdef const uint8_t* c = draw.c.data()
    cdef FourKeys keys = four_keys(draw.seed, 1, first_rank // 4)
    cdef Py_ssize_t u, v, i, columns = query.columns, ranks = query.leaf_ranks - first_rank
    cdef int64_t arc, last_arc = offsets[last] - 1
    cdef uint8_t is_leaf[STRIP_BYTES]
    cdef uint8_t is_x[STRIP_BYTES]
    cdef Strip sums[MAX_K]
    cdef Strip y
    for i in range(STRIP_BYTES):
        is_leaf[i] = 0xFF if i < ranks else 0
        is_x[i] = i == ranks
    for i in range(MAX_K):
        sums[i] = zero_strip()

    for u in range(first, last):
        for arc in range(offsets[u], offsets[u + 1] if ranks else 0):
            prefetch(supports + neighbors[min(arc + SUPPORTS_AHEAD, last_arc)])
            v = neighbors[arc]
            y = enter_strip(masked_strip(four_words_of(keys, u, v), load_strip(is_leaf)))
            if powers:
                y = scale_strip(y, draw.z_powers[powers[arc]])
            add_leaf(sums, y, supports[v], c + v * columns)
        add_leaf(sums, load_strip(is_x), supports[u], c + u * columns)
        move_sums(query, draw, u, first_rank, sums)


cdef inline void add_leaf(Strip* sums, Strip y, uint32_t support, const uint8_t* c) noexcept nogil:
    cdef int i
    if support & UNIT:
        i = lowest(support)
        sums[i] = add_strips(sums[i], y)
        return
    while support:
        i = lowest(support)
        sums[i] = add_strips(sums[i], scale_strip(y, c[i]))
        support &= support - 1


cdef inline void move_sums(
    Query* query, Draw* draw, Py_ssize_t u, int first_rank, Strip* sums
) noexcept nogil:
    """Keep the sums of node u, and leave them zero."""
    cdef Py_ssize_t i, stride = query.stride, ranks = query.leaf_ranks + 1
    cdef Py_ssize_t count = min(<Py_ssize_t>STRIP_BYTES, ranks - first_rank)
    cdef uint8_t* constants = draw.constants.data() + u * ranks + first_rank
    cdef Form* forms = draw.forms.data() + stride * first_rank + u
    cdef Form packed[STRIP_BYTES]
    for i in range(query.lane_labels, query.columns):
        memcpy(constants, sums + i, count)
        constants += stride * ranks
        sums[i] = zero_strip()
    pack_forms(sums, packed)
    for i in range(count):
        forms[stride * i] = packed[i]
    for i in range(LANE_LABELS):
        sums[i] = zero_strip()


# Those sums, as one block sees them.
cdef struct Leaves:
    const Form* forms
    const Form* x_forms
    const uint8_t* constants[MAX_K]  # of the columns that all its lanes include
    Py_ssize_t column_count, ranks, stride


cdef inline void view_leaves(
    Leaves* leaves, Query* query, Draw* draw, uint64_t block
) noexcept nogil:
    cdef uint32_t columns = constant_columns(query, block) >> query.lane_labels
    leaves.ranks = query.leaf_ranks + 1
    leaves.stride = query.stride
    leaves.forms = draw.forms.data()
    leaves.x_forms = leaves.forms + query.stride * query.leaf_ranks
    leaves.column_count = 0
    while columns:
        leaves.constants[leaves.column_count] = (
            draw.constants.data() + lowest(columns) * leaves.stride * leaves.ranks
        )
        leaves.column_count += 1
        columns &= columns - 1


cdef inline uint8_t constant_of(Leaves* leaves, Py_ssize_t u, Py_ssize_t place) noexcept nogil:
    """The part of one rank that is the same in all lanes."""
    cdef uint8_t total = 0
    cdef Py_ssize_t i
    for i in range(leaves.column_count):
        total ^= leaves.constants[i][u * leaves.ranks + place]
    return total


cdef inline void add_up_constants(Leaves* leaves, Py_ssize_t u, Strip* strips) noexcept nogil:
    """The same for all ranks."""
    cdef Py_ssize_t i, first
    cdef Strip total
    first = 0
    while first < leaves.ranks:
        total = zero_strip()
        for i in range(leaves.column_count):
            total = add_strips(total, load_strip(leaves.constants[i] + u * leaves.ranks + first))
        strips[0] = total
        strips += 1
        first += STRIP_BYTES


cdef inline Line merged_leaves(Query* query, Leaves* leaves, Py_ssize_t u, int j) noexcept nogil:
    """N_{1,j}(u) for runs side by side, each in its own lanes. They have no constant part."""
    cdef const Form* form = leaves.forms + leaves.stride * (j - 1) * query.runs + u
    cdef Line merged = splat(0)
    cdef Py_ssize_t run
    for run in range(query.runs):
        merged = add(merged, masked(expand(form + leaves.stride * run, 0), query.run_lanes[run]))
    return merged


cdef inline void prefetch_leaves(
    Leaves* leaves, Py_ssize_t first, Py_ssize_t count, bint all_ranks
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(0 if all_ranks else leaves.ranks - 1, leaves.ranks):
        prefetch_range(leaves.forms + leaves.stride * i + first, count * sizeof(Form))
    for i in range(leaves.column_count if all_ranks else 0):
        prefetch_range(leaves.constants[i] + first * leaves.ranks, count * leaves.ranks)


cdef inline void prefetch_range(const void* start, Py_ssize_t size) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(0, size + 32, 64):
        prefetch(<const char*>start + i)
