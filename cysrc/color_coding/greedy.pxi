# Small families, built by the method of conditional expectations.
#
# A demand is a k-subset of the points (perfect hashing), or a k-subset with a 0/1 pattern
# (universal sets). A random function meets a demand with probability p = k!/k^k or 2^-k. Fixing
# one point at a time so that the expected number met never falls gives a function that meets a
# share p of the open demands. Repeating until none is open takes at most ln(demands)/p + 1
# functions.
#
# Source: Naor, Schulman and Srinivasan, "Splitters and near-optimal derandomization".

from libc.math cimport ceil, ldexp
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from motifplug._native.runtime.bits cimport lowest, only
from motifplug._native.runtime.control cimport CControl, Pacer
from motifplug._native.runtime.vector cimport vector

cdef enum:
    MOST_GREEDY_POINTS = 64  # a subset is one machine word
    MOST_GREEDY_LABELS = 12  # keeps the integer scores below 2^63

cdef double MOST_DEMANDS = 3e5, MOST_GREEDY_WORK = 1.5e7

cdef struct Demand:
    uint64_t points  # those that have no label yet
    uint32_t place  # among the open demands
    uint16_t labels  # perfect: the labels taken; universal: the bits still wanted, next one lowest
    uint16_t fixed  # how many points have a label


cdef cppclass Greedy:
    bint universal
    int k
    vector[Demand] open
    vector[vector[Demand]] waiting  # by next point: the demands not yet spoiled
    # The chance that a demand is met once j + 1 of its points are right, on a common scale.
    uint64_t chance[MOST_GREEDY_LABELS]


cdef double demand_count(bint universal, int n, int k) noexcept:
    cdef double count = 1
    cdef int i
    for i in range(1, k + 1):
        count = count * (n - k + i) / i
    return ldexp(count, k) if universal else count


cdef double share_met(bint universal, int k) noexcept:
    cdef double p = 1
    cdef int i
    for i in range(1, k + 1):
        p = p / 2 if universal else p * i / k
    return p


cdef bint is_greedy_affordable(bint universal, int64_t n, int k) noexcept:
    if n > MOST_GREEDY_POINTS or k > MOST_GREEDY_LABELS:
        return False
    cdef double demands = demand_count(universal, n, k)
    return demands <= MOST_DEMANDS and demands / share_met(universal, k) <= MOST_GREEDY_WORK


cdef double greedy_bound(bint universal, int n, int k) noexcept:
    """The number of functions if each meets no more demands than it is sure to."""
    cdef double p = share_met(universal, k), demands = demand_count(universal, n, k), size = 0
    while demands > 0:
        demands -= ceil(demands * p - 1e-9)
        size += 1
    return size


cdef void choose_functions(
    bint universal, int n, int k, vector[uint8_t]& rows, CControl& control
) noexcept nogil:
    """Add a row of n labels for each function."""
    cdef Pacer pacer = Pacer(control)
    cdef Greedy greedy
    cdef int point, i, j
    greedy.universal, greedy.k = universal, k
    greedy.waiting.resize(n)
    list_demands(greedy, n)
    for j in range(k):
        greedy.chance[j] = 1
        for i in range(j):
            greedy.chance[j] *= 2 if universal else k
        for i in range(2, 0 if universal else k - j):
            greedy.chance[j] *= i
    while line_up(greedy):
        for point in range(n):
            pacer.step(greedy.waiting[point].size() + 1)
            rows.push_back(best_label(greedy, point))
            give_label(greedy, point, rows.back())


cdef void list_demands(Greedy& greedy, int n) noexcept nogil:
    cdef uint64_t subset = only(greedy.k) - 1, last = subset << (n - greedy.k), carried
    cdef int pattern
    while True:
        for pattern in range(1 << greedy.k if greedy.universal else 1):
            greedy.open.push_back(Demand(subset, 0, pattern, 0))
        if subset == last:
            return
        # The next larger word with as many bits.
        carried = subset + (subset & -subset)
        subset = carried | (subset ^ carried) >> lowest(subset) >> 2


cdef bint line_up(Greedy& greedy) noexcept nogil:
    """Drop the demands that are met, and let the others wait. Return whether there are any."""
    cdef uint32_t kept = 0
    cdef Demand demand
    for demand in greedy.open:
        if demand.points:
            demand.place = kept
            greedy.open[kept] = demand
            greedy.waiting[lowest(demand.points)].push_back(demand)
            kept += 1
    greedy.open.resize(kept)
    return kept > 0


cdef inline uint32_t harmful_labels(bint universal, Demand demand) noexcept nogil:
    """Those labels of its next point that would leave the demand unmet."""
    return 2 >> (demand.labels & 1) if universal else demand.labels


cdef uint8_t best_label(Greedy& greedy, int point) noexcept nogil:
    cdef uint64_t loss[MOST_GREEDY_LABELS]
    cdef int label_count = 2 if greedy.universal else greedy.k, label, best = 0
    cdef uint32_t labels
    cdef Demand demand
    for label in range(label_count):
        loss[label] = 0
    for demand in greedy.waiting[point]:
        labels = harmful_labels(greedy.universal, demand)
        while labels:
            loss[lowest(labels)] += greedy.chance[demand.fixed]
            labels &= labels - 1
    for label in range(label_count):
        if loss[label] < loss[best]:
            best = label
    return best


cdef void give_label(Greedy& greedy, int point, int label) noexcept nogil:
    cdef Demand demand
    for demand in greedy.waiting[point]:
        if harmful_labels(greedy.universal, demand) >> label & 1:
            continue
        demand.points &= demand.points - 1
        demand.labels = demand.labels >> 1 if greedy.universal else demand.labels | 1 << label
        demand.fixed += 1
        if demand.points:
            greedy.waiting[lowest(demand.points)].push_back(demand)
        else:
            greedy.open[demand.place].points = 0
    greedy.waiting[point].clear()
