// A view of motifplug._model.adjacency.Adjacency, which owns the memory and must outlive it.
#pragma once

#include <algorithm>
#include <cstdint>

namespace mp {

using Node = int32_t;
using Arc = int64_t;

struct NodeRange {
    const Node* first;
    const Node* last;
    const Node* begin() const { return first; }
    const Node* end() const { return last; }
};

// Rows are sorted, and hold no repeats and no loops. `weights` is null or parallel to `neighbors`.
struct Csr {
    Node nodes = 0;
    const Arc* offsets = nullptr;
    const Node* neighbors = nullptr;
    const double* weights = nullptr;

    Arc arcs() const { return offsets[nodes]; }
    Node degree(Node u) const { return Node(offsets[u + 1] - offsets[u]); }
    NodeRange around(Node u) const { return {neighbors + offsets[u], neighbors + offsets[u + 1]}; }
    bool has_arc(Node u, Node v) const {
        return std::binary_search(around(u).begin(), around(u).end(), v);
    }
};

}  // namespace mp
