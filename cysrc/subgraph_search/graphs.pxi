# The pattern and the host as bit matrices, and the filter that compares their degrees.
#
# Each graph has layers. Layer 0 holds its edges, and each later one the pairs of nodes that have at
# least so many common neighbors. A mapping takes each layer of the pattern into that of the host.

cdef enum:
    EDGES = 0
    MOST_PATH_LAYERS = 6


cdef cppclass Graph:
    int n
    size_t words
    vector[int64_t] offsets
    vector[int32_t] neighbors, relations
    vector[uint64_t] colors  # nodes of one color may be matched alike
    vector[uint64_t] rows  # by layer and node


cdef inline uint64_t* row_of(Graph* graph, int layer, int u) noexcept nogil:
    return graph.rows.data() + (<size_t>layer * graph.n + u) * graph.words


cdef inline int degree_of(Graph* graph, int u) noexcept nogil:
    return graph.offsets[u + 1] - graph.offsets[u]


cdef inline int32_t* around(Graph* graph, int u) noexcept nogil:
    return graph.neighbors.data() + graph.offsets[u]


cdef inline int next_bit(const uint64_t* bits, size_t words, int start) noexcept nogil:
    """The lowest member that is at least `start`, or -1."""
    cdef size_t index = start >> 6
    cdef uint64_t word = bits[index] & ~(only(start) - 1) if index < words else 0
    while not word and index + 1 < words:
        index += 1
        word = bits[index]
    return 64 * <int>index + lowest(word) if word else -1


cdef int add_layers(Graph* graph, int count) noexcept nogil:
    """Returns the first."""
    cdef size_t size = graph.n * graph.words, first = graph.rows.size() // size
    graph.rows.resize((first + count) * size)
    return first


cdef void copy_graph(
    Graph* graph, const Csr* whole, const int32_t* relations, vector[int32_t]& nodes, Pacer* pacer
) noexcept nogil:
    """The part of `whole` on these nodes, numbered by their order."""
    cdef vector[int32_t] number = vector[int32_t](whole.nodes, -1)
    cdef int u, v
    cdef int64_t arc
    graph.n, graph.words = nodes.size(), words_for(nodes.size())
    for u in range(graph.n):
        number[nodes[u]] = u
    add_layers(graph, 1)
    graph.offsets.push_back(0)
    for u in range(graph.n):
        pacer.step(1 + whole.degree(nodes[u]))
        for arc in range(whole.offsets[nodes[u]], whole.offsets[nodes[u] + 1]):
            v = number[whole.neighbors[arc]]
            if v >= 0:
                graph.neighbors.push_back(v)
                graph.relations.push_back(relations[arc] if relations else 0)
                add_bit(row_of(graph, EDGES, u), v)
        graph.offsets.push_back(graph.neighbors.size())


cdef int add_path_layers(Graph* graph, int count, Pacer* pacer) noexcept nogil:
    """Adds the pairs with at least 1, 2, 3, 4, 6 and 9 common neighbors, or the first `count` of
    those layers. Returns how many of them are not empty."""
    cdef int first = add_layers(graph, count), u, v, w, layer, least, filled = 0
    cdef vector[int32_t] common = vector[int32_t](graph.n)
    cdef vector[int32_t] reached = vector[int32_t](graph.n + 1)
    cdef size_t size
    for u in range(graph.n if count else 0):
        size = 0
        for v in around(graph, u)[:degree_of(graph, u)]:
            pacer.step(1 + degree_of(graph, v) // 2)
            for w in around(graph, v)[:degree_of(graph, v)]:
                reached[size] = w
                size += common[w] == 0
                common[w] += 1
        common[u] = 0
        for w in reached.data()[:size]:
            layer, least = 0, 1
            while layer < count and common[w] >= least:
                add_bit(row_of(graph, first + layer, u), w)
                layer, least = layer + 1, least + max(1, least // 2)
            filled, common[w] = max(filled, layer), 0
        pacer.step(size)
    return filled


cdef void list_pairs(
    Graph* graph, int layer, int within, int u, vector[int32_t]* found
) noexcept nogil:
    """The nodes that both layers pair with u."""
    cdef uint64_t word
    cdef size_t index
    found.clear()
    for index in range(graph.words):
        word = row_of(graph, layer, u)[index] & row_of(graph, within, u)[index]
        while word:
            found.push_back(64 * index + lowest(word))
            word &= word - 1


cdef vector[int32_t] degrees_in(Graph* graph, int layer, int within, Pacer* pacer) noexcept nogil:
    cdef vector[int32_t] degrees = vector[int32_t](graph.n)
    cdef int u
    cdef size_t index
    for u in range(graph.n):
        pacer.step(graph.words)
        for index in range(graph.words):
            degrees[u] += popcount(row_of(graph, layer, u)[index] & row_of(graph, within, u)[index])
    return degrees


# A pattern node needs `count` neighbors whose degree is at least the one of this rank.
cdef struct Demand:
    int rank, count


cdef void filter_by_degrees(
    Graph* pattern, Graph* host, int layer, int within, uint64_t* domains, Pacer* pacer
) noexcept nogil:
    """Among the pairs that both layers hold, the sorted degrees of the neighbors of v must be at
    least those of p. Each of the `domains` is followed by a spare word."""
    cdef vector[int32_t] wanted = degrees_in(pattern, layer, within, pacer)
    cdef vector[int32_t] present = degrees_in(host, layer, within, pacer)
    cdef vector[int32_t] rank = vector[int32_t](max(pattern.n, host.n) + 1), neighbors, supply
    cdef int p, v, w, degree, ranks = 0, highest = 0, least = host.n, step
    for degree in wanted:
        rank[degree], highest = 1, max(highest, degree)
    for degree in present:
        least = min(least, degree)
    if highest <= least:
        return
    for degree in range(<int>rank.size()):
        ranks += rank[degree]
        rank[degree] = ranks

    cdef vector[Demand] demands
    cdef vector[size_t] ends
    cdef size_t index, stride = host.words + 1
    for p in range(pattern.n):
        list_pairs(pattern, layer, within, p, &neighbors)
        count_by_rank(neighbors, wanted, rank, ranks, &supply)
        for step in range(ranks + 1):
            if supply[step] > supply[step + 1]:
                demands.push_back(Demand(step, supply[step]))
        ends.push_back(demands.size())
        pacer.step(pattern.words + neighbors.size() + ranks)
    for v in range(host.n):
        list_pairs(host, layer, within, v, &neighbors)
        count_by_rank(neighbors, present, rank, ranks, &supply)
        pacer.step(host.words + neighbors.size() + ranks + pattern.n)
        for p in range(pattern.n):
            if not has_bit(domains + p * stride, v):
                continue
            index = ends[p - 1] if p else 0
            while index < ends[p] and supply[demands[index].rank] >= demands[index].count:
                index += 1
            if index < ends[p]:
                remove_bit(domains + p * stride, v)


cdef void count_by_rank(
    vector[int32_t]& nodes, vector[int32_t]& degrees, vector[int32_t]& rank, int ranks,
    vector[int32_t]* counts,
) noexcept nogil:
    """For each rank, how many of the nodes have a degree of at least that rank."""
    cdef int u, step
    counts.assign(ranks + 2, 0)
    for u in nodes:
        counts[0][rank[degrees[u]]] += 1
    for step in reversed(range(ranks)):
        counts[0][step] += counts[0][step + 1]
