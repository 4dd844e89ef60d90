# What trees.pyx hands to tree_kernel.pyx, which explains the letters.

from libc.stdint cimport int32_t, int64_t, uint8_t

from motifplug._native.sieve.lanes cimport Line


# The factor z[p][v] x_v of one pattern node p, by host node v.
cdef struct Single:
    const uint8_t* z  # zero where v is not allowed
    bint has_label
    # x is the sum of these two: over the labels that vary by lane, and over those of the block.
    const Line* low
    const uint8_t* high


# The arcs that lead from the image of a parent to that of its child.
cdef struct Arcs:
    const int64_t* offsets
    const int32_t* neighbors


# Each works on the host nodes from `first` to `last`.
cdef struct TreeKernel:
    void (*start)(Line* table, Single node, size_t first, size_t last) noexcept nogil
    void (*attach)(
        Line* above, Single parent, bint starts, const Line* below, Arcs arcs, size_t first,
        size_t last,
    ) noexcept nogil
    void (*add_up)(
        uint8_t* sums, const Line* table, int lanes, size_t first, size_t last
    ) noexcept nogil
