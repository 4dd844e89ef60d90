# What the two DPs for motifs share. They hold only the states that they reach, so a table is a
# hash table, and learns its size as it grows. The module that includes this file defines `Item`
# first: a struct with a `cost`, and with two words as its key, `bits` and `counts`.

from libc.stdint cimport UINT32_MAX, uint32_t, uint64_t
from libc.stdio cimport snprintf

from motifplug._native.runtime.control cimport over_limit
from motifplug._native.runtime.random cimport mix
from motifplug._native.runtime.vector cimport vector


# The cheapest item for each key, in the order in which the keys came.
cdef cppclass Cheapest:
    vector[Item] items
    vector[uint32_t] places  # open addressing; UINT32_MAX is a free place


cdef struct MemoryShare:
    double limit  # for the whole query
    int copies  # how many threads hold such tables at once


cdef inline uint64_t hash_of(Item& item) noexcept nogil:
    return mix(item.bits + item.counts * 0x9e3779b97f4a7c15ULL)


cdef inline void clear(Cheapest* table) noexcept nogil:
    table.items.clear()
    table.places.assign(16, UINT32_MAX)


cdef inline void offer(Cheapest* table, Item item) noexcept nogil:
    """On a tie the first item stays."""
    cdef uint32_t* place = place_of(table, item)
    if place[0] == UINT32_MAX:
        place[0] = table.items.size()
        table.items.push_back(item)
        if 2 * table.items.size() > table.places.size():
            spread_out(table)
    elif item.cost < table.items[place[0]].cost:
        table.items[place[0]] = item


cdef inline uint32_t* place_of(Cheapest* table, Item& item) noexcept nogil:
    cdef size_t mask = table.places.size() - 1, at = hash_of(item) & mask
    cdef Item* other
    while table.places[at] != UINT32_MAX:
        other = &table.items[table.places[at]]
        if other.bits == item.bits and other.counts == item.counts:
            break
        at = (at + 1) & mask
    return &table.places[at]


cdef void spread_out(Cheapest* table) noexcept nogil:
    cdef size_t i
    table.places.assign(4 * table.places.size(), UINT32_MAX)
    for i in range(table.items.size()):
        place_of(table, table.items[i])[0] = i


cdef inline void require_memory(MemoryShare share, double size, const char* user) noexcept nogil:
    if size * share.copies > share.limit:
        refuse(share, size * share.copies, user)


cdef void refuse(MemoryShare share, double size, const char* user) noexcept nogil:
    cdef char[32] needed, limit
    cdef char[400] message
    cdef const char* further_advice = ""
    if share.copies > 1:
        further_advice = ", or threads=1"
    format_bytes(size, needed, sizeof(needed))
    format_bytes(share.limit, limit, sizeof(limit))
    snprintf(
        message,
        sizeof(message),
        "the tables of %s would need about %s of memory or more, and the limit is %s "
        "(MOTIFPLUG_MEMORY sets it); use method='search' or method='sieve', whose memory does not "
        "grow with the motif%s",
        user, needed, limit, further_advice,
    )
    over_limit(message)


cdef void format_bytes(double size, char* text, size_t room) noexcept nogil:
    cdef const char* unit = "KMGT"
    size /= 1024
    while size >= 1024 and unit[1]:
        size /= 1024
        unit += 1
    snprintf(text, room, "%.4g %cB", size, unit[0])
