# The DP of Erickson, Monma and Veinott, for networks whose only prizes are required nodes.
# d(I, v) is the lightest tree on the terminals I and the node v:
#
#     d(I, v) = min(d(J, v) + d(I - J, v), d(I, u) + cost(u, v))
#
# A tree is three such parts at its centroid, so sets stop at half of the terminals. A label is
# kept only if it can be part of a best tree. The dual solution bounds the rest of that tree from
# below, and Iwata and Shigemura's separators bound the part from above.

cdef enum:
    MOST_DP_TERMINALS = 256
    IN_BALL = -2
    TOO_NEAR = -3

cdef struct Label:
    Cost cost
    int32_t node
    int32_t left, right  # the labels that it is made of: none, one across an edge, or two

cdef struct Group:  # a set of terminals
    int32_t size
    int32_t first_label, end_label
    int32_t last_pair

cdef struct Pair:  # two finished groups that make up another
    int32_t one, other, next

cdef struct Descent:
    int32_t label
    Cost stretch, longest


# The components that a ball of nodes leaves: see separators.pxi.
cdef cppclass Sides:
    vector[int32_t] side  # by node
    vector[int32_t] marked, leaders, pending, terminals


cdef cppclass Subsets:
    Network g  # with a little noise on the costs, which breaks ties
    Dual dual
    Detours detours
    Cost tolerance  # the most that the noise adds to a tree
    int32_t k, size
    size_t words, done
    vector[int32_t] terminals
    SequenceIds[uint64_t] ids
    vector[Group] groups
    vector[vector[int32_t]] by_size
    vector[Label] labels
    vector[Pair] pairs
    # The groups small enough to be a second part. For each node and then each terminal, a bit
    # for each of them: whether it has a label at that node, or holds that terminal.
    vector[int32_t] partners
    vector[vector[uint64_t]] rows
    size_t row_bytes
    # For the group at hand.
    vector[uint64_t] members, key, hits
    vector[Cost] outside  # by terminal: the most that its sets give to a terminal outside
    vector[Label] best  # by node
    vector[uint8_t] is_alive, is_outside
    vector[int32_t] seeds, alive, trees_with, neighbors_seen
    vector[Cost] clearance
    Sides sides
    vector[Descent] descents
    vector[Entry] queue


