# The coefficients c[u][i] of one run, for motif_runs.pxi.
#
# Summed over all subsets, a product of x_u leaves the determinant of their rows of c, which is a
# non-zero polynomial exactly if those nodes are distinct and can be matched to slots. With more
# slots than labels, a Cauchy matrix maps slots to labels: these are the shades of Björklund, Kaski
# and Kowalik.

cdef enum:
    # Listing the live arcs anew must save at least one in this many.
    LEAST_PRUNING = 64


cdef struct Row:
    uint8_t c[MAX_K]


# A required node, and the column that is left to it alone.
cdef struct Pivot:
    int32_t node
    int column
    Row row


cdef void order_columns(Query* query) noexcept nogil:
    """Give the lanes those labels whose absence from a block would prune the fewest arcs.

    The order of the columns changes no determinant.
    """
    cdef double pruned[MAX_K]
    cdef uint64_t in_lanes = 0
    cdef int slot, other, column
    query.pruning_columns = first_bits(query.labels) & ~first_bits(max(query.fill, LANE_LABELS))
    for slot in range(MAX_K):
        query.column_of[slot] = slot
    if query.fill < query.slot_count or query.fill <= LANE_LABELS:
        return
    count_pruned(query, 0, pruned)
    for slot in range(query.fill):
        column = 0
        for other in range(query.fill):
            column += pruned[other] < pruned[slot] or pruned[other] == pruned[slot] and other < slot
        query.column_of[slot] = column
        in_lanes |= <uint64_t>(column < LANE_LABELS) << slot
    count_pruned(query, in_lanes, pruned)
    for slot in range(query.fill):
        if pruned[slot] * LEAST_PRUNING > query.graph.arcs():
            query.pruning_columns |= <uint32_t>1 << query.column_of[slot]


cdef void count_pruned(Query* query, uint64_t in_lanes, double* pruned) noexcept nogil:
    """By slot, the arcs at the nodes that may fill it and that an average block leaves out."""
    cdef uint64_t slots
    cdef double arcs
    cdef int32_t u
    memset(pruned, 0, MAX_K * sizeof(double))
    for u in range(query.graph.nodes):
        slots = query.slots[u]
        if slots & in_lanes:
            continue
        arcs = 2.0 * query.graph.degree(u) / (<uint64_t>1 << popcount(slots))
        while slots:
            pruned[lowest(slots)] += arcs
            slots &= slots - 1


cdef void begin_draw(
    Query* query, Draw* draw, vector[Pivot]& pivots, uint64_t seed, uint8_t z
) noexcept nogil:
    cdef uint64_t key = key_of(seed, 0, 0)
    cdef Pivot pivot
    cdef size_t i
    draw.seed = seed
    draw.z_powers[0] = 1
    for i in range(1, 256):
        draw.z_powers[i] = field_product(draw.z_powers[i - 1], z)
    pivots.clear()
    for i in range(query.required.size()):
        pivot.node, pivot.column = query.required[i], 0
        draw_row(query, draw, key, pivot.node, pivot.row.c)
        eliminate(query, pivots, pivot.node, pivot.row.c)
        while pivot.column < query.labels - 1 and not pivot.row.c[pivot.column]:
            pivot.column += 1
        pivots.push_back(pivot)


cdef void draw_labels(Query* query, Draw* draw, vector[Pivot]& pivots, size_t chunk) noexcept nogil:
    cdef uint64_t key = key_of(draw.seed, 0, 0)
    cdef Py_ssize_t i, u, columns = query.columns
    cdef Py_ssize_t first = query.chunk_starts[chunk], last = query.chunk_starts[chunk + 1]
    cdef uint32_t support, bits
    cdef uint8_t* c
    for u in range(first, last):
        c = &draw.c[u * columns]
        draw_row(query, draw, key, u, c)
        eliminate(query, pivots, u, c)
    for u in range(first, last):
        c = &draw.c[u * columns]
        support = bits = 0
        for i in range(columns):
            support |= <uint32_t>(c[i] != 0) << i
            bits |= c[i]
        draw.supports[u] = support | (UNIT if bits == 1 and not support & (support - 1) else 0)


cdef inline uint8_t nonzero(uint64_t key, uint32_t u, uint32_t place) noexcept nogil:
    return 1 + (<uint64_t>word_of(key, u, place) * 255 >> 32)


cdef inline void draw_row(
    Query* query, Draw* draw, uint64_t key, Py_ssize_t u, uint8_t* c
) noexcept nogil:
    cdef const uint64_t* words = query.slots + u * query.slot_words
    cdef int w, i, slot, choices = 0, fill = query.fill, slot_count = query.slot_count
    cdef uint64_t slots
    cdef uint8_t value, power
    memset(c, 0, query.columns)
    for w in range(query.slot_words):
        choices += popcount(words[w])
    for w in range(query.slot_words):
        slots = words[w]
        while slots:
            slot = 64 * w + lowest(slots)
            slots &= slots - 1
            # Scaling a row changes no zero, so a node with one slot needs no random value.
            value = nonzero(key, u, slot) if choices > 1 else 1
            if query.role_powers:
                power = query.role_powers[u * slot_count + slot]
                value = field_product(value, draw.z_powers[power])
            if fill == slot_count:
                c[query.column_of[slot]] = value
                continue
            for i in range(fill):
                c[i] ^= field_product(value, field_inverse(slot ^ (slot_count + i)))
    if query.covers:
        c[fill] = choices == 0
        return
    for i in range(fill, query.columns):
        c[i] = nonzero(key, u, slot_count + i - fill)
    if query.k > query.labels:
        c[query.labels] = field_product(c[query.labels], draw.z_powers[1])


cdef inline void eliminate(
    Query* query, vector[Pivot]& pivots, int32_t u, uint8_t* c
) noexcept nogil:
    """Gaussian elimination leaves each required node alone in one column.

    That keeps the determinant of every set that holds them all, and zeroes the others.
    """
    cdef Pivot* pivot
    cdef uint8_t lead, ratio
    cdef size_t p
    cdef int i
    for p in range(pivots.size()):
        pivot = &pivots[p]
        lead = pivot.row.c[pivot.column]
        if pivot.node == u or not lead:
            memset(c, 0, query.columns)
            c[pivot.column] = lead
            return
        ratio = field_product(c[pivot.column], field_inverse(lead))
        for i in range(query.columns):
            c[i] ^= field_product(ratio, pivot.row.c[i])
