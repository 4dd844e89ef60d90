# Reads witnesses back from the tables.
#
# A derivation says which host nodes were given a pattern node, and by which move: it is one copy of
# the pattern in the host. Its mappings are the ways to choose a placement for each move. Neither
# stage meets a dead end, unless it must keep away from earlier witnesses.

cdef enum:
    MOST_CACHED = 1 << 22


cdef struct UsedNode:
    int32_t node  # its place in the elimination order
    uint32_t move


# To explain a state at a step. Tasks form linked lists that share their tails.
cdef struct Task:
    int32_t z
    State state
    int32_t following


# The state of the step before, with that of the other operand of a join, or the move of a forget.
cdef struct Option:
    State below
    uint32_t other


cdef struct Frame:
    int32_t z, following  # of its task
    size_t first_option, next_option, tasks, used


cdef cppclass Derivations:
    Host* host
    SequenceIds[State] tables  # equal ones, of which there are many, are stored once
    vector[uint32_t] table_at
    # From a step and a state to a number i, whose options end at `cached[cached_ends[i]]`.
    PairCache cached_ids
    vector[Option] cached
    vector[uint32_t] cached_ends
    vector[State] below, others

    vector[Frame] frames
    vector[Option] options  # of all frames, those of the newest last
    vector[Task] tasks
    int32_t head
    bint must_turn, is_active
    vector[UsedNode] used  # ancestors come first
    Overlap overlap

    vector[size_t] tried  # by used node: how many of its placements
    vector[int32_t] given  # by place: the pattern node
    vector[uint64_t] taken


cdef void keep_table(Derivations* reader, vector[State]& table) noexcept nogil:
    """Call after every step of the walk."""
    reader.table_at.push_back(reader.tables.intern(table))
    reader.host.space.states.pacer.step(4 + table.size())
    require_room(&reader.host.space.moves, reader.tables.bytes())


cdef void derive(Derivations* reader, int32_t z, State whole) noexcept nogil:
    reader.tasks.assign(1, Task(z, whole, -1))
    reader.head, reader.must_turn, reader.is_active = 0, False, True


cdef void recount_overlap(Derivations* reader) noexcept nogil:
    cdef UsedNode used
    reader.overlap.reset(reader.host.space.states.problem[0])
    for used in reader.used:
        reader.overlap.add(reader.host.tree.order[used.node])


cdef Outcome next_derivation(Derivations* reader, uint64_t until) noexcept nogil:
    """Goes on to the next (BATCH_FULL), to the end (FINISHED), or until the pacer reads `until`."""
    cdef Pacer* pacer = &reader.host.space.states.pacer
    while reader.is_active:
        if pacer.steps() >= until:
            return PAUSED
        pacer.step(8)
        if reader.must_turn or reader.overlap.too_large():
            turn(reader)
            continue
        reader.must_turn = True
        if reader.head < 0:
            return BATCH_FULL
        open_frame(reader, reader.tasks[reader.head])
    return FINISHED


cdef void open_frame(Derivations* reader, Task task) noexcept nogil:
    if reader.cached.size() + 16 * reader.cached_ends.size() > MOST_CACHED:
        reader.cached_ids = PairCache()
        reader.cached.clear()
        reader.cached_ends.clear()
    cdef const uint32_t* known = reader.cached_ids.find(task.z, task.state)
    cdef uint32_t number = known[0] if known else reader.cached_ends.size()
    if not known:
        list_options(reader, task)
        reader.cached_ids.put(task.z, task.state, number)
        reader.cached_ends.push_back(reader.cached.size())
    cdef size_t first = reader.options.size(), index
    reader.frames.push_back(
        Frame(task.z, task.following, first, first, reader.tasks.size(), reader.used.size())
    )
    for index in range(reader.cached_ends[number - 1] if number else 0, reader.cached_ends[number]):
        reader.options.push_back(reader.cached[index])


cdef inline void turn(Derivations* reader) noexcept nogil:
    """Takes the next option of the newest frame."""
    if reader.frames.empty():
        reader.is_active = False
        return
    cdef Frame* frame = &reader.frames.back()
    reader.tasks.resize(frame.tasks)
    while reader.used.size() > frame.used:
        reader.overlap.remove(reader.host.tree.order[reader.used.back().node])
        reader.used.pop_back()
    reader.must_turn = frame.next_option == reader.options.size() or reader.overlap.too_large()
    if reader.must_turn:
        reader.options.resize(frame.first_option)
        reader.frames.pop_back()
        return

    cdef Option option = reader.options[frame.next_option]
    cdef NiceStep step = reader.host.steps[frame.z]
    frame.next_option += 1
    reader.head = frame.following
    push_task(reader, frame.z - 1, option.below)
    if step.type == JOIN:
        push_task(reader, step.argument, option.other)
    elif step.type == FORGET and option.other != NO_ID:
        reader.used.push_back(UsedNode(step.argument, option.other))
        reader.overlap.add(reader.host.tree.order[step.argument])


