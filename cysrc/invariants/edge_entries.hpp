// Where the edges of a graph, as they were given, lie in its undirected adjacency.
#pragma once

#include <algorithm>
#include <cstdint>

#include "include/control.hpp"
#include "include/csr.hpp"
#include "include/prefetch.hpp"

namespace mp {

// Writes the entry of each arc, which must be there, and sets `mark` in that entry's flags.
inline void locate_arcs(const Csr& graph, const Node* tails, const Node* heads, int64_t count,
                        Arc* entries, int32_t mark, int32_t* flags, Control& control) {
    Pacer pacer(control);
    for (int64_t i = 0; i < count; ++i, pacer.step()) {
        if (i + 16 < count) {
            prefetch(graph.offsets + tails[i + 16]);
            prefetch(graph.neighbors + graph.offsets[tails[i + 8]]);
        }
        const NodeRange row = graph.around(tails[i]);
        entries[i] = std::lower_bound(row.begin(), row.end(), heads[i]) - graph.neighbors;
    }
    for (int64_t i = 0; i < count; ++i, pacer.step()) flags[entries[i]] |= mark;
}

}  // namespace mp
