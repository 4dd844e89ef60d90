"""The DP for forests, with a perfect hash from the slots of the motif to `fill` labels.

In preorder, P(v)[L] is the least cost of a subtree that holds the root and v, has no node past v's
subtree, and fills slots of the labels L. It starts as the table of v's parent with one label of v
added, and takes in the table of each child in turn. Every node is met once, so nodes need no
labels. Time O(k 2^k n log n) for each hash function.

With several components each child is solved twice, with and without its parent, except the
largest, which goes first and needs neither: O(k 2^k n^1.59).

Source: Lemma 6 of Dondi, Fertin and Vialette, "Maximum Motif Problem in Vertex-Colored Graphs".
"""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from motifplug._native.color_coding.families cimport Family, FamilyView, fill_member
from motifplug._native.color_coding.slot_classes cimport SlotClasses, classes_of
from motifplug._native.forest.rooted cimport Position, Rooter
from motifplug._native.motif_search.problem cimport Problem, problem_of
from motifplug._native.runtime.bits cimport only, popcount
from motifplug._native.runtime.control cimport Control, Pacer, guarded
from motifplug._native.runtime.vector cimport vector

include "trails.pxi"

cdef enum:
    # Two tables for each halving of a tree, and the one that they start from.
    MOST_TABLES_FOR_COMPONENTS = 2 * 32 + 1


cdef cppclass ForestTables:
    Problem problem
    SlotClasses classes
    MemoryShare memory
    # If no two slots share a label, those of a class are interchangeable: try the lowest free one.
    bint has_distinct_labels
    vector[uint64_t] class_labels
    vector[Position] tree
    TableStack stack
    double best_cost
    vector[int32_t] best
    Pacer pacer


def tabulate(instance, classes, int labels, bint weighted, double memory_limit, Control control):
    """The cheapest occurrence, or none. With as many labels as slots, the hash is the identity."""
    cdef Family family = Family(False, classes.slot_count, labels, control)
    cdef ForestTables tables
    tables.problem, tables.classes = problem_of(instance), classes_of(classes)
    if not weighted:
        tables.problem.graph.weights = NULL
    tables.memory, tables.pacer = MemoryShare(memory_limit, 1), Pacer(control.native)
    tables.has_distinct_labels = labels == classes.slot_count
    tables.best_cost = instance.components + 1 if instance.components > 1 else INFINITY
    with nogil:
        guarded(try_each_hash, &tables, family.view)
    return tables.best


cdef void try_each_hash(ForestTables* self, FamilyView family) noexcept nogil:
    cdef vector[uint8_t] labels  # of the slots, class by class
    cdef uint64_t member
    cdef int c, slot, _
    labels.resize(family.points)
    start_stack(&self.stack, max(self.problem.max_size() + 1, <int>MOST_TABLES_FOR_COMPONENTS))
    for member in range(family.size):
        fill_member(family, member, labels.data())
        self.class_labels.assign(self.classes.count, 0)
        slot = 0
        for c in range(self.classes.count):
            for _ in range(self.classes.capacities[c]):
                self.class_labels[c] |= only(labels[slot])
                slot += 1
        improve(self)
        if is_settled(self):
            return


cdef void improve(ForestTables* self) noexcept nogil:
    cdef Rooter rooter = Rooter(self.problem, self.pacer)
    cdef Cheapest* table = push_table(&self.stack)
    offer(table, Entry(0, 0, 0, 0))
    if self.problem.components == 1:
        while not is_settled(self) and rooter.next_root(self.tree):
            sweep(self)
    else:
        while not is_settled(self) and rooter.next_tree(self.tree):
            descend(self, 0, table, 0, True)
        if not is_settled(self):
            record_solutions(self, table)
    pop_table(&self.stack)


cdef void sweep(ForestTables* self) noexcept nogil:
    """P for one root. Above the table of nothing taken, the stack holds P of the path down to v."""
    cdef Position* tree = self.tree.data()
    cdef int size = self.tree.size(), last_forced = 0, deepest = -1, v
    cdef Cheapest* P = &self.stack.tables[0]
    for v in range(size):
        if tree[v].forced:
            last_forced = v
    v = 0
    while v < size and not is_settled(self):
        while deepest != tree[v].parent:
            if tree[deepest].forced:
                clear(P - 1)
            absorb(self, P - 1, P, 0)
            pop_table(&self.stack)
            P, deepest = P - 1, tree[deepest].parent
        P, deepest = push_table(&self.stack), v
        take(self, P - 1, tree[v].node, tree[v].weight, self.best_cost, P)
        if v >= last_forced:
            record_solutions(self, P)
        v = tree[v].end if P.items.empty() else v + 1
    while self.stack.height > 1:
        pop_table(&self.stack)


