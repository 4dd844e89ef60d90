# The ways to give a pattern node p to the host node at slot 0 just before it is forgotten.
#
# All neighbors of p must then be in the parts that touch slot 0, or be put on slots next to it.
# Those parts and p merge into one new piece. Pieces that arise by one recipe (the kind of p, and
# the slot, color and relation of each edge into the bag) are isomorphic, and every isomorphic
# piece arises by that recipe. So a recipe yields a whole shape, and no isomorphism test is needed.

# The host around a node that is about to be forgotten.
cdef struct Site:
    uint64_t adjacent  # the slots joined to slot 0 by an edge
    int32_t node[MOST_SLOTS]
    int32_t relation[MOST_SLOTS]
    bint filters_early
    uint32_t name  # sites with one name have the same moves


cdef cppclass Edge:
    int32_t slot, relation
    vector[int32_t] kinds  # of the nodes that the pieces have at that slot


cdef struct Placement:
    int32_t piece, node


cdef cppclass Move:
    int32_t kind
    vector[Edge] edges
    Part part  # the new piece, on the slots that remain
    State state  # that part alone, with the slots that it blocks
    uint32_t ways  # how many nodes of one piece can be p
    vector[Placement] placements


cdef cppclass Moves:
    States* states
    const MatchingProblem* problem
    size_t bytes, most_bytes
    vector[vector[int32_t]] kinds_by_color
    vector[Move] all
    vector[Range] ranges
    PairCache known  # from the touching parts and a site's name to one of the ranges
    SequenceIds[uint64_t] site_names
    vector[uint64_t] key
    Site site
    # The moves being made.
    Placer placer
    uint64_t touched
    int load  # the edges of p that the touching parts take
    int32_t relation[MOST_SLOTS]
    vector[int32_t] recipe
    map[vector[int32_t], vector[uint64_t]] rows_by_recipe
    size_t pending_bytes
    # Making moves cannot pause. It gives up after `patience` steps, and then doubles that.
    uint64_t patience


cdef void begin_moves(Moves* moves, States* states, size_t most_bytes) noexcept nogil:
    cdef int kind
    moves.states, moves.problem, moves.most_bytes = states, states.problem, most_bytes
    moves.placer.shapes, moves.placer.pacer = &states.shapes, &states.pacer
    moves.patience = 1 << 16
    moves.kinds_by_color.resize(moves.problem.kinds())
    for kind in range(moves.problem.kinds()):
        moves.kinds_by_color[moves.problem.color_of(kind)].push_back(kind)


cdef void require_room(Moves* moves, size_t more) noexcept nogil:
    cdef size_t own = moves.bytes + moves.site_names.bytes() + moves.known.bytes()
    if own + bytes_of_states(moves.states) + more > moves.most_bytes:
        over_limit("the tables would not fit in memory")


cdef inline bint fits_site(Moves* moves, Move* move) noexcept nogil:
    cdef size_t index
    cdef Edge* edge
    if not moves.problem.accepts(move.kind, moves.site.node[0]):
        return False
    for index in range(move.edges.size()):
        edge = &move.edges[index]
        if not fits_slot(moves, edge.slot, edge.relation, &edge.kinds):
            return False
    return True


cdef inline bint fits_slot(
    Moves* moves, int slot, int relation, vector[int32_t]* kinds
) noexcept nogil:
    cdef int32_t kind
    if moves.problem.compatible(relation, moves.site.relation[slot]):
        for kind in kinds[0]:
            if moves.problem.accepts(kind, moves.site.node[slot]):
                return True
    return False


cdef void name_site(Moves* moves) noexcept nogil:
    """Sites with few edges share their moves, which are then filtered on use. At the others most
    recipes would be wasted, so the colors count as part of the site."""
    cdef Site* site = &moves.site
    cdef int kinds = moves.problem.kinds(), kind, slot
    site.filters_early = popcount(site.adjacent) > 4 or kinds > 64
    cdef uint64_t slots = site.adjacent | 1 if site.filters_early else 0
    moves.key.assign(1, site.adjacent)
    while slots:
        slot = lowest(slots)
        moves.key.push_back(only(63) | <uint32_t>site.relation[slot])
        for kind in range(kinds):
            if moves.problem.accepts(kind, site.node[slot]):
                moves.key.push_back(kind)
        moves.states.pacer.step(kinds)
        slots &= slots - 1
    site.name = moves.site_names.intern(moves.key)


cdef inline Range moves_at_site(Moves* moves, State touching) noexcept nogil:
    cdef const uint32_t* known = moves.known.find(touching, moves.site.name)
    return moves.ranges[known[0]] if known else make_moves(moves, touching)


