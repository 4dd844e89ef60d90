# The values that each pattern node may still take, and what follows from mapping one.

# The image of `node` must lie in this layer's row of another node's image.
cdef struct Link:
    int32_t node, layer


cdef struct Change:
    uint64_t* place
    uint64_t before


cdef cppclass Domains:
    const MatchingProblem* problem
    Pacer pacer
    Graph pattern, host
    vector[int32_t] names  # of the host's nodes in the problem
    vector[vector[Link]] edges, paths  # by pattern node
    size_t words
    vector[uint64_t] sets  # for each pattern node, its values and then their number
    vector[Change] trail
    vector[uint64_t] free
    vector[int32_t] order, place  # the first `mapped` of the order have an image
    int mapped
    vector[int32_t] image
    Overlap overlap
    vector[int32_t] first_of_size, next_of_size
    vector[uint64_t] seen, spent


cdef inline uint64_t* values_of(Domains* d, int p) noexcept nogil:
    return d.sets.data() + p * (d.words + 1)


cdef inline int size_of(Domains* d, int p) noexcept nogil:
    return values_of(d, p)[d.words]


cdef inline bint is_mapped(Domains* d, int p) noexcept nogil:
    return d.place[p] < d.mapped


cdef void build_domains(Domains* d) noexcept nogil:
    cdef int k = d.problem.pattern.nodes, p, v, layer
    cdef vector[int32_t] accepted
    cdef SequenceIds[int32_t] colors
    for p in range(k):
        d.order.push_back(p)
        d.pattern.colors.push_back(d.problem.kind_of(p))
    d.place = d.order
    d.image.assign(k, -1)
    d.next_of_size.resize(k)
    copy_graph(&d.pattern, &d.problem.pattern, d.problem.pattern_relations, d.order, &d.pacer)
    copy_graph(&d.host, &d.problem.host, d.problem.host_relations, d.names, &d.pacer)
    d.words = d.host.words
    d.sets.resize(k * (d.words + 1))
    d.free.assign(d.words, UINT64_MAX)
    for v in range(d.host.n):
        accepted.clear()
        for p in range(k):
            if has_bit(d.problem.domain(p), d.names[v]):
                add_bit(values_of(d, p), v)
                accepted.push_back(p)
        d.host.colors.push_back(colors.intern(accepted))
        d.pacer.step(k)

    cdef int layers = add_path_layers(&d.pattern, MOST_PATH_LAYERS, &d.pacer)
    add_path_layers(&d.host, layers, &d.pacer)
    for layer in range(layers + 1):
        filter_by_degrees(&d.pattern, &d.host, layer, EDGES, d.sets.data(), &d.pacer)
        if layer:
            filter_by_degrees(&d.pattern, &d.host, layer, layer, d.sets.data(), &d.pacer)
    for p in range(k):
        values_of(d, p)[d.words] = count_bits(values_of(d, p), d.words)
    link_paths(d, layers)
    link_edges(d)


cdef void link_paths(Domains* d, int layers) noexcept nogil:
    """Each pair is linked by its highest layer, unless that holds nearly all pairs of the host."""
    cdef int p, q, layer = 1
    cdef int64_t n = d.host.n
    while layer <= layers and 10 * count_bits(row_of(&d.host, layer, 0), n * d.words) > 9 * n * n:
        layer += 1
    d.paths.resize(d.pattern.n)
    cdef vector[int32_t] paired
    for layer in range(layer, layers + 1):
        for p in range(d.pattern.n):
            list_pairs(&d.pattern, layer, layer, p, &paired)
            d.pacer.step(d.pattern.words + paired.size())
            for q in paired:
                if layer == layers or not has_bit(row_of(&d.pattern, layer + 1, p), q):
                    d.paths[p].push_back(Link(q, layer))


cdef void link_edges(Domains* d) noexcept nogil:
    """Where edges have relations, the host gets a layer for each of the pattern's."""
    cdef int relations = 1, relation, first = EDGES, u
    cdef int64_t arc
    for relation in d.pattern.relations:
        relations = max(relations, relation + 1)
    if d.problem.host_relations or relations > 1 or not d.problem.compatible(0, 0):
        first = add_layers(&d.host, relations)
        for u in range(d.host.n):
            d.pacer.step(relations * degree_of(&d.host, u))
            for arc in range(d.host.offsets[u], d.host.offsets[u + 1]):
                for relation in range(relations):
                    if d.problem.compatible(relation, d.host.relations[arc]):
                        add_bit(row_of(&d.host, first + relation, u), d.host.neighbors[arc])
    d.edges.resize(d.pattern.n)
    for u in range(d.pattern.n):
        for arc in range(d.pattern.offsets[u], d.pattern.offsets[u + 1]):
            d.edges[u].push_back(Link(d.pattern.neighbors[arc], first + d.pattern.relations[arc]))


cdef inline void change(Domains* d, uint64_t* place, uint64_t value) noexcept nogil:
    d.trail.push_back(Change(place, place[0]))
    place[0] = value


cdef void undo(Domains* d, size_t trail, int mapped) noexcept nogil:
    cdef size_t index
    cdef int v
    for index in reversed(range(trail, d.trail.size())):
        d.trail[index].place[0] = d.trail[index].before
    d.trail.resize(trail)
    while d.mapped > mapped:
        d.mapped -= 1
        v = d.image[d.order[d.mapped]]
        add_bit(d.free.data(), v)
        d.overlap.remove(d.names[v])