cdef void descend(
    ForestTables* self, int top, Cheapest* table, double surcharge, bint is_final
) noexcept nogil:
    """Extend `table` by the subtree at `top`. Taking `top` itself costs `surcharge` more.

    Costs count components here, so the surcharge is -1 below a node that is taken. They are final
    unless they count on such an ancestor. Recursion follows only the smaller children.
    """
    cdef Position* tree = self.tree.data()
    cdef Cheapest* with_v = push_table(&self.stack)
    cdef Cheapest* below_v = push_table(&self.stack)  # what v's children add if v is taken
    cdef int v = top, heavy = -1, child
    while tree[v].end > v + 1:
        v = largest_child(tree, v)
    while heavy != top and not is_settled(self):
        below_v[0] = table[0]
        absorb(self, below_v, with_v, -1)
        absorb(self, table, with_v, 0)
        clear(with_v)
        if self.problem.is_required(tree[v].node):
            clear(table)
        child = v + 1
        while child < tree[v].end:
            if child != heavy and not is_settled(self):
                descend(self, child, table, 0, is_final)
                descend(self, child, below_v, -1, False)
            child = tree[child].end
        if is_settled(self):
            break
        take(self, below_v, tree[v].node, 1, INFINITY, with_v)
        if is_final and self.problem.required.empty():
            record_solutions(self, with_v)
        heavy, v = v, tree[v].parent
    absorb(self, table, with_v, surcharge)
    pop_table(&self.stack)
    pop_table(&self.stack)


cdef int largest_child(const Position* tree, int v) noexcept nogil:
    cdef int largest = v + 1, child = v + 1
    while child < tree[v].end:
        if tree[child].end - child > tree[largest].end - largest:
            largest = child
        child = tree[child].end
    return largest


cdef void absorb(
    ForestTables* self, Cheapest* table, Cheapest* other, double surcharge
) noexcept nogil:
    cdef Entry entry
    make_room(self, table.items.size() + other.items.size())
    for entry in other.items:
        self.pacer.step(4)
        offer(table, Entry(entry.bits, entry.counts, entry.cost + surcharge, entry.trail))


cdef void take(
    ForestTables* self, Cheapest* before, int32_t node, double weight, double bound, Cheapest* after
) noexcept nogil:
    """Offer every entry with `node` added, in each part that it may play."""
    cdef SlotClasses classes = self.classes
    cdef Entry entry
    cdef size_t trail
    cdef uint64_t free, bits
    cdef int64_t i
    cdef double cost
    collect_trails(&self.stack, self.pacer)
    for entry in before.items:
        self.pacer.step(8)
        make_room(self, after.items.size() + 1)
        trail, cost = 0, entry.cost + weight
        if entry.counts < <uint64_t>self.problem.gaps and cost < bound:
            trail = extend_trail(&self.stack, entry.trail, node)
            offer(after, Entry(entry.bits, entry.counts + 1, cost, trail))
        if is_full(self, entry):
            continue
        for i in range(classes.offsets[node], classes.offsets[node + 1]):
            free = self.class_labels[classes.options[i]] & ~entry.bits
            while free and cost + classes.costs[i] < bound:
                trail = trail or extend_trail(&self.stack, entry.trail, node)
                bits = entry.bits | (free & -free)
                offer(after, Entry(bits, entry.counts, cost + classes.costs[i], trail))
                free = 0 if self.has_distinct_labels else free & (free - 1)


cdef void record_solutions(ForestTables* self, Cheapest* table) noexcept nogil:
    cdef Entry entry
    for entry in table.items:
        if entry.cost < self.best_cost and is_full(self, entry):
            self.best_cost = entry.cost
            list_nodes(&self.stack, entry.trail, self.best)


cdef inline bint is_full(ForestTables* self, Entry entry) noexcept nogil:
    return popcount(entry.bits) == self.problem.fill


cdef inline bint is_settled(ForestTables* self) noexcept nogil:
    return not self.best.empty() and (self.problem.components > 1 or self.best_cost == 0)


cdef inline void make_room(ForestTables* self, size_t entries) noexcept nogil:
    require_memory(self.memory, bytes_held(&self.stack, entries), "the forest DP")
