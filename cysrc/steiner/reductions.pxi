# Tests that shrink a network and keep one of its best trees. They need no bound.

cdef enum:
    MOST_BOTTLENECK_TERMINALS = 1024


# One pass of changes, which `rebuild` carries out together.
cdef cppclass Changes:
    vector[int32_t] leaders  # contracted nodes share one
    vector[uint8_t] is_gone, is_pinned  # a pinned node has changed, and stays for this pass
    vector[uint8_t] is_long  # by arc
    vector[Edge] bypasses


cdef void simplify(Network* g, Scratch* s) noexcept nogil:
    """Repeat all tests while they pay."""
    cdef Changes changes
    cdef size_t count
    cdef int32_t v
    while True:
        changes.leaders.resize(g.n)
        for v in range(g.n):
            changes.leaders[v] = v
        changes.is_gone.assign(g.n, False)
        changes.is_pinned.assign(g.n, False)
        changes.is_long.assign(g.head.size(), False)
        changes.bypasses.clear()
        count = mark_long_edges(g, &changes, s)
        count += contract_sure_edges(g, &changes, s)
        count += remove_low_degrees(g, &changes, s)
        if count:
            rebuild(g, &changes, s)
        if count <= g.head.size() // 16:
            return


cdef size_t mark_long_edges(Network* g, Changes* changes, Scratch* s) noexcept nogil:
    """The bottleneck test: an edge is needless if its ends are joined by a walk whose stretches
    between required nodes are all shorter. The walks tried go by each end's nearest such node."""
    cdef int32_t k = g.required, v, u, a, count = 0
    cdef vector[int32_t] region = vector[int32_t](g.n, NONE)
    cdef vector[Cost] widest
    cdef Entry entry
    cdef Cost through
    if k < 2 or k > MOST_BOTTLENECK_TERMINALS:
        return 0
    for v in range(g.n):
        if g.prize[v] == INFINITE:
            region[v] = count
            count += 1
            reach(s, v, 0, NONE)
    widest.assign(k * k, INFINITE)
    cdef Cost* distance = s.distance.data()
    while not s.heap.empty():
        entry = pop(s.heap)
        v = entry.item
        if entry.key > distance[v]:
            continue
        s.pacer.step(2 * degree(g, v))
        for a in range(g.first[v], g.first[v + 1]):
            u, through = g.head[a], entry.key + g.cost[a]
            if through + g.toll[u] < distance[u]:
                region[u] = region[v]
                reach(s, u, through + g.toll[u], NONE)
            elif distance[u] <= entry.key and through + distance[u] < widest[
                region[v] * k + region[u]
            ]:
                widest[region[v] * k + region[u]] = through + distance[u]
                widest[region[u] * k + region[v]] = through + distance[u]
    find_bottlenecks(widest.data(), k, s)
    count = 0
    for v in range(g.n):
        if region[v] != NONE:
            s.pacer.step(degree(g, v))
            for a in range(g.first[v], g.first[v + 1]):
                u = g.head[a]
                if g.cost[a] > max(distance[v], distance[u], widest[region[v] * k + region[u]]):
                    changes.is_long[a] = True
                    count += 1
    forget_distances(s)
    return count


cdef void find_bottlenecks(Cost* matrix, int32_t k, Scratch* s) noexcept nogil:
    """Replace each length by the longest step on the path in a minimum spanning tree."""
    cdef vector[Cost] nearest = vector[Cost](k, INFINITE)
    cdef vector[int32_t] parent = vector[int32_t](k, 0), order = vector[int32_t](k)
    cdef int32_t done, i, least, t, u
    for i in range(k):
        order[i] = i
    for done in range(k):
        least = done
        for i in range(done + 1, k):
            if nearest[order[i]] < nearest[order[least]]:
                least = i
        t = order[least]
        order[least], order[done] = order[done], t
        matrix[t * k + t] = 0
        for i in range(done):
            u = order[i]
            matrix[t * k + u] = matrix[u * k + t] = max(nearest[t], matrix[parent[t] * k + u])
        for i in range(done + 1, k):
            u = order[i]
            if matrix[t * k + u] < nearest[u]:
                nearest[u], parent[u] = matrix[t * k + u], t
        s.pacer.step(2 * k)


cdef bint contract(Network* g, Changes* changes, int32_t v, int32_t a) noexcept nogil:
    cdef int32_t u = g.head[a]
    cdef int32_t kept = leader_of(changes.leaders.data(), u)
    cdef int32_t lost = leader_of(changes.leaders.data(), v)
    if kept == lost:
        return False
    changes.leaders[lost] = kept
    changes.is_pinned[u] = changes.is_pinned[v] = True
    g.offset += g.cost[a]
    g.members[v] = copy_list(g, g.via[a], g, g.members[v])
    return True


cdef size_t contract_sure_edges(Network* g, Changes* changes, Scratch* s) noexcept nogil:
    """Free edges, and the cheapest edge of a required node if it leads to another."""
    cdef int32_t v, a, cheapest
    cdef size_t count = 0
    for v in range(g.n):
        cheapest = NONE
        s.pacer.step(1 + degree(g, v))
        for a in range(g.first[v], g.first[v + 1]):
            if g.cost[a] == 0 and g.toll[v] == 0 and g.toll[g.head[a]] == 0:
                count += contract(g, changes, v, a) * degree(g, v)
            if g.prize[v] == INFINITE and (
                cheapest == NONE
                or g.cost[a] < g.cost[cheapest] + (g.prize[g.head[a]] == INFINITE)
            ):
                cheapest = a
        if cheapest != NONE and g.prize[g.head[cheapest]] == INFINITE:
            count += contract(g, changes, v, cheapest) * degree(g, v)
    return count


