"""Perfect hash families and universal sets, whose members are produced by index.

An (n, k)-perfect family holds, for every set of at most k of the points 0..n-1, a function to the
labels 0..k-1 that is injective on it. An (n, k)-universal set holds, for every such set and every
0/1 pattern on it, a function that shows the pattern. Only the small greedy tables are stored, so
memory does not grow with the size of the family. family_plans.pxi lists the constructions.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector as checked_vector

from motifplug._native.runtime.control cimport Control, guarded
from motifplug._native.runtime.vector cimport vector

import numpy as np

from motifplug._base.errors import LimitError

include "greedy.pxi"
include "family_plans.pxi"

MAX_SIZE = 10**9

# Kept for the life of the process: there are a few hundred, of a few KB each.
cdef dict tables = {}


def size_bound(bint universal, int64_t n, int k):
    return plan_family(universal, n, k).bound


cdef class Family:
    def __cinit__(self, bint universal, int64_t n, int k, Control control, bint by_cuts=False):
        cdef Builder builder = Builder(universal, control)
        if by_cuts:
            # For tests: the planner prefers cuts only at sizes that cannot be checked in full.
            self.members = builder.cuts(n, k)
        elif size_bound(universal, n, k) > MAX_SIZE:
            raise LimitError(
                "an answer without error needs a family of more than 1e9 colorings here; "
                "pass a small positive `error`, or use method='search'"
            )
        else:
            self.members = builder.build(n, k)
        self.view = self.members.view

    def __len__(self):
        return self.view.size

    def __getitem__(self, uint64_t index):
        if index >= self.view.size:
            raise IndexError(index)
        labels = np.empty(self.view.points, dtype=np.uint8)
        cdef uint8_t[::1] written = labels
        if self.view.points:
            guarded(fill_member, self.view, index, &written[0])
        return labels

    def member(self, index):
        return self[index]


cdef class Members:
    cdef void fill(self, uint64_t index, uint8_t* labels, int64_t count) noexcept nogil:
        """Write the labels of the first `count` points under member `index`."""


@cython.final
cdef class Direct(Members):
    cdef bint universal
    cdef int64_t last

    def __init__(self, bint universal, int64_t n, int k, uint64_t size):
        self.view = FamilyView(<void*>self, n, size)
        self.universal, self.last = universal, max(k - 1, 0)

    cdef void fill(self, uint64_t index, uint8_t* labels, int64_t count) noexcept nogil:
        cdef int64_t x, place
        for x in range(count):
            place = min(x, self.last)
            labels[x] = index >> place & 1 if self.universal else <uint64_t>place


@cython.final
cdef class Table(Members):
    cdef vector[uint8_t] rows

    def __init__(self, bint universal, int n, int k, Control control):
        with nogil:
            guarded(choose_functions, universal, n, k, self.rows, control.native)
        self.view = FamilyView(<void*>self, n, self.rows.size() // n)

    cdef void fill(self, uint64_t index, uint8_t* labels, int64_t count) noexcept nogil:
        memcpy(labels, &self.rows[index * self.view.points], count)


@cython.final
cdef class Composed(Members):
    """A splitter, one of whose maps is injective on any k points, then a family on its range."""

    cdef Plan plan
    cdef Members inner

    def __init__(self, int64_t n, Plan plan, Members inner):
        self.view = FamilyView(<void*>self, n, plan.maps * inner.view.size)
        self.plan, self.inner = plan, inner

    cdef void fill(self, uint64_t index, uint8_t* labels, int64_t count) noexcept nogil:
        cdef int64_t q = self.plan.base, place = index % self.plan.maps, start = 0, x, value
        cdef vector[uint8_t] inner_labels
        inner_labels.resize(q)
        cdef uint8_t* label_of = inner_labels.data()
        self.inner.fill(index // self.plan.maps, label_of, q)
        if self.plan.construction == BITS:
            for x in range(count):
                labels[x] = label_of[x >> place & 1]
            return
        # The lowest digit is the constant term, so a run of q points takes consecutive values.
        while start < count:
            value = self.evaluate(start, place)
            for x in range(start, min(start + q, count)):
                labels[x] = label_of[value]
                value += place < q
                if value == q:
                    value = 0
            start += q

    cdef int64_t evaluate(self, int64_t x, int64_t place) noexcept nogil:
        """The polynomial whose coefficients are the digits of x. Place q stands for infinity."""
        cdef int64_t q = self.plan.base, value = 0, power = 1, digit = 0
        cdef int _
        for _ in range(self.plan.digits):
            x, digit = x // q, x % q
            value = (value + digit * power) % q
            power = power * place % q
        return digit if place == q else value


cdef struct Product:
    uint64_t first_member
    int64_t cut
    int left_labels
    FamilyView left, right


@cython.final
cdef class Split(Members):
    """A union of products: the points before a cut follow one family, and the rest another."""

    cdef checked_vector[Product] products
    cdef list factors

    def __init__(self, int64_t n, list products):
        """Each product is its cut, the labels that the left side takes, and the two families."""
        cdef Members left, right
        cdef uint64_t size = 0
        for cut, left_labels, left, right in products:
            self.products.push_back(Product(size, cut, left_labels, left.view, right.view))
            size += left.view.size * right.view.size
        self.view = FamilyView(<void*>self, n, size)
        self.factors = products

    cdef void fill(self, uint64_t index, uint8_t* labels, int64_t count) noexcept nogil:
        cdef Product* found = &self.products.back()
        while found.first_member > index:
            found -= 1
        cdef Product product = found[0]
        cdef int64_t cut = product.cut, x
        index -= product.first_member
        (<Members>product.left.members).fill(index % product.left.size, labels, min(cut, count))
        if count > cut:
            index //= product.left.size
            (<Members>product.right.members).fill(index, labels + cut, count - cut)
            for x in range(cut, count):
                labels[x] += product.left_labels


@cython.final
cdef class Builder:
    cdef bint universal
    cdef Control control
    cdef dict built

    def __init__(self, bint universal, Control control):
        self.universal, self.control, self.built = universal, control, {}

    cdef Members build(self, int64_t n, int k):
        if (n, k) not in self.built:
            self.built[n, k] = self.follow(plan_family(self.universal, n, k), n, k)
        return self.built[n, k]

    cdef Members follow(self, Plan plan, int64_t n, int k):
        if plan.construction == DIRECT:
            return Direct(self.universal, n, k, <uint64_t>plan.bound)
        if plan.construction == GREEDY:
            if (self.universal, n, k) not in tables:
                tables[self.universal, n, k] = Table(self.universal, n, k, self.control)
            return tables[self.universal, n, k]
        if plan.construction == CUTS:
            return self.cuts(n, k)
        if plan.construction == HALVES:
            return self.halves(n, k)
        return Composed(n, plan, self.build(plan.base, k))

    cdef Members cuts(self, int64_t n, int k):
        cdef int k1 = k // 2, k2 = k - k1
        left, right = self.build(n - k2, k1), self.build(n - k1, k2)
        taken = 0 if self.universal else k1
        return Split(n, [(cut, taken, left, right) for cut in range(k1, n - k2 + 1)])

    cdef Members halves(self, int64_t n, int k):
        cdef int64_t cut = n // 2, j
        products = []
        for j in range(max(0, k - (n - cut)), min(k, cut) + 1):
            taken = 0 if self.universal or j == k else j
            products.append((cut, taken, self.build(cut, j), self.build(n - cut, k - j)))
        return Split(n, products)