cdef void prepare_subsets(Search* search, Subsets* dp) noexcept nogil:
    cdef Network* g = &dp.g
    cdef Scratch* s = &search.s
    cdef int32_t v, a, t, root = NONE
    cdef Cost noise = search.grain // 1024 // search.kernel.n
    dp.g = search.kernel
    thin_out(g, s)
    simplify(g, s)
    dp.k, dp.size, dp.done, dp.words = g.required, 1, 0, words_for(g.required)
    if dp.k < 3:
        return
    if dp.k > MOST_DP_TERMINALS or 8 * <size_t>g.n * dp.k > search.memory:
        over_limit("the DP cannot take what the reductions leave")
    dp.dual.column.assign(g.n, NONE)
    for v in range(g.n):
        if g.prize[v]:
            dp.dual.column[v] = dp.terminals.size()
            dp.terminals.push_back(v)
            root = v if root == NONE or degree(g, v) > degree(g, root) else root
    start_dual(g, &dp.dual, root)
    dp.dual.around_by_terminal.assign(<size_t>g.n * dp.k, 0)
    release(g, &dp.dual, WHOLE, s)
    ascend(g, &dp.dual, useful(search), UINT64_MAX, s)
    if dp.dual.bound > useful(search):
        dp.size = dp.k
        return
    find_detours(g, &dp.dual, useful(search) - dp.dual.bound, &dp.detours, s)
    dp.tolerance = noise * g.n
    for a in range(<int32_t>g.head.size() if noise else 0):
        g.cost[a] += mix(min(a, g.twin[a])) % noise
    dp.by_size.resize(dp.k // 2 + 1)
    dp.rows.resize(g.n + dp.k)
    dp.best.resize(g.n)
    dp.outside.resize(dp.k)
    dp.is_alive.assign(g.n, False)
    dp.is_outside.resize(g.n)
    dp.trees_with.assign(g.n, 0)
    dp.clearance.assign(g.n, 0)
    dp.sides.side.assign(g.n, NONE)
    for t in range(dp.k):
        dp.key.assign(dp.words, 0)
        dp.key[t >> 6] = <uint64_t>1 << (t & 63)
        group_of_key(dp, 1)


cdef inline int32_t group_of_key(Subsets* dp, int32_t size) noexcept nogil:
    cdef uint32_t number = dp.ids.intern(dp.key)
    cdef Group group
    if number == dp.groups.size():
        group.size, group.first_label, group.end_label, group.last_pair = size, 0, 0, NONE
        dp.groups.push_back(group)
        if 2 * size <= dp.k:
            dp.by_size[size].push_back(number)
    return number


cdef void fill_subsets(Search* search, Subsets* dp, uint64_t pause) noexcept nogil:
    cdef size_t used
    while 2 * dp.size <= dp.k:
        if dp.done == dp.by_size[dp.size].size():
            dp.size, dp.done = dp.size + 1, 0
            continue
        if search.s.pacer.steps() >= pause:
            return
        used = dp.labels.size() * sizeof(Label) + dp.pairs.size() * sizeof(Pair) + dp.row_bytes
        used += dp.groups.size() * (sizeof(Group) + 4) + dp.ids.bytes()
        # A vector that grows holds three times its size for a moment.
        if 3 * used + search.bytes_waiting > search.memory or used > 1ULL << 34:
            over_limit("the DP outgrew the memory limit")
        finish_group(search, dp, dp.by_size[dp.size][dp.done])
        dp.done += 1
    search.proven = search.best.cost


cdef void finish_group(Search* search, Subsets* dp, int32_t number) noexcept nogil:
    cdef Scratch* s = &search.s
    cdef Cost most = useful(search) + dp.tolerance - dp.g.offset
    cdef int32_t t, v
    dp.members.assign_range(dp.ids.begin(number), dp.ids.end(number))
    for t in range(dp.k):
        dp.is_outside[dp.terminals[t]] = not dp.members[t >> 6] >> (t & 63) & 1
    merge_pairs(dp, number, s)
    dp.alive.clear()
    dp.sides.marked.clear()
    if plant_seeds(dp, most, s) and mark_too_near(dp, s):
        send(dp, most, s)
        store_labels(dp, number, separator_limit(dp, s), s)
    for v in s.touched:
        dp.is_alive[v], dp.trees_with[v], dp.clearance[v] = False, 0, 0
    for v in dp.sides.marked:
        dp.sides.side[v], dp.clearance[v] = NONE, 0
    forget_distances(s)
    if dp.groups[number].first_label < dp.groups[number].end_label:
        pair_up(dp, number, s)
        complete_tree(search, dp, number)


cdef inline Cost least_rest(Subsets* dp, int32_t v) noexcept nogil:
    """A bound on a tree that holds v and the terminals outside: the sets that it must enter."""
    cdef const Cost* around = &dp.dual.around_by_terminal[<size_t>v * dp.k]
    cdef const Cost* outside = dp.outside.data()
    cdef Cost entered = 0
    cdef int32_t t
    for t in range(dp.k):
        entered += max(outside[t], around[t])
    if dp.is_outside[dp.dual.root]:
        return entered + dp.detours.inward[v]
    return entered - dp.dual.around[v]


cdef bint plant_seeds(Subsets* dp, Cost most, Scratch* s) noexcept nogil:
    """Start the distances at the seeds and all over their trees. Return whether any seed lives."""
    cdef const Cost* around
    cdef Network* g = &dp.g
    cdef int32_t t, v, a, trees = 0
    cdef Heap order
    cdef Cost cost
    dp.outside.assign(dp.k, 0)
    for v in dp.terminals:
        if dp.is_outside[v]:
            around = &dp.dual.around_by_terminal[<size_t>v * dp.k]
            for t in range(dp.k):
                dp.outside[t] = max(dp.outside[t], around[t])
    for v in dp.seeds:
        s.label[v] = CHOSEN
    for v in dp.seeds:
        for a in range(g.first[v], g.first[v + 1]):
            if s.label[g.head[a]] != NONE and dp.best[g.head[a]].cost + g.cost[a] < dp.best[v].cost:
                break
        else:
            push(order, dp.best[v].cost, v)
    for v in dp.seeds:
        s.label[v] = NONE
    s.pacer.step(dp.k * (dp.k // 2 + order.size()) + 8 * dp.seeds.size())
    while not order.empty():
        v = pop(order).item
        cost = dp.best[v].cost
        if cost <= s.distance[v]:
            reach(s, v, cost, NONE)
            if cost + least_rest(dp, v) <= most:
                dp.is_alive[v] = True
                trace_seed(dp, v, trees, s)
                trees += 1
    for v in s.touched:
        if dp.trees_with[v] < trees:
            dp.clearance[v] = 0
    return trees > 0


cdef void trace_seed(Subsets* dp, int32_t seed, int32_t trees, Scratch* s) noexcept nogil:
    """The rest of a best tree keeps clear of a node, by the longest stretch without a fork between
    that node and the seed: or else it could replace the stretch. Keep the least over all seeds."""
    cdef Cost cost = dp.best[seed].cost
    cdef Label label = dp.best[seed]
    cdef Descent at = Descent(NONE, 0, 0)
    cdef int32_t v
    while True:
        if label.right != NONE:
            dp.descents.push_back(Descent(label.right, 0, at.longest))
            at.stretch, label = 0, dp.labels[label.left]
        elif label.left != NONE:
            at.stretch += label.cost - dp.labels[label.left].cost
            at.longest, label = max(at.longest, at.stretch), dp.labels[label.left]
            v = label.node
            if cost < s.distance[v]:
                reach(s, v, cost, NONE)
            if dp.trees_with[v] == trees:
                dp.trees_with[v] += 1
                dp.clearance[v] = min(dp.clearance[v], at.longest) if trees else at.longest
            s.pacer.step(8)
        elif dp.descents.empty():
            return
        else:
            at = dp.descents.back()
            dp.descents.pop_back()
            label = dp.labels[at.label]


cdef void send(Subsets* dp, Cost most, Scratch* s) noexcept nogil:
    """Dijkstra's algorithm, while any label lives and up to the nearest terminal outside."""
    cdef Network* g = &dp.g
    cdef Cost limit = INFINITE, through
    cdef int32_t v, u, a, living = 0
    cdef bint lives
    cdef Entry entry
    dp.neighbors_seen.assign(dp.k, 0)
    s.settled.clear()
    for v in s.touched:
        living += dp.is_alive[v]
    while living and s.heap[0].key <= limit:
        entry = pop(s.heap)
        v = entry.item
        if entry.key > s.distance[v] or s.label[v] != NONE:
            continue
        s.label[v] = CHOSEN
        s.settled.push_back(v)
        lives = dp.is_alive[v]
        living -= lives
        lives &= dp.sides.side[v] != TOO_NEAR
        if lives and s.back[v] != NONE:
            lives = entry.key + least_rest(dp, v) <= most
            s.pacer.step(dp.k)
        if lives:
            dp.alive.push_back(v)
        if dp.is_outside[v]:
            limit = entry.key
        s.pacer.step(16 + 2 * degree(g, v))
        for a in range(g.first[v], g.first[v + 1]):
            u, through = g.head[a], entry.key + g.cost[a]
            if through < s.distance[u] or (through == s.distance[u] and lives > dp.is_alive[u]):
                living += lives - dp.is_alive[u]
                dp.is_alive[u] = lives
                reach(s, u, through, v)
            if dp.is_outside[u]:
                # The rest has two terminals, so it holds a neighbor of each.
                dp.neighbors_seen[dp.dual.column[u]] += 1
                if dp.neighbors_seen[dp.dual.column[u]] == degree(g, u):
                    limit = entry.key
    for v in s.touched:
        s.label[v] = NONE


cdef void store_labels(Subsets* dp, int32_t number, Cost limit, Scratch* s) noexcept nogil:
    """Store those that live, in the order of their nodes."""
    cdef int32_t v, place = dp.labels.size()
    while not dp.alive.empty() and s.distance[dp.alive.back()] > limit:
        dp.alive.pop_back()
    sort(dp.alive.begin(), dp.alive.end())
    dp.groups[number].first_label, dp.groups[number].end_label = place, place + dp.alive.size()
    for v in dp.alive:
        s.label[v] = place
        place += 1
    for v in dp.alive:
        if s.back[v] == NONE:
            dp.labels.push_back(dp.best[v])
        else:
            dp.labels.push_back(Label(s.distance[v], v, s.label[s.back[v]], NONE))
    for v in dp.alive:
        s.label[v] = NONE
