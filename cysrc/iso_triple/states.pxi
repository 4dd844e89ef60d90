# The states C of the DP, numbered as they are reached, and the ways to combine them.
#
# An iso-triple (S, D, psi) says that the components D of G - S are mapped below a bag, and that psi
# maps S into the bag. We keep S = N(D), deciding the other bag nodes later, and we keep one state
# for all triples that are isomorphic: a multiset of parts. For induced matching a state also has
# blocked slots, whose host nodes touch the image of D and so must stay unused.

ctypedef uint32_t State

cdef extern from "include/hash_tables.hpp":
    const State IMPOSSIBLE "mp::NO_ID"

cdef enum:
    NOTHING_MAPPED = 0


# Enough of a state to reject most pairs without a lookup.
cdef struct Summary:
    int32_t size  # the nodes of D
    uint64_t used, blocked
    # A byte for each of the first eight slots: the color there, whether it is used, and its edges
    # taken and left.
    uint64_t colors, known, load, room


# A state cut in two at slot 0: the parts that use it, and the rest with its slots moved down.
cdef struct Split:
    State touching, rest


cdef struct Record:
    Summary summary
    Split split  # IMPOSSIBLE until it is asked for
    cbool is_possible, has_repeats


cdef cppclass States:
    const MatchingProblem* problem
    int k
    Pacer pacer
    Shapes shapes
    SequenceIds[uint64_t] numbers  # the blocked slots, then two words for each part
    vector[Record] records
    PairCache joins, spreads
    Placer placer  # its parts are those of the state being made
    vector[uint64_t] key


cdef void begin_states(States* states, const MatchingProblem* problem, Pacer pacer) noexcept nogil:
    states.problem, states.k, states.pacer = problem, problem.pattern.nodes, pacer
    states.shapes.words = words_for(states.k)
    states.placer.shapes, states.placer.pacer = &states.shapes, &states.pacer
    intern_state(states, 0, False)


cdef inline size_t bytes_of_states(States* states) noexcept nogil:
    return (
        states.shapes.bytes + states.shapes.by_first_row.bytes() + states.numbers.bytes()
        + states.records.capacity() * sizeof(Record) + states.joins.bytes() + states.spreads.bytes()
    )


cdef inline Summary* summary_of(States* states, State state) noexcept nogil:
    return &states.records[state].summary


cdef inline bint may_join(const Summary* a, const Summary* b) noexcept nogil:
    cdef uint64_t top_bits = 0x8080808080808080ULL
    return not (
        (a.used & b.blocked) | (a.blocked & b.used)
        | ((a.colors ^ b.colors) & a.known & b.known)
        | (~((a.room | top_bits) - b.load) & top_bits)
    )


cdef inline Part part_at(const uint64_t* words) noexcept nogil:
    return Part(words[0], words[1] >> 32, <uint32_t>words[1])


cdef void read_parts(States* states, State state, vector[Part]* parts) noexcept nogil:
    """They are sorted by slots and then by shape."""
    cdef const uint64_t* words = states.numbers.begin(state) + 1
    parts.clear()
    while words < states.numbers.end(state):
        parts.push_back(part_at(words))
        words += 2


cdef State intern_state(States* states, uint64_t blocked, bint in_doubt) noexcept nogil:
    """The state with the placer's parts. If `in_doubt`, it may be that no triple has them.

    Where that is hard to tell, the state is kept. It then costs only time, since it cannot grow
    into the whole pattern, whose parts have no slots and are told at once.
    """
    cdef uint64_t patience = (1 << 14) + 16 * <uint64_t>states.k * states.k
    cdef Part part
    states.key.assign(1, blocked)
    for part in states.placer.parts:
        states.key.push_back(part.slots)
        states.key.push_back(<uint64_t>part.shape << 32 | part.copies)
    states.pacer.step(32 + states.key.size())
    cdef State state = states.numbers.intern(states.key)
    if state == states.records.size():
        describe(states, blocked, &states.records.emplace_back())
        if in_doubt and states.records[state].is_possible:
            states.records[state].is_possible = any_placement(&states.placer, patience, NULL, NULL)
    return IMPOSSIBLE if in_doubt and not states.records[state].is_possible else state


