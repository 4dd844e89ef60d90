# The host's nice decomposition, and what its introduce and forget nodes do to a state.

# What depends on the pattern alone, and so serves every walk of one query.
cdef cppclass Space:
    States states
    Moves moves
    SequenceIds[uint64_t] slot_sets
    vector[uint64_t] key


cdef struct Transition:
    State result
    uint32_t move  # NO_ID if the host node stays unused
    uint32_t ways


# The slots of its parent's bag that a child's separator fills, and a number for that set.
cdef struct Growth:
    uint64_t slots
    uint32_t name


cdef cppclass Host:
    Space* space
    EliminationTree tree
    vector[NiceStep] steps
    vector[Transition] transitions


cdef void decompose(Host* host, vector[int32_t]& order, CControl& control) noexcept nogil:
    cdef int node
    host.tree = EliminationTree(host.space.states.problem.host, order, SIZE_MAX, control)
    for node in range(host.tree.size()):
        if host.tree.separator_size(node) >= MOST_SLOTS:
            over_limit("a bag has too many slots")
    host.steps = nice_form(host.tree, control)


cdef inline Growth growth_of(Host* host, int child) noexcept nogil:
    cdef uint64_t slots = host.tree.slots_in_parent(child)
    host.space.key.assign(1, slots)
    return Growth(slots, host.space.slot_sets.intern(host.space.key))


cdef inline void prefetch_after(Host* host, size_t z) noexcept nogil:
    """In a large host each node's data is a chain of cache misses, so each link is asked for
    ahead of time."""
    if z + 24 >= host.steps.size() or host.tree.size() < 1 << 15:
        return
    cdef const Csr* graph = &host.space.states.problem.host
    cdef const int32_t* order = host.tree.order.data()
    cdef const NiceStep* ahead = &host.steps[z]
    cdef int64_t arc
    cdef int32_t v
    if ahead[24].type == FORGET:
        prefetch(order + ahead[24].argument)
        prefetch(&host.tree.starts[ahead[24].argument])
    if ahead[16].type == FORGET:
        prefetch(graph.offsets + order[ahead[16].argument])
        prefetch(host.tree.separator(ahead[16].argument))
    if ahead[8].type == FORGET:
        prefetch(graph.neighbors + graph.offsets[order[ahead[8].argument]])
    if ahead[3].type == FORGET:
        v = order[ahead[3].argument]
        for arc in range(graph.offsets[v], graph.offsets[v + 1]):
            prefetch(&host.tree.place[graph.neighbors[arc]])


cdef void enter_site(Host* host, int node) noexcept nogil:
    cdef const MatchingProblem* problem = host.space.states.problem
    cdef Site* site = &host.space.moves.site
    cdef const int32_t* separator = host.tree.separator(node)
    cdef int size = host.tree.separator_size(node), slot
    cdef int32_t v = host.tree.order[node], place
    cdef int64_t arc
    for slot in range(size + 1):
        site.node[slot] = host.tree.node_at(node, slot)
    site.adjacent = 0
    for arc in range(problem.host.offsets[v], problem.host.offsets[v + 1]):
        place = host.tree.place[problem.host.neighbors[arc]]
        if place >= node:
            slot = 1 + (lower_bound(separator, separator + size, place) - separator)
            site.adjacent |= only(slot)
            site.relation[slot] = problem.host_relation(arc)
    host.space.states.pacer.step(16 + problem.host.degree(v))
    name_site(&host.space.moves)


cdef inline int list_transitions(Host* host, State state) noexcept nogil:
    """Puts the ways to forget the node last entered in `host.transitions`, and counts them.
    Returns -1 if it gave up, and must be called again."""
    cdef States* states = &host.space.states
    cdef Moves* moves = &host.space.moves
    cdef Split split = split_of(states, state)
    cdef Range options = Range(0, 0)
    if not summary_of(states, state).blocked & 1:
        options = moves_at_site(moves, split.touching)
        if options.end < 0:
            return -1
        states.pacer.step(4 + 4 * (options.end - options.begin))
    if host.transitions.size() <= <size_t>(options.end - options.begin):
        host.transitions.resize(options.end - options.begin + 1)

    cdef Transition* found = host.transitions.data()
    found[0] = Transition(split.rest, NO_ID, 1)
    cdef int count = split.touching == NOTHING_MAPPED
    cdef uint64_t used = summary_of(states, split.rest).used
    cdef uint64_t blocked = summary_of(states, split.rest).blocked
    cdef int room = states.k - summary_of(states, state).size - 1, number
    cdef Move* move
    for number in range(options.begin, options.end):
        move = &moves.all[number]
        if move.part.slots & blocked or popcount(move.part.slots | used) > room:
            continue
        if fits_site(moves, move):
            found[count] = Transition(joined(states, split.rest, move.state), number, move.ways)
            count += found[count].result != IMPOSSIBLE
    return count
