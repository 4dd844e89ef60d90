# Tests by short searches, for sparse networks. In a grid each success allows only the next, so
# these change lists of links in place, and come back to the nodes around each change.

cdef enum:
    SPARSE_DEGREE = 12
    HUB_DEGREE = 64
    ARCS_PER_SEARCH = 200

cdef struct Link:
    int32_t head, via
    Cost cost


cdef cppclass Thinning:
    Network* g
    vector[vector[Link]] links
    vector[int32_t] queue
    vector[uint8_t] is_queued


cdef void thin_out(Network* g, Scratch* s) noexcept nogil:
    """The nodes that it frees of all edges are left for `simplify`."""
    cdef Thinning t
    cdef vector[Edge] edges
    cdef Link link
    cdef size_t done = 0
    cdef int32_t v, a
    if g.head.size() > <size_t>SPARSE_DEGREE * g.n:
        return
    t.g = g
    t.links.resize(g.n)
    t.is_queued.assign(g.n, True)
    for v in range(g.n):
        t.queue.push_back(v)
        for a in range(g.first[v], g.first[v + 1]):
            t.links[v].push_back(Link(g.head[a], g.via[a], g.cost[a]))
    while done < t.queue.size():
        v = t.queue[done]
        done += 1
        if t.links[v].size() <= HUB_DEGREE:
            drop_needless_links(&t, v, s)
            if t.links[v].size() <= 3 and not g.prize[v]:
                try_bypassing(&t, v, s)
        t.is_queued[v] = False
    for v in range(g.n):
        for link in t.links[v]:
            if v < link.head:
                edges.push_back(Edge(v, link.head, link.via, link.cost))
    set_edges(g, edges)


cdef void search_around(
    Thinning* t, int32_t start, int32_t avoided, Cost radius, Scratch* s
) noexcept nogil:
    """Leave upper bounds in `distance`, without the toll of the last node."""
    cdef int32_t v, scanned = 0
    cdef Entry entry
    cdef Link link
    cdef Cost onward
    reach(s, start, 0, NONE)
    while not s.heap.empty() and scanned < ARCS_PER_SEARCH:
        entry = pop(s.heap)
        v = entry.item
        if entry.key > s.distance[v] or t.links[v].size() > HUB_DEGREE:
            continue
        onward = entry.key + (t.g.toll[v] if v != start else 0)
        scanned += t.links[v].size()
        for link in t.links[v]:
            if link.head != avoided and onward + link.cost <= radius:
                if onward + link.cost < s.distance[link.head]:
                    reach(s, link.head, onward + link.cost, v)
                elif onward + link.cost == s.distance[link.head] and s.back[link.head] == start:
                    if onward and link.cost:  # so the other path does not lean on the link itself
                        s.back[link.head] = v
    s.pacer.step(4 * scanned + 8)


cdef void unlink(Thinning* t, int32_t v, int32_t u, Scratch* s) noexcept nogil:
    """Take u from the links of v, and look at v again."""
    cdef size_t i
    for i in range(t.links[v].size()):
        if t.links[v][i].head == u:
            t.links[v][i] = t.links[v].back()
            t.links[v].pop_back()
            s.pacer.step(i)
            break
    if not t.is_queued[v]:
        t.is_queued[v] = True
        t.queue.push_back(v)


cdef void drop_needless_links(Thinning* t, int32_t v, Scratch* s) noexcept nogil:
    """Those that another path matches."""
    cdef Cost longest = 0
    cdef Link link
    cdef int32_t i
    for link in t.links[v]:
        longest = max(longest, link.cost)
    search_around(t, v, NONE, longest, s)
    for i in range(<int32_t>t.links[v].size() - 1, -1, -1):
        link = t.links[v][i]
        if s.back[link.head] != v:
            unlink(t, v, link.head, s)
            unlink(t, link.head, v, s)
    forget_distances(s)


cdef void try_bypassing(Thinning* t, int32_t v, Scratch* s) noexcept nogil:
    """If paths between its neighbors are as cheap as its star, a best tree need not fork at v.

    Then it gives way to an edge for each pair that has no other path as short (Duin and Volgenant).
    """
    cdef Network* g = t.g
    cdef vector[Link] star = t.links[v]
    cdef vector[Edge] bypasses
    cdef Edge edge
    cdef Link link
    cdef Cost whole = g.toll[v], total = 0, longest = 0, through, shortest
    cdef int32_t count = star.size(), i, j
    for link in star:
        whole += link.cost
    for i in range(count - 1):
        through = star[i].cost + g.toll[v] + max(star[i + 1].cost, star[count - 1].cost)
        search_around(t, star[i].head, v, through, s)
        for j in range(i + 1, count):
            through = star[i].cost + g.toll[v] + star[j].cost
            shortest = min(through, s.distance[star[j].head])
            total, longest = total + shortest, max(longest, shortest)
            if through < s.distance[star[j].head]:
                bypasses.push_back(Edge(i, j, NONE, through))
        forget_distances(s)
    if count == 3 and total - longest > whole:
        return
    for link in star:
        unlink(t, link.head, v, s)
    t.links[v].clear()
    for edge in bypasses:
        edge.via = copy_list(g, star[edge.u].via, g, g.members[v])
        edge.via = copy_list(g, star[edge.v].via, g, edge.via)
        add_link(t, star[edge.u].head, Link(star[edge.v].head, edge.via, edge.cost), s)
        add_link(t, star[edge.v].head, Link(star[edge.u].head, edge.via, edge.cost), s)


cdef void add_link(Thinning* t, int32_t v, Link link, Scratch* s) noexcept nogil:
    cdef size_t i
    s.pacer.step(t.links[v].size())
    for i in range(t.links[v].size()):
        if t.links[v][i].head == link.head:
            if link.cost < t.links[v][i].cost:
                t.links[v][i] = link
            return
    t.links[v].push_back(link)
