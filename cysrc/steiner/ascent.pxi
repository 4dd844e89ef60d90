# Wong's dual ascent, with prizes as in Leitner, Ljubić, Luipersbeck and Sinnl.
#
# Direct a tree away from its root. For each set W that holds a terminal t and not the root, the
# tree enters W or loses t's prize. So raise a value y(W), and take it off the arcs into W and off
# that prize while they last. What remains is a proof that for every tree
#
#     cost >= bound + the slack of its arcs + the unpaid prizes outside it.
#
# Raising W for a while is Dijkstra's algorithm from t, backwards over the slacks.

cdef enum:
    WHOLE_SHIFT = 6
    WHOLE = 1 << WHOLE_SHIFT  # shares of a dual solution are counted in 64ths


cdef cppclass Dual:
    int32_t root
    Cost bound
    vector[Cost] slack  # at the arc from v to u, of the arc from u into v
    vector[Cost] unpaid  # by node
    vector[Cost] around  # by node: the sum of y(W) over the sets that hold it
    # If not empty, the same by node and by the terminal that raised the set, for one ascent.
    vector[Cost] around_by_terminal
    vector[int32_t] column


cdef cppclass Ascent:
    Heap queue  # the active terminals, by the arcs of their sets
    # A terminal rests once a path without slack leads to it from the root or an active terminal.
    vector[int32_t] leaders, first_waiting, next_waiting
    vector[int32_t] reached_by  # by node: a terminal whose leader has such a path to it


cdef void start_dual(Network* g, Dual* dual, int32_t root) noexcept nogil:
    dual.root, dual.bound = root, 0
    dual.slack.assign(g.head.size(), 0)
    dual.unpaid.assign(g.n, 0)
    dual.around.assign(g.n, 0)


cdef inline Cost blend(Cost old, Cost fresh, int share) noexcept nogil:
    return (old >> WHOLE_SHIFT) * (WHOLE - share) + (fresh >> WHOLE_SHIFT) * share