cdef Range make_moves(Moves* moves, State touching) noexcept nogil:
    """The range ends at -1 if it gave up."""
    cdef int begin = moves.all.size()
    cdef Part part
    moves.touched = summary_of(moves.states, touching).used | 1
    moves.rows_by_recipe.clear()
    moves.pending_bytes = moves.load = 0
    read_parts(moves.states, touching, &moves.placer.parts)
    for part in moves.placer.parts:
        moves.load += moves.states.shapes.all[part.shape].load[0] * part.copies
    if any_placement(&moves.placer, moves.patience, try_each_p, moves):
        moves.patience *= 2
        return Range(0, -1)

    cdef map[vector[int32_t], vector[uint64_t]].iterator entry = moves.rows_by_recipe.begin()
    while entry != moves.rows_by_recipe.end():
        add_move(moves, dereference(entry).first, dereference(entry).second)
        preincrement(entry)
    moves.known.put(touching, moves.site.name, moves.ranges.size())
    moves.ranges.push_back(Range(begin, moves.all.size()))
    moves.bytes += 2 * sizeof(Range)
    return moves.ranges.back()


cdef bint try_each_p(void* context) noexcept nogil:
    """The parts that touch slot 0 are placed, which says what p is. With none it may be any."""
    cdef Moves* moves = <Moves*>context
    cdef int p
    if moves.placer.parts.size():
        link_touched_slots(moves)
    else:
        moves.placer.bound = 1
        for p in range(moves.states.k):
            moves.placer.node[0] = p
            link_touched_slots(moves)
    return moves.states.pacer.steps() > moves.placer.until


cdef void link_touched_slots(Moves* moves) noexcept nogil:
    cdef const Csr* pattern = &moves.problem.pattern
    cdef Site* site = &moves.site
    cdef int p = moves.placer.node[0], slot, unplaced = pattern.degree(p) - moves.load
    moves.states.pacer.step(4)
    if unplaced > popcount(site.adjacent):
        return
    if site.filters_early and not moves.problem.accepts(moves.problem.kind_of(p), site.node[0]):
        return

    cdef const int32_t* begin = pattern.neighbors + pattern.offsets[p]
    cdef const int32_t* end = begin + pattern.degree(p)
    cdef const int32_t* found
    cdef uint64_t linked = 0, slots = moves.touched ^ 1
    while slots:
        slot = lowest(slots)
        found = lower_bound(begin, end, moves.placer.node[slot])
        if found == end or found[0] != moves.placer.node[slot]:
            if site.adjacent & only(slot) and moves.problem.induced:
                return
        elif site.adjacent & only(slot) and link(moves, slot, found - pattern.neighbors):
            linked |= only(slot)
            unplaced -= 1
        else:
            return
        slots &= slots - 1
    place_neighbors(moves, unplaced, site.adjacent & ~moves.touched, linked)


cdef inline bint link(Moves* moves, int slot, int64_t arc) noexcept nogil:
    moves.relation[slot] = moves.problem.pattern_relation(arc)
    if not moves.site.filters_early:
        return True
    cdef int color = moves.problem.color(moves.problem.pattern.neighbors[arc])
    return fits_slot(moves, slot, moves.relation[slot], &moves.kinds_by_color[color])


cdef void place_neighbors(Moves* moves, int count, uint64_t free, uint64_t linked) noexcept nogil:
    """Puts `count` more neighbors of p on `free` slots, so it recurs at most MOST_SLOTS deep."""
    cdef const Csr* pattern = &moves.problem.pattern
    cdef Placer* placer = &moves.placer
    cdef int p = placer.node[0], slot
    cdef int64_t arc
    if not count:
        file_piece(moves, linked)
        return
    while popcount(free) >= count and placer.pacer.steps() <= placer.until:
        slot = lowest(free)
        free &= free - 1
        for arc in range(pattern.offsets[p], pattern.offsets[p + 1]):
            placer.pacer.step(4)
            if is_bound(placer, pattern.neighbors[arc]) or not link(moves, slot, arc):
                continue
            placer.node[slot] = pattern.neighbors[arc]
            placer.bound |= only(slot)
            if parts_fit(placer, placer.parts.size()):
                place_neighbors(moves, count - 1, free, linked | only(slot))
            placer.bound &= ~only(slot)


