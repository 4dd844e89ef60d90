# Nodes that a symmetry exchanges. A class may be missed or split, but its members are always alike.
#
# Classes are rings: following `ring[u]` from u visits all of its class and comes back. A ring of
# twins descends, but for the step from its lowest node.

cdef cppclass Symmetry:
    vector[int32_t] twins  # exchanging two of these moves no other node
    vector[int32_t] orbits  # exchanging two of these moves only nodes of their components
    vector[int32_t] component
    int components


cdef void join_ring(
    vector[int32_t]* ring, vector[int32_t]* members, uint32_t name, int u
) noexcept nogil:
    """`members` has one node of each class that was named before."""
    if name == members.size():
        members.push_back(u)
    else:
        ring[0][u], ring[0][members[0][name]] = ring[0][members[0][name]], ring[0][u]


cdef void find_symmetry(Graph* graph, Symmetry* found, int budget, Pacer* pacer) noexcept nogil:
    cdef int u
    for u in range(graph.n):
        found.twins.push_back(u)
    find_twins(graph, found, False, pacer)
    find_twins(graph, found, True, pacer)
    found.orbits = found.twins
    find_orbits(graph, found, pacer.steps() + budget, pacer)


cdef void find_twins(Graph* graph, Symmetry* found, bint adjacent, Pacer* pacer) noexcept nogil:
    """Adjacent twins are found only if all their edges have one relation, seen from either end."""
    cdef SequenceIds[uint64_t] names
    cdef vector[uint64_t] key
    cdef vector[int32_t] members
    cdef int u
    cdef int64_t arc
    for u in range(graph.n):
        key.clear()
        for arc in range(graph.offsets[u], graph.offsets[u + 1]):
            key.push_back(<uint64_t>graph.relations[arc] << 32 | graph.neighbors[arc])
        if adjacent:
            key.push_back((key[0] >> 32 << 32 if key.size() else 0) | u)
        sort(key.begin(), key.end())
        if adjacent and key[0] >> 32 != key.back() >> 32:
            continue
        key.push_back(graph.colors[u])
        join_ring(&found.twins, &members, names.intern(key), u)
        pacer.step(4 * key.size())


cdef struct Colored:
    uint64_t color
    int32_t node


cdef bint by_color(const Colored& a, const Colored& b) noexcept nogil:
    return a.color < b.color or (a.color == b.color and a.node < b.node)


cdef cppclass Refiner:
    Graph* graph
    Pacer* pacer
    uint64_t until
    vector[Colored] nodes  # of the component at hand
    vector[uint64_t] color  # by node


cdef int refine(Refiner* refiner) noexcept nogil:
    """Mixes each color with those around it until no more nodes are told apart, and sorts them.
    Returns a node that still shares its color, or -1."""
    cdef Graph* graph = refiner.graph
    cdef size_t before = 0, classes = 1, index
    cdef int u, tied = -1
    cdef uint64_t color
    cdef int64_t arc
    while classes > before and refiner.pacer.steps() < refiner.until:
        for index in range(refiner.nodes.size()):
            u = refiner.nodes[index].node
            color = mix(~refiner.color[u])
            for arc in range(graph.offsets[u], graph.offsets[u + 1]):
                color += mix(refiner.color[graph.neighbors[arc]] + graph.relations[arc])
            refiner.nodes[index].color = color
            refiner.pacer.step(16 + degree_of(graph, u))
        sort(refiner.nodes.begin(), refiner.nodes.end(), by_color)
        before, classes, tied = classes, 0, -1
        for index in range(refiner.nodes.size()):
            refiner.color[refiner.nodes[index].node] = refiner.nodes[index].color
            if index and refiner.nodes[index].color == refiner.nodes[index - 1].color:
                tied = refiner.nodes[index - 1].node if tied < 0 else tied
            else:
                classes += 1
    return tied


cdef bint describe_from(Refiner* refiner, int root, vector[uint64_t]* text) noexcept nogil:
    """Writes out the component in an order that starts from `root`, so that equal texts show a
    symmetry between their roots. False if the steps run out."""
    cdef Graph* graph = refiner.graph
    cdef int u = root
    cdef size_t index, start
    cdef int64_t arc
    while u >= 0 and refiner.pacer.steps() < refiner.until:
        refiner.color[u] = mix(refiner.color[u] + 1)
        u = refine(refiner)
    if refiner.pacer.steps() >= refiner.until:
        return False
    for index in range(refiner.nodes.size()):
        refiner.color[refiner.nodes[index].node] = index
    text.assign(1, refiner.color[root])
    for index in range(refiner.nodes.size()):
        u = refiner.nodes[index].node
        text.push_back(graph.colors[u])
        text.push_back(degree_of(graph, u))
        start = text.size()
        for arc in range(graph.offsets[u], graph.offsets[u + 1]):
            text.push_back(refiner.color[graph.neighbors[arc]] << 32 | graph.relations[arc])
        sort(text.begin() + start, text.end())
    refiner.pacer.step(4 * text.size())
    return True


cdef void find_orbits(Graph* graph, Symmetry* found, uint64_t until, Pacer* pacer) noexcept nogil:
    cdef Refiner refiner
    cdef SequenceIds[uint64_t] names
    cdef vector[uint64_t] text
    cdef vector[int32_t] members
    cdef vector[Colored] stable
    cdef Colored entry
    cdef int u
    cdef size_t index
    refiner.graph, refiner.pacer, refiner.until, refiner.color = graph, pacer, until, graph.colors
    found.component.assign(graph.n, -1)
    for u in range(graph.n):
        if found.component[u] >= 0:
            continue
        list_component(graph, u, found, &refiner.nodes)
        if refine(&refiner) < 0 and <int>refiner.nodes.size() == graph.n:
            return
        stable = refiner.nodes
        for index in range(stable.size()):
            if found.twins[stable[index].node] < stable[index].node:
                continue  # the lowest twin stands for all
            for entry in stable:
                refiner.color[entry.node] = entry.color
            if not describe_from(&refiner, stable[index].node, &text):
                break
            join_ring(&found.orbits, &members, names.intern(text), stable[index].node)


cdef void list_component(
    Graph* graph, int u, Symmetry* found, vector[Colored]* nodes
) noexcept nogil:
    cdef size_t index = 0
    cdef int v
    nodes.assign(1, Colored(0, u))
    found.component[u] = found.components
    while index < nodes.size():
        u = nodes[0][index].node
        for v in around(graph, u)[:degree_of(graph, u)]:
            if found.component[v] < 0:
                found.component[v] = found.components
                nodes.push_back(Colored(0, v))
        index += 1
    found.components += 1
