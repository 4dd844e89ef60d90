// Counts a motif in random versions of a graph. Sample i depends only on the seed and on i.
#pragma once

#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "counting/enumeration.hpp"
#include "include/edge_set.hpp"
#include "include/random.hpp"

namespace mp::counting {

// Swaps a-b, c-d for a-d, c-b. A swap that would make a loop or a parallel edge still counts as a
// try: only then does the walk favor no graph.
class Rewiring {
public:
    Rewiring(const Csr& graph, Pacer& pacer) : graph_(graph), pacer_(pacer) {
        present_.allocate(graph.arcs() / 2);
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
    static constexpr size_t BATCH = 16;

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

// Some random versions of one graph, in which any number of motifs can be counted.
class Samples {
public:
    void draw(const Csr& graph, bool rewiring, uint64_t seed, uint64_t first, uint64_t last,
              Control& control) {
        Pacer pacer(control);
        graph_ = graph, rewiring_ = rewiring;
        for (uint64_t sample = first; sample < last; ++sample) {
            Random random(seed, sample);
            pacer.step(graph.nodes + 1);
            drawn_.push_back(rewiring ? Rewiring(graph, pacer).shuffle(random) : moves(random));
        }
    }

    // A sample costs only the rows of the nodes that may fill a slot.
    std::vector<BigCount> count(const int32_t* kinds, const Slots& slots, Control& control) const {
        Pacer pacer(control);
        std::vector<Node> kept, renamed(graph_.nodes, -1), neighbors;
        std::vector<int32_t> kept_kinds;
        std::vector<Arc> offsets;
        for (Node u = 0; u < graph_.nodes; ++u) {
            if (kinds[u]) kept.push_back(u), kept_kinds.push_back(kinds[u]);
        }
        std::vector<BigCount> counts;
        for (const std::vector<Node>& drawn : drawn_) {
            const auto place = [&](Node u) { return rewiring_ ? u : drawn[u]; };
            Csr sampled = graph_;
            if (rewiring_) sampled.neighbors = drawn.data();
            for (size_t i = 0; i < kept.size(); ++i) renamed[place(kept[i])] = Node(i);
            neighbors.clear(), offsets.assign(1, 0);
            for (Node u : kept) {
                pacer.step(sampled.degree(place(u)) + 1);
                for (Node v : sampled.around(place(u))) {
                    if (renamed[v] >= 0) neighbors.push_back(renamed[v]);
                }
                offsets.push_back(neighbors.size());
            }
            for (Node u : kept) renamed[place(u)] = -1;
            const Csr part{Node(kept.size()), offsets.data(), neighbors.data()};
            const Host host(part, kept_kinds.data(), slots, pacer);
            const Portion whole;
            counts.push_back(Enumerator(host, slots, whole, pacer).count().sets);
        }
        return counts;
    }

private:
    // By node: where its colors go.
    std::vector<Node> moves(Random& random) const {
        std::vector<Node> from(graph_.nodes), to(graph_.nodes);
        std::iota(from.begin(), from.end(), 0);
        random.shuffle(from.data(), from.size());
        for (Node u = 0; u < graph_.nodes; ++u) to[from[u]] = u;
        return to;
    }

    Csr graph_;
    bool rewiring_ = false;
    std::vector<std::vector<Node>> drawn_;  // by sample: the new rows, or the moves
};

}  // namespace mp::counting
