"""The census with direction or colors: Wernicke's enumeration, but for the last two nodes.

A set grows from its top node, and its frontier lists the neighbors that may still join. The state
of a node is its color and its relation to each member. When two nodes are missing, pairs from the
frontier are counted by their states, as if none were adjacent. One scan of the frontier's rows then
finds the pairs that are, and those in which one node leads to the other.

A code is the states of the members side by side, the first highest. Many codes stand for one class,
whose own code is the largest of those in which the colors ascend.
"""

from itertools import permutations

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from motifplug._native.census.wide cimport Wide, integer_of, wide_of
from motifplug._native.runtime.algorithm cimport swap
from motifplug._native.runtime.buffer cimport Buffer
from motifplug._native.runtime.control cimport Control, Pacer, guarded, over_limit
from motifplug._native.runtime.csr cimport Csr, csr_of
from motifplug._native.runtime.random cimport mix
from motifplug._native.runtime.vector cimport vector

cdef enum:
    MOST_NODES = 5
    MOST_DIRECT_BITS = 14
    FIRST_CELLS = 1024

# In the state of a member, and of a node that the set has passed over.
cdef uint64_t TAKEN = 1ULL << 63


cdef struct Cell:
    Wide code, count


cdef cppclass Table:
    Buffer[Cell] cells  # by hash; no connected set has the code 0
    size_t size, used, most_bytes
    Pacer* pacer


cdef cppclass Layout:
    int size, color_bits, relation_bits
    int half  # with direction, a relation is an arc's color and that of the arc back
    vector[vector[int]] orders


cdef cppclass Census:
    Layout layout
    Csr graph
    vector[uint32_t] relations  # by arc
    vector[uint64_t] states
    vector[int32_t] frontier
    vector[uint64_t] present, supply  # the states in the frontier, and how many nodes have each
    vector[Cell] direct  # by code, if codes are short
    Table codes, classes
    size_t most_classes
    int32_t root
    int64_t share, shares
    Pacer pacer


cdef Layout layout_of(coding) except *:
    cdef Layout layout
    layout.size, layout.color_bits = coding.size, coding.color_bits
    layout.relation_bits = coding.relation_bits
    layout.half = coding.relation_bits // 2 if coding.directed else 0
    layout.orders = list(permutations(range(coding.size)))
    return layout


def classes_of(coding, codes):
    cdef Layout layout = layout_of(coding)
    return [integer_of(class_of(&layout, wide_of(code))) for code in codes]


def count_classes(
    adjacency,
    const int32_t[::1] colors,
    coding,
    size_t most_bytes,
    size_t most_classes,
    int64_t share,
    int64_t shares,
    Control control,
):
    cdef Census census
    cdef Cell cell
    cdef size_t i
    census.layout, census.graph = layout_of(coding), csr_of(adjacency)
    census.share, census.shares, census.pacer = share, shares, Pacer(control.native)
    census.codes.used = census.classes.used = census.classes.size = 0
    census.codes.pacer = census.classes.pacer = &census.pacer
    census.codes.most_bytes = census.classes.most_bytes = most_bytes
    census.most_classes = most_classes
    if census.graph.nodes:
        with nogil:
            guarded(count_all, &census, &colors[0])
    counts = {}
    for i in range(census.classes.size):
        cell = census.classes.cells[i]
        if cell.count:
            counts[integer_of(cell.code)] = integer_of(cell.count)
        if not i & 0xFFFF:
            control.check()
    return counts


cdef inline int width(Layout* layout, int members) noexcept nogil:
    """The bits of a state."""
    return layout.color_bits + members * layout.relation_bits


