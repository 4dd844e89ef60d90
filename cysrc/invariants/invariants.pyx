"""Questions about whole graphs: isomorphism, fragmentation, and where the edges lie."""

from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.runtime.csr cimport Csr, csr_of


cdef extern from "invariants/isomorphism.hpp" namespace "mp" nogil:
    cdef cppclass LabelledGraph:
        Csr graph
        const uint64_t* node_labels
        const uint64_t* entry_labels

    vector[int32_t] find_isomorphism(
        LabelledGraph, LabelledGraph, uint64_t, CControl&
    ) except +raise_native_error


cdef extern from "invariants/fragmentation.hpp" namespace "mp" nogil:
    int64_t most_components(Csr, int64_t, CControl&) except +raise_native_error


cdef extern from "invariants/edge_entries.hpp" nogil:
    void c_locate_arcs "mp::locate_arcs" (
        Csr, const int32_t*, const int32_t*, int64_t, int64_t*, int32_t, int32_t*, CControl&
    ) except +raise_native_error


cdef LabelledGraph view_of(object labelled) except *:
    cdef const uint64_t[::1] node_labels = labelled.node_labels
    cdef const uint64_t[::1] entry_labels = labelled.entry_labels
    cdef LabelledGraph view
    view.graph = csr_of(labelled.adjacency)
    view.node_labels = &node_labels[0]
    view.entry_labels = &entry_labels[0] if entry_labels.shape[0] else NULL
    return view


def isomorphism(left, right, uint64_t patience, Control control):
    cdef LabelledGraph first = view_of(left), second = view_of(right)
    cdef vector[int32_t] mapping
    with nogil:
        mapping = find_isomorphism(first, second, patience, control.native)
    return mapping


def fragmentation(adjacency, int64_t k, Control control):
    cdef Csr graph = csr_of(adjacency)
    cdef int64_t components
    with nogil:
        components = most_components(graph, k, control.native)
    return components


def locate_arcs(
    adjacency,
    const int32_t[::1] tails,
    const int32_t[::1] heads,
    int64_t[::1] entries,
    int32_t mark,
    int32_t[::1] flags,
    Control control,
):
    cdef Csr graph = csr_of(adjacency)
    cdef int64_t count = tails.shape[0]
    if count:
        with nogil:
            c_locate_arcs(
                graph, &tails[0], &heads[0], count, &entries[0], mark, &flags[0], control.native
            )
