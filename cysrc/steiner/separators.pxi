# Iwata and Shigemura's pruning. Suppose that the nodes v with d(I, v) <= x cut the terminals
# outside I apart. The rest of any tree then holds one of them, where I can be attached for x, so no
# label above x is part of a best tree.


cdef Cost separator_limit(Subsets* dp, Scratch* s) noexcept nogil:
    """The least such x, or the last living label if that is less; -1 if no label is left."""
    cdef Sides* sides = &dp.sides
    cdef int32_t v
    if dp.alive.empty():
        return -1
    cdef Cost limit = s.distance[dp.alive.back()]
    for v in s.settled:
        if s.distance[v] < limit and sides.side[v] == NONE:
            sides.side[v] = IN_BALL
            sides.marked.push_back(v)
    return limit if find_sides(dp, s) else shrink_ball(dp, s)


cdef bint mark_too_near(Subsets* dp, Scratch* s) noexcept nogil:
    """Mark the nodes within the clearances, and return False if a terminal outside is one."""
    cdef Network* g = &dp.g
    cdef int32_t* side = dp.sides.side.data()
    cdef Cost* clearance = dp.clearance.data()
    cdef int32_t v, u, a
    cdef Entry entry
    cdef size_t taken = 0
    dp.queue.clear()
    for v in s.touched:
        if clearance[v]:
            dp.queue.push_back(Entry(clearance[v], v))
    # The clearances are alike, so a plain queue comes back to few nodes and is faster than a heap.
    while taken < dp.queue.size():
        entry = dp.queue[taken]
        taken, v = taken + 1, entry.item
        if entry.key < clearance[v]:
            continue
        s.pacer.step(8 + degree(g, v))
        if side[v] == NONE:
            side[v] = TOO_NEAR
            dp.sides.marked.push_back(v)
        if dp.is_outside[v]:
            for entry in dp.queue:
                clearance[entry.item] = 0
            return False
        for a in range(g.first[v], g.first[v + 1]):
            u = g.head[a]
            if entry.key - g.cost[a] > clearance[u]:
                clearance[u] = entry.key - g.cost[a]
                dp.queue.push_back(Entry(clearance[u], u))
    return True


cdef inline int32_t new_side(Sides* sides, int32_t v) noexcept nogil:
    sides.side[v] = sides.leaders.size()
    sides.leaders.push_back(sides.side[v])
    return sides.side[v]


cdef bint find_sides(Subsets* dp, Scratch* s) noexcept nogil:
    """Count the terminals on each side of the marked nodes, and return whether one has them all.

    The sides grow in step from the marked nodes. The last to grow owns all that is left unseen.
    """
    cdef Sides* sides = &dp.sides
    cdef const int32_t* first = dp.g.first.data()
    cdef const int32_t* head = dp.g.head.data()
    cdef int32_t* side = sides.side.data()
    cdef size_t start = sides.marked.size(), taken, put = start
    cdef int32_t v, u, a, own, other, growing
    sides.marked.resize(dp.g.n)
    cdef int32_t* queue = sides.marked.data()
    sides.leaders.clear()
    for taken in range(start):
        for a in range(first[queue[taken]], first[queue[taken] + 1]):
            if side[head[a]] == NONE:
                new_side(sides, head[a])
                queue[put] = head[a]
                put += 1
    growing, taken = sides.leaders.size(), start
    sides.pending.assign(growing, 1)
    sides.terminals.assign(growing, 0)
    cdef int32_t* leaders = sides.leaders.data()
    cdef int32_t* pending = sides.pending.data()
    while growing > 1:
        v = queue[taken]
        taken += 1
        own = leader_of(leaders, side[v])
        for a in range(first[v], first[v + 1]):
            u = head[a]
            if side[u] == NONE:
                side[u], queue[put] = own, u
                put += 1
                pending[own] += 1
            elif side[u] >= 0 and side[u] != own:
                other = leader_of(leaders, side[u])
                if other != own:
                    leaders[other] = own
                    pending[own] += pending[other]
                    growing -= 1
        pending[own] -= 1
        growing -= not pending[own]
    s.pacer.step(taken * (4 + dp.g.head.size() // dp.g.n))
    cdef int32_t unseen = side[queue[taken]] if growing else NONE
    sides.marked.resize(put)
    for v in dp.terminals:
        own = unseen if side[v] == NONE else side[v]
        if dp.is_outside[v] and own >= 0:
            own = leader_of(leaders, own)
            sides.terminals[own] += 1
            if sides.terminals[own] == dp.k - dp.size:
                return True
    return False


cdef Cost shrink_ball(Subsets* dp, Scratch* s) noexcept nogil:
    """Give the ball's nodes back, farthest first, until the terminals are on one side."""
    cdef Network* g = &dp.g
    cdef Sides* sides = &dp.sides
    cdef int32_t i, v, a, own, other
    for i in range(<int32_t>s.settled.size() - 1, -1, -1):
        v = s.settled[i]
        if s.distance[v] < s.distance[dp.alive[0]]:
            break
        if sides.side[v] != IN_BALL:
            continue
        own = new_side(sides, v)
        sides.terminals.push_back(dp.is_outside[v])
        s.pacer.step(8 + degree(g, v))
        for a in range(g.first[v], g.first[v + 1]):
            if sides.side[g.head[a]] >= 0:
                other = leader_of(sides.leaders.data(), sides.side[g.head[a]])
                if other != own:
                    sides.leaders[own] = other
                    sides.terminals[other] += sides.terminals[own]
                    own = other
        if sides.terminals[own] == dp.k - dp.size:
            return s.distance[v]
    return -1