cdef void count_all(Census* self, const int32_t* colors) noexcept nogil:
    cdef int64_t arc
    cdef int32_t root
    cdef size_t i, found = 0
    cdef int members, bits = 0
    self.states.resize(self.graph.nodes)
    self.frontier.resize(self.graph.nodes)
    self.relations.resize(self.graph.arcs())
    for root in range(self.graph.nodes):
        self.states[root] = colors[root]
    for arc in range(self.graph.arcs()):
        self.relations[arc] = <uint32_t>self.graph.weights[arc]
    for members in range(self.layout.size):
        bits += width(&self.layout, members)
    if bits <= MOST_DIRECT_BITS:
        self.direct.resize(1 << bits)
    make_room(&self.codes, FIRST_CELLS)
    make_room(&self.classes, FIRST_CELLS)
    for root in range(self.graph.nodes):
        # Larger sets are shared out by their second node, which evens out the hubs.
        if self.layout.size > 3 or root % self.shares == self.share:
            self.root = self.frontier[0] = root
            extend(self, 0, 0, 0, 1)
    for i in range(self.direct.size()):
        classify(self, i, self.direct[i].count)
    for i in range(self.codes.size):
        classify(self, self.codes.cells[i].code, self.codes.cells[i].count)
    # Here, because a dict of more classes would take seconds to grow and to free, with the GIL.
    for i in range(self.classes.size):
        self.pacer.step(1)
        found += self.classes.cells[i].count != 0
    if found > self.most_classes:
        refuse()


cdef void extend(Census* self, int members, Wide code, int64_t first, int64_t last) noexcept nogil:
    cdef int64_t i
    if members < self.layout.size - 2:
        for i in range(first, last):
            self.states[self.frontier[i]] |= TAKEN
            if members != 1 or (self.root + i) % self.shares == self.share:
                take(self, members, code, i, last)
    elif self.direct.empty():
        count_last_two(self, False, code, first, last)
    else:
        count_last_two(self, True, code, first, last)
    for i in range(first, last):
        self.states[self.frontier[i]] &= ~TAKEN


cdef void take(Census* self, int members, Wide code, int64_t index, int64_t last) noexcept nogil:
    cdef int32_t v, u = self.frontier[index]
    cdef int shift = width(&self.layout, members)
    cdef int64_t arc, begin = self.graph.offsets[u], end = self.graph.offsets[u + 1]
    self.pacer.step(end - begin + 1)
    while end > begin and self.graph.neighbors[end - 1] >= self.root:
        end -= 1
    # Hubs come first in the frontier, so that few sets are left to scan their rows.
    for arc in range(end - 1, begin - 1, -1):
        v = self.graph.neighbors[arc]
        if not self.states[v] >> self.layout.color_bits:
            self.frontier[last] = v
            last += 1
        self.states[v] |= <uint64_t>self.relations[arc] << shift
    extend(self, members + 1, code << shift | self.states[u] & ~TAKEN, index + 1, last)
    for arc in range(begin, end):
        self.states[self.graph.neighbors[arc]] ^= <uint64_t>self.relations[arc] << shift


cdef inline void count_last_two(
    Census* self, bint is_direct, Wide code, int64_t first, int64_t last
) noexcept nogil:
    cdef int shift = width(&self.layout, self.layout.size - 2)
    cdef int last_shift = width(&self.layout, self.layout.size - 1)
    cdef uint64_t* states = self.states.data()
    cdef const int32_t* neighbors = self.graph.neighbors
    cdef uint32_t* relations = self.relations.data()
    cdef int32_t u, root = self.root
    cdef int64_t i, arc
    cdef size_t kind, other
    cdef uint64_t state, many
    cdef Wide prefix
    cdef Cell* row
    self.present.clear()
    self.supply.clear()
    for i in range(first, last):
        u, kind = self.frontier[i], 0
        while kind < self.present.size() and self.present[kind] != states[u]:
            kind += 1
        if kind == self.present.size():
            self.present.push_back(states[u])
            self.supply.push_back(0)
        self.supply[kind] += 1
        self.pacer.step(self.graph.degree(u) + kind)
        prefix = (code << shift | states[u]) << last_shift
        row = &self.direct[<size_t>prefix] if is_direct else NULL
        states[u] |= TAKEN
        for arc in range(self.graph.offsets[u], self.graph.offsets[u + 1]):
            if neighbors[arc] >= root:
                break
            state = states[neighbors[arc]] | <uint64_t>relations[arc] << shift
            if is_direct:
                row[state & ~TAKEN].count += state < TAKEN
            elif state < TAKEN:
                add(&self.codes, prefix | state, 1)
    for kind in range(self.present.size()):
        self.pacer.step(kind + 1)
        prefix, many = (code << shift | self.present[kind]) << last_shift, self.supply[kind]
        for other in range(kind + (many > 1)):
            state = many * (many - 1) // 2 if other == kind else many * self.supply[other]
            if is_direct:
                self.direct[<size_t>prefix | self.present[other]].count += state
            else:
                add(&self.codes, prefix | self.present[other], state)


