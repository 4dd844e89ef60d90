# The one form of every problem. A tree costs the offset, its edges, the tolls of its nodes and the
# prizes of the nodes outside it. A required node has an infinite prize, and none has both a toll
# and a prize. Costs are integers, so that ties and bounds are exact.

ctypedef int64_t Cost

cdef extern from *:
    const Cost INFINITE "(int64_t(1) << 61)"

cdef enum:
    NONE = -1

cdef struct Cell:
    int32_t node, next

cdef struct Edge:
    int32_t u, v, via
    Cost cost

cdef struct Entry:
    Cost key
    int32_t item

ctypedef vector[Entry] Heap


cdef cppclass Network:
    int32_t n
    int32_t required
    Cost offset
    Cost prizes  # the sum of the finite ones
    vector[int32_t] first, head, twin  # an edge is two arcs, each the other's twin
    vector[Cost] cost  # by arc
    vector[Cost] toll, prize  # by node
    # The nodes of the whole graph that each node and each arc stand for, as lists of cells.
    vector[int32_t] members, via
    vector[Cell] cells


# What all passes share. Between passes every `distance` is INFINITE and every `label` NONE.
cdef cppclass Scratch:
    vector[Cost] distance, worth
    vector[int32_t] back, label, touched, settled
    Heap heap
    Random random
    Pacer pacer


cdef inline void push(Heap& heap, Cost key, int32_t item) noexcept nogil:
    cdef size_t at = heap.size()
    heap.emplace_back()
    cdef Entry* entries = heap.data()
    while at and entries[(at - 1) >> 2].key > key:
        entries[at] = entries[(at - 1) >> 2]
        at = (at - 1) >> 2
    entries[at].key, entries[at].item = key, item


cdef inline Entry pop(Heap& heap) noexcept nogil:
    cdef Entry* entries = heap.data()
    cdef size_t size = heap.size() - 1, at = 0, least, child
    cdef Entry top = entries[0], last = entries[size]
    while 4 * at + 1 < size:
        least = 4 * at + 1
        for child in range(4 * at + 2, min(4 * at + 5, size)):
            least = child if entries[child].key < entries[least].key else least
        if entries[least].key >= last.key:
            break
        entries[at] = entries[least]
        at = least
    entries[at] = last
    heap.pop_back()
    return top


cdef inline void reach(Scratch* s, int32_t v, Cost distance, int32_t back) noexcept nogil:
    if s.distance[v] == INFINITE:
        s.touched.push_back(v)
    s.distance[v], s.back[v] = distance, back
    push(s.heap, distance, v)
    s.pacer.step(6)


cdef inline void forget_distances(Scratch* s) noexcept nogil:
    cdef int32_t v
    for v in s.touched:
        s.distance[v] = INFINITE
    s.touched.clear()
    s.heap.clear()


cdef inline int32_t degree(Network* g, int32_t v) noexcept nogil:
    return g.first[v + 1] - g.first[v]


cdef inline int32_t leader_of(int32_t* leaders, int32_t v) noexcept nogil:
    while leaders[v] != v:
        leaders[v] = leaders[leaders[v]]
        v = leaders[v]
    return v


cdef inline int32_t prepend(vector[Cell]& cells, int32_t node, int32_t onto) noexcept nogil:
    cdef Cell cell
    cell.node, cell.next = node, onto
    cells.push_back(cell)
    return cells.size() - 1


cdef inline int32_t copy_list(Network* g, int32_t cell, Network* to, int32_t onto) noexcept nogil:
    while cell != NONE:
        onto = prepend(to.cells, g.cells[cell].node, onto)
        cell = g.cells[cell].next
    return onto


cdef size_t bytes_of(Network* g) noexcept nogil:
    """With a dual solution on it."""
    return 28 * g.head.capacity() + 40 * g.toll.capacity() + 8 * g.cells.capacity() + 1024


cdef void clear(Network* g, Cost offset) noexcept nogil:
    cdef Network empty
    move(&empty, g)
    g.n, g.required, g.offset, g.prizes = 0, 0, offset, 0