cdef size_t remove_low_degrees(Network* g, Changes* changes, Scratch* s) noexcept nogil:
    """Fold leaves into their neighbors, and bypass prizeless nodes that have two edges."""
    cdef int32_t v, a, found, members, required = g.required
    cdef int32_t arcs[3]
    cdef size_t count = 0
    cdef Edge bypass
    cdef Cost gain
    for v in range(g.n):
        if changes.is_pinned[v] or (g.prize[v] and required <= (g.prize[v] == INFINITE)):
            continue
        found = 0
        for a in range(g.first[v], g.first[v + 1]):
            if not changes.is_long[a] and not changes.is_gone[g.head[a]]:
                arcs[found] = a
                found += 1
                if found == 3:
                    break
        s.pacer.step(4)
        if found == 3 or (found == 2 and g.prize[v]) or (found == 0 and g.prize[v] == INFINITE):
            continue
        a = arcs[0] if found else NONE
        if found == 2:
            bypass.u, bypass.v = g.head[a], g.head[arcs[1]]
            bypass.cost = g.cost[a] + g.toll[v] + g.cost[arcs[1]]
            bypass.via = copy_list(g, g.via[a], g, copy_list(g, g.via[arcs[1]], g, g.members[v]))
            changes.bypasses.push_back(bypass)
            changes.is_pinned[bypass.u] = changes.is_pinned[bypass.v] = True
        elif found and g.prize[v] > g.cost[a]:
            # If the neighbor is in the tree so is the leaf, and the edge is paid either way.
            required -= g.prize[v] == INFINITE
            gain = INFINITE if g.prize[v] == INFINITE else g.prize[v] - g.cost[a]
            g.offset += g.cost[a]
            members = copy_list(g, g.members[v], g, g.members[g.head[a]])
            g.members[g.head[a]] = copy_list(g, g.via[a], g, members)
            g.prize[g.head[a]] = min(INFINITE, g.prize[g.head[a]] + gain)
            changes.is_pinned[g.head[a]] = True
        else:
            g.offset += g.prize[v]
        changes.is_gone[v] = True
        count += 2
    return count


cdef void rebuild(Network* g, Changes* changes, Scratch* s) noexcept nogil:
    """Merge contracted nodes, and keep the cheapest of parallel edges."""
    cdef Network to
    cdef vector[int32_t] renamed = vector[int32_t](g.n, NONE)
    cdef vector[int32_t] next_member = vector[int32_t](g.n, NONE)
    cdef vector[int32_t] first_bypass = vector[int32_t](g.n, NONE), next_bypass, latest
    cdef vector[Edge] edges
    cdef Edge edge
    cdef int32_t v, u, a, leader, members
    cdef Cost prize
    clear(&to, g.offset)
    for v in range(g.n):
        leader = leader_of(changes.leaders.data(), v)
        if leader != v:
            next_member[v], next_member[leader] = next_member[leader], v
    for leader in range(g.n):
        if changes.leaders[leader] == leader and not changes.is_gone[leader]:
            v, prize, members = leader, 0, NONE
            while v != NONE:
                renamed[v], prize = to.n, min(INFINITE, prize + g.prize[v])
                members = copy_list(g, g.members[v], &to, members)
                v = next_member[v]
            add_node(&to, g.toll[leader], prize, members)
    for a in range(<int32_t>changes.bypasses.size()):
        edge = changes.bypasses[a]
        u = min(renamed[edge.u], renamed[edge.v])
        changes.bypasses[a].v = max(renamed[edge.u], renamed[edge.v])
        next_bypass.push_back(first_bypass[u])
        first_bypass[u] = a
    latest.assign(to.n, NONE)
    edges.reserve(g.head.size() // 2)
    for leader in range(g.n):
        if changes.leaders[leader] != leader or changes.is_gone[leader]:
            continue
        v, edge.u = leader, renamed[leader]
        while v != NONE:
            s.pacer.step(16 + 4 * degree(g, v))
            for a in range(g.first[v], g.first[v + 1]):
                if renamed[g.head[a]] > edge.u and not changes.is_long[a]:
                    edge.v, edge.cost, edge.via = renamed[g.head[a]], g.cost[a], g.via[a]
                    keep_cheapest(edges, latest.data(), edge)
            v = next_member[v]
        a = first_bypass[edge.u]
        while a != NONE:
            changes.bypasses[a].u = edge.u
            if changes.bypasses[a].v != edge.u:
                keep_cheapest(edges, latest.data(), changes.bypasses[a])
            a = next_bypass[a]
    for a in range(<int32_t>edges.size()):
        edges[a].via = copy_list(g, edges[a].via, &to, NONE)
    set_edges(&to, edges)
    move(&to, g)


cdef inline void keep_cheapest(vector[Edge]& edges, int32_t* latest, Edge edge) noexcept nogil:
    """Edges come grouped by u, and `latest` has the last one to each v."""
    cdef int32_t at = latest[edge.v]
    if at == NONE or edges[at].u != edge.u:
        latest[edge.v] = edges.size()
        edges.push_back(edge)
    elif edge.cost < edges[at].cost:
        edges[at] = edge