cdef void classify(Census* self, Wide code, Wide count) noexcept nogil:
    cdef Layout* layout = &self.layout
    cdef int shift = width(layout, layout.size - 2)
    cdef uint64_t state = code & (1ULL << width(layout, layout.size - 1)) - 1
    cdef uint64_t relation = state >> shift << shift
    self.pacer.step(64 if count else 1)
    if count:
        add(&self.classes, class_of(layout, code), count)
        # Two adjacent nodes of the frontier were also counted as if they were not.
        if relation and (state ^ relation) >> layout.color_bits:
            add(&self.classes, class_of(layout, code ^ relation), -count)


cdef Wide class_of(Layout* layout, Wide code) noexcept nogil:
    cdef uint64_t[MOST_NODES] colors
    cdef uint64_t[MOST_NODES][MOST_NODES] relations
    cdef uint64_t relation, state
    cdef Wide best = 0
    cdef size_t o
    cdef int* order
    cdef int i, j
    for j in range(layout.size - 1, -1, -1):
        colors[j] = code & (1ULL << layout.color_bits) - 1
        for i in range(j):
            relation = code >> width(layout, i) & (1ULL << layout.relation_bits) - 1
            relations[i][j] = relation
            relations[j][i] = (
                relation >> layout.half | (relation & (1ULL << layout.half) - 1) << layout.half
            )
        code >>= width(layout, j)
    for o in range(layout.orders.size()):
        order, code = layout.orders[o].data(), 0
        for j in range(layout.size):
            state = colors[order[j]]
            if j and state < colors[order[j - 1]]:
                break
            for i in range(j):
                state |= relations[order[i]][order[j]] << width(layout, i)
            code = code << width(layout, j) | state
        else:
            if code > best:
                best = code
    return best


cdef inline Cell* cell_of(Table* table, Wide code) noexcept nogil:
    cdef size_t mask = table.size - 1
    cdef size_t at = mix(<uint64_t>code + 0x9E3779B97F4A7C15ULL * <uint64_t>(code >> 64)) & mask
    while table.cells[at].code != code and table.cells[at].code:
        at = (at + 1) & mask
    return &table.cells[at]


cdef inline void add(Table* table, Wide code, Wide count) noexcept nogil:
    cdef Cell* cell = cell_of(table, code)
    cell.count += count
    if not cell.code:
        cell.code = code
        table.used += 1
        if 2 * table.used > table.size:
            grow(table)


cdef void grow(Table* table) noexcept nogil:
    cdef Buffer[Cell] old
    cdef size_t i, old_size = table.size
    if 2 * table.size * sizeof(Cell) > table.most_bytes:
        refuse()
    swap(old, table.cells)
    make_room(table, 2 * old_size)
    for i in range(old_size):
        table.pacer.step(4)
        if old[i].code:
            cell_of(table, old[i].code)[0] = old[i]


cdef void refuse() noexcept nogil:
    over_limit("the census has too many classes; use fewer colors, or a smaller size")


cdef void make_room(Table* table, size_t size) noexcept nogil:
    cdef size_t i
    table.cells.allocate(size)
    table.size = size
    for i in range(size):
        table.pacer.step(4)
        table.cells[i] = Cell(0, 0)
