"""Mappings in bulk: dropping the repeats, and making witnesses of the rest."""

from cpython.object cimport PyObject_GenericSetAttr
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM
from libc.stdint cimport int32_t, uint32_t, uint64_t

from motifplug._native.runtime.algorithm cimport sort
from motifplug._native.runtime.arrays cimport vector_of
from motifplug._native.runtime.control cimport guarded
from motifplug._native.runtime.hash_tables cimport SequenceIds
from motifplug._native.runtime.vector cimport vector


cdef extern from "Python.h":
    bint PyObject_GC_IsTracked(object item)
    void PyObject_GC_UnTrack(void* item)


# A mapping is known by the images of some pairs of pattern nodes. A head of -1 makes a lone node.
cdef cppclass Images:
    size_t size, count
    bint directed, keeps_order
    vector[int32_t] tails, heads
    vector[uint64_t] key
    SequenceIds[uint64_t] numbers
    uint32_t last


cdef bint is_new(Images* images, const int32_t* mapping) noexcept nogil:
    cdef uint32_t tail, head
    cdef size_t pair
    images.key.resize(images.tails.size())
    for pair in range(images.tails.size()):
        tail = mapping[images.tails[pair]]
        head = -1 if images.heads[pair] < 0 else mapping[images.heads[pair]]
        if head < tail and not images.directed:
            tail, head = head, tail
        images.key[pair] = <uint64_t>tail << 32 | head
    if not images.keeps_order:
        sort(images.key.begin(), images.key.end())
    images.last = images.numbers.intern(images.key)
    return images.last == images.count


cdef void drop_repeats(Images* images, vector[int32_t]* mappings) noexcept nogil:
    cdef size_t kept = 0, row, place
    cdef int32_t* nodes = mappings.data()
    for row in range(mappings.size() // images.size):
        if is_new(images, nodes + row * images.size):
            for place in range(images.size):
                nodes[kept * images.size + place] = nodes[row * images.size + place]
            kept += 1
            images.count += 1
    mappings.resize(kept * images.size)


cdef class Seen:
    cdef Images images

    def __cinit__(self, size, tails, heads, *, directed, keeps_order):
        self.images.size, self.images.count = size, 0
        self.images.tails, self.images.heads = vector_of(tails), vector_of(heads)
        self.images.directed, self.images.keeps_order = directed, keeps_order

    def __len__(self):
        return self.images.count

    @property
    def bytes(self):
        return self.images.numbers.bytes()

    def fresh(self, vector[int32_t] mappings):
        guarded(drop_repeats, &self.images, &mappings)
        return mappings

    def number(self, vector[int32_t] mapping):
        guarded(drop_repeats, &self.images, &mapping)
        return self.images.last


cdef inline void put(tuple items, size_t place, item) noexcept:
    Py_INCREF(item)
    PyTuple_SET_ITEM(items, place, item)


cdef inline tuple settled(tuple items):
    """The garbage collector would learn for itself that plain keys make no cycle, at great cost."""
    for item in items:
        if PyObject_GC_IsTracked(item):
            return items
    if items:
        PyObject_GC_UnTrack(<void*>items)
    return items


cdef class Namer:
    cdef object kind, keys
    cdef vector[int32_t] tails, heads

    def __cinit__(self, kind, keys, tails, heads):
        self.kind, self.keys = kind, keys
        self.tails, self.heads = vector_of(tails), vector_of(heads)

    def witnesses(self, vector[int32_t] mappings, tuple roles, cost):
        cdef size_t size = len(roles), row, place
        cdef const int32_t* image
        cdef int32_t p, q
        cdef tuple nodes, edges = ()
        cdef dict role_of
        cdef list made = []
        cdef bint has_plain_roles = not PyObject_GC_IsTracked(settled(roles))
        blank = object.__new__
        for row in range(mappings.size() // size if size else 1):
            image, earlier_edges = mappings.data() + row * size, edges
            nodes, edges, role_of = PyTuple_New(size), PyTuple_New(self.tails.size()), {}
            for place in range(size):
                key = self.keys[image[place]]
                put(nodes, place, key)
                role_of[key] = roles[place]
            for place in range(self.tails.size()):
                p, q = self.tails[place], self.heads[place]
                # A search changes few nodes from one mapping to the next.
                if row and image[p] == (image - size)[p] and image[q] == (image - size)[q]:
                    put(edges, place, earlier_edges[place])
                else:
                    put(edges, place, settled((nodes[p], nodes[q])))
            # As the constructor of a frozen dataclass does, without its calls.
            witness = blank(self.kind)
            PyObject_GenericSetAttr(witness, "nodes", settled(nodes))
            PyObject_GenericSetAttr(witness, "edges", settled(edges))
            PyObject_GenericSetAttr(witness, "roles", role_of)
            PyObject_GenericSetAttr(witness, "cost", cost)
            if has_plain_roles and not PyObject_GC_IsTracked(nodes):
                PyObject_GC_UnTrack(<void*>role_of)
                PyObject_GC_UnTrack(<void*>witness)
            made.append(witness)
        return made
