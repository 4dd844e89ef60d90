# Cycles, each counted at its top node u from the wedges u - v - w that stay below u (Chiba and
# Nishizeki). There are O(m a) such wedges. The row of v ascends and holds u, which ends each scan.

cdef cppclass Wedges:
    vector[uint32_t] to  # by node w: how many end there
    vector[int32_t] ends  # the first `count` are the nodes at which some end
    int64_t count


cdef inline void prepare_wedges(Pass* g, Wedges* wedges) noexcept nogil:
    wedges.to.resize(g.n)
    wedges.ends.resize(g.n + 1)
    wedges.count = 0


cdef inline void clear_wedges(Wedges* wedges) noexcept nogil:
    cdef int64_t i
    for i in range(wedges.count):
        wedges.to[wedges.ends[i]] = 0
    wedges.count = 0


cdef inline void add_wedges(Wedges* wedges, int32_t* w, int32_t u) noexcept nogil:
    """One for each node from `w` on, until u."""
    cdef uint32_t* to = wedges.to.data()
    cdef int32_t* ends = wedges.ends.data()
    cdef int64_t count = wedges.count
    cdef int32_t end = w[0]
    cdef uint32_t before
    while end != u:
        before = to[end]
        to[end], ends[count] = before + 1, end
        count += before == 0
        w += 1
        end = w[0]
    wedges.count = count


cdef inline void gather_wedges(Pass* g, Wedges* wedges, int32_t u) noexcept nogil:
    cdef int64_t at
    clear_wedges(wedges)
    for at in range(g.start[u], first_above(g, u)):
        g.pacer.step(degree(g, g.neighbors[at]))
        add_wedges(wedges, g.neighbors + g.start[g.neighbors[at]], u)


def squares(graph, int64_t share, int64_t shares, Control control):
    cdef Pass g = pass_over(graph, control, share, shares)
    sums = np.zeros(g.n, WIDE)
    cdef Wide* out = <Wide*>data_of(sums)
    with nogil:
        guarded(add_squares, &g, out)
    return (sums,)


cdef void add_squares(Pass* g, Wide* out) noexcept nogil:
    cdef Wedges wedges
    cdef int64_t turn, at, i
    cdef uint64_t count, total
    cdef int32_t* w
    cdef int32_t u
    prepare_wedges(g, &wedges)
    cdef uint32_t* to = wedges.to.data()
    for turn in range(turns(g)):
        u = node_of_turn(g, turn)
        gather_wedges(g, &wedges, u)
        for at in range(g.start[u], first_above(g, u)):
            w, total = g.neighbors + g.start[g.neighbors[at]], 0
            while w[0] != u:
                total += to[w[0]] - 1
                w += 1
            out[g.neighbors[at]] += total
        total = 0
        for i in range(wedges.count):
            count = to[wedges.ends[i]]
            count = count * (count - 1) // 2
            out[wedges.ends[i]] += count
            total += count
        out[u] += total


# Sums over the wedges u - v - w to one w: of v's degree, and of the triangles on uv and on vw.
cdef struct Sides:
    uint64_t degrees, near, far


def squares_by_edge(graph, on_edges, int64_t share, int64_t shares, Control control):
    cdef Pass g = pass_over(graph, control, share, shares)
    counts, roofs = np.zeros((2, graph.edge_count), np.uint64)
    opposite = np.zeros(g.n, WIDE)
    cdef uint32_t* t = <uint32_t*>data_of(on_edges)
    cdef uint64_t* on_edge = <uint64_t*>data_of(counts)
    cdef uint64_t* across = <uint64_t*>data_of(roofs)
    cdef Wide* on_node = <Wide*>data_of(opposite)
    with nogil:
        guarded(add_squares_by_edge, &g, t, on_edge, across, on_node)
    return counts, roofs, opposite