cdef bint assign(Domains* d, int p, int v) noexcept nogil:
    """This and the functions below return false at a dead end."""
    if not has_bit(d.free.data(), v):
        return False
    cdef int other = d.order[d.mapped]
    d.order[d.place[p]], d.place[other] = other, d.place[p]
    d.order[d.mapped], d.place[p] = p, d.mapped
    d.mapped += 1
    d.image[p] = v
    remove_bit(d.free.data(), v)
    d.overlap.add(d.names[v])
    return not d.overlap.too_large()


cdef inline bint settle(Domains* d, int p) noexcept nogil:
    """Maps p if it has one value left."""
    if size_of(d, p) == 1:
        return assign(d, p, next_bit(values_of(d, p), d.words, 0))
    return size_of(d, p) > 1


cdef inline bint strike(Domains* d, int p, int v) noexcept nogil:
    cdef uint64_t* values = values_of(d, p)
    if is_mapped(d, p):
        return d.image[p] != v
    if not has_bit(values, v):
        return True
    change(d, values + (v >> 6), values[v >> 6] ^ only(v))
    change(d, values + d.words, values[d.words] - 1)
    return settle(d, p)


cdef inline bint restrict(Domains* d, int p, const uint64_t* row, uint64_t flip) noexcept nogil:
    """Keeps the free values of p that are in the row, or with `flip` all ones, those not in it."""
    if is_mapped(d, p):
        return has_bit(row, d.image[p]) != (flip & 1)
    cdef uint64_t* values = values_of(d, p)
    cdef const uint64_t* free = d.free.data()
    cdef uint64_t lost
    cdef size_t index, words = d.words, count = 0
    d.pacer.step(2 + words)
    for index in range(words):
        lost = values[index] & ~((row[index] ^ flip) & free[index])
        if lost:
            change(d, values + index, values[index] ^ lost)
            count += popcount(lost)
    if not count:
        return True
    change(d, values + words, values[words] - count)
    return settle(d, p)


cdef inline bint meets(Domains* d, int p, const uint64_t* row) noexcept nogil:
    cdef const uint64_t* values = values_of(d, p)
    cdef uint64_t common = 0
    cdef size_t index
    for index in range(d.words):
        common |= values[index] & row[index]
    return common != 0


cdef inline bint has_support(Domains* d, int p, int v) noexcept nogil:
    """Whether each neighbor of p has a value next to v. Most values fail here, with no change."""
    cdef Link link
    cdef size_t index
    for index in range(d.edges[p].size()):
        link = d.edges[p][index]
        if is_mapped(d, link.node) or 4 * size_of(d, link.node) > d.host.n:
            continue
        d.pacer.step(1 + d.words // 4)
        if not meets(d, link.node, row_of(&d.host, link.layer, v)):
            d.edges[p][0], d.edges[p][index] = link, d.edges[p][0]  # likely to fail again
            return False
    return True


cdef bint follow(Domains* d, vector[Link]* links, int v) noexcept nogil:
    cdef Link link
    d.pacer.step(2 + links.size() // 2)
    for link in links[0]:
        if not restrict(d, link.node, row_of(&d.host, link.layer, v), 0):
            return False
    return True


cdef bint keep_others_away(Domains* d, int p) noexcept nogil:
    """From the image of p, and in an induced copy from its neighbors too."""
    cdef int v = d.image[p], index, q
    d.pacer.step(d.pattern.n - d.place[p])
    for index in range(d.place[p] + 1, d.pattern.n):
        q = d.order[index]
        if not strike(d, q, v):
            return False
        if d.problem.induced and not has_bit(row_of(&d.pattern, EDGES, p), q):
            if not restrict(d, q, row_of(&d.host, EDGES, v), UINT64_MAX):
                return False
    return True


cdef bint count_values(Domains* d) noexcept nogil:
    """Hall's condition along the domains by rising size: i of them must hold at least i values, and
    if they hold just i, no other node may take one."""
    cdef int left = d.pattern.n - d.mapped, mapped = d.mapped, p, size
    cdef int small = 0, nodes = 0, values = 0
    cdef bint any_spent = False
    d.pacer.step(left)
    d.first_of_size.assign(left, -1)
    for p in d.order.data()[mapped:d.pattern.n]:
        size = size_of(d, p)
        if size < left:
            d.next_of_size[p], d.first_of_size[size] = d.first_of_size[size], p
            small += 1
    d.seen.assign(d.words, 0)
    for p in d.first_of_size:
        while p >= 0:
            if any_spent and not restrict(d, p, d.spent.data(), UINT64_MAX):
                return False
            if d.mapped > mapped or (values > small and not any_spent):
                return True
            nodes += 1
            values += see(d, p)
            if values < nodes:
                return False
            if values == nodes:
                d.spent, any_spent = d.seen, True
            p = d.next_of_size[p]
    return True


cdef inline int see(Domains* d, int p) noexcept nogil:
    """Adds the values of p to those seen, and counts the new ones."""
    cdef int count = 0
    cdef uint64_t fresh
    cdef size_t index
    d.pacer.step(2 + d.words)
    for index in range(d.words):
        fresh = values_of(d, p)[index] & ~d.seen[index]
        if fresh:
            d.seen[index] |= fresh
            count += popcount(fresh)
    return count