cdef void describe(States* states, uint64_t blocked, Record* record) noexcept nogil:
    cdef Summary* summary = &record.summary
    cdef int load[MOST_SLOTS]
    cdef int node[MOST_SLOTS]
    cdef int degree[MOST_SLOTS]
    cdef int slot, column
    cdef uint64_t slots
    cdef Part part
    cdef Shape* shape
    record.is_possible = True
    for slot in range(MOST_SLOTS):
        load[slot], degree[slot] = 0, INT32_MAX
    for part in states.placer.parts:
        shape = &states.shapes.all[part.shape]
        summary.size += shape.size * part.copies
        summary.used |= part.slots
        record.has_repeats |= part.copies > 1
        slots, column = part.slots, 0
        while slots:
            slot = lowest(slots)
            node[slot] = shape.rows[column]
            degree[slot] = min(degree[slot], shape.degree[column])
            load[slot] += shape.load[column] * part.copies
            record.is_possible &= load[slot] <= degree[slot]
            slots &= slots - 1
            column += 1
    for slot in range(8):
        summary.room |= in_byte(slot, max(0, min(degree[slot] - load[slot], 127)))
        if summary.used & only(slot):
            summary.colors |= in_byte(slot, states.problem.color(node[slot]))
            summary.known |= in_byte(slot, 0xFF)
            summary.load |= in_byte(slot, min(load[slot], 127))
    summary.blocked = blocked
    record.split = Split(IMPOSSIBLE, IMPOSSIBLE)


cdef inline uint64_t in_byte(int slot, uint64_t value) noexcept nogil:
    return (value & 0xFF) << 8 * slot


cdef inline State joined(States* states, State a, State b) noexcept nogil:
    """A + B, or IMPOSSIBLE."""
    if a > b:
        a, b = b, a
    if a == NOTHING_MAPPED:
        return without_blocks(states, b) if summary_of(states, b).size == states.k else b
    cdef const uint32_t* known = states.joins.find(a, b)
    return known[0] if known else join_anew(states, a, b)


cdef State without_blocks(States* states, State state) noexcept nogil:
    read_parts(states, state, &states.placer.parts)
    return intern_state(states, 0, False)


cdef State join_anew(States* states, State a, State b) noexcept nogil:
    cdef Summary* first = summary_of(states, a)
    cdef Summary* second = summary_of(states, b)
    cdef int size = first.size + second.size
    cdef State both = IMPOSSIBLE
    if size + popcount(first.used | second.used) <= states.k and may_join(first, second):
        merge_parts(states, a, b)
        both = intern_state(states, 0 if size == states.k else first.blocked | second.blocked, True)
    states.joins.put(a, b, both)
    return both


cdef inline void merge_parts(States* states, State a, State b) noexcept nogil:
    cdef vector[Part]* parts = &states.placer.parts
    cdef const uint64_t* x = states.numbers.begin(a) + 1
    cdef const uint64_t* y = states.numbers.begin(b) + 1
    cdef const uint64_t* x_end = states.numbers.end(a)
    cdef const uint64_t* y_end = states.numbers.end(b)
    cdef Part part
    parts.clear()
    while x < x_end or y < y_end:
        if y == y_end or (x < x_end and lexicographical_compare(x, x + 2, y, y + 2)):
            part, x = part_at(x), x + 2
        else:
            part, y = part_at(y), y + 2
        if parts.size() and parts.back().slots == part.slots and parts.back().shape == part.shape:
            part.copies += parts.back().copies
            parts.pop_back()
        parts.push_back(part)


cdef inline State moved(States* states, State state, uint64_t slots, uint32_t name) noexcept nogil:
    """The state with its slot i on the i-th of `slots`, a set that has the number `name`."""
    cdef const uint32_t* known = states.spreads.find(state, name)
    return known[0] if known else move_anew(states, state, slots, name)


cdef State move_anew(States* states, State state, uint64_t slots, uint32_t name) noexcept nogil:
    cdef size_t index
    read_parts(states, state, &states.placer.parts)
    for index in range(states.placer.parts.size()):
        states.placer.parts[index].slots = spread(states.placer.parts[index].slots, slots)
    cdef uint64_t blocked = spread(summary_of(states, state).blocked, slots)
    cdef State result = intern_state(states, blocked, False)
    states.spreads.put(state, name, result)
    return result


cdef inline Split split_of(States* states, State state) noexcept nogil:
    if states.records[state].split.rest == IMPOSSIBLE:
        split_anew(states, state)
    return states.records[state].split


cdef void split_anew(States* states, State state) noexcept nogil:
    cdef vector[Part] parts, rest
    cdef Part part
    cdef Split halves
    read_parts(states, state, &parts)
    states.placer.parts.clear()
    for part in parts:
        if part.slots & 1:
            states.placer.parts.push_back(part)
        else:
            rest.push_back(Part(part.slots >> 1, part.shape, part.copies))
    halves.touching = intern_state(states, 0, False)
    states.placer.parts = rest
    halves.rest = intern_state(states, summary_of(states, state).blocked >> 1, False)
    states.records[state].split = halves


cdef void multiply_by_orderings(States* states, State state, BigCount* count) noexcept nogil:
    """By the number of ways to order the equal parts of the state."""
    cdef const uint64_t* words = states.numbers.begin(state) + 1
    cdef uint32_t factor
    while words < states.numbers.end(state):
        for factor in range(2, part_at(words).copies + 1):
            count.multiply(factor)
        words += 2