cdef inline void push_task(Derivations* reader, int32_t z, State state) noexcept nogil:
    if state != NOTHING_MAPPED:
        reader.tasks.push_back(Task(z, state, reader.head))
        reader.head = reader.tasks.size() - 1


cdef void list_options(Derivations* reader, Task task) noexcept nogil:
    """Appends to the cache each way in which the step made the state."""
    cdef Host* host = reader.host
    cdef States* states = &host.space.states
    cdef NiceStep step = host.steps[task.z]
    cdef int size = summary_of(states, task.state).size, missing
    cdef uint64_t slots = summary_of(states, task.state).used
    cdef Growth growth = Growth(0, 0)
    cdef State below, other
    cdef int count, index
    reader.others.clear()
    if step.type == FORGET:
        enter_site(host, step.argument)
    elif step.type == INTRODUCE:
        growth = growth_of(host, step.argument)
    else:
        list_within(reader, step.argument, size, slots, &reader.others)
    list_within(reader, task.z - 1, size, slots if step.type == JOIN else UINT64_MAX, &reader.below)

    for below in reader.below:
        missing = size - summary_of(states, below).size
        if step.type == FORGET and missing <= 1:
            count = -1
            while count < 0:
                count = list_transitions(host, below)
            for index in range(count):
                if host.transitions[index].result == task.state:
                    reader.cached.push_back(Option(below, host.transitions[index].move))
        if step.type == INTRODUCE and moved(states, below, growth.slots, growth.name) == task.state:
            reader.cached.push_back(Option(below, NO_ID))
        for other in reader.others:
            if summary_of(states, other).size == missing:
                if joined(states, below, other) == task.state:
                    reader.cached.push_back(Option(below, other))
        states.pacer.step(2 + reader.others.size())


cdef void list_within(
    Derivations* reader, int32_t z, int size, uint64_t slots, vector[State]* found
) noexcept nogil:
    """The states at step z that map at most `size` nodes, and use only these slots."""
    cdef States* states = &reader.host.space.states
    cdef const State* table = reader.tables.begin(reader.table_at[z])
    cdef size_t count = reader.tables.end(reader.table_at[z]) - table
    cdef State state
    found.clear()
    for state in table[:count]:
        if summary_of(states, state).size <= size and not summary_of(states, state).used & ~slots:
            found.push_back(state)
    states.pacer.step(count)


cdef void begin_mappings(Derivations* reader) noexcept nogil:
    reader.given.resize(reader.host.tree.size())
    reader.taken.assign(reader.host.space.states.shapes.words, 0)
    reader.tried.assign(1, 0)


cdef bint append_mapping(Derivations* reader, vector[int32_t]* mappings) noexcept nogil:
    """False if the derivation has no more."""
    cdef size_t start = mappings.size()
    cdef UsedNode used
    while reader.tried.size():
        if not place_next(reader, reader.used[reader.tried.size() - 1], &reader.tried.back()):
            reader.tried.pop_back()
        elif reader.tried.size() < reader.used.size():
            reader.tried.push_back(0)
        else:
            mappings.resize(start + reader.used.size())
            for used in reader.used:
                mappings[0][start + reader.given[used.node]] = reader.host.tree.order[used.node]
            return True
    return False


cdef inline bint place_next(Derivations* reader, UsedNode used, size_t* tried) noexcept nogil:
    cdef Move* move = &reader.host.space.moves.all[used.move]
    cdef Placement placement
    if tried[0]:
        remove_bit(reader.taken.data(), reader.given[used.node])
    while tried[0] < move.placements.size():
        placement = move.placements[tried[0]]
        tried[0] += 1
        reader.host.space.states.pacer.step(2)
        if suits(reader, used.node, move.part, placement.piece):
            reader.given[used.node] = placement.node
            add_bit(reader.taken.data(), placement.node)
            return True
    return False


cdef inline bint suits(Derivations* reader, int node, Part part, int piece) noexcept nogil:
    """Whether the piece is a component of what is left of the pattern, and its boundary is what
    the ancestors of the node were given."""
    cdef uint64_t* row = boundary_of(&reader.host.space.states.shapes.all[part.shape], piece)
    cdef uint64_t slots = part.slots
    cdef size_t word
    while slots:
        if <int32_t>row[0] != reader.given[reader.host.tree.separator(node)[lowest(slots)]]:
            return False
        slots &= slots - 1
        row += 1
    for word in range(reader.taken.size()):
        if row[word] & reader.taken[word]:
            return False
    return True
