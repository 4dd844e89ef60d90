# How the DP joins groups of terminals: which pairs to try, at which nodes, and into whole trees.


cdef void merge_pairs(Subsets* dp, int32_t number, Scratch* s) noexcept nogil:
    """For each node in `seeds`, put the lightest way to join two parts there into `best`."""
    cdef int32_t at = dp.groups[number].last_pair, i, j, v
    cdef const Label* labels = dp.labels.data()
    cdef Group one, other
    dp.seeds.clear()
    if dp.groups[number].size == 1:
        v = dp.terminals[number]
        dp.best[v] = Label(0, v, NONE, NONE)
        dp.seeds.push_back(v)
    while at != NONE:
        one, other = dp.groups[dp.pairs[at].one], dp.groups[dp.pairs[at].other]
        i, j, at = one.first_label, other.first_label, dp.pairs[at].next
        s.pacer.step(40 + 2 * (one.end_label - i + other.end_label - j))
        while i < one.end_label and j < other.end_label:
            v = labels[i].node
            if v != labels[j].node:
                i, j = i + (v < labels[j].node), j + (v > labels[j].node)
                continue
            if s.label[v] == NONE or labels[i].cost + labels[j].cost < dp.best[v].cost:
                if s.label[v] == NONE:
                    dp.seeds.push_back(v)
                s.label[v], dp.best[v] = CHOSEN, Label(labels[i].cost + labels[j].cost, v, i, j)
            i, j = i + 1, j + 1
    for v in dp.seeds:
        s.label[v] = NONE


cdef void pair_up(Subsets* dp, int32_t number, Scratch* s) noexcept nogil:
    """Pair the group with each earlier one that shares a node with it and no terminal."""
    cdef Group group = dp.groups[number]
    cdef size_t count = dp.partners.size(), words, w, length
    cdef const uint64_t* row
    cdef int32_t i, t, other, joined
    cdef uint64_t word
    # The smaller two of a tree's three parts are paired, and partners come in order of size.
    while count and 2 * group.size + dp.groups[dp.partners[count - 1]].size > dp.k:
        count -= 64 if count > 64 and is_too_large(dp, group.size, count - 64) else 1
    words = words_for(count)
    dp.hits.assign(words, 0)
    cdef uint64_t* hits = dp.hits.data()
    for i in range(group.first_label, group.end_label):
        row, length = dp.rows[dp.labels[i].node].data(), dp.rows[dp.labels[i].node].size()
        for w in range(min(words, length)):
            hits[w] |= row[w]
    for t in range(dp.k):
        if dp.members[t >> 6] >> (t & 63) & 1:
            row, length = dp.rows[dp.g.n + t].data(), dp.rows[dp.g.n + t].size()
            for w in range(min(words, length)):
                hits[w] &= ~row[w]
    s.pacer.step((group.end_label - group.first_label + group.size) * (4 + words // 4))
    for w in range(words):
        word = hits[w]
        while word and 64 * w + lowest(word) < count:
            other = dp.partners[64 * w + lowest(word)]
            word &= word - 1
            row = dp.ids.begin(other)
            for length in range(dp.words):
                dp.key[length] = dp.members[length] | row[length]
            joined = group_of_key(dp, group.size + dp.groups[other].size)
            dp.pairs.push_back(Pair(number, other, dp.groups[joined].last_pair))
            dp.groups[joined].last_pair = dp.pairs.size() - 1
            s.pacer.step(60)
    if 3 * group.size <= dp.k:
        for i in range(group.first_label, group.end_label):
            mark_partner(dp, dp.labels[i].node)
        for t in range(dp.k):
            if dp.members[t >> 6] >> (t & 63) & 1:
                mark_partner(dp, dp.g.n + t)
        dp.partners.push_back(number)


cdef inline bint is_too_large(Subsets* dp, int32_t size, size_t partner) noexcept nogil:
    return 2 * size + dp.groups[dp.partners[partner]].size > dp.k


cdef inline void mark_partner(Subsets* dp, int32_t row) noexcept nogil:
    cdef size_t bit = dp.partners.size()
    dp.row_bytes += 8 * ((bit >> 6) + 1 - dp.rows[row].size())
    dp.rows[row].resize((bit >> 6) + 1, 0)
    dp.rows[row][bit >> 6] |= <uint64_t>1 << (bit & 63)


cdef void complete_tree(Search* search, Subsets* dp, int32_t number) noexcept nogil:
    """Join the group to two earlier ones that hold all other terminals."""
    cdef vector[int32_t] nodes, pending
    cdef Label label
    cdef int32_t i, v, a, t
    dp.key.assign(dp.words, 0)
    for t in range(dp.k):
        dp.key[t >> 6] |= <uint64_t>dp.is_outside[dp.terminals[t]] << (t & 63)
    t = group_of_key(dp, dp.k - dp.size)
    if dp.groups[t].last_pair == NONE:
        return
    merge_pairs(dp, t, &search.s)
    sort(dp.seeds.begin(), dp.seeds.end())
    i = dp.groups[number].first_label
    for v in dp.seeds:
        while i + 1 < dp.groups[number].end_label and dp.labels[i].node < v:
            i += 1
        if dp.labels[i].node != v or (
            dp.g.offset + dp.labels[i].cost + dp.best[v].cost >= search.best.cost
        ):
            continue
        nodes.clear()
        pending.assign(1, i)
        pending.push_back(dp.best[v].left)
        pending.push_back(dp.best[v].right)
        while not pending.empty():
            label = dp.labels[pending.back()]
            pending.pop_back()
            list_members(&dp.g, dp.g.members[label.node], nodes)
            if label.left != NONE:
                pending.push_back(label.left)
            if label.right != NONE:
                pending.push_back(label.right)
            elif label.left != NONE:
                for a in range(dp.g.first[label.node], dp.g.first[label.node + 1]):
                    if dp.g.head[a] == dp.labels[label.left].node:
                        list_members(&dp.g, dp.g.via[a], nodes)
        offer(search, nodes)
