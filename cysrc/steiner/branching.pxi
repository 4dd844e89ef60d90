# Branch and bound. A part of the search is a network of its own, and gets rounds of: ascend, look
# for a tree among the nodes that the slacks favor, and delete what the gap rules out. When the
# rounds stall, it starts over from another root if it has shrunk, or else splits on a node.

cdef enum:
    # Past this many bytes of open parts the search goes depth first, which needs few more.
    MOST_BYTES_BEST_FIRST = 1 << 28
    # What a round releases of the dual solution: at first, and just after a split.
    FIRST_SHARE = 24
    SHARE_AFTER_SPLIT = 32
    # A round stalls if it closes less than one part in so many of the gap.
    GAIN_BEFORE_SPLITS = 32
    GAIN_AFTER_SPLITS = 8
    STALLS_BEFORE_SPLITS = 4
    # Before any split, so many starts in a row may leave the network as large as it was.
    IDLE_STARTS = 2
    # In larger networks only every other round looks for a tree.
    FEW_ARCS = 20000


cdef cppclass Part:
    Network g
    Dual dual  # its root is NONE before the first round
    Cost bound
    int32_t depth, rounds, stalls, share, restarts, idle_starts
    int32_t fork  # the node to split on
    size_t arcs_at_start


cdef cppclass Search:
    Network whole
    Tree best  # in `whole`
    vector[uint8_t] is_in_best
    Cost grain  # every cost is a multiple of it
    Cost proven
    deque[Part] parts
    vector[int32_t] unused, stack  # places in `parts`
    Heap waiting
    int32_t current
    size_t bytes_waiting, memory
    uint64_t last_step
    Network kernel  # what was left when the first part had to split
    bint has_kernel
    Scratch s


cdef inline Cost useful(Search* search) noexcept nogil:
    """The most that a tree may cost and still be better than the best."""
    return search.best.cost - search.grain


cdef void begin(Search* search) noexcept nogil:
    """Find a first tree, so that there is an answer from here on."""
    cdef Network* g = &search.whole
    cdef Scratch* s = &search.s
    cdef vector[uint8_t] is_seen = vector[uint8_t](g.n, False)
    cdef vector[int32_t] nodes
    cdef Heap roots
    cdef int32_t v
    s.distance.assign(g.n, INFINITE)
    s.label.assign(g.n, NONE)
    s.worth.resize(g.n)
    s.back.resize(g.n)
    search.is_in_best.assign(g.n, False)
    for v in range(g.n):
        if g.prize[v]:
            push(roots, -g.prize[v], v)
    while not roots.empty() and (search.best.nodes.empty() or not g.required):
        nodes.assign(1, pop(roots).item)
        if not is_seen[nodes[0]]:
            grow(g, g.cost.data(), nodes, s)
            for v in nodes:
                is_seen[v] = True
            offer(search, nodes)
    search.current = new_part(search, g.offset, 0)
    search.parts[search.current].g = search.whole


cdef int32_t new_part(Search* search, Cost bound, int32_t depth) noexcept nogil:
    if search.unused.empty():
        search.unused.push_back(search.parts.size())
        search.parts.emplace_back()
    cdef int32_t place = search.unused.back()
    cdef Part* part = &search.parts[place]
    search.unused.pop_back()
    part.bound, part.depth, part.dual.root, part.restarts = bound, depth, NONE, 0
    part.idle_starts = 0
    return place


