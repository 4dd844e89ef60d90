// Counts a motif in random versions of a graph. Sample i depends only on the seed and on i.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "counting/enumeration.hpp"
#include "runtime/random.hpp"

namespace mp::counting {

// A set of edges that stays the same size: open addressing, with no tombstones.
class EdgeSet {
public:
    explicit EdgeSet(size_t edges) {
        size_t size = 4;
        while (size < 3 * edges) size *= 2;
        cells_.resize(size);
    }

    bool has(Node u, Node v) const { return cells_[find(code(u, v))] != 0; }
    void insert(Node u, Node v) { cells_[find(code(u, v))] = code(u, v); }

    void erase(Node u, Node v) {
        const size_t mask = cells_.size() - 1;
        size_t hole = find(code(u, v));
        for (size_t at = (hole + 1) & mask; cells_[at]; at = (at + 1) & mask) {
            if (((at - mix(cells_[at])) & mask) < ((at - hole) & mask)) continue;
            cells_[hole] = cells_[at];
            hole = at;
        }
        cells_[hole] = 0;
    }

private:
    // Never 0, since there are no loops.
    static uint64_t code(Node u, Node v) { return uint64_t(std::min(u, v)) << 32 | uint64_t(std::max(u, v)); }

    size_t find(uint64_t code) const {
        const size_t mask = cells_.size() - 1;
        size_t at = mix(code) & mask;
        while (cells_[at] && cells_[at] != code) at = (at + 1) & mask;
        return at;
    }

    std::vector<uint64_t> cells_;
};

// Swaps a-b, c-d for a-d, c-b. A swap that would make a loop or a parallel edge still counts as a
// try: only then does the walk favor no graph. Returns new rows, unsorted, for the same offsets.
inline std::vector<Node> rewire(const Csr& graph, Random& random, Pacer& pacer) {
    constexpr size_t kTriesPerEdge = 10, kLeastTries = 1000;
    std::vector<std::pair<Node, Node>> edges;
    EdgeSet present(graph.arcs() / 2);
    for (Node u = 0; u < graph.nodes; ++u) {
        for (Node v : graph.around(u)) {
            if (v < u) continue;
            pacer.step();
            edges.emplace_back(u, v);
            present.insert(u, v);
        }
    }
    for (size_t tries = edges.empty() ? 0 : std::max(kTriesPerEdge * edges.size(), kLeastTries); tries--;) {
        pacer.step();
        auto& [a, b] = edges[random.below(edges.size())];
        const uint64_t second = random.below(2 * edges.size());
        auto& [c, d] = edges[second / 2];
        if (second % 2) std::swap(c, d);
        if (a == d || c == b || present.has(a, d) || present.has(c, b)) continue;
        present.erase(a, b);
        present.erase(c, d);
        std::swap(b, d);
        present.insert(a, b);
        present.insert(c, d);
    }
    std::vector<Node> neighbors(graph.arcs());
    std::vector<Arc> next(graph.offsets, graph.offsets + graph.nodes);
    for (const auto& [u, v] : edges) {
        pacer.step();
        neighbors[next[u]++] = v;
        neighbors[next[v]++] = u;
    }
    return neighbors;
}

inline std::vector<uint64_t> count_in_samples(const Csr& graph, const int32_t* kinds, const Slots& slots,
                                              bool rewiring, uint64_t seed, uint64_t first, uint64_t last,
                                              Control& control) {
    Pacer pacer(control);
    std::vector<uint64_t> counts;
    for (uint64_t sample = first; sample < last; ++sample) {
        Random random(seed, sample);
        Csr sampled = graph;
        std::vector<int32_t> sampled_kinds(kinds, kinds + graph.nodes);
        std::vector<Node> rows;
        if (rewiring) {
            rows = rewire(graph, random, pacer);
            sampled.neighbors = rows.data();
        } else {
            random.shuffle(sampled_kinds.data(), sampled_kinds.size());
        }
        const Host host(sampled, sampled_kinds.data(), slots, pacer);
        const Portion whole;
        counts.push_back(Enumerator(host, slots, whole, pacer).count().sets);
    }
    return counts;
}

}  // namespace mp::counting