cdef void move(Network* g, Network* to) noexcept nogil:
    to.n, to.required, to.offset, to.prizes = g.n, g.required, g.offset, g.prizes
    to.first.swap(g.first)
    to.head.swap(g.head)
    to.twin.swap(g.twin)
    to.cost.swap(g.cost)
    to.toll.swap(g.toll)
    to.prize.swap(g.prize)
    to.members.swap(g.members)
    to.via.swap(g.via)
    to.cells.swap(g.cells)


cdef void add_node(Network* g, Cost toll, Cost prize, int32_t members) noexcept nogil:
    cdef Cost certain = min(toll, prize)
    g.n += 1
    g.offset += certain
    g.toll.push_back(toll - certain)
    g.members.push_back(members)
    if prize >= INFINITE:
        g.required += 1
        g.prize.push_back(INFINITE)
    else:
        g.prizes += prize - certain
        g.prize.push_back(prize - certain)


cdef void require(Network* g, int32_t v) noexcept nogil:
    g.offset += g.toll[v]
    g.prizes -= g.prize[v]
    g.required += 1
    g.toll[v], g.prize[v] = 0, INFINITE


cdef void set_edges(Network* g, vector[Edge]& edges) noexcept nogil:
    cdef vector[int32_t] free
    cdef Edge edge
    cdef int32_t v, a, b
    g.first.assign(g.n + 1, 0)
    for edge in edges:
        g.first[edge.u + 1] += 1
        g.first[edge.v + 1] += 1
    for v in range(g.n):
        g.first[v + 1] += g.first[v]
    free = g.first
    g.head.resize(2 * edges.size())
    g.twin.resize(2 * edges.size())
    g.via.resize(2 * edges.size())
    g.cost.resize(2 * edges.size())
    for edge in edges:
        a, b = free[edge.u], free[edge.v]
        free[edge.u], free[edge.v] = a + 1, b + 1
        g.head[a], g.twin[a], g.via[a], g.cost[a] = edge.v, b, edge.via, edge.cost
        g.head[b], g.twin[b], g.via[b], g.cost[b] = edge.u, a, edge.via, edge.cost


# A choice of nodes and edges, and after `cut_out` where each came from.
cdef cppclass Choice:
    vector[uint8_t] has_node
    vector[uint8_t] has_arc  # alike for twins; empty for all edges among the nodes
    vector[int32_t] nodes, arcs, renamed


cdef void cut_out(Network* g, Choice* choice, Network* to, Scratch* s) noexcept nogil:
    """The chosen part, which must hold every required node."""
    cdef const uint8_t* has_node = choice.has_node.data()
    cdef const uint8_t* has_arc = choice.has_arc.data()
    cdef bint has_all = choice.has_arc.empty()
    cdef Buffer[int32_t] new_arc
    cdef int32_t v, a, b
    clear(to, g.offset)
    choice.nodes.clear()
    choice.arcs.clear()
    choice.renamed.assign(g.n, NONE)
    new_arc.allocate(g.head.size())
    to.first.push_back(0)
    for v in range(g.n):
        if not has_node[v]:
            to.offset += g.prize[v]
            continue
        choice.renamed[v] = to.n
        choice.nodes.push_back(v)
        add_node(to, g.toll[v], g.prize[v], copy_list(g, g.members[v], to, NONE))
        for a in range(g.first[v], g.first[v + 1]):
            if has_node[g.head[a]] and (has_all or has_arc[a]):
                new_arc[a] = choice.arcs.size()
                choice.arcs.push_back(a)
        to.first.push_back(choice.arcs.size())
        s.pacer.step(8 + degree(g, v))
    to.head.resize(choice.arcs.size())
    to.twin.resize(choice.arcs.size())
    to.via.resize(choice.arcs.size())
    to.cost.resize(choice.arcs.size())
    for b in range(<int32_t>choice.arcs.size()):
        a = choice.arcs[b]
        to.head[b], to.twin[b] = choice.renamed[g.head[a]], new_arc[g.twin[a]]
        to.cost[b] = g.cost[a]
        to.via[b] = to.via[to.twin[b]] if to.twin[b] < b else copy_list(g, g.via[a], to, NONE)
    s.pacer.step(g.n + 3 * choice.arcs.size())
