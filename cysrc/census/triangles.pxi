# The passes that meet each triangle u < v < w once, at u. Time O(m a).

cdef cppclass Corner:
    vector[uint32_t] place  # by node: 1 + its place among the marked neighbors, or 0
    vector[int64_t] closing  # the edges from one of those up to another


cdef inline void prepare(Pass* g, Corner* corner) noexcept nogil:
    corner.place.resize(g.n)
    corner.closing.resize(degree(g, g.n - 1) + 1 if g.n else 0)


cdef inline void mark(Corner* corner, int32_t* nodes, int64_t count, bint on) noexcept nogil:
    cdef int64_t i
    for i in range(count):
        corner.place[nodes[i]] = i + 1 if on else 0


cdef inline void mark_above(Pass* g, Corner* corner, int32_t u, bint on) noexcept nogil:
    mark(corner, g.upper + g.first_edge[u], g.first_edge[u + 1] - g.first_edge[u], on)


cdef inline int64_t find_closing(Pass* g, Corner* corner, int32_t v) noexcept nogil:
    """The edges from v up to a marked node. There is no branch, since none could be predicted."""
    cdef int64_t e, count = 0
    cdef int64_t* closing = corner.closing.data()
    cdef uint32_t* place = corner.place.data()
    cdef int32_t* upper = g.upper
    g.pacer.step(g.first_edge[v + 1] - g.first_edge[v] + 1)
    for e in range(g.first_edge[v], g.first_edge[v + 1]):
        closing[count] = e
        count += place[upper[e]] != 0
    return count


def triangles(graph, int64_t share, int64_t shares, Control control):
    cdef Pass g = pass_over(graph, control, share, shares)
    counts = np.zeros(graph.edge_count, np.uint32)
    cdef uint32_t* out = <uint32_t*>data_of(counts)
    with nogil:
        guarded(add_triangles, &g, out)
    return (counts,)


cdef void add_triangles(Pass* g, uint32_t* out) noexcept nogil:
    """What `beside` gives for ones, in a quarter of the memory and so in a third of the time."""
    cdef Corner corner
    cdef int64_t turn, i, count, base, uv
    cdef int32_t u
    prepare(g, &corner)
    for turn in range(turns(g)):
        u = node_of_turn(g, turn)
        base = g.first_edge[u]
        mark_above(g, &corner, u, True)
        for uv in range(base, g.first_edge[u + 1] - 1):
            count = find_closing(g, &corner, g.upper[uv])
            out[uv] += count
            for i in range(count):
                out[corner.closing[i]] += 1
                out[base + corner.place[g.upper[corner.closing[i]]] - 1] += 1
        mark_above(g, &corner, u, False)


def beside(graph, arc_values, int64_t share, int64_t shares, Control control):
    cdef Pass g = pass_over(graph, control, share, shares)
    sums = np.zeros_like(arc_values)
    cdef uint64_t* out = <uint64_t*>data_of(sums)
    cdef uint64_t* f = <uint64_t*>data_of(arc_values)
    with nogil:
        guarded(add_beside, &g, f, out)
    return (sums,)


cdef void add_beside(Pass* g, uint64_t* f, uint64_t* out) noexcept nogil:
    cdef Corner corner
    cdef int64_t turn, i, base, uv, uw, vw
    cdef uint64_t up, down, from_u, from_v
    cdef int32_t u
    prepare(g, &corner)
    for turn in range(turns(g)):
        u = node_of_turn(g, turn)
        base = g.first_edge[u]
        mark_above(g, &corner, u, True)
        for uv in range(base, g.first_edge[u + 1] - 1):
            up, down, from_u, from_v = f[2 * uv], f[2 * uv + 1], 0, 0
            for i in range(find_closing(g, &corner, g.upper[uv])):
                vw = corner.closing[i]
                uw = base + corner.place[g.upper[vw]] - 1
                from_u += f[2 * uw]
                from_v += f[2 * vw]
                out[2 * uw] += up
                out[2 * vw] += down
                out[2 * uw + 1] += f[2 * vw + 1]
                out[2 * vw + 1] += f[2 * uw + 1]
            out[2 * uv] += from_u
            out[2 * uv + 1] += from_v
        mark_above(g, &corner, u, False)


