"""Edge arrays from the Python objects of igraph and NetworkX, without a Python loop."""

from libc.stdint cimport int32_t
from libcpp.vector cimport vector

import numpy as np


def ends_of_pairs(list pairs):
    ends = np.empty((2, len(pairs)), dtype=np.int32)
    cdef int32_t[:, ::1] out = ends
    cdef Py_ssize_t edge
    cdef tuple pair
    for edge in range(out.shape[1]):
        pair = pairs[edge]
        out[0, edge], out[1, edge] = pair
    return ends


def ends_of_adjacency(rows, dict index, bint directed, bint multigraph, list records):
    cdef vector[int32_t] flat
    cdef int32_t source, target
    cdef Py_ssize_t edge
    for key, row in rows:
        source = index[key]
        for neighbor, record in row.items():
            target = index[neighbor]
            if target < source and not directed:
                continue
            if not multigraph:
                flat.push_back(source)
                flat.push_back(target)
                if records is not None:
                    records.append(record)
                continue
            for parallel in record.values():
                flat.push_back(source)
                flat.push_back(target)
                if records is not None:
                    records.append(parallel)
    ends = np.empty((2, flat.size() // 2), dtype=np.int32)
    cdef int32_t[:, ::1] out = ends
    for edge in range(out.shape[1]):
        out[0, edge], out[1, edge] = flat[2 * edge], flat[2 * edge + 1]
    return ends
