# The states of subtrees.pxi, and the containers that keep and index their lists.

from libc.stdint cimport UINT64_MAX, uint64_t
from libcpp.pair cimport pair

from motifplug._native.runtime.bits cimport lowest, only, words_for
from motifplug._native.runtime.vector cimport vector

# The key is what a subtree uses up. A single node has no parts, a branch has only `first`, and a
# larger tree has both.
cdef struct State:
    uint64_t bits  # one for each thing that may be used once: label, lone slot or required node
    uint64_t counts  # packed counters
    double cost
    double credit  # the part of the lower bound that its slots account for
    State* first
    State* second

cdef struct States:
    State* data
    size_t size

ctypedef State Item

include "cheapest.pxi"

cdef struct Mark:
    size_t block, used


# Keeps lists of states at fixed addresses, and is rewound in place of freeing them.
cdef cppclass Arena:
    vector[vector[State]] blocks  # none grows past the room that it was given
    Mark top
    double size  # in bytes


cdef States store(Arena* arena, States states) noexcept nogil:
    if not states.size:
        return States(NULL, 0)
    cdef Mark top = arena.top
    cdef size_t room
    while (
        top.block < arena.blocks.size()
        and top.used + states.size > arena.blocks[top.block].capacity()
    ):
        top = Mark(top.block + 1, 0)
    if top.block == arena.blocks.size():
        room = 256 << min(<int>top.block, 10)
        arena.blocks.emplace_back().reserve(max(states.size, room))
        arena.size += arena.blocks.back().capacity() * sizeof(State)
    cdef vector[State]* block = &arena.blocks[top.block]
    block.resize(top.used)
    block.insert(block.end(), states.data, states.data + states.size)
    arena.top = Mark(top.block, block.size())
    return States(block.data() + top.used, states.size)


# The cost above the lower bound, then the hash of the key, which breaks ties evenly.
ctypedef pair[pair[double, uint64_t], size_t] RankedPlace


cdef extern from "<algorithm>" namespace "std" nogil:
    void partial_sort(RankedPlace* first, RankedPlace* middle, RankedPlace* last)


cdef cppclass Shortlist:
    vector[RankedPlace] ranking
    vector[State] states


cdef States most_promising(Shortlist* shortlist, States states, size_t width) noexcept nogil:
    cdef size_t i
    shortlist.ranking.resize(states.size)
    shortlist.states.resize(width)
    cdef RankedPlace* ranking = shortlist.ranking.data()
    for i in range(states.size):
        ranking[i].first.first = states.data[i].cost - states.data[i].credit
        ranking[i].first.second = hash_of(states.data[i])
        ranking[i].second = i
    partial_sort(ranking, ranking + width, ranking + states.size)
    for i in range(width):
        shortlist.states[i] = states.data[ranking[i].second]
    return States(shortlist.states.data(), width)


# Finds the states of a list that share no bit with a key, 64 states at a time.
cdef cppclass DisjointIndex:
    size_t count
    vector[uint64_t] users  # for each bit, the set of the states that have it
    vector[uint64_t] disjoint


cdef void build_index(DisjointIndex* index, States states) noexcept nogil:
    cdef size_t words = words_for(states.size), i
    cdef uint64_t bits
    index.count = states.size
    index.users.assign(64 * words, 0)
    index.disjoint.resize(words)
    for i in range(states.size):
        bits = states.data[i].bits
        while bits:
            index.users[lowest(bits) * words + i // 64] |= only(i)
            bits &= bits - 1


cdef inline const uint64_t* disjoint_from(DisjointIndex* index, uint64_t bits) noexcept nogil:
    cdef size_t words = index.disjoint.size(), word
    cdef uint64_t* disjoint = index.disjoint.data()
    cdef const uint64_t* users
    for word in range(words):
        disjoint[word] = UINT64_MAX
    disjoint[words - 1] >>= 64 * words - index.count
    while bits:
        users = &index.users[lowest(bits) * words]
        for word in range(words):
            disjoint[word] &= ~users[word]
        bits &= bits - 1
    return disjoint
