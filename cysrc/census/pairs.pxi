# The two graphs in which nodes y < x have three common neighbors: K(2,3), and K(2,3) with an edge
# between two of the three. The time is at most the sum of the squared degrees. But y has a third
# way to x, so the rows of x's two largest neighbors are searched, not read, if they are long.

cdef enum:
    STEPS_PER_SEARCH = 16


cdef cppclass Pairs:
    Wedges wedges
    vector[int32_t] found[3]  # what is left of the two rows, and of an edge's tips


cdef inline int32_t* narrowed(
    Pass* g, Pairs* pairs, int which, int32_t* first, int32_t* last, int32_t x
) noexcept nogil:
    """An ascending list that holds x; or if it is long, its nodes that wedges reach, and x."""
    cdef int64_t i
    cdef int32_t y
    if last - first <= STEPS_PER_SEARCH * (pairs.wedges.count + 1):
        g.pacer.step(last - first)
        return first
    g.pacer.step(STEPS_PER_SEARCH * (pairs.wedges.count + 1))
    pairs.found[which].clear()
    for i in range(pairs.wedges.count):
        y = pairs.wedges.ends[i]
        if lower_bound(first, last, y)[0] == y:
            pairs.found[which].push_back(y)
    pairs.found[which].push_back(x)
    return pairs.found[which].data()


def pairs(graph, first_tip, tip_nodes, int64_t share, int64_t shares, Control control):
    cdef Pass g = pass_over(graph, control, share, shares)
    sums = np.zeros((5, g.n), WIDE)
    cdef Wide* out = <Wide*>data_of(sums)
    cdef int64_t* first = <int64_t*>data_of(first_tip)
    cdef int32_t* nodes = <int32_t*>data_of(tip_nodes)
    with nogil:
        guarded(add_pairs, &g, first, nodes, out)
    return tuple(sums)


cdef void add_pairs(Pass* g, int64_t* first_tip, int32_t* tips, Wide* out) noexcept nogil:
    cdef Wide* middles = out
    cdef Wide* ends = middles + g.n
    cdef Wide* lone_middles = ends + g.n
    cdef Wide* chord_ends = lone_middles + g.n
    cdef Wide* chord_middles = chord_ends + g.n
    cdef Pairs pairs
    cdef Corner corner
    cdef vector[int32_t*] rows
    cdef vector[uint64_t] chords  # by y: the edges among its common neighbors with x, if 3 or more
    cdef int64_t turn, i, k, e, count
    cdef uint64_t common, total, chorded
    cdef int32_t* around
    cdef int32_t* y
    cdef int32_t x, z
    prepare_wedges(g, &pairs.wedges)
    prepare(g, &corner)
    chords.resize(g.n)
    cdef uint32_t* to = pairs.wedges.to.data()
    for turn in range(turns(g)):
        x = node_of_turn(g, turn)
        around, count = g.neighbors + g.start[x], degree(g, x)
        if count < 3:
            continue
        clear_wedges(&pairs.wedges)
        rows.resize(count)
        for i in range(count):
            y = g.neighbors + g.start[around[i]]
            g.pacer.step(degree(g, around[i]) if i < count - 2 else 0)
            if i >= count - 2:
                y = narrowed(g, &pairs, count - 1 - i, y, y + degree(g, around[i]), x)
            rows[i] = y
            add_wedges(&pairs.wedges, y, x)
        mark(&corner, around, count, True)
        for i in range(count):
            for k in range(find_closing(g, &corner, around[i])):
                e = corner.closing[k]
                y = narrowed(g, &pairs, 2, tips + first_tip[e], tips + first_tip[e + 1], x)
                total = chorded = 0
                while y[0] != x:
                    common = to[y[0]]
                    chords[y[0]] += common > 2
                    chorded += common > 2
                    total += (common - 2) * (common > 2)
                    y += 1
                chord_middles[around[i]] += total
                chord_middles[g.upper[e]] += total
                lone_middles[around[i]] -= chorded
                lone_middles[g.upper[e]] -= chorded
        mark(&corner, around, count, False)
        for i in range(count):
            y, total, chorded = rows[i], 0, 0
            while y[0] != x:
                common = to[y[0]]
                total += (common - 1) * (common - 2)
                chorded += chords[y[0]]
                y += 1
            middles[around[i]] += total
            lone_middles[around[i]] += chorded
        for i in range(pairs.wedges.count):
            z = pairs.wedges.ends[i]
            common = to[z]
            if common > 2:
                ends[x] += <Wide>(common * (common - 1)) * (common - 2)
                ends[z] += <Wide>(common * (common - 1)) * (common - 2)
                chord_ends[x] += chords[z] * (common - 2)
                chord_ends[z] += chords[z] * (common - 2)
                chords[z] = 0
