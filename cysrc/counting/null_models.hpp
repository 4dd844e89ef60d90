// Counts a motif in random versions of a graph. Sample i depends only on the seed and on i.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "counting/enumeration.hpp"
#include "include/buffer.hpp"
#include "include/random.hpp"

namespace mp::counting {

// A set of edges that stays the same size: open addressing, with no tombstones.
class EdgeSet {
public:
    // From four to eight cells for each edge.
    explicit EdgeSet(size_t edges)
        : mask_((size_t{8} << (63 - __builtin_clzll(edges | 1))) - 1), cells_(mask_ + 1) {
        std::fill_n(cells_.data(), mask_ + 1, 0);
    }

    bool has(Node u, Node v) const { return cells_[find(code(u, v))] != 0; }
    const uint64_t* home(Node u, Node v) const { return &cells_[mix(code(u, v)) & mask_]; }
    void insert(Node u, Node v) { cells_[find(code(u, v))] = code(u, v); }

    void erase(Node u, Node v) {
        size_t hole = find(code(u, v));
        for (size_t at = (hole + 1) & mask_; cells_[at]; at = (at + 1) & mask_) {
            if (((at - mix(cells_[at])) & mask_) < ((at - hole) & mask_)) continue;
            cells_[hole] = cells_[at];
            hole = at;
        }
        cells_[hole] = 0;
    }

private:
    // Never 0, since there are no loops.
    static uint64_t code(Node u, Node v) {
        return uint64_t(std::min(u, v)) << 32 | uint64_t(std::max(u, v));
    }

    size_t find(uint64_t code) const {
        size_t at = mix(code) & mask_;
        while (cells_[at] && cells_[at] != code) at = (at + 1) & mask_;
        return at;
    }

    size_t mask_;
    Buffer<uint64_t> cells_;
};

// Swaps a-b, c-d for a-d, c-b. A swap that would make a loop or a parallel edge still counts as a
// try: only then does the walk favor no graph.
class Rewiring {
public:
    Rewiring(const Csr& graph, Pacer& pacer)
        : graph_(graph), pacer_(pacer), present_(graph.arcs() / 2) {
        for (Node u = 0; u < graph.nodes; ++u) {
            for (Node v : graph.around(u)) {
                if (v < u) continue;
                pacer.step();
                ends_.insert(ends_.end(), {u, v});
                present_.insert(u, v);
            }
        }
    }

    // Returns new rows, unsorted, for the same offsets.
    std::vector<Node> shuffle(Random& random) {
        const size_t tries =
            ends_.empty() ? 0 : std::max(TRIES_PER_EDGE * ends_.size() / 2, LEAST_TRIES);
        for (size_t done = 0; done < tries; done += BATCH) try_batch(random);
        std::vector<Node> neighbors(ends_.size());
        std::vector<Arc> next(graph_.offsets, graph_.offsets + graph_.nodes);
        for (size_t end = 0; end < ends_.size(); ++end) {
            pacer_.step();
            neighbors[next[ends_[end]]++] = ends_[end ^ 1];
        }
        return neighbors;
    }

private:
    static constexpr size_t TRIES_PER_EDGE = 10, LEAST_TRIES = 1000, BATCH = 16;

    // Each try waits for memory six times, so a batch asks for all that it will need first.
    void try_batch(Random& random) {
        pacer_.step(BATCH);
        size_t picks[2 * BATCH];
        for (size_t& pick : picks) __builtin_prefetch(&ends_[pick = random.below(ends_.size())]);
        for (size_t i = 0; i < 2 * BATCH; ++i) {
            __builtin_prefetch(present_.home(ends_[picks[i] ^ 1], ends_[picks[i]]));
            __builtin_prefetch(present_.home(ends_[picks[i] ^ 1], ends_[picks[i ^ 1]]));
        }
        for (size_t i = 0; i < 2 * BATCH; i += 2) {
            const Node a = ends_[picks[i] ^ 1], c = ends_[picks[i + 1] ^ 1];
            Node &b = ends_[picks[i]], &d = ends_[picks[i + 1]];
            if (a == d || c == b || present_.has(a, d) || present_.has(c, b)) continue;
            present_.erase(a, b);
            present_.erase(c, d);
            std::swap(b, d);
            present_.insert(a, b);
            present_.insert(c, d);
        }
    }

    const Csr graph_;
    Pacer& pacer_;
    EdgeSet present_;
    std::vector<Node> ends_;  // edge i joins ends 2i and 2i + 1
};

inline std::vector<BigCount> count_in_samples(const Csr& graph, const int32_t* kinds,
                                              const Slots& slots, bool rewiring, uint64_t seed,
                                              uint64_t first, uint64_t last, Control& control) {
    Pacer pacer(control);
    std::vector<BigCount> counts;
    for (uint64_t sample = first; sample < last; ++sample) {
        Random random(seed, sample);
        Csr sampled = graph;
        std::vector<int32_t> sampled_kinds(kinds, kinds + graph.nodes);
        std::vector<Node> rows;
        if (rewiring) {
            rows = Rewiring(graph, pacer).shuffle(random);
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
