"""A pattern and a host, with each pattern node's candidates."""

from libc.stdint cimport int32_t, uint8_t, uint64_t
from libcpp.vector cimport vector

from motifplug._native.runtime.control cimport Control
from motifplug._native.runtime.csr cimport csr_of
from motifplug._native.runtime.arrays cimport array_of


cdef const int32_t* start_of(const int32_t[::1] array) except? NULL:
    return &array[0] if array is not None and array.shape[0] else NULL


cdef class Problem:
    def __cinit__(self, instance, Control control):
        cdef const uint8_t[:, ::1] compatibility = instance.relations.compatible
        self.instance = instance
        self.native.host = csr_of(instance.host)
        self.native.pattern = csr_of(instance.pattern)
        self.native.induced = instance.induced
        self.native.host_relations = start_of(instance.relations.host)
        self.native.pattern_relations = start_of(instance.relations.pattern)
        self.native.compatibility = &compatibility[0, 0]
        self.native.host_relation_count = compatibility.shape[1]
        self.native.kind = instance.kind_of
        self.native.floor = instance.floors
        for p, q, relation in instance.forbidden:
            self.native.bar(p, q, relation)
        # Peeling reads the whole host, which a query of a few colors need never do.
        if any([kind.candidates is None for kind in instance.kinds]):
            with nogil:
                self.native.peel(control.native)
        for nodes, degree, color in instance.kinds:
            control.check()
            count = self.native.host.nodes if nodes is None else len(nodes)
            self.native.add_kind(start_of(nodes), count, degree, color)

    def narrow(self, uint64_t budget, Control control):
        with nogil:
            self.native.narrow(budget, control.native)

    def usable_nodes(self):
        return array_of(self.native.usable_nodes())

    def avoid(self, vector[int32_t] nodes, int most_shared):
        self.native.avoid(nodes, most_shared)
