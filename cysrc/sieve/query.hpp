// One question to the motif sieve, and the sizes that follow from it.
#pragma once

#include <cstdint>
#include <vector>

#include "include/csr.hpp"

namespace mp {

// The 64 lanes of a line are the subsets of the first six labels. A block fixes the other labels.
constexpr int kLaneLabels = 6;
constexpr int kMaxSieveSize = 30;
constexpr Node kMaxSieveNodes = 1 << 29;

// Is there a tree on size() nodes, holding `required`, of which `fill` fill distinct slots?
//
// A run evaluates a polynomial at one point z. The power of z in a monomial counts its unlabelled
// gaps, or adds up the powers of its arcs and roles.
struct SieveQuery {
    Csr graph;
    const uint64_t* slots = nullptr;  // `slot_words` words per node
    int slot_words = 1;
    int slot_count = 0;
    int fill = 0;
    int labelled_gaps = 0;
    int unlabelled_gaps = 0;
    std::vector<Node> required;
    const uint8_t* arc_powers = nullptr;   // per arc, or null
    const uint8_t* role_powers = nullptr;  // per node and slot, or null
    // Whether every node of an occurrence is a root, and not just the centroid of its tree.
    bool all_roots = false;
    // Runs side by side in a line. They share their labels' coefficients, and have one block.
    int runs = 1;

    int labels() const { return fill + labelled_gaps; }
    int size() const { return labels() + unlabelled_gaps; }
    // Unlabelled gaps have one more column of coefficients, which every subset includes.
    int columns() const { return labels() + (unlabelled_gaps > 0); }
    int largest_child() const { return all_roots ? size() - 1 : size() / 2; }
    // The most children of size s that one node can have, times the runs.
    int ranks(int s) const { return (size() - 1) / s * runs; }
    // Pass 1 sums the leaves, and each later one attaches the children of its size.
    int passes() const { return std::max(largest_child(), 2); }
    int lanes() const { return 1 << std::min(labels(), kLaneLabels); }
    // Tables by node lie this far apart, which keeps them from sharing cache sets.
    size_t table_stride() const { return (size_t(graph.nodes) + 255) / 256 * 256 + 20; }
    uint64_t blocks() const { return uint64_t(1) << std::max(labels() - kLaneLabels, 0); }

    // The columns that some lane of a block includes.
    uint32_t columns_in(uint64_t block) const {
        return ((1u << std::min(labels(), kLaneLabels)) - 1) | constant_columns(block);
    }
    // The columns that every lane of a block includes.
    uint32_t constant_columns(uint64_t block) const {
        return uint32_t(block << kLaneLabels) | uint32_t(unlabelled_gaps > 0) << labels();
    }
};

// Consecutive nodes with about the same work: what a thread takes at a time. The cuts depend on
// the graph alone, since the leaves' multipliers depend on the cuts.
struct Chunks {
    std::vector<Node> starts{0};

    explicit Chunks(Csr graph) {
        constexpr Arc kArcsPerChunk = 4096, kArcsPerNode = 8;
        Arc work = 0;
        for (Node u = 0; u < graph.nodes; ++u) {
            work += graph.degree(u) + kArcsPerNode;
            if (work >= kArcsPerChunk || u + 1 == graph.nodes) starts.push_back(u + 1), work = 0;
        }
    }
    size_t count() const { return starts.size() - 1; }
    Node first(size_t chunk) const { return starts[chunk]; }
    Node last(size_t chunk) const { return starts[chunk + 1]; }
};

template <class Visit>
void for_each_bit(uint64_t bits, Visit visit) {
    for (; bits; bits &= bits - 1) visit(__builtin_ctzll(bits));
}

}  // namespace mp
