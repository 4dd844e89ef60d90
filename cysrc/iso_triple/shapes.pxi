# The pieces into which a few nodes cut the pattern G, sorted into isomorphism classes.
#
# A piece is a connected set F of pattern nodes with an ordering of its boundary N(F), so F is a
# component of G - N(F). A shape is the list of all pieces that are isomorphic, keeping colors,
# relations and the order of the boundary. A part is a shape whose boundary sits on given bag slots.

cdef enum:
    MOST_SLOTS = 64


cdef struct Part:
    uint64_t slots
    uint32_t shape, copies


cdef struct Range:
    int begin, end


cdef cppclass Shape:
    int arity, size, pieces
    # A piece is a row of `stride` words: its boundary nodes, one a word, then F as a set of bits.
    size_t stride
    vector[uint64_t] rows  # sorted
    vector[int] load  # for each boundary node, its edges into F
    vector[int] degree  # and the largest degree that it has in any piece


cdef cppclass Shapes:
    size_t words, bytes
    vector[Shape] all
    SequenceIds[uint64_t] by_first_row


cdef inline uint64_t* boundary_of(Shape* shape, int piece) noexcept nogil:
    return &shape.rows[piece * shape.stride]


cdef inline uint64_t* inside_of(Shape* shape, int piece) noexcept nogil:
    return boundary_of(shape, piece) + shape.arity


cdef uint32_t intern_shape(
    Shapes* shapes, const Csr* pattern, int arity, vector[uint64_t]* rows
) noexcept nogil:
    """Takes `rows`: a whole class, sorted and without repeats, so that its first row names it."""
    cdef size_t stride = arity + shapes.words
    cdef vector[uint64_t] first_row
    cdef int column, piece, degree, p
    cdef int64_t arc
    first_row.assign_range(rows.data(), rows.data() + stride)
    cdef uint32_t number = shapes.by_first_row.intern(first_row)
    if number < shapes.all.size():
        return number

    cdef Shape* shape = &shapes.all.emplace_back()
    shape.arity, shape.stride, shape.pieces = arity, stride, rows.size() // stride
    shape.rows.swap(rows[0])
    shape.size = count_bits(inside_of(shape, 0), shapes.words)
    shape.load.resize(arity)
    shape.degree.resize(arity)
    for column in range(arity):
        p = first_row[column]
        for arc in range(pattern.offsets[p], pattern.offsets[p + 1]):
            shape.load[column] += has_bit(inside_of(shape, 0), pattern.neighbors[arc])
        for piece in range(shape.pieces):
            degree = pattern.degree(boundary_of(shape, piece)[column])
            shape.degree[column] = max(shape.degree[column], degree)
    shapes.bytes += 8 * shape.rows.capacity() + 2 * sizeof(Shape)
    return number


ctypedef bint (*Visit)(void* context) noexcept nogil


# Finds the maps from slots to pattern nodes S under which the parts are components of G - S.
# These are the iso-triples that a list of parts stands for.
cdef cppclass Placer:
    Shapes* shapes
    Pacer* pacer
    vector[Part] parts
    vector[Range] pieces  # by part: those whose boundary agrees with the map
    uint64_t until
    uint64_t bound  # the slots that have a node
    int32_t node[MOST_SLOTS]


cdef bint any_placement(Placer* placer, uint64_t steps, Visit visit, void* context) noexcept nogil:
    """Calls `visit` for each map until it returns true. With no `visit`, any map will do. The
    answer is true as well if the steps run out."""
    placer.until = placer.pacer.steps() + steps
    placer.pieces.resize(placer.parts.size())
    placer.bound = 0
    return place_from(placer, 0, visit, context)


cdef bint place_from(Placer* placer, size_t index, Visit visit, void* context) noexcept nogil:
    # Each level binds a slot, so the recursion is at most MOST_SLOTS deep.
    while index < placer.parts.size() and not placer.parts[index].slots & ~placer.bound:
        placer.pieces[index] = with_bound_prefix(placer, placer.parts[index])
        index += 1
    if not parts_fit(placer, index):
        return False
    if index == placer.parts.size():
        return visit == NULL or visit(context)

    cdef Part part = placer.parts[index]
    cdef Shape* shape = &placer.shapes.all[part.shape]
    cdef Range left = with_bound_prefix(placer, part)
    cdef uint64_t before = placer.bound
    cdef uint64_t* boundary
    cdef int end
    while left.begin < left.end:
        boundary, end = boundary_of(shape, left.begin), left.begin + 1
        while end < left.end and equal(boundary, boundary + shape.arity, boundary_of(shape, end)):
            end += 1
        placer.pacer.step(2 + end - left.begin)
        if placer.pacer.steps() > placer.until:
            return True
        placer.pieces[index] = Range(left.begin, end)
        if <uint32_t>(end - left.begin) >= part.copies and bind(placer, part.slots, boundary):
            if place_from(placer, index + 1, visit, context):
                return True
        left.begin, placer.bound = end, before
    return False


cdef inline bint bind(Placer* placer, uint64_t slots, const uint64_t* boundary) noexcept nogil:
    cdef int slot, p
    while slots:
        slot, p = lowest(slots), boundary[0]
        if placer.node[slot] != p if placer.bound & only(slot) else is_bound(placer, p):
            return False
        placer.node[slot] = p
        placer.bound |= only(slot)
        slots &= slots - 1
        boundary += 1
    return True


cdef inline bint is_bound(Placer* placer, int p) noexcept nogil:
    cdef uint64_t slots = placer.bound
    while slots and placer.node[lowest(slots)] != p:
        slots &= slots - 1
    return slots != 0


cdef inline bint is_free(Placer* placer, Part part, int piece) noexcept nogil:
    """Whether the piece holds no bound node."""
    cdef uint64_t* inside = inside_of(&placer.shapes.all[part.shape], piece)
    cdef uint64_t slots = placer.bound & ~part.slots
    while slots and not has_bit(inside, placer.node[lowest(slots)]):
        slots &= slots - 1
    return slots == 0


cdef bint parts_fit(Placer* placer, size_t count) noexcept nogil:
    """Whether each of the first `count` parts has free pieces for all its copies."""
    cdef size_t index
    cdef uint32_t free
    cdef int piece
    cdef Range pieces
    for index in range(count):
        pieces, free = placer.pieces[index], 0
        placer.pacer.step(2 + pieces.end - pieces.begin)
        for piece in range(pieces.begin, pieces.end):
            free += is_free(placer, placer.parts[index], piece)
        if free < placer.parts[index].copies:
            return False
    return True


cdef inline Range with_bound_prefix(Placer* placer, Part part) noexcept nogil:
    """The pieces that agree with the map on the leading bound slots of the part."""
    cdef Shape* shape = &placer.shapes.all[part.shape]
    cdef Range pieces = Range(0, shape.pieces)
    cdef uint64_t slots = part.slots, p
    cdef int column = 0
    while slots & -slots & placer.bound:
        p = placer.node[lowest(slots)]
        pieces.begin = first_at_least(shape, pieces, column, p)
        pieces.end = first_at_least(shape, pieces, column, p + 1)
        slots &= slots - 1
        column += 1
    return pieces


cdef inline int first_at_least(Shape* shape, Range pieces, int column, uint64_t p) noexcept nogil:
    cdef int middle
    while pieces.begin < pieces.end:
        middle = (pieces.begin + pieces.end) // 2
        if boundary_of(shape, middle)[column] < p:
            pieces.begin = middle + 1
        else:
            pieces.end = middle
    return pieces.begin