def cliques(graph, on_edges, int64_t share, int64_t shares, Control control):
    cdef Pass g = pass_over(graph, control, share, shares)
    sums = np.zeros((2, g.n), WIDE)
    cdef Wide* out = <Wide*>data_of(sums)
    cdef uint32_t* t = <uint32_t*>data_of(on_edges)
    with nogil:
        guarded(add_cliques, &g, t, out, out + g.n)
    return tuple(sums)


cdef void add_cliques(Pass* g, uint32_t* t, Wide* diamonds, Wide* cliques) noexcept nogil:
    """The neighbors above u become a matrix of bits, whose triangles are the cliques."""
    cdef Corner corner
    cdef vector[uint64_t] rows, twice, across
    cdef int64_t turn, i, j, k, count, word, words, base, above
    cdef uint64_t common, total, own_across, across_i
    cdef uint64_t* row
    cdef int32_t u
    prepare(g, &corner)
    for turn in range(turns(g)):
        u = node_of_turn(g, turn)
        base, above = g.first_edge[u], g.first_edge[u + 1] - g.first_edge[u]
        if above < 2:
            continue
        words, total, own_across = words_for(above), 0, 0
        rows.assign(above * words, 0)
        twice.assign(above, 0)
        across.assign(above, 0)
        mark_above(g, &corner, u, True)
        # From the top down, so that `rows` holds just the edges among the nodes after i.
        for i in range(above - 2, -1, -1):
            row, count, across_i = &rows[i * words], find_closing(g, &corner, g.upper[base + i]), 0
            g.pacer.step(count * words)
            for k in range(count):
                own_across += t[corner.closing[k]]
                j = corner.closing[k] = corner.place[g.upper[corner.closing[k]]] - 1
                across_i += t[base + j]
                across[j] += t[base + i]
                add_bit(row, j)
            across[i] += across_i
            for k in range(count):
                j, common = corner.closing[k], 0
                for word in range(i >> 6, words):
                    common += popcount(row[word] & rows[j * words + word])
                add_bit(&rows[j * words], i)
                twice[j] += 2 * common
                twice[i] += common
                total += common
        mark_above(g, &corner, u, False)
        diamonds[u] += own_across
        cliques[u] += total // 2
        for i in range(above):
            diamonds[g.upper[base + i]] += across[i]
            cliques[g.upper[base + i]] += twice[i] // 2


def links(graph, centers, int64_t edge_count, Control control):
    cdef Pass g = pass_over(graph, control)
    cdef int32_t first = centers.start, last = centers.stop
    ends = np.empty((2, edge_count), np.int32)
    cdef int32_t* tails = <int32_t*>data_of(ends)
    with nogil:
        guarded(list_links, &g, first, last, tails, tails + edge_count)
    return ends


cdef void list_links(
    Pass* g, int32_t first, int32_t last, int32_t* tails, int32_t* heads
) noexcept nogil:
    cdef Corner corner
    cdef int64_t at, i, count = 0, base = g.start[first]
    cdef int32_t u
    prepare(g, &corner)
    for u in range(first, last):
        mark(&corner, g.neighbors + g.start[u], degree(g, u), True)
        for at in range(g.start[u], g.start[u + 1]):
            for i in range(find_closing(g, &corner, g.neighbors[at])):
                tails[count] = at - base
                heads[count] = g.start[u] - base + corner.place[g.upper[corner.closing[i]]] - 1
                count += 1
        mark(&corner, g.neighbors + g.start[u], degree(g, u), False)


def tips(graph, first_tip, Control control):
    cdef Pass g = pass_over(graph, control)
    nodes, ends = np.empty(first_tip.max(), np.int32), first_tip.copy()
    cdef int32_t* out = <int32_t*>data_of(nodes)
    cdef int64_t* free = <int64_t*>data_of(ends)
    with nogil:
        guarded(list_tips, &g, free, out)
    return nodes


cdef void list_tips(Pass* g, int64_t* free, int32_t* out) noexcept nogil:
    cdef Corner corner
    cdef int64_t i, uv, uw, vw
    cdef int32_t u
    prepare(g, &corner)
    for u in range(g.n):
        mark_above(g, &corner, u, True)
        for uv in range(g.first_edge[u], g.first_edge[u + 1]):
            for i in range(find_closing(g, &corner, g.upper[uv])):
                vw = corner.closing[i]
                uw = g.first_edge[u] + corner.place[g.upper[vw]] - 1
                out[free[uv]], out[free[uw]], out[free[vw]] = g.upper[vw], g.upper[uv], u
                free[uv] += 1
                free[uw] += 1
                free[vw] += 1
        mark_above(g, &corner, u, False)