cdef void file_piece(Moves* moves, uint64_t linked) noexcept nogil:
    """Files the new piece under its recipe, as a row of its shape followed by p."""
    cdef Placer* placer = &moves.placer
    cdef int p = placer.node[0], slot, piece
    moves.recipe.assign(1, moves.problem.kind_of(p))
    while linked:
        slot = lowest(linked)
        moves.recipe.push_back(slot)
        moves.recipe.push_back(moves.problem.color(placer.node[slot]))
        moves.recipe.push_back(moves.relation[slot])
        linked &= linked - 1

    cdef vector[uint64_t]* rows = &moves.rows_by_recipe[moves.recipe]
    cdef size_t before = rows.size(), words = placer.shapes.words, index, word
    cdef uint64_t slots = placer.bound ^ 1
    while slots:
        rows.push_back(placer.node[lowest(slots)])
        slots &= slots - 1
    rows.resize(rows.size() + words)
    cdef uint64_t* inside = rows.data() + rows.size() - words
    cdef Part part
    add_bit(inside, p)
    for index in range(placer.parts.size()):
        part = placer.parts[index]
        placer.pacer.step(2 + placer.pieces[index].end - placer.pieces[index].begin)
        for piece in range(placer.pieces[index].begin, placer.pieces[index].end):
            if is_free(placer, part, piece):
                for word in range(words):
                    inside[word] |= inside_of(&placer.shapes.all[part.shape], piece)[word]
    rows.push_back(p)
    placer.pacer.step(32 + words * (1 + placer.parts.size()))
    moves.pending_bytes += 24 * (rows.size() - before) + (0 if before else 512)
    require_room(moves, moves.pending_bytes)


cdef void add_move(Moves* moves, vector[int32_t] recipe, vector[uint64_t]& rows) noexcept nogil:
    cdef Move* move = &moves.all.emplace_back()
    cdef uint64_t linked = 0
    cdef size_t index
    cdef Placement placement
    move.kind = recipe[0]
    move.edges.resize(recipe.size() // 3)
    for index in range(move.edges.size()):
        move.edges[index].slot = recipe[3 * index + 1]
        move.edges[index].relation = recipe[3 * index + 3]
        linked |= only(move.edges[index].slot)
    move.part.slots, move.part.copies = (moves.touched | linked) >> 1, 1
    sort_into_shape(moves, rows, move)
    for placement in move.placements:
        move.ways += placement.piece == 0
    for index in range(move.edges.size()):
        list_kinds(moves, move.part, &move.edges[index])

    cdef uint64_t blocked = (moves.site.adjacent & ~linked) >> 1 if moves.problem.induced else 0
    moves.states.placer.parts.assign(1, move.part)
    move.state = intern_state(moves.states, blocked, False)
    moves.bytes += 2 * sizeof(Move) + 8 * move.placements.capacity() + 64 * move.edges.size() + 32


cdef void list_kinds(Moves* moves, Part part, Edge* edge) noexcept nogil:
    cdef Shape* shape = &moves.states.shapes.all[part.shape]
    cdef int column = popcount(part.slots & (only(edge.slot - 1) - 1)), piece
    cdef int32_t kind
    cdef set[int32_t] kinds
    for piece in range(shape.pieces):
        kinds.insert(moves.problem.kind_of(boundary_of(shape, piece)[column]))
    for kind in kinds:
        edge.kinds.push_back(kind)


cdef struct Row:
    const uint64_t* words
    size_t length
    Pacer* pacer


cdef bint is_before(const Row& a, const Row& b) noexcept nogil:
    a.pacer.step(2)
    return lexicographical_compare(a.words, a.words + a.length, b.words, b.words + b.length)


cdef void sort_into_shape(Moves* moves, vector[uint64_t]& rows, Move* move) noexcept nogil:
    cdef int arity = popcount(move.part.slots)
    cdef size_t stride = arity + moves.states.shapes.words, index
    cdef vector[Row] order
    cdef vector[uint64_t] pieces
    cdef Row row
    # How often a sort compares depends on the C++ library, so that must not count as steps.
    cdef Pacer uncounted = moves.states.pacer
    for index in range(rows.size() // (stride + 1)):
        order.push_back(Row(&rows[index * (stride + 1)], stride + 1, &uncounted))
    sort(order.begin(), order.end(), is_before)
    index = order.size() - 1
    while index:  # n log n steps
        moves.states.pacer.step(2 * order.size())
        index //= 2
    for row in order:
        index = pieces.size()
        if not index or not equal(row.words, row.words + stride, &pieces[index - stride]):
            pieces.insert(pieces.end(), row.words, row.words + stride)
        move.placements.push_back(Placement(pieces.size() // stride - 1, row.words[stride]))
    move.part.shape = intern_shape(&moves.states.shapes, &moves.problem.pattern, arity, &pieces)
