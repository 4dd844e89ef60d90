# The tables of the forest DP, and the record of which nodes each of their entries took.

from libc.stdint cimport int32_t, uint32_t, uint64_t

from motifplug._native.runtime.control cimport Pacer
from motifplug._native.runtime.vector cimport vector

cdef struct Entry:
    uint64_t bits, counts  # the labels used, and the number of gaps
    double cost
    size_t trail

ctypedef Entry Item

include "cheapest.pxi"

cdef enum:
    FIRST_COLLECTION = 256
    MOST_SPARE_ENTRIES = 1024

# A trail is a node and an earlier trail, so entries share their common past. Trail 0 is empty.
cdef struct Trail:
    size_t rest
    int32_t node


# Tables come and go like the frames of a stack. Unused trails are collected in bulk: freeing them
# one by one would delay a timeout.
cdef cppclass TableStack:
    vector[Cheapest] tables
    size_t height
    vector[Trail] trails
    size_t next_collection


cdef void start_stack(TableStack* stack, size_t most_tables) noexcept nogil:
    stack.tables.resize(most_tables)
    stack.trails.push_back(Trail(0, -1))
    stack.height, stack.next_collection = 0, FIRST_COLLECTION


cdef Cheapest* push_table(TableStack* stack) noexcept nogil:
    cdef Cheapest* table = &stack.tables[stack.height]
    stack.height += 1
    clear(table)
    return table


cdef void pop_table(TableStack* stack) noexcept nogil:
    """A small table leaves its memory to the next one."""
    stack.height -= 1
    cdef Cheapest* table = &stack.tables[stack.height]
    if table.items.capacity() > MOST_SPARE_ENTRIES:
        vector[Entry]().swap(table.items)
        vector[uint32_t]().swap(table.places)


cdef inline double bytes_held(TableStack* stack, size_t entries) noexcept nogil:
    """If each table has so many entries, with their spare capacity and their index."""
    return (
        (2 * sizeof(Entry) + 32) * entries * stack.height + 3 * stack.trails.size() * sizeof(Trail)
    )


cdef inline size_t extend_trail(TableStack* stack, size_t trail, int32_t node) noexcept nogil:
    stack.trails.push_back(Trail(trail, node))
    return stack.trails.size() - 1


cdef void list_nodes(TableStack* stack, size_t trail, vector[int32_t]& nodes) noexcept nogil:
    nodes.clear()
    while trail:
        nodes.push_back(stack.trails[trail].node)
        trail = stack.trails[trail].rest


cdef void collect_trails(TableStack* stack, Pacer& pacer) noexcept nogil:
    """Once the trails have doubled, drop those that no table leads to, and renumber the rest."""
    if stack.trails.size() < stack.next_collection:
        return
    cdef vector[size_t] renamed
    cdef size_t kept = 1, entries = 0, t, i, at
    cdef Entry* entry
    renamed.resize(stack.trails.size())
    for t in range(stack.height):
        for i in range(stack.tables[t].items.size()):
            pacer.step()
            at = stack.tables[t].items[i].trail
            while at and not renamed[at]:
                renamed[at] = 1
                at = stack.trails[at].rest
    for at in range(1, stack.trails.size()):
        pacer.step()
        if renamed[at]:
            stack.trails[kept] = Trail(renamed[stack.trails[at].rest], stack.trails[at].node)
            renamed[at] = kept
            kept += 1
    stack.trails.resize(kept)
    for t in range(stack.height):
        entries += stack.tables[t].items.size()
        for i in range(stack.tables[t].items.size()):
            pacer.step()
            entry = &stack.tables[t].items[i]
            entry.trail = renamed[entry.trail]
    stack.next_collection = 2 * (kept + entries) + FIRST_COLLECTION