cdef void release(Network* g, Dual* dual, int share, Scratch* s) noexcept nogil:
    """Give back a share of every y(W), so that the next ascent can spend it better.

    That ascent meets only the few arcs that were tight, and on so sparse a graph it is nearly
    exact. Rounding down keeps the proof.
    """
    cdef int32_t v, a
    cdef Cost* slack = dual.slack.data()
    cdef const Cost* cost = g.cost.data()
    cdef Cost toll
    dual.bound = blend(dual.bound, g.offset, share)
    for v in range(g.n):
        toll = g.toll[v]
        for a in range(g.first[v], g.first[v + 1]):
            slack[a] = blend(slack[a], cost[a] + toll, share)
        dual.unpaid[v] = (
            INFINITE if g.prize[v] == INFINITE else blend(dual.unpaid[v], g.prize[v], share)
        )
        dual.around[v] = blend(dual.around[v] + WHOLE - 1, 0, share)
    s.pacer.step(4 * g.n + g.head.size() // 2)


cdef void ascend(Network* g, Dual* dual, Cost enough, uint64_t pause, Scratch* s) noexcept nogil:
    """Raise the smallest set first, until all rest or the bound passes `enough`."""
    cdef Ascent ascent
    cdef Entry entry
    cdef Cost most_arcs
    cdef int32_t v
    ascent.leaders.resize(g.n)
    ascent.first_waiting.assign(g.n, NONE)
    ascent.next_waiting.resize(g.n)
    ascent.reached_by.assign(g.n, NONE)
    dual.unpaid[dual.root] = INFINITE
    for v in range(g.n):
        if dual.unpaid[v]:
            ascent.leaders[v] = ascent.reached_by[v] = v
            if v != dual.root:
                push(ascent.queue, degree(g, v), v)
    while not ascent.queue.empty() and dual.bound <= enough and s.pacer.steps() < pause:
        entry = pop(ascent.queue)
        most_arcs = INFINITE
        if not ascent.queue.empty():
            most_arcs = max(entry.key, ascent.queue[0].key)
            most_arcs += most_arcs // 2  # or sets would take turns node by node
        raise_set(g, dual, &ascent, entry.item, most_arcs, s)


cdef inline int32_t other_leader(Dual* dual, Ascent* ascent, int32_t v, int32_t t) noexcept nogil:
    if ascent.reached_by[v] == NONE:
        return NONE
    cdef int32_t leader = leader_of(ascent.leaders.data(), ascent.reached_by[v])
    return leader if leader != t and dual.unpaid[leader] else NONE


cdef void raise_set(
    Network* g, Dual* dual, Ascent* ascent, int32_t t, Cost most_arcs, Scratch* s
) noexcept nogil:
    cdef const int32_t* head = g.head.data()
    cdef Cost* slack = dual.slack.data()
    cdef Cost* distance = s.distance.data()
    cdef Cost radius = dual.unpaid[t], arcs = 0, through
    cdef int32_t v, u, a, met = NONE
    cdef bint pauses = False
    cdef Entry entry
    if other_leader(dual, ascent, t, t) == NONE:
        ascent.reached_by[t] = t
    else:
        met, radius = t, 0
    s.settled.clear()
    reach(s, t, 0, NONE)
    while not s.heap.empty() and s.heap[0].key < radius:
        entry = pop(s.heap)
        v = entry.item
        if entry.key > distance[v]:
            continue
        arcs += degree(g, v) - (v != t)
        if arcs > most_arcs:
            radius, pauses = entry.key, True
            break
        s.settled.push_back(v)
        s.pacer.step(12 + degree(g, v))
        for a in range(g.first[v], g.first[v + 1]):
            u, through = head[a], entry.key + slack[a]
            if through < radius and through < distance[u]:
                reach(s, u, through, v)
                if other_leader(dual, ascent, u, t) != NONE:
                    met, radius = u, through
    if radius == INFINITE:
        dual.bound = INFINITE
    else:
        pay(g, dual, t, radius, s)
        if pauses:
            push(ascent.queue, arcs, t)
        elif met != NONE:
            u = other_leader(dual, ascent, met, t)
            ascent.leaders[t] = u
            ascent.next_waiting[t], ascent.first_waiting[u] = ascent.first_waiting[u], t
            while met != t:
                met = s.back[met]
                ascent.reached_by[met] = t
        else:
            # Its prize is spent, so those that waited for it go on by themselves.
            u = ascent.first_waiting[t]
            while u != NONE:
                ascent.leaders[u] = u
                push(ascent.queue, arcs, u)
                u = ascent.next_waiting[u]
    forget_distances(s)


cdef inline void pay(Network* g, Dual* dual, int32_t t, Cost radius, Scratch* s) noexcept nogil:
    """Charge for all the sets of settled nodes, from t alone out to the radius."""
    cdef const int32_t* head = g.head.data()
    cdef const Cost* distance = s.distance.data()
    cdef Cost* slack = dual.slack.data()
    cdef Cost own
    cdef int32_t v, a
    dual.bound += radius
    if dual.unpaid[t] != INFINITE:
        dual.unpaid[t] -= radius
    for v in s.settled:
        own = distance[v]
        if own >= radius:
            break
        dual.around[v] += radius - own
        if not dual.around_by_terminal.empty():
            dual.around_by_terminal[<size_t>v * g.required + dual.column[t]] += radius - own
        s.pacer.step(degree(g, v))
        for a in range(g.first[v], g.first[v + 1]):
            slack[a] -= max(own, min(distance[head[a]], radius)) - own


# What a tree must pay beyond the bound, if it holds a node: a path in, and a path on to a leaf.
cdef cppclass Detours:
    vector[Cost] inward, onward
    vector[int32_t] parent  # on the path in


cdef void find_detours(Network* g, Dual* dual, Cost most, Detours* out, Scratch* s) noexcept nogil:
    """Those beyond `most` are INFINITE."""
    cdef int32_t v
    out.inward.assign(g.n, INFINITE)
    out.onward.assign(g.n, INFINITE)
    out.parent.assign(g.n, NONE)
    out.inward[dual.root] = 0
    push(s.heap, 0, dual.root)
    spread(g, dual, out, True, most, s)
    for v in range(g.n):
        if g.prize[v] and v != dual.root and out.inward[v] != INFINITE:
            out.onward[v] = 0
            push(s.heap, 0, v)
    spread(g, dual, out, False, most, s)


cdef inline void spread(
    Network* g, Dual* dual, Detours* found, bint inward, Cost most, Scratch* s
) noexcept nogil:
    cdef Cost* distance = found.inward.data() if inward else found.onward.data()
    cdef const Cost* slack = dual.slack.data()
    cdef const int32_t* head = g.head.data()
    cdef const int32_t* twin = g.twin.data()
    cdef int32_t v, u, a
    cdef Cost through
    cdef Entry entry
    while not s.heap.empty():
        entry = pop(s.heap)
        v = entry.item
        s.pacer.step(20)
        if entry.key > distance[v] or (v == dual.root and not inward):
            continue
        s.pacer.step(2 * degree(g, v))
        for a in range(g.first[v], g.first[v + 1]):
            u = head[a]
            if distance[u] <= entry.key:
                continue
            through = entry.key + slack[twin[a] if inward else a]
            if through < distance[u] and through + (0 if inward else found.inward[u]) <= most:
                distance[u] = through
                if inward:
                    found.parent[u] = v
                push(s.heap, through, u)


cdef void carry(Dual* dual, Choice* choice, Dual* to) noexcept nogil:
    """The same proof, for the part that was cut out. `to` may be `dual`."""
    cdef vector[Cost] slack = vector[Cost](choice.arcs.size())
    cdef vector[Cost] unpaid = vector[Cost](choice.nodes.size())
    cdef size_t i
    to.root, to.bound = choice.renamed[dual.root], dual.bound
    for i in range(choice.renamed.size()):
        if choice.renamed[i] == NONE:
            to.bound += dual.unpaid[i]
        else:
            unpaid[choice.renamed[i]] = dual.unpaid[i]
    for i in range(choice.arcs.size()):
        slack[i] = dual.slack[choice.arcs[i]]
    to.slack.swap(slack)
    to.unpaid.swap(unpaid)
    to.around.assign(choice.nodes.size(), 0)
