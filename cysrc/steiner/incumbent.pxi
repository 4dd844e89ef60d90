# The best tree so far, and how a round of the search looks for a better one.


cdef void offer(Search* search, vector[int32_t]& nodes) noexcept nogil:
    """Keep these nodes of the whole graph, if they make the best tree so far."""
    cdef Tree tree
    cdef size_t i
    cdef int32_t v
    for i in range(nodes.size()):
        if search.whole.prize[nodes[i]] > search.whole.prize[nodes[0]]:
            nodes[0], nodes[i] = nodes[i], nodes[0]
    span(&search.whole, nodes, &tree, &search.s)
    if tree.cost < search.best.cost:
        for v in search.best.nodes:
            search.is_in_best[v] = False
        swap_trees(&tree, &search.best)
        for v in search.best.nodes:
            search.is_in_best[v] = True


cdef void list_members(Network* g, int32_t cell, vector[int32_t]& nodes) noexcept nogil:
    while cell != NONE:
        nodes.push_back(g.cells[cell].node)
        cell = g.cells[cell].next


cdef void offer_tree(Search* search, Network* g, Tree* tree) noexcept nogil:
    cdef vector[int32_t] nodes
    cdef size_t i
    if tree.cost < search.best.cost:
        for i in range(tree.nodes.size()):
            list_members(g, g.members[tree.nodes[i]], nodes)
            if i:
                list_members(g, g.via[tree.arcs[i]], nodes)
        offer(search, nodes)


cdef inline bint is_in_best(Search* search, Network* g, int32_t v) noexcept nogil:
    return search.is_in_best[g.cells[g.members[v]].node]


cdef bint look_for_tree(
    Search* search, Part* part, Detours* detours, uint64_t ascent_steps
) noexcept nogil:
    """Grow and improve a tree in a core of the network, and choose the fork in it.

    Return False if some required node is out of reach.
    """
    cdef Scratch* s = &search.s
    cdef Choice choice
    cdef Network core
    cdef Tree tree, other
    cdef vector[Cost] lengths
    cdef vector[int32_t] nodes
    cdef int32_t v, a, zeal = 1 if part.depth else 2 + 2 * min(part.restarts, 3)
    if not choose_core(search, part, detours, (zeal + 1) // 2, &choice):
        return False
    cut_out(&part.g, &choice, &core, s)
    lengths.resize(core.head.size())
    for a in range(<int32_t>core.head.size()):
        # From 1/32 to 1/16 of the cost, by chance, tells the paths without slack apart.
        lengths[a] = (core.cost[a] + core.toll[core.head[a]]) >> 10
        lengths[a] *= 32 + s.random.below(32)
        lengths[a] += part.dual.slack[part.g.twin[choice.arcs[a]]]
    nodes.assign(1, choice.renamed[part.dual.root])
    grow(&core, lengths.data(), nodes, s)
    polish(search, part, &core, nodes, &tree, zeal * ascent_steps // 4)
    if not part.depth:
        nodes.resize(1)
        for v in range(core.n):
            if core.prize[v] == INFINITE or is_in_best(search, &core, v):
                nodes.push_back(v)
        polish(search, part, &core, nodes, &other, zeal * ascent_steps // 4)
    v = busiest_optional_node(&core, &tree)
    part.fork = NONE if v == NONE else choice.nodes[v]
    return True


cdef bint choose_core(
    Search* search, Part* part, Detours* detours, size_t extra, Choice* choice
) noexcept nogil:
    """The paths in to the prizes and the best tree, and `extra` times as many other nodes."""
    cdef Network* g = &part.g
    cdef Heap others
    cdef int32_t v, u, size = 0
    choice.has_node.assign(g.n, False)
    for v in range(g.n):
        if g.prize[v] == INFINITE and detours.inward[v] == INFINITE:
            return False
        u = v if g.prize[v] or is_in_best(search, g, v) else NONE
        while u != NONE and not choice.has_node[u]:
            choice.has_node[u], u = True, detours.parent[u]
            size += 1
    for v in range(g.n):
        if not choice.has_node[v] and detours.onward[v] != INFINITE:
            push(others, detours.inward[v] + detours.onward[v], v)
    for _ in range(min(size * extra + 16, others.size())):
        choice.has_node[pop(others).item] = True
    return True


cdef void polish(
    Search* search, Part* part, Network* core, vector[int32_t]& nodes, Tree* tree, uint64_t steps
) noexcept nogil:
    span(core, nodes, tree, &search.s)
    if part.bound < tree.cost < INFINITE:
        improve(core, tree, search.s.pacer.steps() + steps, &search.s)
    offer_tree(search, core, tree)


cdef int32_t busiest_optional_node(Network* g, Tree* tree) noexcept nogil:
    cdef vector[int32_t] children = vector[int32_t](tree.nodes.size(), 0)
    cdef int32_t i, busiest = NONE
    for i in range(1, <int32_t>tree.nodes.size()):
        children[tree.parents[i]] += 1
    for i in range(<int32_t>tree.nodes.size()):
        if g.prize[tree.nodes[i]] != INFINITE:
            busiest = i if busiest == NONE or children[i] > children[busiest] else busiest
    return NONE if busiest == NONE else tree.nodes[busiest]
