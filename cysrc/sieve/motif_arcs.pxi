# The sums over larger children, for motif_kernel.pyx:
#
#     N_{s,j}(u) = sum over neighbors v of y[s][j][u->v] F_s(v)
#
# This is the sieve's one read at random, and most of its time. Pass 1 lists the arcs to read.

cdef enum:
    # Multipliers are drawn again in each pass, for this many arcs at a time, and never stored.
    STRETCH = 512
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
    cdef size_t start, stop, place
    cdef const uint32_t* head
    cdef const uint32_t* last
    cdef const uint16_t* tail
    cdef const uint8_t* y
    cdef uint32_t words[2][STRETCH]
    cdef Line sums[8]
    cdef Line child, plain_sum = splat(0)
    cdef Split halves
    cdef int j, _
    for j in range(ranks):
        sums[j] = splat(0)
    start = sweep.begin
    while start < sweep.end:
        stop = min(start + STRETCH, sweep.end)
        for j in range((ranks + RANKS_PER_WORD - 1) // RANKS_PER_WORD):
            draw_multipliers(sweep.keys[j], live, start, stop, words[j])
        y = <const uint8_t*>words
        head, last, tail = live.heads + start, live.heads + stop, live.tails + start // GROUP
        while head < last:
            for _ in range(GROUP):
                prefetch(line_at(children, head[<int>LOOK_AHEAD]))
                child = line_at(children, head[0])[0]
                halves = split(child)
                for j in range(ranks):
                    sums[j] = add(sums[j], scale(halves, y[j // 4 * 4 * STRETCH + j % 4]))
                plain_sum = add(plain_sum, child)
                head += 1
                y += RANKS_PER_WORD
            place = tail[0] >> 12
            tail += 1
            for j in range(ranks):
                running[j * BATCH + place] = sums[j]
            if unscaled:
                running[ranks * BATCH + place] = plain_sum
        start += STRETCH


cdef void draw_multipliers(
    uint64_t key, LiveArcs* live, size_t start, size_t stop, uint32_t* words
) noexcept nogil:
    """A word for each arc from `start` to `stop`, and for up to three groups more."""
    cdef const uint32_t* heads = live.heads + start
    cdef const uint16_t* tails = live.tails + start // GROUP
    cdef const uint8_t* weights = live.weights
    cdef uint32_t first_node = live.first_node
    cdef uint8_t* y = <uint8_t*>words
    cdef size_t a
    cdef int j
    a = 0
    while a < stop - start:
        words_of_groups(key, first_node, tails + a // GROUP, heads + a, words + a)
        a += WORDS_AT_ONCE
    if weights:
        for a in range(start, stop):
            for j in range(RANKS_PER_WORD):
                y[j] = field_product(weights[a], y[j])
            y += RANKS_PER_WORD


cdef void list_live_arcs(Query* query, Draw* draw, LiveArcs* live, uint64_t block) noexcept nogil:
    """Listing too much does no harm, so blocks that differ little share a list."""
    cdef const uint32_t* supports = draw.supports.data()
    cdef uint32_t present = constant_columns(query, block) | ~query.pruning_columns
    cdef int32_t* nodes = live.nodes
    cdef int32_t u, count = 0
    if present >> query.fill & first_bits(query.labels - query.fill):
        present = ~<uint32_t>0  # any node may be a gap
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
        tail = (u - live.first_node) | i % BATCH << 12
        group = begin // GROUP
        while group < listed // GROUP:
            for j in range(TAILS_AT_ONCE):
                tails[group + j] = tail
            group += TAILS_AT_ONCE
        live.ends[i] = listed
    for j in range(LOOK_AHEAD):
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
