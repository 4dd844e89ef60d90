# The sums over larger children, for motif_kernel.pyx:
#
#     N_{s,j}(u) = sum over neighbors v of y[s][j][u->v] F_s(v)
#
# This is the sieve's one read at random, and most of its time. Pass 1 lists the arcs to read.

cdef enum:
    # Multipliers are drawn again in each pass, for this many arcs at a time, and never stored.
    STRETCH = 128
    RANKS_PER_WORD = 4


cdef struct Sweep:
    LiveArcs* live
    size_t begin, end  # the arcs of a batch
    Line* children
    uint64_t keys[2]
    Line* running  # the first of the batch's running sums that it writes


cdef void gather(
    Batch* batch, Query* query, uint64_t seed, LiveArcs* live, size_t first, int s, Line* children
) noexcept nogil:
    """Set batch.n, for the live nodes from place `first` on.

    With R runs side by side, rank j of run r is rank (j - 1) R + r + 1 of the sums over arcs.
    """
    cdef int ranks = query.plans[s].ranks, runs = query.runs
    cdef int done = 0, left = (ranks - query.top_rank_is_one) * runs
    cdef Py_ssize_t i, j, run, count = batch.count
    cdef Line before, after
    cdef Sweep sweep
    sweep.live = live
    sweep.begin = live.ends[first - 1] if first else 0
    sweep.end = live.ends[first + count - 1]
    sweep.children = children
    if first == 0:
        for i in range(min(<Py_ssize_t>LOOK_AHEAD, <Py_ssize_t>live.ends[live.node_count - 1])):
            prefetch(line_at(children, live.heads[i]))
    while True:
        sweep.running = batch.running[done]
        for i in range(2):
            sweep.keys[i] = key_of(seed, s, done // RANKS_PER_WORD + i)
        if left <= LINES_IN_REGISTERS:
            break
        sweep_unscaled_too_if(False, LINES_IN_REGISTERS, &sweep)
        done += LINES_IN_REGISTERS
        left -= LINES_IN_REGISTERS
    sweep_unscaled_too_if(query.top_rank_is_one, left, &sweep)

    for j in range(ranks):
        if runs > 1 and not (query.top_rank_is_one and j + 1 == ranks):
            for i in range(count):
                after = splat(0)
                for run in range(runs):
                    before = batch.running[j * runs + run][i]
                    after = add(after, masked(before, query.run_lanes[run]))
                batch.running[j * runs][i] = after
        before = splat(0)
        for i in range(count):
            after = batch.running[j * runs][i]
            batch.n[j + 1][i] = factor(add(after, before))
            before = after


cdef void sweep_unscaled_too_if(bint unscaled, int ranks, Sweep* sweep) noexcept nogil:
    """Each call below is compiled for its constants, which keeps its sums in registers."""
    if unscaled:
        sweep_with_ranks(True, ranks, sweep)
    else:
        sweep_with_ranks(False, ranks, sweep)


cdef inline void sweep_with_ranks(bint unscaled, int ranks, Sweep* sweep) noexcept nogil:
    if ranks == 0:
        sweep_arcs(True, 0, sweep)
    elif ranks == 1:
        sweep_arcs(unscaled, 1, sweep)
    elif ranks == 2:
        sweep_arcs(unscaled, 2, sweep)
    elif ranks == 3:
        sweep_arcs(unscaled, 3, sweep)
    elif ranks == 4 or LINES_IN_REGISTERS == 4:
        sweep_arcs(unscaled, 4, sweep)
    elif ranks == 5:
        sweep_arcs(unscaled, 5, sweep)
    elif ranks == 6:
        sweep_arcs(unscaled, 6, sweep)
    elif ranks == 7:
        sweep_arcs(unscaled, 7, sweep)
    else:
        sweep_arcs(unscaled, 8, sweep)


cdef inline void sweep_arcs(bint unscaled, int ranks, Sweep* sweep) noexcept nogil:
    """Running sums for so many ranks, and with `unscaled` for one more, whose multipliers are 1."""
    cdef LiveArcs* live = sweep.live
    cdef Line* children = sweep.children
    cdef Line* running = sweep.running
    cdef size_t a, count, start = sweep.begin
    cdef const uint32_t* heads
    cdef const uint16_t* tail
    cdef uint32_t y[8][STRETCH]
    cdef Line sums[8]
    cdef Line* kept
    cdef Line child, plain_sum = splat(0)
    cdef Split halves
    cdef int i
    cdef int j
    for j in range(ranks):
        sums[j] = splat(0)
    while start < sweep.end:
        count = min(<size_t>STRETCH, sweep.end - start)
        for j in range(0, ranks, 4):
            draw_multipliers(min(4, ranks - j), sweep.keys[j // 4], live, start, count, y[j])
        heads, tail = live.heads + start, live.tails + start // GROUP
        a = 0
        while a < count:
            for i in range(GROUP):
                prefetch(line_at(children, heads[a + i + LOOK_AHEAD]))
                child = line_at(children, heads[a + i])[0]
                halves = split(child)
                for j in range(ranks):
                    sums[j] = add_on(sums[j], times(halves, y[j][a + i]))
                plain_sum = add_on(plain_sum, child)
            kept = line_at(running, tail[0] & 127)
            for j in range(ranks):
                kept[j * BATCH] = sums[j]
            if unscaled:
                kept[ranks * BATCH] = plain_sum
            a += GROUP
            tail += 1
        start += STRETCH


cdef inline void draw_multipliers(
    int ranks, uint64_t key, LiveArcs* live, size_t start, size_t count, uint32_t* y
) noexcept nogil:
    """A row of y for each rank, with so many arcs from `start` on, and up to three groups more."""
    cdef const uint32_t* heads = live.heads + start
    cdef const uint16_t* tails = live.tails + start // GROUP
    cdef const uint8_t* weights = live.weights
    cdef uint32_t first_node = live.first_node
    cdef Words words
    cdef size_t a = 0
    cdef int j
    while a < count:
        prefetch(heads + a + 2 * STRETCH)
        words = words_of_groups(key, first_node, tails + a // GROUP, heads + a)
        if weights:
            store_words(y + a, words)
            weigh(<uint8_t*>(y + a), weights + start + a, min(<size_t>WORDS_AT_ONCE, count - a))
            words = load_words(y + a)
        for j in range(ranks):
            store_words(y + j * STRETCH + a, scalars_of(words, j))
        a += WORDS_AT_ONCE


cdef void weigh(uint8_t* y, const uint8_t* weights, size_t arcs) noexcept nogil:
    cdef size_t i
    for i in range(arcs * RANKS_PER_WORD):
        y[i] = field_product(weights[i // RANKS_PER_WORD], y[i])


cdef void list_live_arcs(Query* query, Draw* draw, LiveArcs* live, uint64_t block) noexcept nogil:
    """Listing too much does no harm, so blocks that differ little share a list."""
    cdef const uint32_t* supports = draw.supports.data()
    cdef uint32_t present = constant_columns(query, block) | ~query.pruning_columns
    cdef int32_t* nodes = live.nodes
    cdef int32_t u, count = 0
    # The columns in which every node has a value.
    cdef int gap_columns = query.labels - query.fill
    gap_columns += query.k > query.labels and not query.covers and draw.z_powers[1] != 0
    if present >> query.fill & first_bits(gap_columns):
        present = ~<uint32_t>0
    present &= first_bits(query.columns)
    if present == live.listed_for:
        return
    live.listed_for = present
    for u in range(live.first_node, live.last_node):
        nodes[count] = u
        count += (supports[u] & present) != 0
    live.node_count = count
    if query.largest_child >= 2:
        list_arcs(query, supports, live, present)
        if live.weights:
            weigh_arcs(query, draw, live)


cdef void list_arcs(
    Query* query, const uint32_t* supports, LiveArcs* live, uint32_t present
) noexcept nogil:
    cdef const int64_t* offsets = query.graph.offsets
    cdef const int32_t* neighbors = query.graph.neighbors
    cdef uint32_t* heads = live.heads
    cdef uint16_t* tails = live.tails
    cdef uint32_t padding = 8 * <uint32_t>query.graph.nodes, own, wanted
    cdef bint labels_all = query.k == query.labels
    cdef size_t begin, group, listed = 0
    cdef Py_ssize_t i, j, u, v
    cdef int64_t arc
    cdef uint16_t tail
    for i in range(live.node_count):
        u = live.nodes[i]
        own = supports[u] & ~<uint32_t>UNIT
        # Two nodes that both need the same label are never in one occurrence. Their walks cancel
        # only over all blocks, and only if every node of a walk takes a label.
        wanted = ~(own if labels_all and not own & (own - 1) else 0) & ~<uint32_t>UNIT
        begin = listed
        for arc in range(offsets[u], offsets[u + 1]):
            v = neighbors[arc]
            heads[listed] = 8 * <uint32_t>v
            listed += ((supports[v] & present) != 0) & ((supports[v] & wanted) != 0)
        for j in range(GROUP):
            heads[listed + j] = padding
        listed = begin + padded(listed - begin)
        tail = 128 * (u - live.first_node) + 8 * (i % BATCH)
        group = begin // GROUP
        while group < listed // GROUP:
            for j in range(TAILS_AT_ONCE):
                tails[group + j] = tail
            group += TAILS_AT_ONCE
        live.ends[i] = listed
    # Older arcs would be prefetched in vain. Past the room lie those of the next chunk.
    for j in range(min(<Py_ssize_t>LOOK_AHEAD, <Py_ssize_t>(live.room - listed))):
        heads[listed + j] = padding
    for j in range(TAILS_AT_ONCE):
        tails[listed // GROUP + j] = 0


cdef void weigh_arcs(Query* query, Draw* draw, LiveArcs* live) noexcept nogil:
    cdef Py_ssize_t i, u
    cdef size_t a = 0, end
    cdef int64_t arc
    for i in range(live.node_count):
        u, end = live.nodes[i], live.ends[i]
        for arc in range(query.graph.offsets[u], query.graph.offsets[u + 1]):
            if a < end and live.heads[a] == 8 * <uint32_t>query.graph.neighbors[arc]:
                live.weights[a] = draw.z_powers[query.arc_powers[arc]]
                a += 1
        while a < end:
            live.weights[a] = 0
            a += 1
