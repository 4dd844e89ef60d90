# Chooses how to build an (n, k) family, and bounds its size F(n, k) without building anything.
#
#   direct   n <= k or k <= 1                 1 function, or all 2^k patterns
#   greedy   few enough subsets               see greedy.pxi
#   bits     k = 2                            ceil(log2 n) * F(2, 2)
#   code     splitter into q (about k^2)      (C(k,2) (d - 1) + 1) * F(q, k), where n <= q^d
#   cuts     every cut, half the subset left  (n - k + 1) * F(n - k2, k1) * F(n - k1, k2)
#   halves   one cut, every share j left      sum over j of F(n/2, j) * F(n - n/2, k - j)
#
# The likely smallest wins. `code` and `cuts` are the two splitter levels of Naor, Schulman and
# Srinivasan, "Splitters and near-optimal derandomization"; `halves` is the second with the roles
# of cut and share exchanged.

cimport cython
from libc.math cimport INFINITY, ldexp, pow
from libc.stdint cimport int64_t

cdef enum:
    MOST_LABELS = 64

cdef enum Construction:
    DIRECT, GREEDY, BITS, CODE, CUTS, HALVES

# Greedy tables come out at about this share of their bound.
cdef double USUAL_GREEDY_SHARE = 0.4

cdef dict plans = {}


@cython.final
cdef class Plan:
    cdef Construction construction
    cdef double bound, likely  # of the size; infinite if there is no such family
    # For bits and code: a point is written with `digits` digits in `base`, for so many `maps`.
    cdef int64_t base, maps
    cdef int digits


cdef Plan new_plan(Construction construction, double bound, double likely):
    cdef Plan plan = Plan.__new__(Plan)
    plan.construction, plan.bound, plan.likely = construction, bound, likely
    return plan


cdef Plan plan_family(bint universal, int64_t n, int k):
    """The recursion is shallow: each step halves n or k, or takes a root of n."""
    cdef double size
    if n <= k or k <= 1:
        size = ldexp(1, min(n, k)) if universal else 1
        return new_plan(DIRECT, size, size)
    if k > MOST_LABELS:
        return new_plan(DIRECT, INFINITY, INFINITY)
    plan = plans.get((universal, n, k))
    if plan is None:
        plan = plans[universal, n, k] = smallest_plan(universal, n, k)
    return plan


cdef Plan smallest_plan(bint universal, int64_t n, int k):
    cdef Plan best = new_plan(DIRECT, INFINITY, INFINITY), code
    cdef double bound
    cdef int digits
    if k == 2:
        best = by_bits(universal, n)
        if not universal:
            return best  # no perfect family is smaller
    if is_greedy_affordable(universal, n, k):
        bound = greedy_bound(universal, n, k)
        best = smaller(best, new_plan(GREEDY, bound, USUAL_GREEDY_SHARE * bound))
    for digits in range(2, 32):
        code = by_code(universal, n, k, digits)
        best = smaller(best, code)
        if covers(code.maps - 1, digits, n):
            break  # more digits only raise the base
    if n <= 2 * k * k + MOST_GREEDY_POINTS:
        best = smaller(best, by_halves(universal, n, k))
        if k > 6:
            best = smaller(best, by_cuts(universal, n, k))
    return best


cdef Plan smaller(Plan first, Plan second):
    return second if second.likely < first.likely else first


cdef Plan by_bits(bint universal, int64_t n):
    cdef int digits = 1
    while not covers(2, digits, n):
        digits += 1
    return composed(BITS, digits, digits, 2, plan_family(universal, 2, 2))


cdef Plan by_code(bint universal, int64_t n, int k, int d):
    """Two polynomials of d coefficients agree in at most d - 1 of the q + 1 projective places.

    So the pairs of a subset spoil at most C(k,2) (d - 1) places, and one more is enough.
    """
    cdef int64_t maps = k * (k - 1) // 2 * (d - 1) + 1
    cdef int64_t q = max(maps - 1, <int64_t>pow(n, 1.0 / d) - 1)
    while not (is_prime(q) and covers(q, d, n)):
        q += 1
    inner = plan_family(universal, q, k) if q < n else new_plan(DIRECT, INFINITY, INFINITY)
    return composed(CODE, maps, d, q, inner)


cdef Plan composed(Construction construction, int64_t maps, int digits, int64_t base, Plan inner):
    cdef Plan plan = new_plan(construction, maps * inner.bound, maps * inner.likely)
    plan.maps, plan.digits, plan.base = maps, digits, base
    return plan


cdef Plan by_cuts(bint universal, int64_t n, int k):
    cdef int k1 = k // 2, k2 = k - k1
    cdef double cuts = n - k + 1
    cdef Plan left = plan_family(universal, n - k2, k1), right = plan_family(universal, n - k1, k2)
    return new_plan(CUTS, cuts * left.bound * right.bound, cuts * left.likely * right.likely)


cdef Plan by_halves(bint universal, int64_t n, int k):
    cdef int64_t cut = n // 2, j
    cdef Plan total = new_plan(HALVES, 0, 0), left, right
    for j in range(max(0, k - (n - cut)), min(k, cut) + 1):
        left, right = plan_family(universal, cut, j), plan_family(universal, n - cut, k - j)
        total.bound += left.bound * right.bound
        total.likely += left.likely * right.likely
    return total


cdef bint covers(int64_t base, int digits, int64_t n) noexcept:
    cdef int64_t reach = 1
    while digits and reach < n:
        reach, digits = reach * base, digits - 1
    return reach >= n


cdef bint is_prime(int64_t q) noexcept:
    cdef int64_t divisor = 2
    while divisor * divisor <= q:
        if q % divisor == 0:
            return False
        divisor += 1
    return q >= 2
