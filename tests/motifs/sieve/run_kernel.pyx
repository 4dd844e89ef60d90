# A program that evaluates the sieve without Python, for a CPU that the tests can only emulate.
# It reads the numbers of a query, and prints the sums by part and node.

from libc.stdio cimport printf, scanf

include "motif_kernel.pyx"
include "motif_runs.pxi"


cdef long long number() noexcept nogil:
    cdef long long value
    scanf("%lld", &value)
    return value


cdef public int main() noexcept nogil:
    cdef MotifSieve sieve
    cdef Query* query = &sieve.query
    cdef CControl control
    cdef vector[int64_t] offsets
    cdef vector[int32_t] neighbors
    cdef vector[uint64_t] slots
    cdef vector[uint8_t] sums
    cdef uint64_t seed = number(), z = number(), blocks = number()
    cdef int32_t nodes = number()
    cdef uint8_t total
    query.slot_count, query.fill, query.labels, query.k = number(), number(), number(), number()
    query.runs, query.all_roots, query.covers = number(), number(), number()
    while offsets.size() <= <size_t>nodes:
        offsets.push_back(number())
    while neighbors.size() < <size_t>offsets.back():
        neighbors.push_back(number())
    while slots.size() < <size_t>nodes:
        slots.push_back(number())
    query.graph.nodes = nodes
    query.graph.offsets, query.graph.neighbors = offsets.data(), neighbors.data()
    query.slots, query.slot_words = slots.data(), 1
    query.arc_powers = query.role_powers = NULL
    sieve.kernel = MotifKernel(sum_leaves, run_pass)
    prepare(&sieve)
    sums.resize((query.passes - 1) * nodes)
    evaluate(&sieve, seed, z, 0, blocks, 1, control, sums.data())
    for total in sums:
        printf("%d ", total)
    return 0