cdef void put_aside(Search* search, int32_t place) noexcept nogil:
    search.bytes_waiting += bytes_of(&search.parts[place].g)
    if search.bytes_waiting < min(<size_t>MOST_BYTES_BEST_FIRST, search.memory // 2):
        push(search.waiting, search.parts[place].bound, place)
    else:
        search.stack.push_back(place)
    search.current = NONE if place == search.current else search.current


cdef void close_part(Search* search) noexcept nogil:
    cdef Part* part = &search.parts[search.current]
    cdef vector[Cost] slack, unpaid, around
    clear(&part.g, 0)
    part.dual.slack.swap(slack)
    part.dual.unpaid.swap(unpaid)
    part.dual.around.swap(around)
    search.unused.push_back(search.current)
    search.current = NONE


cdef Cost least_cost(Search* search) noexcept nogil:
    cdef Cost bound = search.best.cost
    cdef int32_t place
    if search.current != NONE:
        bound = min(bound, search.parts[search.current].bound)
    if not search.waiting.empty():
        bound = min(bound, search.waiting[0].key)
    for place in search.stack:
        bound = min(bound, search.parts[place].bound)
    return max(search.proven, (bound + search.grain - 1) // search.grain * search.grain)


cdef void search_on(Search* search, uint64_t pause, bint to_kernel) noexcept nogil:
    while search.s.pacer.steps() < pause and least_cost(search) < search.best.cost:
        if to_kernel and search.has_kernel:
            return
        if search.bytes_waiting > search.memory:
            over_limit("the open parts of the search outgrew the memory limit")
        if search.current == NONE:
            if search.stack.empty():
                search.current = pop(search.waiting).item
            else:
                search.current = search.stack.back()
                search.stack.pop_back()
            search.bytes_waiting -= bytes_of(&search.parts[search.current].g)
        if not play_round(search, &search.parts[search.current]):
            close_part(search)


cdef int32_t choose_root(Search* search, Part* part) noexcept nogil:
    """The largest prize, in the best tree if it can be. Among required nodes, a hub or any."""
    cdef Network* g = &part.g
    cdef int32_t root = NONE, v
    cdef Cost most = 0, merit
    for v in range(g.n):
        if g.prize[v] == INFINITE:
            merit = 1 + (search.s.random.below(1 << 30) if part.restarts else degree(g, v))
        elif g.prize[v] and not g.required:
            merit = g.prize[v] + INFINITE * is_in_best(search, g, v)
        else:
            continue
        if merit > most:
            root, most = v, merit
    return root


cdef bint start_over(Search* search, Part* part) noexcept nogil:
    """Reduce, and clear the dual solution. Return False if no prize is left to be a root."""
    if part.restarts and not part.depth:
        thin_out(&part.g, &search.s)
    simplify(&part.g, &search.s)
    cdef int32_t root = choose_root(search, part)
    start_dual(&part.g, &part.dual, root)
    part.share, part.rounds, part.stalls, part.arcs_at_start = WHOLE, 0, 0, part.g.head.size()
    return root != NONE


cdef bint play_round(Search* search, Part* part) noexcept nogil:
    """Return whether the part may still hold a better tree."""
    cdef Network* g = &part.g
    cdef Dual* dual = &part.dual
    cdef Scratch* s = &search.s
    cdef Detours detours
    if part.bound > useful(search) or (dual.root == NONE and not start_over(search, part)):
        return False
    cdef Cost before = dual.bound
    cdef uint64_t steps = s.pacer.steps()
    release(g, dual, part.share, s)
    ascend(g, dual, useful(search), search.last_step, s)
    part.bound = max(part.bound, dual.bound if g.required else bound_with_any_root(g, dual))
    cdef bint has_stalled = rate_round(part, dual.bound - before, search.best.cost - before)
    cdef bint looks = has_stalled or part.depth or part.rounds % 2 or g.head.size() < FEW_ARCS
    cdef bint is_open = dual.bound <= useful(search)
    if is_open and looks:
        find_detours(g, dual, useful(search) - dual.bound, &detours, s)
        is_open = look_for_tree(search, part, &detours, s.pacer.steps() - steps)
        is_open &= dual.bound <= useful(search)
    if not g.required and not split_off_other_roots(search, part, has_stalled or not is_open):
        return True
    if not is_open or (looks and not delete_costly(search, part, &detours)):
        return False
    if not has_stalled:
        return True
    part.idle_starts = 0 if 10 * g.head.size() < 9 * part.arcs_at_start else part.idle_starts + 1
    if part.idle_starts > (0 if part.depth else IDLE_STARTS):
        return split(search, part)
    dual.root = NONE
    part.restarts += 1
    return True


cdef bint rate_round(Part* part, Cost gain, Cost gap) noexcept nogil:
    """Choose the next share to release, and return whether more rounds are unlikely to pay."""
    part.rounds += 1
    if part.rounds == 1:
        part.share = FIRST_SHARE
    elif gain < gap // (GAIN_AFTER_SPLITS if part.depth else GAIN_BEFORE_SPLITS):
        # On grids a second ascent repeats the first, and so will all others.
        part.stalls += STALLS_BEFORE_SPLITS if part.rounds == 2 else 1
        part.share = max(2, part.share * 5 // 8)
    return part.stalls >= (1 if part.depth else STALLS_BEFORE_SPLITS)


cdef bint delete_costly(Search* search, Part* part, Detours* detours) noexcept nogil:
    """Delete what no better tree holds and require what each must, or return False for none."""
    cdef Network* g = &part.g
    cdef Dual* dual = &part.dual
    cdef Cost gap = useful(search) - dual.bound
    cdef Choice choice
    cdef Network smaller
    cdef int32_t v, u, a
    cdef size_t kept = 0
    detours.onward[dual.root] = 0
    choice.has_node.resize(g.n)
    choice.has_arc.assign(g.head.size(), False)
    for v in range(g.n):
        choice.has_node[v] = detours.inward[v] + detours.onward[v] <= gap
        if dual.unpaid[v] > gap:
            if not choice.has_node[v]:
                return False
            if g.prize[v] != INFINITE:
                require(g, v)
        if choice.has_node[v] and v != dual.root:
            search.s.pacer.step(2 * degree(g, v))
            for a in range(g.first[v], g.first[v + 1]):
                u = g.head[a]
                if detours.inward[u] + dual.slack[a] + detours.onward[v] <= gap:
                    kept += 0 if choice.has_arc[a] else 2
                    choice.has_arc[a] = choice.has_arc[g.twin[a]] = True
    if 20 * kept < 19 * g.head.size():
        cut_out(g, &choice, &smaller, &search.s)
        move(&smaller, g)
        carry(dual, &choice, dual)
        part.fork = NONE if part.fork == NONE else choice.renamed[part.fork]
    return True


cdef Cost bound_with_any_root(Network* g, Dual* dual) noexcept nogil:
    """A tree without the root loses its prize, and is spared the sets around one of its nodes."""
    cdef Cost spared = 0
    cdef int32_t v
    for v in range(g.n):
        if g.prize[v]:
            spared = max(spared, dual.around[v] - g.prize[dual.root])
    return dual.bound - spared


cdef bint split_off_other_roots(Search* search, Part* part, bint must) noexcept nogil:
    """Make the trees without the root a part of their own, once few nodes can be in them."""
    cdef Network* g = &part.g
    cdef Dual* dual = &part.dual
    cdef Choice choice
    cdef size_t arcs = 0
    cdef int32_t v, place
    choice.has_node.assign(g.n, False)
    for v in range(g.n):
        if v != dual.root and dual.bound + g.prize[dual.root] - dual.around[v] <= useful(search):
            choice.has_node[v] = True
            arcs += degree(g, v)
    if not must and 4 * arcs > g.head.size():
        return False
    place = new_part(search, part.bound, part.depth)
    cut_out(g, &choice, &search.parts[place].g, &search.s)
    put_aside(search, place)
    require(g, dual.root)
    part.bound = max(part.bound, dual.bound)
    return True


cdef bint split(Search* search, Part* part) noexcept nogil:
    """One part without the fork, and this one with it."""
    cdef Network* g = &part.g
    cdef int32_t fork = part.fork, v, place
    cdef Choice choice
    cdef Tree tree
    if fork == NONE or g.prize[fork] == INFINITE:
        fork = NONE
        for v in range(g.n):
            if g.prize[v] != INFINITE and (fork == NONE or degree(g, v) > degree(g, fork)):
                fork = v
    if fork == NONE:
        for v in range(g.n):
            choice.nodes.push_back(v)
        span(g, choice.nodes, &tree, &search.s)
        offer_tree(search, g, &tree)
        return False
    if not search.has_kernel:
        search.kernel, search.has_kernel = part.g, True
    part.depth += 1
    place = new_part(search, part.bound, part.depth)
    cdef Part* without = &search.parts[place]
    choice.has_node.assign(g.n, True)
    choice.has_node[fork] = False
    cut_out(g, &choice, &without.g, &search.s)
    carry(&part.dual, &choice, &without.dual)
    require(g, fork)
    without.share = part.share = SHARE_AFTER_SPLIT
    without.rounds = part.rounds = 1
    without.stalls = part.stalls = 0
    without.arcs_at_start = part.arcs_at_start
    put_aside(search, place)
    put_aside(search, search.current)
    return True
