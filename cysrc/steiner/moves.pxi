# Local search, with the moves of Uchoa and Werneck. A key node is the root, a fork or a node with a
# prize, and a key path joins two of them. A move proposes a set of nodes, and `span` judges it.

cdef enum:
    REMOVED = -2
    BARRED = -3


cdef cppclass Moves:
    Network* g
    Tree tree, trial
    vector[int32_t] place  # by node
    # By place: the key node above, the first place of the key path from there, and its cost.
    vector[int32_t] above, start
    vector[Cost] climb
    vector[uint8_t] is_key
    # By place, for an insertion: the heaviest link on the way to the new node, and which that is.
    vector[Cost] heaviest
    vector[int32_t] link
    # For a removal: the piece that each place and each new node belongs to, and their leaders.
    vector[int32_t] piece, new_piece, leaders
    vector[int32_t] added, dropped, proposal


cdef void improve(Network* g, Tree* tree, uint64_t last_step, Scratch* s) noexcept nogil:
    """Pass over all nodes, until a pass has gained nothing."""
    cdef Moves m
    cdef vector[int32_t] order = vector[int32_t](g.n)
    cdef int32_t v
    cdef Cost before = INFINITE
    m.g, m.tree = g, tree[0]
    m.place.assign(g.n, NONE)
    m.new_piece.assign(g.n, NONE)
    index_tree(&m)
    for v in range(g.n):
        order[v] = v
    while m.tree.cost < before and s.pacer.steps() < last_step:
        before = m.tree.cost
        if g.prizes:
            m.proposal = m.tree.nodes
            grow(g, g.cost.data(), m.proposal, s)
            judge(&m, s)
        s.random.shuffle(order.data(), order.size())
        for v in order:
            if s.pacer.steps() >= last_step:
                break
            if m.place[v] == NONE:
                try_inserting(&m, v, s)
            elif m.place[v] and m.is_key[m.place[v]]:
                if g.prize[v] == INFINITE or not try_removing(&m, m.place[v], True, s):
                    try_removing(&m, m.place[v], False, s)
    swap_trees(&m.tree, tree)


cdef void index_tree(Moves* m) noexcept nogil:
    cdef Tree* tree = &m.tree
    cdef int32_t count = tree.nodes.size(), i, parent
    m.above.resize(count)
    m.start.resize(count)
    m.climb.resize(count)
    m.is_key.assign(count, True)
    m.heaviest.assign(count, INFINITE)
    m.link.resize(count)
    m.piece.assign(count, 0)
    m.place[tree.nodes[0]] = 0
    for i in range(1, count):
        m.place[tree.nodes[i]], parent = i, tree.parents[i]
        if not m.g.prize[tree.nodes[i]] and tree.sizes[i] > 1:
            m.is_key[i] = tree.sizes[i + 1] + 1 < tree.sizes[i]
        m.above[i], m.start[i], m.climb[i] = parent, i, m.g.cost[tree.arcs[i]]
        if not m.is_key[parent]:
            m.above[i], m.start[i] = m.above[parent], m.start[parent]
            m.climb[i] += m.climb[parent] + m.g.toll[tree.nodes[parent]]


cdef bint judge(Moves* m, Scratch* s) noexcept nogil:
    """Take the proposal unless it is worse: equal trees lead on to better ones."""
    cdef int32_t v
    span(m.g, m.proposal, &m.trial, s)
    if m.trial.cost > m.tree.cost:
        return False
    for v in m.tree.nodes:
        m.place[v] = NONE
    swap_trees(&m.tree, &m.trial)
    index_tree(m)
    return True


cdef void propose(Moves* m) noexcept nogil:
    cdef size_t i
    m.proposal.clear()
    for i in range(m.tree.nodes.size()):
        if m.piece[i] >= 0:
            m.proposal.push_back(m.tree.nodes[i])
    m.proposal.insert(m.proposal.end(), m.added.data(), m.added.data() + m.added.size())