cdef void add_squares_by_edge(
    Pass* g, uint32_t* t, uint64_t* counts, uint64_t* roofs, Wide* opposite
) noexcept nogil:
    cdef Wedges wedges
    cdef vector[Sides] sides
    cdef Sides* side
    cdef int64_t turn, near, far, i, uv, vw
    cdef uint64_t others
    cdef int32_t u, v, w
    prepare_wedges(g, &wedges)
    sides.resize(g.n)
    for turn in range(turns(g)):
        u = node_of_turn(g, turn)
        gather_wedges(g, &wedges, u)
        for near in range(g.start[u], first_above(g, u)):
            v, uv = g.neighbors[near], g.arcs[near] >> 1
            far = g.start[v]
            while g.neighbors[far] != u:
                side = &sides[g.neighbors[far]]
                side.degrees += degree(g, v)
                side.near += t[uv]
                side.far += t[g.arcs[far] >> 1]
                far += 1
        for near in range(g.start[u], first_above(g, u)):
            v, uv = g.neighbors[near], g.arcs[near] >> 1
            far = g.start[v]
            g.pacer.step(degree(g, v))
            while g.neighbors[far] != u:
                w, vw = g.neighbors[far], g.arcs[far] >> 1
                others, side = wedges.to[w] - 1, &sides[w]
                counts[uv] += others
                counts[vw] += others
                roofs[uv] += side.far - t[vw]
                roofs[vw] += side.near - t[uv]
                opposite[v] += side.degrees - degree(g, v)
                far += 1
        for i in range(wedges.count):
            w = wedges.ends[i]
            others = <uint64_t>wedges.to[w] * (wedges.to[w] - 1) // 2
            opposite[u] += <Wide>others * <uint64_t>degree(g, w)
            opposite[w] += <Wide>others * <uint64_t>degree(g, u)
            sides[w] = Sides(0, 0, 0)


def pentagons(graph, int64_t share, int64_t shares, Control control):
    cdef Pass g = pass_over(graph, control, share, shares)
    sums = np.zeros(g.n, WIDE)
    cdef Wide* out = <Wide*>data_of(sums)
    with nogil:
        guarded(add_pentagons, &g, out)
    return (sums,)


cdef void add_pentagons(Pass* g, Wide* out) noexcept nogil:
    """A closed walk of five steps is two wedges from u, and an edge between their ends. O(m a^2)"""
    cdef Wedges wedges
    cdef vector[uint64_t] longer  # by end of a wedge: the walks of three steps to it
    cdef int64_t turn, at, i, e
    cdef uint64_t total, own, lower, closed
    cdef int32_t u, v, w
    prepare_wedges(g, &wedges)
    longer.resize(g.n)
    for turn in range(turns(g)):
        u = node_of_turn(g, turn)
        gather_wedges(g, &wedges, u)
        for i in range(wedges.count):
            longer[wedges.ends[i]] = 0
        for i in range(wedges.count):
            w = wedges.ends[i]
            g.pacer.step(g.first_edge[w + 1] - g.first_edge[w] + 1)
            own, total = wedges.to[w], 0
            for e in range(g.first_edge[w], g.first_edge[w + 1]):
                v = g.upper[e]
                if v >= u:
                    break
                total += wedges.to[v]
                longer[v] += own
            longer[w] += total
        for i in range(wedges.count):
            w = wedges.ends[i]
            out[u] += wedges.to[w] * longer[w]
            out[w] += <Wide>2 * wedges.to[w] * longer[w]
        # The walks that pass u twice go round a triangle, and out and back along an edge.
        lower, closed = first_above(g, u) - g.start[u], 0
        for at in range(g.start[u], first_above(g, u)):
            closed += wedges.to[g.neighbors[at]]
        out[u] += <Wide>2 * lower * closed
        for at in range(g.start[u], first_above(g, u)):
            v = g.neighbors[at]
            e, total = g.start[v], lower * wedges.to[v]
            while g.neighbors[e] != u:
                total += longer[g.neighbors[e]]
                e += 1
            out[v] += <Wide>2 * total + closed
