"""The loops behind motifplug._model.adjacency. Ctrl-C stops them; a query's timeout does not."""

from libc.stdint cimport int32_t, int64_t

from motifplug._native.runtime.control cimport CControl, Control, raise_native_error
from motifplug._native.runtime.csr cimport Csr, csr_of


cdef extern from "graph/adjacency.hpp" namespace "mp" nogil:
    cdef cppclass EdgeList:
        int64_t count
        const int32_t* sources
        const int32_t* targets
        const double* weights

    cdef cppclass CsrBuffers:
        int32_t nodes
        int64_t* offsets
        int32_t* neighbors
        double* weights

    void build_rows(EdgeList, bint, CsrBuffers, CControl&) except +raise_native_error
    void induce_rows(
        Csr, const int32_t*, const int32_t*, CsrBuffers, CControl&
    ) except +raise_native_error
    int32_t label_components(Csr, int32_t*, CControl&) except +raise_native_error
    void measure_distances(Csr, int32_t*, int32_t, int32_t, CControl&) except +raise_native_error


cdef CsrBuffers buffers_of(object adjacency) except *:
    cdef Csr view = csr_of(adjacency)
    cdef CsrBuffers buffers
    buffers.nodes = view.nodes
    buffers.offsets = <int64_t*>view.offsets
    buffers.neighbors = <int32_t*>view.neighbors
    buffers.weights = <double*>view.weights
    return buffers


def build(
    const int32_t[::1] sources,
    const int32_t[::1] targets,
    const double[::1] weights,
    bint both_ways,
    out,
):
    if not sources.shape[0]:
        return
    cdef Control control = Control()
    cdef CsrBuffers buffers = buffers_of(out)
    cdef EdgeList edges
    edges.count = sources.shape[0]
    edges.sources = &sources[0]
    edges.targets = &targets[0]
    edges.weights = NULL
    if weights is not None:
        edges.weights = &weights[0]
    with nogil:
        build_rows(edges, both_ways, buffers, control.native)


def induce(adjacency, const int32_t[::1] kept, const int32_t[::1] renamed, out):
    if not kept.shape[0]:
        return
    cdef Control control = Control()
    cdef Csr graph = csr_of(adjacency)
    cdef CsrBuffers buffers = buffers_of(out)
    with nogil:
        induce_rows(graph, &kept[0], &renamed[0], buffers, control.native)


def components(adjacency, int32_t[::1] labels):
    cdef Control control = Control()
    cdef Csr graph = csr_of(adjacency)
    cdef int32_t count = 0
    if graph.nodes:
        with nogil:
            count = label_components(graph, &labels[0], control.native)
    return count


def distances(adjacency, int32_t[::1] found, int32_t radius, int32_t enough):
    cdef Control control = Control()
    cdef Csr graph = csr_of(adjacency)
    if graph.nodes:
        with nogil:
            measure_distances(graph, &found[0], radius, enough, control.native)
