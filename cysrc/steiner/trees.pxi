# Makes trees. A set of nodes stands for the best subtree of its minimum spanning tree.

cdef enum:
    CHOSEN = -2


cdef cppclass Tree:
    Cost cost  # INFINITE if it misses a required node
    # By place, in preorder: the node, the arc into it, its parent's place and its subtree's size.
    vector[int32_t] nodes, arcs, parents, sizes


cdef void swap_trees(Tree* one, Tree* other) noexcept nogil:
    one.cost, other.cost = other.cost, one.cost
    one.nodes.swap(other.nodes)
    one.arcs.swap(other.arcs)
    one.parents.swap(other.parents)
    one.sizes.swap(other.sizes)


cdef void span(Network* g, vector[int32_t]& nodes, Tree* tree, Scratch* s) noexcept nogil:
    """Prim's algorithm from the first node, then `prune`. That node is required, if any is."""
    cdef int32_t* label = s.label.data()
    cdef const int32_t* head = g.head.data()
    cdef int32_t v, a
    for v in nodes:
        label[v] = CHOSEN
    s.settled.clear()
    reach(s, nodes[0], 0, NONE)
    while not s.heap.empty():
        v = pop(s.heap).item
        if label[v] != CHOSEN:
            continue
        label[v] = s.settled.size()
        s.settled.push_back(v)
        s.pacer.step(24 + degree(g, v))
        for a in range(g.first[v], g.first[v + 1]):
            if label[head[a]] == CHOSEN and g.cost[a] < s.distance[head[a]]:
                reach(s, head[a], g.cost[a], a)
    prune(g, tree, s)
    forget_distances(s)
    for v in nodes:
        label[v] = NONE


cdef void prune(Network* g, Tree* tree, Scratch* s) noexcept nogil:
    """Keep the branches of the settled nodes that are worth more than they cost."""
    cdef int32_t count = s.settled.size(), top = 0, required = 0, i, v, above, place
    cdef vector[int32_t] sizes = vector[int32_t](count, 1), places = vector[int32_t](count, NONE)
    cdef vector[int32_t] free = vector[int32_t](count)
    cdef Cost* worth = s.worth.data()
    for i in range(count):
        worth[i] = g.prize[s.settled[i]] - g.toll[s.settled[i]]
    for i in range(count - 1, 0, -1):
        v = s.settled[i]
        if worth[i] > s.distance[v]:
            above = s.label[g.head[g.twin[s.back[v]]]]
            worth[above] = min(INFINITE, worth[above] + worth[i] - s.distance[v])
            sizes[above] += sizes[i]
    if not g.required:
        for i in range(count):
            top = i if worth[i] > worth[top] else top
    tree.nodes.resize(sizes[top])
    tree.arcs.resize(sizes[top])
    tree.parents.resize(sizes[top])
    tree.sizes.resize(sizes[top])
    tree.cost = g.offset + g.prizes
    for i in range(top, count):
        v = s.settled[i]
        if i == top:
            place, tree.arcs[0], tree.parents[0] = 0, NONE, NONE
        else:
            above = s.label[g.head[g.twin[s.back[v]]]]
            if places[above] == NONE or worth[i] <= s.distance[v]:
                continue
            place = free[above]
            free[above] += sizes[i]
            tree.arcs[place], tree.parents[place] = s.back[v], places[above]
            tree.cost += s.distance[v]
        places[i], free[i] = place, place + 1
        tree.nodes[place], tree.sizes[place] = v, sizes[i]
        required += g.prize[v] == INFINITE
        tree.cost += 0 if g.prize[v] == INFINITE else g.toll[v] - g.prize[v]
    if required < g.required:
        tree.cost = INFINITE


cdef void grow(Network* g, const Cost* lengths, vector[int32_t]& nodes, Scratch* s) noexcept nogil:
    """Add the path to the nearest node with a prize, again and again (Takahashi and Matsuyama).

    `lengths` are by arc. To the costs themselves, the tolls are added.
    """
    cdef int32_t v, u, a
    cdef Cost through
    cdef Entry entry
    for v in nodes:
        s.label[v] = CHOSEN
        reach(s, v, 0, NONE)
    while not s.heap.empty():
        entry = pop(s.heap)
        v = entry.item
        if entry.key > s.distance[v]:
            continue
        if g.prize[v] and s.label[v] == NONE:
            while s.label[v] == NONE:
                u, s.label[v] = s.back[v], CHOSEN
                nodes.push_back(v)
                reach(s, v, 0, NONE)
                v = u
            continue
        s.pacer.step(16 + degree(g, v))
        for a in range(g.first[v], g.first[v + 1]):
            u = g.head[a]
            through = entry.key + lengths[a] + (g.toll[u] if lengths == g.cost.data() else 0)
            if through < s.distance[u]:
                reach(s, u, through, v)
    forget_distances(s)
    for v in nodes:
        s.label[v] = NONE