cdef void try_inserting(Moves* m, int32_t v, Scratch* s) noexcept nogil:
    """Join v to its key neighbors, and drop the heaviest link of each cycle, from the leaves up."""
    cdef Network* g = m.g
    cdef Cost change = g.toll[v] - g.prize[v], heaviest
    cdef int32_t a, i, above, link
    s.pacer.step(4 + degree(g, v))
    for a in range(g.first[v], g.first[v + 1]):
        i = m.place[g.head[a]]
        if i != NONE and m.is_key[i]:
            m.heaviest[i], m.link[i] = g.cost[a], NONE
            change = min(INFINITE, change + g.cost[a])
            push(s.heap, -i, i)
    if s.heap.empty():
        return
    m.dropped.clear()
    while True:
        i = pop(s.heap).item
        heaviest, link, m.heaviest[i] = m.heaviest[i], m.link[i], INFINITE
        if s.heap.empty():
            break
        s.pacer.step(10)
        if m.climb[i] >= heaviest:
            heaviest, link = m.climb[i], i
        above = m.above[i]
        if m.heaviest[above] == INFINITE:
            m.heaviest[above], m.link[above] = heaviest, link
            push(s.heap, -above, above)
            continue
        if heaviest < m.heaviest[above]:
            heaviest, m.heaviest[above] = m.heaviest[above], heaviest
            link, m.link[above] = m.link[above], link
        change -= heaviest
        if link != NONE:
            m.dropped.push_back(link)
    if change < 0:
        for link in m.dropped:
            for i in range(m.start[link], link):
                m.piece[i] = REMOVED
        m.added.assign(1, v)
        propose(m)
        m.piece.assign(m.piece.size(), 0)
        judge(m, s)


cdef bint try_removing(Moves* m, int32_t top, bint with_node, Scratch* s) noexcept nogil:
    """Take out the key path above a key node, or all those at it, and join the pieces anew."""
    cdef Tree* tree = &m.tree
    cdef int32_t start = m.start[top], end = top + tree.sizes[top], pieces = 1, i, v
    cdef Cost saved = m.climb[top]
    cdef bint differs = with_node
    for i in range(start, top):
        m.piece[i] = REMOVED
    if with_node:
        m.piece[top] = BARRED
        saved += m.g.toll[tree.nodes[top]] - m.g.prize[tree.nodes[top]]
    elif start < top and s.random.below(2):
        m.piece[start + s.random.below(top - start)], differs = BARRED, True
    i = top + with_node
    while i < end:
        if m.is_key[i]:
            saved += m.climb[i] if with_node else 0
            for v in range(i, i + tree.sizes[i]):
                m.piece[v] = pieces
            pieces += 1
            i += tree.sizes[i]
        else:
            m.piece[i] = REMOVED
            i += 1
    m.leaders.resize(pieces)
    for i in range(pieces):
        m.leaders[i] = i
    m.added.clear()
    saved -= not differs
    for i in range(1, pieces):
        if saved >= 0 and leader_of(m.leaders.data(), i) != leader_of(m.leaders.data(), 0):
            saved -= join_piece(m, leader_of(m.leaders.data(), i), top, end, saved, s)
    if saved >= 0:
        propose(m)
    for v in m.added:
        m.new_piece[v] = NONE
    for i in range(start, end):
        m.piece[i] = 0
    s.pacer.step(end - start)
    return saved >= 0 and judge(m, s)


cdef inline int32_t piece_of(Moves* m, int32_t v) noexcept nogil:
    if m.new_piece[v] != NONE or m.place[v] == NONE:
        return m.new_piece[v]
    return m.piece[m.place[v]]


cdef Cost join_piece(
    Moves* m, int32_t piece, int32_t start, int32_t end, Cost most, Scratch* s
) noexcept nogil:
    """Add the shortest path to any other piece, and return its cost, or more than `most`."""
    cdef Network* g = m.g
    cdef int32_t* leaders = m.leaders.data()
    cdef int32_t i, v, u, a, other, met = NONE, last = NONE
    cdef Cost shortest = most + 1, through
    cdef Entry entry
    for i in range(start, end):
        if m.piece[i] >= 0 and leader_of(leaders, m.piece[i]) == piece:
            reach(s, m.tree.nodes[i], 0, NONE)
    for v in m.added:
        if leader_of(leaders, m.new_piece[v]) == piece:
            reach(s, v, 0, NONE)
    while not s.heap.empty() and s.heap[0].key < shortest:
        entry = pop(s.heap)
        v = entry.item
        if entry.key > s.distance[v]:
            continue
        s.pacer.step(12 + degree(g, v))
        for a in range(g.first[v], g.first[v + 1]):
            u, through = g.head[a], entry.key + g.cost[a]
            if through >= shortest or through >= s.distance[u]:
                continue
            other = piece_of(m, u)
            if other >= 0:
                shortest, met, last = through, other, v
            elif other != BARRED and through + g.toll[u] < min(shortest, s.distance[u]):
                reach(s, u, through + g.toll[u], v)
    if met != NONE:
        while s.back[last] != NONE:
            m.new_piece[last] = piece
            m.added.push_back(last)
            last = s.back[last]
        leaders[piece] = leader_of(leaders, met)
    forget_distances(s)
    return shortest
