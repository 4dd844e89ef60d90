"""Color coding for trees (Alon, Yuster and Zwick, "Color-coding"), 64 colorings at a time.

C_T(v, S): a copy of the subtree T has its root at v and uses each color of S once.

    C_p(v, {color(v)})      for the single node p
    C_{T + child}(v, A + B) = C_T(v, A) and, for some neighbor u, C_child(u, B)

Bit j of every word belongs to coloring j. A pattern node that shares its candidates with no other
needs no color. With w colors one pass costs O(2^w m + 3^w n) words at most.
"""

from libc.stdint cimport UINT64_MAX, int32_t, uint8_t, uint32_t, uint64_t

from motifplug._native.runtime.bits cimport lowest, only, words_for
from motifplug._native.runtime.control cimport Control, Pacer, guarded
from motifplug._native.runtime.csr cimport Csr, union_around
from motifplug._native.runtime.vector cimport vector
from motifplug._native.tree_search.instance cimport (
    Rooting,
    TreeInstance,
    frugal_order,
    view_problem,
)


cdef extern from "include/subsets.hpp" namespace "mp" nogil:
    cdef cppclass ColorSets:
        ColorSets()
        ColorSets(int32_t colors)
        vector[vector[uint32_t]] of_size
        vector[uint32_t] rank


cdef enum:
    LANES = 64


cdef cppclass Table:
    int32_t size  # of each S
    vector[uint64_t] C  # by the rank of S, then by v


cdef cppclass ColorCoding:
    TreeInstance instance
    const uint8_t* contested
    size_t n, w
    Rooting tree
    ColorSets sets
    vector[Table] tables  # by pattern node, with the children attached so far
    vector[vector[int32_t]] candidates
    vector[int32_t] colored  # the candidates of the contested nodes
    vector[uint64_t] has_color  # by color, then by v
    vector[uint64_t] row_copy
    Pacer pacer


def color_coding(
    problem, int32_t root, const uint8_t[:, ::1] colorings, uint8_t[::1] hits, Control control
):
    """Mark in `hits` the roots of colorful copies. A row of `colorings` is one trial."""
    cdef const uint8_t[::1] contested = problem.contested
    cdef const uint8_t* colors = &colorings[0, 0] if colorings.shape[1] else NULL
    cdef ColorCoding engine
    view_problem(engine.instance, problem)
    engine.contested, engine.pacer = &contested[0], Pacer(control.native)
    engine.n, engine.w = engine.instance.n, problem.contested_count
    with nogil:
        guarded(run_trials, &engine, root, colors, <size_t>colorings.shape[0], &hits[0])


cdef void run_trials(
    ColorCoding* self, int32_t root, const uint8_t* colorings, size_t trials, uint8_t* hits
) noexcept nogil:
    self.tree = self.instance.rooted_at(root)
    self.sets = ColorSets(self.w)
    self.tables.resize(self.instance.k)
    self.candidates = self.instance.candidates_by_node(self.pacer)
    self.colored = self.instance.candidates(self.contested, self.pacer)
    cdef vector[int32_t] order = frugal_order(self.tree)
    cdef Table whole
    cdef int32_t p
    cdef size_t batch, first, v
    for batch in range(words_for(trials)):
        first = batch * LANES
        spread_colors(self, colorings + first * self.colored.size(), trials - first)
        for p in order:
            attach(self, p)
        take_table(self, root, whole)
        for v in range(self.n):
            hits[v] |= whole.C[v] != 0
        whole.C.clear()


cdef void spread_colors(ColorCoding* self, const uint8_t* colors, size_t trials) noexcept nogil:
    """Give each lane one of the trials that are left."""
    cdef size_t n = self.n, j, _
    cdef int32_t v
    self.has_color.clear()
    self.has_color.reserve(self.w * n)
    for _ in range(self.w):
        add_row(self, self.has_color)
    cdef uint64_t* has_color = self.has_color.data()
    for j in range(min(trials, <size_t>LANES)):
        for v in self.colored:
            has_color[colors[0] * n + v] |= only(j)
            colors += 1
        self.pacer.step(n)


cdef void attach(ColorCoding* self, int32_t p) noexcept nogil:
    """Join the finished subtree of p to its parent's."""
    cdef int32_t parent = self.tree.parent[p]
    cdef Table child, T
    take_table(self, p, child)
    move_to_neighbors(self, p, child)
    take_table(self, parent, T)
    cdef Table* joined = &self.tables[parent]
    joined.size = T.size + child.size
    joined.C.reserve(self.sets.of_size[joined.size].size() * self.n)
    cdef uint32_t S
    for S in self.sets.of_size[joined.size]:
        join(self, S, T, child, add_row(self, joined.C))


cdef void join(ColorCoding* self, uint32_t S, Table& T, Table& child, uint64_t* row) noexcept nogil:
    """Fill the row of S from each way to write it as A + B."""
    cdef uint32_t colors[32]
    cdef uint32_t rest = S, choice, B
    cdef size_t n = self.n, count = 0, v
    cdef const uint64_t* with_A
    cdef const uint64_t* with_B
    while rest:
        colors[count] = rest & -rest
        rest, count = rest & (rest - 1), count + 1
    for choice in self.sets.of_size[child.size]:
        if choice >> count:
            break  # they ascend, so the choices among `count` colors come first
        B, rest = 0, choice
        while rest:
            B |= colors[lowest(rest)]
            rest &= rest - 1
        with_A, with_B = &T.C[self.sets.rank[S ^ B] * n], &child.C[self.sets.rank[B] * n]
        for v in range(n):
            row[v] |= with_A[v] & with_B[v]
        self.pacer.step(n + self.w)


cdef void move_to_neighbors(ColorCoding* self, int32_t p, Table& child) noexcept nogil:
    """Turn "rooted at u" into "rooted at a neighbor of v", in place."""
    cdef Csr arcs = self.instance.down(self.tree.way[p])
    cdef Pacer pacer = self.pacer  # a local copy stays in registers
    cdef size_t n = self.n, rank
    cdef uint64_t* row
    cdef int32_t v
    for rank in range(child.C.size() // n):
        row = &child.C[rank * n]
        self.row_copy.assign_range(row, row + n)
        for v in self.candidates[self.tree.parent[p]]:
            row[v] = union_around(arcs, v, self.row_copy.data())
            pacer.step(1 + arcs.degree(v))
        pacer.step(n // 4)
    self.pacer = pacer


cdef void take_table(ColorCoding* self, int32_t p, Table& empty) noexcept nogil:
    """Move the table of p into `empty`. It is C_p if no child has been attached."""
    if not self.tables[p].C.empty():
        empty.size = self.tables[p].size
        empty.C.swap(self.tables[p].C)
        return
    cdef bint has_color = self.contested[p]
    cdef size_t rows = self.w if has_color else 1, color
    cdef uint64_t* row
    cdef int32_t v
    empty.size = has_color
    empty.C.reserve(rows * self.n)
    for color in range(rows):
        row = add_row(self, empty.C)
        for v in self.candidates[p]:
            row[v] = self.has_color[color * self.n + v] if has_color else UINT64_MAX


cdef uint64_t* add_row(ColorCoding* self, vector[uint64_t]& words) noexcept nogil:
    """Tables grow by rows, so that the first touch of a large one does not hide the deadline."""
    self.pacer.step(self.n)
    words.resize(words.size() + self.n)
    return words.data() + words.size() - self.n
